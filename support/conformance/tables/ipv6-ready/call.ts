// generic_INVITE, generic_ACK and generic_BYE.
import type { Check } from '../../check.js';
import { citing, row, should } from '../../check.js';
import type { Predicate } from '../../condition.js';
import { all, choice } from '../../condition.js';
import * as addressing from '../../rules/addressing.js';
import * as call from '../../rules/call.js';
import * as message from '../../rules/message.js';
import * as sdp from '../../rules/sdp.js';
import { subscribedIdentity } from '../../rules/subscription.js';
import { lacks } from '../every-message.js';
import { aka, ANY_REQUEST, CONTACT, onceProtected, SECURITY_AGREEMENT, sip, t } from './common.js';
import { IN_DIALOG, NEW_DIALOG, NEXT_CSEQ, ownContact, preloadedRoute, TO_TOP_ROUTE } from './dialog.js';

const rfc4566 = (...suffixes: string[]): string[] => suffixes.map((suffix) => `RFC4566-${suffix}`);
const typeIs =
  (pattern: RegExp): Predicate =>
  (subject) =>
    pattern.test(sdp.mediaTypeOf(subject.message) ?? '');

const ANY_CALL_REQUEST: readonly Check[] = [
  ...ANY_REQUEST,
  row('v6.call.via.port', addressing.viaServerPort, t(356), onceProtected),
  TO_TOP_ROUTE,
];

// prettier-ignore
const SDP_OFFER: readonly Check[] = [
  row('v6.invite.content-type', sdp.typeGiven, sip('7.4-1', '20.15-1')),
  row('v6.invite.content-encoding', sdp.notEncoded, sip('7.4-3')),
  citing(row('v6.sdp.alone', sdp.sdpAlone, [...sip('13.2-12'), 'TS24229-6.1-1', 'TS24229-6.1-3']), {
    breaks: {
      'RFC3261-13.2-12': typeIs(/^(?!multipart\/|.*pkcs7)/),
      'TS24229-6.1-1': typeIs(/pkcs7|encrypted/),
      'TS24229-6.1-3': typeIs(/^multipart\/(?!encrypted)/),
    },
  }),
  row('v6.sdp.offer', sdp.offer, ['TS24229-6.1-26']),
  row('v6.sdp.blanks', sdp.noBlanks, rfc4566('5-2')),
  row('v6.sdp.required', sdp.requiredLines, rfc4566('5-3')),
  row('v6.sdp.order', sdp.order, rfc4566('5-4')),
  should(row('v6.sdp.origin', sdp.originByName, rfc4566('5.2-3'))),
  citing(row('v6.sdp.name', sdp.sessionName, rfc4566('5.3-1', '5.3-2')), {
    breaks: {
      'RFC4566-5.3-1': (subject) => !sdp.hasOneName(subject.message),
      'RFC4566-5.3-2': (subject) => sdp.hasOneName(subject.message),
    },
  }),
  row('v6.sdp.connection', sdp.connection, rfc4566('5.7-1')),
  row('v6.sdp.connection.single', sdp.oneAddress, rfc4566('5.7-7')),
  row('v6.sdp.bandwidth', sdp.bandwidth, ['TS24229-6.1-7']),
];

// prettier-ignore
export const GENERIC_INVITE: readonly Check[] = [
  ...ANY_CALL_REQUEST,
  ...CONTACT,
  ...SECURITY_AGREEMENT,
  ...NEW_DIALOG,
  ...preloadedRoute('v6.invite'),
  should(row('v6.invite.request-uri', call.addressedAsTo, sip('8.1-2'))),
  row('v6.invite.from', subscribedIdentity('From'), t(379), all(aka, choice('without P-Preferred-Identity', lacks('P-Preferred-Identity')))),
  row('v6.invite.contact.port', addressing.contactServerPort, t(355), all(onceProtected, ownContact)),
  row('v6.invite.accept', call.acceptsBodies, t(454)),
  should(row('v6.invite.allow', message.headerPresent('Allow'), sip('13.2-1'))),
  row('v6.invite.allow.methods', call.allowsCallMethods, sip('13.1-1')),
  should(row('v6.invite.supported', call.hasSupported, sip('13.2-3'))),
  should(row('v6.invite.allow-events', message.headerPresent('Allow-Events'), ['RFC3265-3.3-5'])),
  ...SDP_OFFER,
];

export const GENERIC_ACK: readonly Check[] = [
  ...ANY_CALL_REQUEST,
  ...IN_DIALOG,
  row('v6.ack.cseq', call.cseqOfInvite, sip('13.2-19')),
];

export const GENERIC_BYE: readonly Check[] = [...ANY_CALL_REQUEST, ...SECURITY_AGREEMENT, ...IN_DIALOG, NEXT_CSEQ];
