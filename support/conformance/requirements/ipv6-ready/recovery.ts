// What the IPv6 Ready cases demand after an error response or an invalid challenge.
import type { Requirement } from '../../requirement.js';
import { aka, both, dip, group, ts24229 } from '../ipv6-ready.js';

// prettier-ignore
export const RECOVERY_REQUIREMENTS: readonly Requirement[] = [
  ...ts24229('5.1.1.2.1', { 61: 'After 423 to a first REGISTER, the UE asks for at least Min-Expires.' }, both('initial')),
  ...ts24229('5.1.1.4.1', { 171: 'After 423 to a refresh, the UE asks for at least Min-Expires.' }, both('refresh')),
  ...ts24229('5.1.1.5.1', {
    219: 'After a 401 without Security-Server, the UE gives up the authentication, and sends a new REGISTER with a new Call-ID.',
    243: 'After 403, the UE treats the registration as failed.',
    244: 'After 403, the UE deletes the temporary security associations, and uses the old ones.',
  }, aka('initial')),
  ...ts24229('5.1.1.5.3', {
    247: 'After a wrong MAC, the REGISTER has an empty response and no auts.',
    248: 'After an SQN that is out of range, the REGISTER has auts.',
    250: 'The refusal of a challenge travels on the existing security associations.',
    251: 'The refusal of a challenge has a new Security-Client.',
    252: 'The UE builds no temporary security associations from a challenge that it refuses.',
  }, aka('refusal')),
  ...ts24229('5.1.1.5.5', { 261: 'Under SIP Digest, the UE treats 403 as a failed registration.' }, dip()),
  ...ts24229('5.1.1.5.12', { 273: 'The UE responds to only two invalid challenges in a row, and then makes no automatic attempt.' }),
  ...group('TS33203', {
    '6.1-26': 'The refusal of a challenge tells the cause of the failure.',
    '7.3-5': 'A registered UE protects its report of a failed network authentication.',
  }, aka('refusal')),
  ...group('TS33203', { '7.4-9': 'A UE whose security associations seem dead should send its REGISTER in the clear.' }, aka('initial')),
  ...group('RFC3310', { '3.4-1': 'The response that goes with auts is computed from an empty password.' }, aka('refusal')),
  ...group('RFC3261', { '21.4-3': 'A request that got 403 should not be repeated.' }),
  ...group('RFC3261', { '22.1-11': 'Credentials that were rejected are not sent again.' }, dip('answer')),
];
