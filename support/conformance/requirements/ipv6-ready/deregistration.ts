// De-registration by the user and by the network.
import type { Requirement } from '../../requirement.js';
import { aka, both, dip, ts24229 } from '../ipv6-ready.js';

// prettier-ignore
export const DEREGISTRATION_REQUIREMENTS: readonly Requirement[] = [
  ...ts24229('5.1.1.6.1', { 290: 'A de-registration travels on the existing security associations.' }, aka('deregistration')),
  ...ts24229('5.1.1.6.1', {
    296: 'From of a de-registration holds the public identity.',
    297: 'To of a de-registration holds the public identity.',
    298: 'Contact of a de-registration holds the address or name of the UE, or is *.',
    300: 'Via of a de-registration holds the address or name of the UE.',
    301: 'A de-registration asks for 0 seconds.',
    302: 'A de-registration is addressed to the home domain.',
  }, both('deregistration')),
  ...ts24229('5.1.1.6.2', {
    313: 'The username of a de-registration is the private identity.',
    314: 'The realm of a de-registration is that of the challenge.',
    315: 'The uri of a de-registration is that of the home domain.',
    316: 'The nonce of a de-registration is the last one received.',
    317: 'The response of a de-registration is the last one calculated.',
    319: 'Over UDP, Via of a de-registration has the protected server port.',
    320: 'Security-Client of a de-registration has new SPIs, a new client port and the same server port.',
    322: 'Security-Verify of a de-registration repeats the Security-Server of the last successful authentication.',
  }, aka('deregistration')),
  ...ts24229('5.1.1.6.2', { 318: 'Contact of a de-registration has the protected server port.' }, aka('deregistration', 'answer')),
  ...ts24229('5.1.1.6.3', {
    323: 'The username of a de-registration is the private identity.',
    324: 'The realm of a de-registration is the home domain.',
    325: 'The uri of a de-registration is that of the home domain.',
    326: 'The nonce of a de-registration is empty.',
    327: 'The response of a de-registration is empty.',
    329: 'Via of a de-registration has the unprotected port of the UE.',
  }, dip('deregistration')),
  ...ts24229('5.1.1.6.3', { 328: 'Contact of a de-registration has the unprotected port of the UE.' }, dip('deregistration', 'answer')),
  ...ts24229('5.1.1.6.1', { 310: 'On the 200 OK, the UE removes all that it holds of the registration.' }),
  ...ts24229('5.1.1.6.1', {
    311: 'With no public identity left, the UE deletes its security associations.',
    312: 'It then counts its subscription to the reg event package as cancelled.',
  }, aka()),
  ...ts24229('5.1.1.7', { 343: 'After rejected, the UE releases all dialogs of those identities.' }),
  ...ts24229('5.1.1.7', {
    344: 'The UE deletes its security associations when every registration is terminated.',
    345: 'It does the same when each of its own registrations, or its contact in each, is terminated.',
    346: 'It deletes them after the server transaction of that NOTIFY has ended.',
  }, aka()),
];
