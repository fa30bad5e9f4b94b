// The refresh of the subscription to the reg event package.
import type { UeDialog } from '../../conformance/check.js';
import { LIFETIME_CHECKS } from '../../conformance/tables/lifetime.js';
import { judgeLateness, refreshDue, windowOf } from '../../conformance/timing.js';
import { FeatureError } from '../../errors.js';
import { cseqOf } from '../../sip/fields.js';
import { header } from '../../sip/message.js';
import type { Traffic } from '../../sip/traffic.js';
import type { Subscription } from '../notifier/notifier.js';
import { endsSubscription, isInDialog, isRegSubscribe } from '../requests.js';
import { explainAbsence } from '../traffic/absence.js';
import type { Tester } from './tester.js';
import { earlier, Halt } from './tester.js';
import type { Schedule } from './window.js';
import { judgeTime } from './window.js';

interface Grant {
  readonly subscription: Subscription;
  readonly response: Traffic;
  readonly dialog: UeDialog;
}

/** What the SS's last response has granted. A later 2xx repeats the addresses of the first, and so stands for it. */
function grantOf({ ss, lastResponse, unsubscribed }: Tester): Grant {
  if (unsubscribed) throw new Error('The UE has no subscription to the reg event package to refresh.');
  const grants = lastResponse?.message.status === 200 && cseqOf(lastResponse.message)?.method === 'SUBSCRIBE';
  const response = earlier(grants ? lastResponse : undefined, 'a 200 OK for SUBSCRIBE');
  const subscription = earlier(ss.notifier.chosen, 'a subscription');
  const setUp = { request: ss.transmitter.observe(subscription.subscribe), response: ss.transmitter.observe(response) };
  return { subscription, response, dialog: { setUp, previous: setUp.request } };
}

/** One that has only the Call-ID or only a To tag counts too, so that a check names the fault. */
function nextRefresh({ ss }: Tester, { subscription }: Grant, deadline: number): Promise<Traffic | undefined> {
  const refreshes = ({ message }: Traffic): boolean => {
    if (!isRegSubscribe(message) || endsSubscription(message)) return false;
    const continued = ss.registration.dialogs.continuedBy(message);
    if (continued) return continued === subscription.dialog;
    return isInDialog(message) || header(message, 'Call-ID') === subscription.dialog.callId;
  };
  return ss.inbox.take(refreshes, deadline, 'a SUBSCRIBE');
}

/** `due` is in seconds after the 200 OK. */
export async function awaitTimedResubscribe(tester: Tester, due: number, bounds: 'both' | 'upper'): Promise<void> {
  const { ss, notify } = tester;
  const grant = grantOf(tester);
  const { subscription, response, dialog } = grant;
  if (due !== refreshDue(subscription.seconds))
    throw new FeatureError(`A subscription of ${subscription.seconds} seconds is not due after ${due} seconds.`);
  const schedule: Schedule = {
    cause: response.message,
    start: response.time,
    // Subscription-State gives the time again (RFC 6665 4.1.3).
    restart: notify && notify.request.time >= response.time ? notify.request : undefined,
    due,
    expiry: subscription.seconds,
    notLate: LIFETIME_CHECKS.resubscribeNotLate,
    notEarly: bounds === 'both' ? LIFETIME_CHECKS.resubscribeNotEarly : LIFETIME_CHECKS.resubscribePremature,
  };
  const subscribe = await nextRefresh(tester, grant, response.time + subscription.seconds * 1000);
  if (subscribe) {
    tester.admit(subscribe, { dialog, timing: await judgeTime(tester, schedule, subscribe) });
    return;
  }
  const { actual, doubtful } = explainAbsence(ss, response.time);
  const finding = judgeLateness(windowOf(schedule, ss.settings.bench.timing), actual, 0, 'SUBSCRIBE');
  tester.record(schedule.notLate, doubtful ? { ...finding, outcome: 'doubtful' } : finding);
  throw new Halt('The subscription expired without a refresh.');
}

/** At any time before the subscription expires, for a scenario whose purpose lies after it. */
export async function awaitAnyResubscribe(tester: Tester): Promise<void> {
  const grant = grantOf(tester);
  const since = grant.response.time;
  const subscribe = await nextRefresh(tester, grant, since + grant.subscription.seconds * 1000);
  const [check, expected] = [LIFETIME_CHECKS.resubscribeArrives, 'a SUBSCRIBE in the dialog before it expires'];
  if (!subscribe) throw tester.missed(check, expected, { since });
  tester.arrived(check, expected, tester.admit(subscribe, { dialog: grant.dialog }));
}

export async function disownSubscription(tester: Tester): Promise<void> {
  await tester.answer('SUBSCRIBE', (subscribe) =>
    tester.ss.transmitter.respond(subscribe, { status: 481, reason: 'Subscription Does Not Exist' }),
  );
}
