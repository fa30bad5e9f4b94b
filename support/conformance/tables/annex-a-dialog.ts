// TS 34.229-1 V14.7.0 A.1.4, the default SUBSCRIBE, and A.3.1, the default 200 OK.
import type { Check, Rule } from '../check.js';
import { citing, row } from '../check.js';
import { all, always, any, choice, fact, not, numbered } from '../condition.js';
import { accessTechnology } from '../rules/access.js';
import * as addressing from '../rules/addressing.js';
import * as dialog from '../rules/dialog.js';
import * as message from '../rules/message.js';
import * as response from '../rules/response.js';
import * as agreement from '../rules/security-agreement.js';
import * as subscription from '../rules/subscription.js';

const A1 = numbered(
  1,
  fact('IMS security', ({ security }) => security === 'ims-aka'),
);
const A2 = numbered(
  2,
  fact('GIBA', ({ security }) => security === 'giba'),
);
const A4 = numbered(4, choice('The UE uses GRUUs, and was given a public one', subscription.usesGruu));
const A5 = numbered(
  5,
  fact('SIP Digest without TLS', ({ security }) => security === 'sip-digest'),
);
const resubscribes = fact('after an earlier SUBSCRIBE', ({ history }) => history.subscription !== undefined);
const IN_DIALOG = ['DIALOG-1'];
const newDialog = not(dialog.inDialog);
const identity = (id: string, rule: Rule): Check =>
  citing(row(id, rule, ['SUB-2', 'REG-16'], newDialog), { concerns: { 'REG-16': subscription.registeredIsBarred } });

// prettier-ignore
export const A_1_4: readonly Check[] = [
  identity('A.1.4.request-uri', subscription.subscribedIdentity('Request-URI')),
  identity('A.1.4.from.identity', subscription.subscribedIdentity('From')),
  row('A.1.4.from.tag', message.fromTag, ['SIP-4'], newDialog),
  identity('A.1.4.to.identity', subscription.subscribedIdentity('To')),
  row('A.1.4.to.tag', message.noToTag, ['SIP-5'], newDialog),
  // The table has no Route row under SIP Digest.
  row('A.1.4.route.p-cscf', subscription.routeToPcscf, ['SUB-4'], all(any(A1, A2), newDialog)),
  citing(row('A.1.4.route.service-route', subscription.routeByServiceRoute, ['SUB-4', 'REG-17', 'REREG-17'], all(any(A1, A2), newDialog)), {
    concerns: { 'REG-17': ({ history }) => !history.refreshed, 'REREG-17': ({ history }) => history.refreshed === true },
  }),
  row('A.1.4.via.protocol', addressing.viaProtocol, ['SIP-3']),
  row('A.1.4.via.branch', addressing.viaBranch, ['SIP-3']),
  row('A.1.4.via.host', addressing.viaHost, ['SUB-5']),
  row('A.1.4.via.port', addressing.viaServerPort, ['SUB-5'], A1),
  row('A.1.4.contact.host', addressing.contactHost, ['SUB-5'], not(A4)),
  row('A.1.4.contact.port', addressing.contactServerPort, ['SUB-5'], all(A1, not(A4))),
  row('A.1.4.contact.gruu', subscription.contactIsGruu, ['SUB-5'], A4),
  row('A.1.4.expires', subscription.subscriptionExpiry, ['SUB-3'], newDialog),
  citing(row('A.1.4.event', subscription.regEvent, ['SUB-1', 'SUB-10', 'SUB-11', 'SUB-14', 'SUB-7']), {
    concerns: { 'SUB-7': dialog.inDialog.test, 'SUB-11': (subject) => !dialog.inDialog.test(subject) },
  }),
  row('A.1.4.accept', subscription.acceptsReginfo, ['SUB-12']),
  row('A.1.4.security-verify', agreement.verifyMirrors, ['SA-3'], A1),
  row('A.1.4.require', message.listsOption('Require', 'sec-agree'), ['SA-3'], A1),
  row('A.1.4.proxy-require', message.listsOption('Proxy-Require', 'sec-agree'), ['SA-3'], A1),
  row('A.1.4.security-verify.absent', agreement.noMechanism('Security-Verify'), ['SA-3'], A5),
  row('A.1.4.require.absent', message.omitsOption('Require', 'sec-agree'), ['SA-3'], A5),
  row('A.1.4.proxy-require.absent', message.omitsOption('Proxy-Require', 'sec-agree'), ['SA-3'], A5),
  row('A.1.4.access-network', accessTechnology, ['SUB-6'], any(A1, A5)),
  row('A.1.4.cseq', message.cseqForm, ['SIP-6']),
  row('A.1.4.call-id', subscription.newCallId, ['SIP-12'], all(resubscribes, newDialog)),
  row('A.1.4.max-forwards', message.maxForwards, ['SIP-7']),
  // The table is for a SUBSCRIBE that begins a dialog. In a refresh, RFC 3261 12.2.1.1 takes the place of its addresses.
  row('A.1.4.dialog.request-uri', dialog.remoteTarget, IN_DIALOG),
  row('A.1.4.dialog.route', dialog.routeSet, IN_DIALOG),
  row('A.1.4.dialog.to', dialog.sameParty('To'), IN_DIALOG),
  row('A.1.4.dialog.from', dialog.sameParty('From'), IN_DIALOG),
  row('A.1.4.dialog.call-id', dialog.sameCallId, IN_DIALOG),
  row('A.1.4.dialog.cseq', dialog.cseqNext, IN_DIALOG),
];

// The table is applied only to the response to a NOTIFY, which is always within a dialog.
const A8 = numbered(8, fact('A response of the UE within a dialog, other than to CANCEL', always));

export const A_3_1: readonly Check[] = [
  row('A.3.1.via', response.viasEchoed, ['SIP-9']),
  row('A.3.1.from', response.addressEchoed('From'), ['SIP-9']),
  row('A.3.1.to', response.addressEchoed('To'), ['SIP-9']),
  row('A.3.1.call-id', response.callIdEchoed, ['SIP-9']),
  row('A.3.1.cseq', response.cseqEchoed, ['SIP-9']),
  row('A.3.1.access-network', accessTechnology, ['SUB-6'], A8),
];
