// The generic observable results of the IPv6 Ready IMS UE suite, AKA variant. They differ from Annex A: they ask for
// no rport, qop or P-Access-Network-Info, and want CSeq to rise by exactly one.
import { addressOf, branchOf, cseqOf, digestOf, topVia } from '../../sip/fields.js';
import { header } from '../../sip/message.js';
import { parseSipUri, sameUri } from '../../sip/uri.js';
import type { Check } from '../check.js';
import { alike, citing, row, should } from '../check.js';
import type { Predicate } from '../condition.js';
import { all, any, choice, fact, not, sentAs } from '../condition.js';
import { PANI } from '../rules/access.js';
import * as addressing from '../rules/addressing.js';
import * as authorization from '../rules/authorization.js';
import { field } from '../rules/credentials.js';
import * as message from '../rules/message.js';
import * as registration from '../rules/registration.js';
import * as response from '../rules/response.js';
import * as agreement from '../rules/security-agreement.js';
import * as subscription from '../rules/subscription.js';
import { lacks } from './every-message.js';

const t = (...numbers: number[]): string[] => numbers.map((number) => `TS24229-5.1-${number}`);
const sip = (...suffixes: string[]): string[] => suffixes.map((suffix) => `RFC3261-${suffix}`);
const first = sentAs('initial');
const answer = sentAs('answer');
const refresh = sentAs('refresh');
const onceProtected = fact('once protected', addressing.isProtected);
const renews = any(refresh, sentAs('deregistration'));
const NEW_OFFER = [...t(190), 'UDEREG-3'];
const OFFER = ['TS33203-7.2-1', ...t(190, 226)];
const HAS_OFFER = ['RFC3329-2.3-2', ...t(76)];

const secAgree = (id: string, name: string): Check =>
  citing(row(id, message.listsOption(name, 'sec-agree'), ['RFC3329-2.3-4', 'RFC3329-2.3-16']), {
    concerns: {
      'RFC3329-2.3-4': ({ purpose }) => purpose !== undefined,
      'RFC3329-2.3-16': ({ purpose }) => purpose !== 'initial',
    },
  });

const cseqBreaks =
  (test: (cseq: { number: number; method: string }, method: string | undefined) => boolean): Predicate =>
  (subject) => {
    const cseq = cseqOf(subject.message);
    return !cseq || test(cseq, subject.message.method);
  };

const changed =
  (name: 'From' | 'To'): Predicate =>
  ({ message: own, history: { previous } }) =>
    !sameUri(addressOf(own, name)?.uri, previous && addressOf(previous.message, name)?.uri);

const hasReceived: Predicate = (subject) => topVia(subject.message)?.parameters.has('received') ?? false;

/** The profile's ids for a refusal and a de-registration are not in the catalogue, so ours stand in. */
const inAnyRegister = (check: Check): Check =>
  check.requirements.some((id) => id.startsWith('TS24229-')) &&
  !check.requirements.some((id) => id.startsWith('UDEREG-'))
    ? { ...check, requirements: [...check.requirements, 'AUTH-15', 'UDEREG-2'] }
    : check;

const ANY_MESSAGE: readonly Check[] = [
  should(row('v6.content-length', message.headerPresent('Content-Length'), sip('20.14-1'))),
  row('v6.from.brackets', message.bracketsWhereNeeded('From'), sip('20.20-2')),
  row('v6.p-called-party-id', message.headerAbsent('P-Called-Party-ID'), ['RFC3455-4.2-1']),
];

// prettier-ignore
const ANY_REQUEST: readonly Check[] = [
  ...ANY_MESSAGE,
  row('v6.to.tag', message.noToTag, sip('8.1-7')),
  row('v6.from.tag', message.fromTag, sip('8.1-9')),
  citing(row('v6.cseq.form', message.cseqForm, sip('8.1-14', '8.1-15', '8.1-16')), {
    breaks: {
      'RFC3261-8.1-14': cseqBreaks((cseq, method) => cseq.method !== method),
      'RFC3261-8.1-15': cseqBreaks(({ number }) => number >= 2 ** 32),
      'RFC3261-8.1-16': cseqBreaks(({ number }) => number >= 2 ** 31),
    },
  }),
  should(row('v6.max-forwards', message.maxForwards70, sip('8.1-18'))),
  citing(row('v6.via.protocol', addressing.viaProtocol, sip('8.1-20')), {
    citesIfBroken: ['SIP-3'],
    breaks: { 'RFC3261-8.1-20': (subject) => !/^SIP\s*\/\s*2\.0\b/i.test(header(subject.message, 'Via') ?? '') },
  }),
  citing(row('v6.via.branch', addressing.viaBranch, sip('8.1-21', '8.1-23')), {
    citesIfBroken: ['SIP-3'],
    breaks: {
      'RFC3261-8.1-21': (subject) => !branchOf(subject.message),
      'RFC3261-8.1-23': (subject) => branchOf(subject.message)?.startsWith('z9hG4bK') === false,
    },
  }),
  citing(row('v6.via.host', addressing.viaHost, [...sip('18.1-7'), ...t(37, 160, 226)]), {
    citesIfBroken: ['SUB-5'],
    breaks: { 'RFC3261-18.1-7': (subject) => !topVia(subject.message), 'SUB-5': ({ purpose }) => purpose === undefined },
  }),
  row('v6.contact.brackets', message.bracketsWhereNeeded('Contact'), sip('20.10-1')),
  secAgree('v6.require', 'Require'),
  secAgree('v6.proxy-require', 'Proxy-Require'),
  row('v6.security-verify', agreement.verifyMirrors, ['RFC3329-2.3-15', 'TS33203-7.2-9', ...t(191, 234)], not(first)),
].map(inAnyRegister);

// prettier-ignore
export const GENERIC_REGISTER: readonly Check[] = [
  ...ANY_REQUEST,
  citing(row('v6.register.request-uri', registration.requestUri, [...sip('10.2-4'), ...t(41, 162, 226)]), {
    breaks: { 'RFC3261-10.2-4': (subject) => subject.message.uri?.includes('@') ?? false },
  }),
  citing(row('v6.register.from', registration.publicIdentity('From'), [...sip('8.1-62'), ...t(31, 155, 226)]), {
    breaks: { 'RFC3261-8.1-62': changed('From') },
  }),
  citing(row('v6.register.to', registration.publicIdentity('To'), [...sip('10.2-5', '8.1-62'), ...t(32, 156, 226)]), {
    breaks: { 'RFC3261-8.1-62': changed('To'), 'RFC3261-10.2-5': (subject) => !parseSipUri(addressOf(subject.message, 'To')?.uri) },
  }),
  row('v6.register.contact.host', addressing.contactHost, t(33, 157, 226), addressing.namesContact),
  row('v6.register.contact.port', addressing.contactServerPort, t(74, 188), all(onceProtected, addressing.namesContact)),
  should(row('v6.register.contact.action', registration.noAction, sip('10.2-9'))),
  row('v6.register.via.port', addressing.viaServerPort, t(75, 189), all(onceProtected, addressing.overUdp)),
  row('v6.register.expiry', registration.expiry, t(40, 161, 226)),
  citing(row('v6.register.supported', message.listsOption('Supported', 'path'), ['RFC3327-5.1-1', 'RFC3327-5.1-2', ...t(42, 163, 226)], registration.binds), {
    breaks: { 'RFC3327-5.1-2': lacks('Supported') },
  }),
  row('v6.register.cseq', registration.cseqNext, sip('10.2-7')),
  row('v6.register.call-id.challenge', registration.sameCallId, [...t(235), ...sip('8.1-62')], answer),
  should(row('v6.register.call-id.refresh', registration.registrationCallId, sip('8.1-11', '10.2-6', '10.2-15'), refresh)),
  citing(row('v6.register.security-client.offer', agreement.offerComplete, [...HAS_OFFER, ...OFFER, 'SA-4', 'SA-5']), {
    breaks: {
      ...alike(HAS_OFFER, lacks('Security-Client')),
      ...alike([...OFFER, 'AUTH-15', 'UDEREG-2'], agreement.lacksOffer),
      'SA-4': agreement.offersClash,
      'SA-5': agreement.offersReservedSpi,
    },
  }),
  // A warning, as we have not read the sentence of TS 33.203 7.2 that demands it.
  should(row('v6.register.security-client.ports', agreement.twoPorts, ['SA-4'])),
  row('v6.register.security-client.spi-c', agreement.newParameter('spi-c'), NEW_OFFER, renews),
  row('v6.register.security-client.spi-s', agreement.newParameter('spi-s'), NEW_OFFER, renews),
  row('v6.register.security-client.port-c', agreement.newParameter('port-c'), NEW_OFFER, renews),
  row('v6.register.security-client.port-s', agreement.serverPortKept, t(190), renews),
  row('v6.register.security-client.repeated', agreement.offerRepeated, [...t(233), 'TS33203-7.2-9'], answer),
  row('v6.register.authorization.present', authorization.digestPresent, t(69, 183, 228)),
  row('v6.register.authorization.single', registration.singleAuthorization, sip('7.3-3')),
  should(row('v6.register.authorization.second', registration.oneAuthorization, ['SIP-16'])),
  row('v6.register.authorization.username', authorization.username, t(69, 183, 228)),
  row('v6.register.authorization.realm', authorization.realm, t(70, 184, 227)),
  row('v6.register.authorization.uri', authorization.digestUri, t(71, 185, 230)),
  row('v6.register.authorization.nonce', authorization.nonce, t(72, 186, 232)),
  citing(row('v6.register.authorization.response', authorization.response, [...t(73, 187, 229), ...sip('21.4-1')]), {
    concerns: { 'RFC3261-21.4-1': answer.test },
    breaks: {
      'RFC3261-21.4-1': (subject) => field(subject, 'response') === (subject.history.previous && digestOf(subject.history.previous.message)?.get('response')),
    },
  }),
  row('v6.register.authorization.algorithm', authorization.algorithm, t(231), answer),
  should(row('v6.register.access-network', message.headerAbsent(PANI), ['RFC3455-6.4-2'], first)),
].map(inAnyRegister);

const ownContact = not(choice('if the UE uses a GRUU', subscription.usesGruu));

// prettier-ignore
export const GENERIC_SUBSCRIBE: readonly Check[] = [
  ...ANY_REQUEST,
  row('v6.subscribe.request-uri', subscription.subscribedIdentity('Request-URI'), t(123)),
  row('v6.subscribe.from', subscription.subscribedIdentity('From'), t(124)),
  row('v6.subscribe.to', subscription.subscribedIdentity('To'), t(125)),
  row('v6.subscribe.event', subscription.regEvent, t(126)),
  row('v6.subscribe.expires', subscription.subscriptionExpiry, t(127)),
  row('v6.subscribe.contact.host', addressing.contactHost, t(129), ownContact),
  row('v6.subscribe.contact.port', addressing.contactServerPort, t(130, 355), all(onceProtected, ownContact)),
  row('v6.subscribe.via.port', addressing.viaServerPort, t(356), onceProtected),
  citing(row('v6.subscribe.route.p-cscf', subscription.routeToPcscf, t(398, 400, 402)), {
    breaks: {
      'TS24229-5.1-398': lacks('Route'),
      'TS24229-5.1-400': (subject) => !subscription.beginsWithPcscf(subject) || subscription.namesPcscfPort(subject),
      'TS24229-5.1-402': (subject) => subscription.beginsWithPcscf(subject) && !subscription.namesPcscfPort(subject),
    },
  }),
  row('v6.subscribe.route.service-route', subscription.routeByServiceRoute, t(404)),
  should(row('v6.subscribe.allow-events', message.headerPresent('Allow-Events'), ['RFC3265-3.3-5'])),
];

// prettier-ignore
export const GENERIC_200_NOTIFY: readonly Check[] = [
  ...ANY_MESSAGE,
  should(row('v6.200.prompt', response.prompt, sip('17.1-1'))),
  row('v6.200.from', response.addressEchoed('From'), sip('8.2-36')),
  row('v6.200.call-id', response.callIdEchoed, sip('8.2-37', '8.1-10')),
  row('v6.200.cseq', response.cseqEchoed, sip('8.2-38')),
  citing(row('v6.200.via', response.viasEchoed, sip('8.2-39', '8.2-40')), {
    breaks: { 'RFC3261-8.2-39': response.changesVias, 'RFC3261-8.2-40': (subject) => !response.changesVias(subject) },
  }),
  citing(row('v6.200.to', response.addressEchoed('To'), sip('8.2-41', '8.2-44')), {
    breaks: { 'RFC3261-8.2-41': response.changesUri('To'), 'RFC3261-8.2-44': response.changesTag('To') },
  }),
  citing(row('v6.200.received', response.receivedAdded, sip('18.2-5', '18.2-6')), {
    breaks: { 'RFC3261-18.2-5': (subject) => !hasReceived(subject), 'RFC3261-18.2-6': hasReceived },
  }),
  row('v6.200.destination', response.sentToVia, sip('18.2-13')),
];
