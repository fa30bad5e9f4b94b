// generic_SUBSCRIBE and generic_re_SUBSCRIBE.
import { addressOf } from '../../../sip/fields.js';
import { headerLines, headerList } from '../../../sip/message.js';
import { sameUri } from '../../../sip/uri.js';
import type { Check } from '../../check.js';
import { alike, citing, row, should } from '../../check.js';
import type { Predicate } from '../../condition.js';
import { all, fact } from '../../condition.js';
import * as addressing from '../../rules/addressing.js';
import { inDialog, sameContact } from '../../rules/dialog.js';
import { oneEvent } from '../../rules/ipv6-ready.js';
import * as message from '../../rules/message.js';
import * as subscription from '../../rules/subscription.js';
import { lacks } from '../every-message.js';
import { ANY_REQUEST, beginsSubscription, CONTACT, onceProtected, SECURITY_AGREEMENT, sip, t } from './common.js';
import { IN_DIALOG, NEW_DIALOG, newDialog, NEXT_CSEQ, ownContact, preloadedRoute, TO_TOP_ROUTE } from './dialog.js';

const differsFromTo: Predicate = (subject) => !sameUri(subject.message.uri, addressOf(subject.message, 'To')?.uri);
const after481 = fact('after a 481', ({ history }) => history.subscription?.response.message.status === 481);
const eventLines: Predicate = (subject) => headerLines(subject.message, 'Event').length !== 1;

// prettier-ignore
export const GENERIC_SUBSCRIBE: readonly Check[] = [
  ...ANY_REQUEST,
  ...CONTACT,
  ...SECURITY_AGREEMENT,
  citing(row('v6.subscribe.request-uri', subscription.subscribedIdentity('Request-URI'), [...t(123), ...sip('8.1-2')], newDialog), {
    breaks: { 'RFC3261-8.1-2': differsFromTo },
  }),
  citing(row('v6.subscribe.from', subscription.subscribedIdentity('From'), t(124, 379), newDialog), {
    concerns: alike(t(379), lacks('P-Preferred-Identity')),
  }),
  row('v6.subscribe.to', subscription.subscribedIdentity('To'), t(125), newDialog),
  citing(row('v6.subscribe.event', subscription.regEvent, t(126, 133)), {
    concerns: { 'TS24229-5.1-126': beginsSubscription, 'TS24229-5.1-133': inDialog.test },
  }),
  citing(row('v6.subscribe.event.single', oneEvent, ['RFC3265-3.1-4', 'RFC3265-7.2-2']), {
    breaks: {
      'RFC3265-3.1-4': eventLines,
      'RFC3265-7.2-2': ({ message: own }) => headerList(own, 'Event').length > headerLines(own, 'Event').length,
    },
  }),
  citing(row('v6.subscribe.expires', subscription.subscriptionExpiry, [...t(127), 'RFC3265-3.1-1'], newDialog), {
    breaks: { 'RFC3265-3.1-1': lacks('Expires') },
  }),
  should(row('v6.subscribe.expires.present', message.headerPresent('Expires'), ['RFC3265-3.1-1'], inDialog)),
  row('v6.subscribe.contact.host', addressing.contactHost, t(129), all(newDialog, ownContact)),
  citing(row('v6.subscribe.contact.port', addressing.contactServerPort, t(130, 355), all(onceProtected, ownContact)), {
    concerns: alike(t(130), beginsSubscription),
  }),
  row('v6.subscribe.contact.kept', sameContact, t(386)),
  row('v6.subscribe.via.port', addressing.viaServerPort, t(356), onceProtected),
  should(row('v6.subscribe.call-id', subscription.newCallId, sip('12.2-23'), all(newDialog, after481))),
  ...NEW_DIALOG,
  ...preloadedRoute('v6.subscribe'),
  ...IN_DIALOG,
  NEXT_CSEQ,
  TO_TOP_ROUTE,
  should(row('v6.subscribe.allow-events', message.headerPresent('Allow-Events'), ['RFC3265-3.3-5'])),
];
