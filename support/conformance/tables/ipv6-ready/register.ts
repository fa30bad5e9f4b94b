// generic_REGISTER, generic_Auth_REGISTER, generic_re_REGISTER and generic_de_REGISTER.
import { addressOf, boundContact, cseqOf, digestOf } from '../../../sip/fields.js';
import { parseSipUri, sameUri } from '../../../sip/uri.js';
import type { Check, Subject } from '../../check.js';
import { alike, citing, row, should } from '../../check.js';
import type { Predicate } from '../../condition.js';
import { all, any, fact, not, sentAs } from '../../condition.js';
import { PANI } from '../../rules/access.js';
import * as addressing from '../../rules/addressing.js';
import * as authorization from '../../rules/authorization.js';
import { field, refusesMac, refusesSqn } from '../../rules/credentials.js';
import * as message from '../../rules/message.js';
import * as registration from '../../rules/registration.js';
import * as agreement from '../../rules/security-agreement.js';
import * as unprotected from '../../rules/unprotected-port.js';
import * as strict from '../../rules/ipv6-ready.js';
import { lacks } from '../every-message.js';
import {
  aka,
  ANY_REQUEST,
  CHALLENGED,
  CONTACT,
  dip,
  inAnyRegister,
  onceProtected,
  SECURITY_AGREEMENT,
  sip,
  t,
} from './common.js';

const first = sentAs('initial');
const answer = fact(sentAs('answer').name, addressing.wasChallenged);
const renews = fact(
  'in a refresh or a de-registration',
  (subject) => (subject.purpose === 'refresh' || subject.purpose === 'deregistration') && !answer.test(subject),
);
const refusal = sentAs('refusal');
const retries = fact('after 423', ({ history }) => history.response?.message.status === 423);
const offersAnew = all(aka, any(renews, all(refusal, onceProtected)));
const unlessEmptied = any(aka, not(renews));

/** The other header fields of an answer follow the rules for the challenged REGISTER. */
const AS_CHALLENGED = t(226, 257);
const NEW_OFFER = t(190, 320, 251);
const OFFER = ['TS33203-7.2-1', ...t(190, 320, 226)];
const HAS_OFFER = ['RFC3329-2.3-2', ...t(76)];
const has =
  (name: string): Predicate =>
  (subject) =>
    field(subject, name) !== undefined;

const repeatsResponse: Predicate = (subject) =>
  field(subject, 'response') ===
  (subject.history.previous && digestOf(subject.history.previous.message)?.get('response'));

const NOT_AGAIN = 'RFC3261-22.1-11';
const followsRejection: Predicate = ({ history: { previous } }) =>
  Boolean(previous && digestOf(previous.message)?.get('response'));

const changed =
  (name: 'From' | 'To'): Predicate =>
  ({ message: own, history: { previous } }) =>
    !sameUri(addressOf(own, name)?.uri, previous && addressOf(previous.message, name)?.uri);

const goesElsewhere = ({ message: own, history }: Subject): boolean => {
  const [now, before] = [own.uri, history.first?.message.uri].map((uri) => parseSipUri(uri));
  return now?.host !== before?.host || now?.port !== before?.port;
};

// prettier-ignore
const BINDING: readonly Check[] = [
  citing(row('v6.register.request-uri', registration.requestUri, [...sip('10.2-4', '10.2-16'), ...t(41, 100, 162, 302), ...AS_CHALLENGED]), {
    breaks: {
      'RFC3261-10.2-4': (subject) => subject.message.uri?.includes('@') ?? false,
      'RFC3261-10.2-16': goesElsewhere,
      'TS24229-5.1-100': registration.addressesOtherDomain,
    },
  }),
  citing(row('v6.register.from', registration.publicIdentity('From'), [...sip('8.1-62'), ...t(31, 100, 155, 296), ...AS_CHALLENGED]), {
    breaks: { 'RFC3261-8.1-62': changed('From'), 'TS24229-5.1-100': registration.namesStranger('From') },
  }),
  should(row('v6.register.from.tag', strict.sameFromTag, sip('8.1-62'), any(answer, refusal))),
  citing(row('v6.register.to', registration.publicIdentity('To'), [...sip('10.2-5', '8.1-62'), ...t(32, 100, 156, 297), ...AS_CHALLENGED]), {
    breaks: {
      'RFC3261-8.1-62': changed('To'),
      'RFC3261-10.2-5': (subject) => !parseSipUri(addressOf(subject.message, 'To')?.uri),
      'TS24229-5.1-100': registration.namesStranger('To'),
    },
  }),
  row('v6.register.contact.host', addressing.contactHost, [...t(33, 157, 298), ...AS_CHALLENGED], addressing.namesContact),
  citing(row('v6.register.contact.port', addressing.contactServerPort, t(74, 188, 318), all(onceProtected, addressing.namesContact)), { concerns: CHALLENGED }),
  should(row('v6.register.contact.action', registration.noAction, sip('10.2-9'))),
  row('v6.register.via.has-port', unprotected.viaHasPort, t(37), first),
  citing(row('v6.register.via.port', addressing.viaServerPort, t(75, 189, 319), all(onceProtected, addressing.overUdp)), { concerns: CHALLENGED }),
  row('v6.register.expiry', registration.expiry, [...t(40, 161), ...AS_CHALLENGED]),
  row('v6.register.expiry.minimum', registration.minimumExpiry, [...t(61, 171), ...AS_CHALLENGED]),
  citing(row('v6.register.expiry.zero', registration.zeroExpiry, [...t(301), ...sip('10.2-13'), ...AS_CHALLENGED]), {
    breaks: { 'RFC3261-10.2-13': (subject) => boundContact(subject.message)?.uri === '*' },
  }),
  citing(row('v6.register.supported', message.listsOption('Supported', 'path'), ['RFC3327-5.1-1', 'RFC3327-5.1-2', ...t(42, 163), ...AS_CHALLENGED], registration.binds), {
    breaks: { 'RFC3327-5.1-2': lacks('Supported') },
  }),
  should(citing(row('v6.register.supported.deregistration', message.listsOption('Supported', 'path'), ['RFC3327-5.1-1', 'RFC3327-5.1-2'], sentAs('deregistration')), {
    breaks: { 'RFC3327-5.1-2': lacks('Supported') },
  })),
  citing(row('v6.register.cseq', registration.cseqNext, sip('10.2-7', '21.4-1'), any(not(retries), registration.keepsCallId)), {
    concerns: { 'RFC3261-21.4-1': retries.test },
    breaks: { 'RFC3261-21.4-1': ({ message: own, history: { previous } }) => cseqOf(own)?.number === (previous && cseqOf(previous.message)?.number) },
  }),
  row('v6.register.call-id.challenge', registration.sameCallId, [...t(235, 258), ...sip('8.1-62', '8.1-11', '10.2-6')], answer),
  should(row('v6.register.call-id.refresh', registration.registrationCallId, sip('8.1-11', '10.2-6', '10.2-15', '8.1-62'), any(renews, refusal, retries))),
  should(row('v6.register.access-network', message.headerAbsent(PANI), ['RFC3455-6.4-2'], all(first, not(onceProtected)))),
];

// prettier-ignore
const SECURITY_CLIENT: readonly Check[] = [
  citing(row('v6.register.security-client.offer', agreement.offerComplete, [...HAS_OFFER, ...OFFER, 'SA-4', 'SA-5'], aka), {
    breaks: {
      ...alike(HAS_OFFER, lacks('Security-Client')),
      ...alike([...OFFER, 'AUTH-15'], agreement.lacksOffer),
      'SA-4': agreement.offersClash,
      'SA-5': agreement.offersReservedSpi,
    },
  }),
  // A warning, as we have not read the sentence of TS 33.203 7.2 that demands it.
  should(row('v6.register.security-client.ports', agreement.twoPorts, ['SA-4'], aka)),
  row('v6.register.security-client.spi-c', agreement.newParameter('spi-c'), NEW_OFFER, offersAnew),
  row('v6.register.security-client.spi-s', agreement.newParameter('spi-s'), NEW_OFFER, offersAnew),
  row('v6.register.security-client.port-c', agreement.newParameter('port-c'), NEW_OFFER, offersAnew),
  row('v6.register.security-client.port-s', agreement.serverPortKept, t(190, 320), offersAnew),
  row('v6.register.security-client.repeated', agreement.offerRepeated, [...t(233), 'TS33203-7.2-9'], all(aka, answer)),
];

// prettier-ignore
const AUTHORIZATION: readonly Check[] = [
  row('v6.register.authorization.present', strict.digestRequired, t(69, 93, 183, 193, 228, 256, 313, 323)),
  row('v6.register.authorization.single', registration.singleAuthorization, sip('7.3-3')),
  should(row('v6.register.authorization.second', registration.oneAuthorization, ['SIP-16'])),
  row('v6.register.authorization.username', authorization.username, t(69, 93, 100, 183, 193, 228, 257, 313, 323)),
  row('v6.register.authorization.realm', authorization.realm, t(70, 94, 184, 194, 227, 257, 314, 324)),
  row('v6.register.authorization.uri', authorization.digestUri, t(71, 95, 185, 195, 230, 257, 315, 325)),
  citing(row('v6.register.authorization.nonce', authorization.nonce, t(72, 96, 186, 232, 257, 316), unlessEmptied), {
    citesIfBroken: [NOT_AGAIN],
    concerns: { [NOT_AGAIN]: followsRejection },
    breaks: { [NOT_AGAIN]: repeatsResponse },
  }),
  citing(row('v6.register.authorization.response', authorization.response, [...t(73, 97, 187, 229, 247, 257, 317), 'TS33203-6.1-26', ...sip('21.4-1'), NOT_AGAIN], unlessEmptied), {
    concerns: {
      'RFC3261-21.4-1': (subject) => answer.test(subject) || refusal.test(subject),
      'TS24229-5.1-187': ({ purpose }) => purpose !== 'refusal',
      [NOT_AGAIN]: followsRejection,
    },
    breaks: alike(['RFC3261-21.4-1', NOT_AGAIN], repeatsResponse),
  }),
  citing(row('v6.register.authorization.auts', authorization.auts, [...t(247, 248), 'TS33203-6.1-26'], aka), {
    concerns: { 'TS24229-5.1-247': refusesMac, 'TS24229-5.1-248': refusesSqn },
  }),
  citing(row('v6.register.authorization.auts.response', authorization.responseWithAuts, ['RFC3310-3.4-1', ...sip('21.4-1')], aka), {
    breaks: { 'RFC3261-21.4-1': repeatsResponse },
  }),
  citing(row('v6.register.authorization.empty', strict.emptyCredentials, t(196, 197, 326, 327), all(dip, renews)), {
    breaks: {
      ...alike(t(196, 326), (subject) => field(subject, 'nonce') !== ''),
      ...alike(t(197, 327), (subject) => field(subject, 'response') !== ''),
    },
  }),
  row('v6.register.authorization.algorithm', authorization.algorithm, t(231), all(aka, answer)),
  citing(row('v6.register.authorization.qop', authorization.qop, [...t(257), ...sip('22.4-23'), 'RFC2617-3-4', 'RFC2617-3-5', 'RFC2617-3-7', 'RFC2617-3-9'], all(dip, answer)), {
    breaks: {
      ...alike([...t(257), ...sip('22.4-23'), 'RFC2617-3-5'], (subject) => !has('qop')(subject)),
      'RFC2617-3-4': has('qop'),
      'RFC2617-3-7': (subject) => !has('qop')(subject) && has('cnonce')(subject),
      'RFC2617-3-9': (subject) => !has('qop')(subject) && has('nc')(subject),
    },
  }),
  row('v6.register.authorization.cnonce', authorization.cnonce, [...t(257), 'RFC2617-3-6'], all(dip, answer)),
  citing(row('v6.register.authorization.nc', authorization.nonceCount, [...t(257), 'RFC2617-3-8'], all(dip, answer)), {
    breaks: { 'RFC2617-3-8': (subject) => !has('nc')(subject) },
  }),
];

export const GENERIC_REGISTER: readonly Check[] = [
  ...ANY_REQUEST,
  ...CONTACT,
  ...SECURITY_AGREEMENT,
  ...[...BINDING, ...SECURITY_CLIENT, ...AUTHORIZATION].map(inAnyRegister),
];
