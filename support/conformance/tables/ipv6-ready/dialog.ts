// The rows that the sets for SUBSCRIBE share with those for the other requests of a dialog.
import type { Check } from '../../check.js';
import { alike, citing, row, should } from '../../check.js';
import { choice, not } from '../../condition.js';
import * as dialog from '../../rules/dialog.js';
import * as subscription from '../../rules/subscription.js';
import { lacks } from '../every-message.js';
import { sip, t } from './common.js';

export const newDialog = not(dialog.inDialog);
export const ownContact = not(choice('if the UE uses a GRUU', subscription.usesGruu));

/** The preloaded Route of a new dialog. The ids of the rows begin with `prefix`. */
// prettier-ignore
export const preloadedRoute = (prefix: string): Check[] => [
  citing(row(`${prefix}.route.p-cscf`, subscription.routeToPcscf, t(398, 400, 402, 403), newDialog), {
    breaks: {
      'TS24229-5.1-398': lacks('Route'),
      'TS24229-5.1-400': (subject) => !subscription.beginsWithPcscf(subject) || subscription.namesPcscfPort(subject),
      ...alike(t(402, 403), (subject) => subscription.beginsWithPcscf(subject) && !subscription.namesPcscfPort(subject)),
    },
  }),
  row(`${prefix}.route.service-route`, subscription.routeByServiceRoute, t(404), newDialog),
];

/** Of a request that begins a dialog. */
export const NEW_DIALOG: readonly Check[] = [
  row('v6.contact.single', dialog.oneContact, sip('8.1-24'), newDialog),
  row('v6.preferred-identity', dialog.preferredIdentity, t(378), newDialog),
];

export const TO_TOP_ROUTE: Check = should(row('v6.route.destination', dialog.sentToTopRoute, sip('8.1-38')));

/** Of any request in a dialog. */
// prettier-ignore
export const IN_DIALOG: readonly Check[] = [
  row('v6.dialog.request-uri', dialog.remoteTarget, sip('12.2-14')),
  row('v6.dialog.route', dialog.routeSet, sip('12.2-15')),
  citing(row('v6.dialog.to', dialog.sameParty('To'), sip('12.2-1', '12.2-2')), {
    breaks: { 'RFC3261-12.2-1': dialog.changesUri('To'), 'RFC3261-12.2-2': dialog.changesTag('To') },
  }),
  citing(row('v6.dialog.from', dialog.sameParty('From'), sip('12.2-3', '12.2-4')), {
    breaks: { 'RFC3261-12.2-3': dialog.changesUri('From'), 'RFC3261-12.2-4': dialog.changesTag('From') },
  }),
  row('v6.dialog.call-id', dialog.sameCallId, sip('12.2-6', '8.1-10')),
];

/** Of any request in a dialog but ACK. */
export const NEXT_CSEQ: Check = row('v6.dialog.cseq', dialog.cseqNext, sip('12.2-7', '12.2-8', '12.2-9'));
