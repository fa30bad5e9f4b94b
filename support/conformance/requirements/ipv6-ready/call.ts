// The requests of a call, and what becomes of a call when its registration changes.
import type { Requirement } from '../../requirement.js';
import { aka, group, ts24229 } from '../ipv6-ready.js';

// prettier-ignore
export const CALL_REQUIREMENTS: readonly Requirement[] = [
  { id: 'CALL-1', clause: 'RFC 3261 13.2.2.4', text: 'The UE acknowledges each 2xx for its INVITE.' },
  { id: 'CALL-2', clause: 'RFC 3261 15', text: 'The UE ends an established call with a BYE.' },
  { id: 'CALL-3', clause: 'RFC 3261 15.1.2', text: 'The UE answers a BYE in an existing dialog with a 2xx.' },
  { id: 'CALL-4', clause: 'RFC 3261 13.3.1', text: 'The UE responds to an INVITE.' },
  ...group('RFC3261', {
    '7.4-1': 'Content-Type gives the media type of the body.',
    '7.4-3': 'A body that is not encoded has no Content-Encoding.',
    '10.2-18': 'After a time-out, the UE should not try the same registrar again at once.',
    '13.1-1': 'A UE that supports INVITE also supports ACK, CANCEL and BYE.',
    '13.2-1': 'An INVITE should have Allow.',
    '13.2-3': 'An INVITE should have Supported.',
    '13.2-12': 'A session is described in SDP.',
    '13.2-19': 'The number in CSeq of an ACK is that of its INVITE.',
    '13.2-20': 'The method in CSeq of an ACK is ACK.',
    '20.15-1': 'A message with a body has Content-Type.',
  }),
  ...group('RFC4566', {
    '5-2': 'No white space stands beside the = of an SDP line.',
    '5-3': 'SDP has its required lines.',
    '5-4': 'The lines of SDP keep their order.',
    '5.2-3': 'The o= line should give the name of the host, if it has one.',
    '5.3-1': 'SDP has exactly one s= line.',
    '5.3-2': 'The s= line is not empty.',
    '5.7-1': 'A c= line stands in the session, or in each of its streams.',
    '5.7-7': 'The session has only one connection address.',
  }),
  ...group('RFC4566', { '5.3-4': 'A session without a meaningful name should have one blank as its name.' }, {
    unobservable: 'Only the UE knows whether the name of its session means something.',
  }),
  ...group('TS24229', {
    '6.1-1': 'The UE does not encrypt its SDP.',
    '6.1-3': 'A body with SDP holds nothing else.',
    '6.1-7': 'Each audio or video stream over RTP has b=AS.',
    '6.1-26': 'An INVITE holds an SDP offer with at least one stream.',
  }),
  ...group('TS33203', {
    '7.4-1': 'The new security associations replace the previous ones.',
    '7.4-2': 'With new security associations both server ports stay, and both client ports change.',
  }, aka()),
  ...ts24229('5.1.1.4.1', { 177: 'When Timer F fires for a refresh, the UE silently discards all its dialogs and transactions.' }),
  ...ts24229('5.1.1.5.1', {
    237: 'After a re-authentication, further messages travel on the new security associations.',
    240: 'The UE deletes the old set once a message has come over the new one, and the transactions on the old one are over.',
  }, aka()),
  ...ts24229('5.1.1.6.1', {
    292: 'Before it de-registers an identity, the UE releases the dialogs of that identity.',
    293: 'It does not release the dialog of its reg subscription, under the next two conditions.',
    294: 'That subscription uses the identity that is to be de-registered.',
    295: 'It is the last subscription to the reg event package.',
  }),
  ...ts24229('5.1.3.1', { 454: 'Accept of an INVITE lists application/sdp and application/3gpp-ims+xml.' }),
];
