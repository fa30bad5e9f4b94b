// TS 34.229-1 V14.7.0 A.1.1, the default REGISTER.
import type { Capability } from '../../bench/bench.js';
import { header } from '../../sip/message.js';
import type { Check, Rule } from '../check.js';
import { alike, citing, row, should } from '../check.js';
import { all, any, choice, fact, not, sentAs } from '../condition.js';
import * as access from '../rules/access.js';
import * as addressing from '../rules/addressing.js';
import * as authorization from '../rules/authorization.js';
import { refusesMac, refusesSqn } from '../rules/credentials.js';
import * as tags from '../rules/feature-tags.js';
import * as message from '../rules/message.js';
import * as registration from '../rules/registration.js';
import * as agreement from '../rules/security-agreement.js';
import { A1, A14, A15, A2, A3, ABLE } from './annex-a-register-conditions.js';

const { binds } = registration;
const aka = any(A1, A2);
const renews = all(aka, any(sentAs('refresh'), sentAs('refusal')));
/** The answer may itself be a de-registration. */
const answers = fact(sentAs('answer').name, addressing.wasChallenged);
/** Annex A does not foresee an initial REGISTER over security associations, and IPv6 Ready shows one without it. */
const verifies = choice(
  'unless left out of an initial REGISTER',
  ({ purpose, message }) => purpose !== 'initial' || header(message, 'Security-Verify') !== undefined,
  ({ purpose }) => purpose === 'initial',
);
const authenticates = not(A3);

/** A header's own requirements in a first REGISTER and a refresh, then those that inherit them. */
const each = (...ids: string[]): string[] => [...ids, 'AUTH-5', 'AUTH-6', 'AUTH-15', 'UDEREG-2'];
const credentials = (...ids: string[]): string[] => [
  ...ids,
  'REG-11',
  'REG-13',
  'AUTH-2',
  'AUTH-6',
  'AUTH-15',
  'REREG-23',
  'UDEREG-2',
];
const NO_AGREEMENT = ['REG-13', 'REG-14', 'REREG-23', 'AUTH-6'];
const FROM_THE_CARD = ['REG-1', 'REREG-3'];
const QOP = ['AUTH-13', 'AUTH-6'];
const NEW_OFFER = ['REREG-11', 'SA-2', 'AUTH-9'];

const feature = (capability: Capability, rule: Rule): Check =>
  row(
    `A.1.1.contact.${capability}`,
    rule,
    ['REG-5', 'REREG-24', 'AUTH-5', 'AUTH-6', 'AUTH-15'],
    all(ABLE[capability], binds),
  );

const identity = (name: 'From' | 'To', ...ids: string[]): Check =>
  citing(
    row(`A.1.1.${name.toLowerCase()}.identity`, registration.publicIdentity(name), each(...FROM_THE_CARD, ...ids)),
    {
      breaks: alike(FROM_THE_CARD, registration.namesStranger(name)),
    },
  );

const OFFER = each('REG-12', 'REREG-11');

// prettier-ignore
export const A_1_1: readonly Check[] = [
  citing(row('A.1.1.request-uri', registration.requestUri, each('REG-1', 'REG-8', 'REREG-3', 'REREG-10')), {
    breaks: alike(FROM_THE_CARD, registration.addressesOtherDomain),
  }),
  row('A.1.1.route', message.headerAbsent('Route'), ['REG-18']),
  row('A.1.1.via.protocol', addressing.viaProtocol, ['SIP-3']),
  row('A.1.1.via.branch', addressing.viaBranch, ['SIP-3']),
  row('A.1.1.via.host', addressing.viaHost, each('REG-6', 'REREG-8')),
  row('A.1.1.via.port', addressing.viaServerPort, each('REG-6', 'REREG-8'), all(A2, addressing.overUdp)),
  row('A.1.1.via.rport', addressing.viaRport, ['REG-6', 'REG-20', 'AUTH-15'], any(A1, A3)),
  identity('From', 'REG-3', 'REREG-5'),
  row('A.1.1.from.tag', message.fromTag, ['SIP-4']),
  identity('To', 'REG-3', 'REREG-6'),
  row('A.1.1.to.tag', message.noToTag, ['SIP-5']),
  row('A.1.1.contact.host', addressing.contactHost, each('REG-4', 'REREG-7'), addressing.namesContact),
  row('A.1.1.contact.port', addressing.contactServerPort, each('REG-4', 'REREG-7'), all(A2, addressing.namesContact)),
  feature('mtsi', tags.mmtelIcsi),
  feature('gruu', tags.instanceId),
  { ...feature('smsip', tags.featureTag('+g.3gpp.smsip')), requirements: ['REG-19'] },
  feature('video', tags.featureTag('video')),
  feature('audio', tags.featureTag('audio')),
  feature('cs2ps-srvcc', tags.featureTag('+g.3gpp.cs2ps-srvcc')),
  feature('cs2ps-srvcc-alerting', tags.featureTag('+g.3gpp.cs2ps-srvcc-alerting')),
  feature('accesstype', tags.accessType),
  row('A.1.1.expiry', registration.expiry, each('REG-7', 'REREG-9')),
  row('A.1.1.expiry.minimum', registration.minimumExpiry, ['REG-15', 'REREG-21', 'AUTH-15']),
  row('A.1.1.expiry.zero', registration.zeroExpiry, ['UDEREG-1']),
  row('A.1.1.require', message.listsOption('Require', 'sec-agree'), ['SA-3'], aka),
  row('A.1.1.proxy-require', message.listsOption('Proxy-Require', 'sec-agree'), ['SA-3'], aka),
  // Annex A has no row for these two. TS 24.229 5.1.1 forbids the first; we have not read its rule for GIBA.
  row('A.1.1.sec-agree.absent', agreement.noSecAgree, ['SA-3', ...NO_AGREEMENT], any(A14, A15)),
  should(row('A.1.1.sec-agree.giba', agreement.noAgreementAsked, ['REG-14'], A3)),
  row('A.1.1.supported.path', message.listsOption('Supported', 'path'), each('REG-9', 'REREG-13'), binds),
  row('A.1.1.supported.gruu', message.listsOption('Supported', 'gruu'), each('REG-9', 'REREG-13'), all(binds, ABLE.gruu)),
  row('A.1.1.cseq.form', message.cseqForm, ['SIP-6']),
  citing(row('A.1.1.cseq.value', registration.cseqRises, ['SIP-10', 'AUTH-11'], any(A2, A15, registration.keepsCallId)), {
    breaks: { 'SIP-10': registration.cseqFallsBehind },
  }),
  row('A.1.1.call-id.challenge', registration.sameCallId, ['AUTH-4', 'AUTH-6', 'AUTH-11', 'UDEREG-6'], any(answers, sentAs('refusal'))),
  should(row('A.1.1.call-id.refresh', registration.registrationCallId, ['SIP-11'], any(sentAs('refresh'), all(sentAs('deregistration'), not(answers))))),
  citing(row('A.1.1.security-client.offer', agreement.offerComplete, [...OFFER, 'SA-4', 'SA-5'], aka), {
    breaks: { ...alike(OFFER, agreement.lacksOffer), 'SA-4': agreement.offersClash, 'SA-5': agreement.offersReservedSpi },
  }),
  // A warning, as we have not read the sentence of TS 33.203 7.2 that demands it.
  should(row('A.1.1.security-client.ports', agreement.twoPorts, ['SA-4'], aka)),
  row('A.1.1.security-client.algorithms', agreement.offersSha1, OFFER, aka),
  row('A.1.1.security-client.spi-c', agreement.newParameter('spi-c'), NEW_OFFER, renews),
  row('A.1.1.security-client.spi-s', agreement.newParameter('spi-s'), NEW_OFFER, renews),
  row('A.1.1.security-client.port-c', agreement.newParameter('port-c'), NEW_OFFER, renews),
  row('A.1.1.security-client.port-s', agreement.serverPortKept, ['SA-2'], all(A2, sentAs('refresh'))),
  // TS 24.229 asks for this, but Annex A does not.
  should(row('A.1.1.security-client.deregistration', agreement.offerRenewed, ['UDEREG-3'], all(A2, sentAs('deregistration')))),
  row('A.1.1.security-client.repeated', agreement.offerRepeated, ['AUTH-3', 'UDEREG-6'], all(A2, answers)),
  row('A.1.1.security-client.absent', agreement.noMechanism('Security-Client'), [...NO_AGREEMENT, 'UDEREG-2'], any(A14, A15)),
  row('A.1.1.security-verify', agreement.verifyMirrors, ['SA-3', 'AUTH-3', 'AUTH-15', 'REREG-12', 'UDEREG-2'], all(A2, verifies)),
  row('A.1.1.security-verify.absent', agreement.noMechanism('Security-Verify'), ['SA-3', ...NO_AGREEMENT], not(A2)),
  row('A.1.1.authorization.present', authorization.digestPresent, credentials('REREG-4'), authenticates),
  row('A.1.1.authorization.absent', message.headerAbsent('Authorization'), ['REG-14'], A3),
  should(row('A.1.1.authorization.second', registration.oneAuthorization, ['SIP-16'], authenticates)),
  row('A.1.1.authorization.username', authorization.username, credentials('REG-1', 'REREG-3', 'REREG-4'), authenticates),
  row('A.1.1.authorization.realm', authorization.realm, credentials('REREG-22'), authenticates),
  row('A.1.1.authorization.uri', authorization.digestUri, credentials('REREG-22'), authenticates),
  row('A.1.1.authorization.nonce', authorization.nonce, credentials('REREG-22'), authenticates),
  citing(row('A.1.1.authorization.response', authorization.response, credentials('REREG-20', 'REREG-22', 'AUTH-7', 'UDEREG-6'), authenticates), {
    concerns: { 'REREG-20': ({ history }) => history.registered !== undefined, 'AUTH-7': refusesMac, 'AUTH-15': refusesSqn, 'UDEREG-6': answers.test },
  }),
  citing(row('A.1.1.authorization.auts', authorization.auts, ['AUTH-7', 'AUTH-8'], aka), {
    concerns: { 'AUTH-7': refusesMac, 'AUTH-8': refusesSqn },
  }),
  row('A.1.1.authorization.algorithm', authorization.algorithm, credentials('REREG-22'), authenticates),
  row('A.1.1.authorization.opaque', authorization.opaque, ['AUTH-13'], authenticates),
  row('A.1.1.authorization.qop', authorization.qop, QOP, authenticates),
  row('A.1.1.authorization.cnonce', authorization.cnonce, QOP, authenticates),
  row('A.1.1.authorization.nc', authorization.nonceCount, QOP, authenticates),
  row('A.1.1.max-forwards', message.maxForwards, ['SIP-7']),
  row('A.1.1.access-network.cell', access.accessAndCell, each('REG-10', 'REREG-14'), A2),
  row('A.1.1.access-network.dsl', access.dslAccess, each('REG-10', 'REREG-14'), any(A15, all(A14, access.hasAccessInfo))),
  row('A.1.1.access-network.wlan', access.wlanAccess, each('REG-10', 'REREG-14'), all(ABLE.wlan, not(A14), not(A15), access.hasAccessInfo)),
];
