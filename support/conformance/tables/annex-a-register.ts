// TS 34.229-1 V14.7.0 A.1.1, the default REGISTER. Its conditions are A1 and A2 (IMS security, before and under the
// agreement), A3 (GIBA), A14 and A15 (SIP Digest, first and later), and one for each capability.
import type { Capability } from '../../bench/bench.js';
import { able, all, not, row, sentAs, should, under } from '../check.js';
import type { Check, Rule } from '../check.js';
import * as access from '../rules/access.js';
import * as addressing from '../rules/addressing.js';
import * as authorization from '../rules/authorization.js';
import * as message from '../rules/message.js';
import * as registration from '../rules/registration.js';
import * as agreement from '../rules/security-agreement.js';

const aka = under('ims-aka');
const digest = under('sip-digest');
const A2 = addressing.isProtected;
const A1 = all(aka, not(A2));
const A3 = under('giba');
const A15 = all(digest, not(sentAs('initial')));
const binds = not(sentAs('deregistration'));
const renews = all(aka, sentAs('refresh', 'refusal'));
const authenticates = under('ims-aka', 'sip-digest');

/** A header's own requirements in a first REGISTER and a refresh, then those that inherit them. */
const each = (...ids: string[]): string[] => [...ids, 'AUTH-5', 'AUTH-6', 'UDEREG-2'];
const credentials = (...ids: string[]): string[] => [
  ...ids,
  'REG-11',
  'REG-13',
  'AUTH-2',
  'AUTH-6',
  'REREG-23',
  'UDEREG-2',
];
const NO_AGREEMENT = ['SA-3', 'REG-13', 'REG-14', 'REREG-23', 'AUTH-6'];
const NEW_OFFER = ['REREG-11', 'SA-2', 'AUTH-9'];

const feature = (capability: Capability, rule: Rule): Check =>
  row(`A.1.1.contact.${capability}`, rule, ['REG-5', 'REREG-24', 'AUTH-5', 'AUTH-6'], all(able(capability), binds));

// prettier-ignore
export const A_1_1: readonly Check[] = [
  row('A.1.1.request-uri', registration.requestUri, each('REG-1', 'REG-8', 'REREG-3', 'REREG-10')),
  row('A.1.1.route', message.headerAbsent('Route'), ['REG-18']),
  row('A.1.1.via.protocol', addressing.viaProtocol, each('SIP-3', 'REG-6', 'REREG-8')),
  row('A.1.1.via.branch', addressing.viaBranch, ['SIP-3']),
  row('A.1.1.via.host', addressing.viaHost, each('REG-6', 'REREG-8')),
  row('A.1.1.via.port', addressing.viaServerPort, each('REG-6', 'REREG-8'), addressing.overUdp),
  row('A.1.1.via.rport', addressing.viaRport, each('REG-6', 'REREG-8'), (subject) => A1(subject) || A3(subject)),
  row('A.1.1.from.identity', registration.publicIdentity('From'), each('REG-1', 'REG-3', 'REREG-3', 'REREG-5')),
  row('A.1.1.from.tag', message.fromTag, ['SIP-4']),
  row('A.1.1.to.identity', registration.publicIdentity('To'), each('REG-1', 'REG-3', 'REREG-3', 'REREG-6')),
  row('A.1.1.to.tag', message.noToTag, ['SIP-5']),
  row('A.1.1.contact.host', addressing.contactHost, each('REG-4', 'REREG-7')),
  row('A.1.1.contact.port', addressing.contactServerPort, each('REG-4', 'REREG-7')),
  feature('mtsi', registration.mmtelIcsi),
  feature('gruu', registration.instanceId),
  { ...feature('smsip', registration.featureTag('+g.3gpp.smsip')), requirements: ['REG-19'] },
  feature('video', registration.featureTag('video')),
  feature('audio', registration.featureTag('audio')),
  feature('cs2ps-srvcc', registration.featureTag('+g.3gpp.cs2ps-srvcc')),
  feature('cs2ps-srvcc-alerting', registration.featureTag('+g.3gpp.cs2ps-srvcc-alerting')),
  feature('accesstype', registration.accessType),
  row('A.1.1.expiry', registration.expiry, each('REG-7', 'REREG-9')),
  row('A.1.1.expiry.minimum', registration.minimumExpiry, ['REG-15', 'REREG-21']),
  row('A.1.1.expiry.zero', registration.zeroExpiry, ['UDEREG-1']),
  row('A.1.1.require', message.listsOption('Require', 'sec-agree'), each('SA-3', 'REG-12'), aka),
  row('A.1.1.proxy-require', message.listsOption('Proxy-Require', 'sec-agree'), each('SA-3', 'REG-12'), aka),
  row('A.1.1.supported.path', message.listsOption('Supported', 'path'), each('REG-9', 'REREG-13'), binds),
  row('A.1.1.supported.gruu', message.listsOption('Supported', 'gruu'), each('REG-9', 'REREG-13'), all(binds, able('gruu'))),
  row('A.1.1.cseq.form', message.cseqForm, ['SIP-6']),
  row('A.1.1.cseq.value', registration.cseqRises, ['SIP-10', 'AUTH-11'], (subject) => A2(subject) || A15(subject) || registration.keepsCallId(subject)),
  row('A.1.1.call-id.challenge', registration.sameCallId, ['AUTH-4', 'AUTH-6', 'AUTH-11', 'SIP-11'], sentAs('answer', 'refusal')),
  should(row('A.1.1.call-id.refresh', registration.sameCallId, ['SIP-11'], sentAs('refresh', 'deregistration'))),
  row('A.1.1.security-client.offer', agreement.offerComplete, each('REG-12', 'REREG-11'), aka),
  row('A.1.1.security-client.algorithms', agreement.offersSha1, each('REG-12', 'REREG-11'), aka),
  row('A.1.1.security-client.spi-c', agreement.newParameter('spi-c'), NEW_OFFER, renews),
  row('A.1.1.security-client.spi-s', agreement.newParameter('spi-s'), NEW_OFFER, renews),
  row('A.1.1.security-client.port-c', agreement.newParameter('port-c'), NEW_OFFER, renews),
  row('A.1.1.security-client.port-s', agreement.unchangedParameter('port-s'), NEW_OFFER, all(aka, sentAs('refresh'))),
  row('A.1.1.security-client.repeated', agreement.offerRepeated, ['AUTH-3'], all(aka, sentAs('answer'))),
  row('A.1.1.security-client.absent', agreement.noMechanism('Security-Client'), NO_AGREEMENT, not(aka)),
  row('A.1.1.security-verify', agreement.verifyMirrors, ['SA-3', 'AUTH-3', 'REREG-12', 'UDEREG-2'], A2),
  row('A.1.1.security-verify.absent', agreement.noMechanism('Security-Verify'), [...NO_AGREEMENT, 'REG-12'], not(A2)),
  row('A.1.1.authorization.present', authorization.digestPresent, credentials('REREG-4'), authenticates),
  row('A.1.1.authorization.absent', message.headerAbsent('Authorization'), ['REG-14'], A3),
  row('A.1.1.authorization.username', authorization.username, credentials('REG-1', 'REREG-3', 'REREG-4'), authenticates),
  row('A.1.1.authorization.realm', authorization.realm, credentials('REREG-22'), authenticates),
  row('A.1.1.authorization.uri', authorization.digestUri, credentials('REREG-22'), authenticates),
  row('A.1.1.authorization.nonce', authorization.nonce, credentials('REREG-22'), authenticates),
  {
    ...row('A.1.1.authorization.response', authorization.response, credentials('REREG-22', 'AUTH-7'), authenticates),
    alsoCites: ({ history }) => (history.registered ? ['REREG-20'] : []),
  },
  {
    ...row('A.1.1.authorization.auts', authorization.auts, ['REG-11'], aka),
    alsoCites: (subject) => [authorization.refusesMac(subject) ? 'AUTH-7' : 'AUTH-8'],
  },
  row('A.1.1.authorization.algorithm', authorization.algorithm, credentials('REREG-22'), authenticates),
  row('A.1.1.authorization.opaque', authorization.opaque, credentials('REREG-22'), authenticates),
  row('A.1.1.authorization.qop', authorization.qop, credentials('REREG-22'), authenticates),
  row('A.1.1.authorization.cnonce', authorization.cnonce, credentials('REREG-22'), authenticates),
  row('A.1.1.authorization.nc', authorization.nonceCount, credentials('REREG-22'), authenticates),
  row('A.1.1.max-forwards', message.maxForwards, ['SIP-7']),
  row('A.1.1.access-network.cell', access.accessAndCell, each('REG-10', 'REREG-14'), A2),
  row('A.1.1.access-network.dsl', access.dslAccess, each('REG-10', 'REREG-14'), (subject) => A15(subject) || all(digest, access.hasAccessInfo)(subject)),
  row('A.1.1.access-network.wlan', access.wlanAccess, each('REG-10', 'REREG-14'), all(able('wlan'), not(digest), access.hasAccessInfo)),
];
