// The subscription to the reg event package, and what any request of a dialog has in common with it.
import type { Requirement } from '../../requirement.js';
import { aka, dip, group, ts24229 } from '../ipv6-ready.js';

// prettier-ignore
export const SUBSCRIPTION_REQUIREMENTS: readonly Requirement[] = [
  ...group('RFC3261', {
    '12.2-1': 'In a dialog, To holds the remote URI.',
    '12.2-2': 'In a dialog, To has the remote tag.',
    '12.2-3': 'In a dialog, From holds the local URI.',
    '12.2-4': 'In a dialog, From has the local tag.',
    '12.2-6': 'A request in a dialog has the Call-ID of the dialog.',
    '12.2-7': 'The CSeq numbers of a dialog rise, and leave no gap.',
    '12.2-8': 'The local sequence number rises by one with each request.',
    '12.2-9': 'CSeq holds the local sequence number.',
    '12.2-14': 'In a dialog with loose routing, the Request-URI is the remote target.',
    '12.2-15': 'In such a dialog, Route is the route set, in order.',
    '12.2-23': 'After 481 to a request in a dialog, the UE should end that dialog.',
  }),
  ...group('RFC3265', {
    '3.1-1': 'A SUBSCRIBE should have Expires.',
    '3.1-4': 'A SUBSCRIBE has exactly one Event header.',
    '3.2-21': 'The UE should not subscribe again before Retry-After has passed.',
    '3.2-22': 'After a subscription has ended as deactivated, the UE should subscribe again at once.',
    '3.3-5': 'A request that begins or refreshes a dialog should have Allow-Events.',
    '7.2-2': 'Event names exactly one event type.',
  }),
  ...ts24229('5.1.1.3', {
    123: 'The Request-URI of the SUBSCRIBE holds the public identity.',
    124: 'From of the SUBSCRIBE holds the public identity.',
    125: 'To of the SUBSCRIBE holds the public identity.',
    126: 'The SUBSCRIBE names the reg event package.',
    127: 'The SUBSCRIBE asks for 600000 seconds.',
    129: 'Contact of the SUBSCRIBE holds the address or name of the UE.',
    133: 'The UE keeps the dialog of its subscription, and its expiration time.',
    134: 'The UE refreshes its subscription 600 seconds before expiry if it was granted over 1200 seconds, and otherwise at half time.',
  }),
  ...ts24229('5.1.1.3', { 130: 'Contact of the SUBSCRIBE has the protected server port.' }, aka()),
  ...ts24229('5.1.1.3', {
    131: 'Contact of the SUBSCRIBE has the unprotected port of the UE.',
    132: 'That port is the one in the first REGISTER.',
  }, dip()),
  ...ts24229('5.1.2.2', { 354: 'After 503 to a SUBSCRIBE, the UE does not try again by itself before Retry-After has passed.' }),
  ...ts24229('5.1.2A.1.1', {
    378: 'P-Preferred-Identity, if present, holds the identity that the request uses.',
    386: 'A request in a dialog should have the Contact of the one before.',
    398: 'A new dialog has a preloaded Route.',
    400: 'That Route begins with the P-CSCF.',
    404: 'It goes on with the latest Service-Route.',
  }),
  ...ts24229('5.1.2A.1.1', {
    355: 'Contact of a request has the protected server port.',
    356: 'Via of a request has the protected server port.',
    379: 'Without P-Preferred-Identity, From holds the default public identity.',
    402: 'A preloaded Route names the protected server port of the P-CSCF.',
  }, aka()),
  ...ts24229('5.1.2A.1.1', {
    357: 'Contact of a request has the unprotected port of the UE.',
    358: 'Via of a request has the unprotected port of the UE.',
    363: 'A request has no Security-Client, Security-Verify or sec-agree.',
    403: 'A preloaded Route names the unprotected port of the P-CSCF.',
  }, dip()),
];
