// The generic observable results of the IPv6 Ready IMS UE suite, AKA variant. They differ from Annex A: they ask for
// no rport, qop or P-Access-Network-Info, and want CSeq to rise by exactly one.
import type { Check } from '../check.js';
import { row, should } from '../check.js';
import { all, choice, fact, not, sentAs } from '../condition.js';
import { PANI } from '../rules/access.js';
import * as addressing from '../rules/addressing.js';
import * as authorization from '../rules/authorization.js';
import * as message from '../rules/message.js';
import * as registration from '../rules/registration.js';
import * as response from '../rules/response.js';
import * as agreement from '../rules/security-agreement.js';
import * as subscription from '../rules/subscription.js';

const t = (...numbers: number[]): string[] => numbers.map((number) => `TS24229-5.1-${number}`);
const sip = (...suffixes: string[]): string[] => suffixes.map((suffix) => `RFC3261-${suffix}`);
const first = sentAs('initial');
const answer = sentAs('answer');
const refresh = sentAs('refresh');
const onceProtected = fact('once protected', addressing.isProtected);
const SEC_AGREE = ['RFC3329-2.3-4', 'RFC3329-2.3-16'];
const NEW_OFFER = [...t(190), 'TS33203-7.2-1'];

const ANY_MESSAGE: readonly Check[] = [
  should(row('v6.content-length', message.headerPresent('Content-Length'), sip('20.14-1'))),
  row('v6.from.brackets', message.bracketsWhereNeeded('From'), sip('20.20-2')),
  row('v6.p-called-party-id', message.headerAbsent('P-Called-Party-ID'), ['RFC3455-4.2-1']),
];

const ANY_REQUEST: readonly Check[] = [
  ...ANY_MESSAGE,
  row('v6.to.tag', message.noToTag, sip('8.1-7')),
  row('v6.from.tag', message.fromTag, sip('8.1-9')),
  row('v6.cseq.form', message.cseqForm, sip('8.1-14', '8.1-15', '8.1-16')),
  should(row('v6.max-forwards', message.maxForwards70, sip('8.1-18'))),
  row('v6.via.protocol', addressing.viaProtocol, sip('8.1-20')),
  row('v6.via.branch', addressing.viaBranch, sip('8.1-21', '8.1-23')),
  row('v6.via.host', addressing.viaHost, [...sip('18.1-7'), ...t(37, 160, 226)]),
  row('v6.contact.brackets', message.bracketsWhereNeeded('Contact'), sip('20.10-1')),
  row('v6.require', message.listsOption('Require', 'sec-agree'), SEC_AGREE),
  row('v6.proxy-require', message.listsOption('Proxy-Require', 'sec-agree'), SEC_AGREE),
  row('v6.security-verify', agreement.verifyMirrors, ['RFC3329-2.3-15', 'TS33203-7.2-9', ...t(191, 234)], not(first)),
];

// prettier-ignore
export const GENERIC_REGISTER: readonly Check[] = [
  ...ANY_REQUEST,
  row('v6.register.request-uri', registration.requestUri, [...sip('10.2-4'), ...t(41, 162, 226)]),
  row('v6.register.from', registration.publicIdentity('From'), [...sip('8.1-62'), ...t(31, 155, 226)]),
  row('v6.register.to', registration.publicIdentity('To'), [...sip('10.2-5', '8.1-62'), ...t(32, 156, 226)]),
  row('v6.register.contact.host', addressing.contactHost, t(33, 157, 226), addressing.namesContact),
  row('v6.register.contact.port', addressing.contactServerPort, t(74, 188), all(onceProtected, addressing.namesContact)),
  should(row('v6.register.contact.action', registration.noAction, sip('10.2-9'))),
  row('v6.register.via.port', addressing.viaServerPort, t(75, 189), all(onceProtected, addressing.overUdp)),
  row('v6.register.expiry', registration.expiry, t(40, 161, 226)),
  row('v6.register.supported', message.listsOption('Supported', 'path'), ['RFC3327-5.1-1', 'RFC3327-5.1-2', ...t(42, 163, 226)]),
  row('v6.register.cseq', registration.cseqNext, sip('10.2-7')),
  row('v6.register.call-id.challenge', registration.sameCallId, [...t(235), ...sip('8.1-62')], answer),
  should(row('v6.register.call-id.refresh', registration.sameCallId, sip('8.1-11', '10.2-6', '10.2-15'), refresh)),
  row('v6.register.security-client.offer', agreement.offerComplete, ['RFC3329-2.3-2', ...t(76, 190, 233)]),
  row('v6.register.security-client.spi-c', agreement.newParameter('spi-c'), NEW_OFFER, refresh),
  row('v6.register.security-client.spi-s', agreement.newParameter('spi-s'), NEW_OFFER, refresh),
  row('v6.register.security-client.port-c', agreement.newParameter('port-c'), NEW_OFFER, refresh),
  row('v6.register.security-client.port-s', agreement.unchangedParameter('port-s'), NEW_OFFER, refresh),
  row('v6.register.security-client.repeated', agreement.offerRepeated, [...t(233), 'TS33203-7.2-9'], answer),
  row('v6.register.authorization.present', authorization.digestPresent, t(69, 183, 228)),
  row('v6.register.authorization.single', registration.singleAuthorization, sip('7.3-3')),
  row('v6.register.authorization.username', authorization.username, t(69, 183, 228)),
  row('v6.register.authorization.realm', authorization.realm, t(70, 184, 227)),
  row('v6.register.authorization.uri', authorization.digestUri, t(71, 185, 230)),
  row('v6.register.authorization.nonce', authorization.nonce, t(72, 186, 232)),
  {
    ...row('v6.register.authorization.response', authorization.response, t(73, 187, 229)),
    alsoCites: ({ purpose }) => (purpose === 'answer' ? sip('21.4-1') : []),
  },
  row('v6.register.authorization.algorithm', authorization.algorithm, t(231), answer),
  should(row('v6.register.access-network', message.headerAbsent(PANI), ['RFC3455-6.4-2'], first)),
];

const ownContact = not(choice('if the UE uses a GRUU', subscription.usesGruu));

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
  row('v6.subscribe.route.p-cscf', subscription.routeToPcscf, t(398, 400, 402)),
  row('v6.subscribe.route.service-route', subscription.routeByServiceRoute, t(404)),
  should(row('v6.subscribe.allow-events', message.headerPresent('Allow-Events'), ['RFC3265-3.3-5'])),
];

export const GENERIC_200_NOTIFY: readonly Check[] = [
  ...ANY_MESSAGE,
  should(row('v6.200.prompt', response.prompt, sip('17.1-1'))),
  row('v6.200.from', response.addressEchoed('From'), sip('8.2-36')),
  row('v6.200.call-id', response.callIdEchoed, sip('8.2-37', '8.1-10')),
  row('v6.200.cseq', response.cseqEchoed, sip('8.2-38')),
  row('v6.200.via', response.viasEchoed, sip('8.2-39', '8.2-40')),
  row('v6.200.to', response.addressEchoed('To'), sip('8.2-41', '8.2-44')),
  row('v6.200.received', response.receivedAdded, sip('18.2-5', '18.2-6')),
  row('v6.200.destination', response.sentToVia, sip('18.2-13')),
];
