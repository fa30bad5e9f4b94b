// What becomes of a call when the registration ends.
import { satisfies } from '../../../conformance/finding.js';
import { CALL_CHECKS } from '../../../conformance/tables/call.js';
import { PROCEDURE_CHECKS } from '../../../conformance/tables/procedure.js';
import { mayHaveLeftFirst, THIRD_COPY } from '../../../conformance/timing.js';
import { tagOf } from '../../../sip/fields.js';
import { header } from '../../../sip/message.js';
import { RADIO_TIMERS } from '../../../sip/timers.js';
import type { Traffic } from '../../../sip/traffic.js';
import type { Call } from '../../call/far-end.js';
import { endsSubscription, isRegSubscribe } from '../../requests.js';
import { stateAbsence } from '../../traffic/absence.js';
import { awaitRefusal, useOfCall } from './probes.js';
import { acceptBye, establishedCall, inCall, isOfCall, sendBye } from './set-up.js';
import { endsRegistration, startupDeadline } from '../registration.js';
import type { Tester } from '../tester.js';
import { earlier, Halt } from '../tester.js';

const NO_UNSUBSCRIPTION = 'no SUBSCRIBE with Expires 0';

const unsubscribes = ({ ss }: Tester, { message }: Traffic): boolean =>
  isRegSubscribe(message) && endsSubscription(message) && ss.registration.dialogs.continuedBy(message) !== undefined;

const deregisters = ({ ss }: Tester, request: Traffic): boolean =>
  endsRegistration(ss, request) && ss.ue.senderOf(request) === 'ue';

/** The UE may end one subscription of several (TS24229-5.1-295). */
const endsLastSubscription = (tester: Tester, request: Traffic): boolean =>
  unsubscribes(tester, request) && tester.ss.registration.dialogs.active.length === 1;

function recordUnsubscription(tester: Tester, subscribe: Traffic): void {
  const finding = satisfies(NO_UNSUBSCRIPTION, 'a SUBSCRIBE that ends the last reg subscription', false);
  tester.record(CALL_CHECKS.keepsSubscription, finding, { messageId: tester.ss.log.claim(subscribe, tester.place) });
}

function noDeregistration(tester: Tester, since: number): Error {
  if (tester.ue.deregistersByHand)
    return new Error(`The operator was asked to de-register the UE. ${stateAbsence(tester.ss, 'REGISTER', since)}`);
  const about = { since, purpose: 'deregistration' } as const;
  return tester.missed(PROCEDURE_CHECKS.deregistrationArrives, 'a REGISTER with expiry 0', about);
}

/** The SS holds the REGISTER back, to see whether a BYE that left before it is still on its way. */
async function judgeEarlyDeregistration(tester: Tester, register: Traffic): Promise<Halt> {
  const { ss } = tester;
  const bye = await ss.inbox.take((request) => isOfCall(tester, 'BYE', request), register.time + THIRD_COPY);
  const gap = bye ? bye.time - register.time : 0;
  const doubtful = bye !== undefined && mayHaveLeftFirst(gap, bye.path.transport, register.path.transport);
  const later = bye ? `a BYE only ${(gap / 1000).toFixed(3)} s after it` : 'no BYE';
  const actual = `the de-registration, and ${later}${doubtful ? ', which the path may have lost or delayed' : ''}`;
  tester.record(
    CALL_CHECKS.releasesFirst,
    { outcome: doubtful ? 'doubtful' : 'broken', expected: 'a BYE before the de-registration', actual },
    { messageId: ss.log.claim(register, tester.place) },
  );
  for (const request of [bye, register]) if (request) ss.inbox.put(request);
  return new Halt('The UE de-registered before it had released its call.');
}

export async function awaitByeBeforeDeregistration(tester: Tester): Promise<void> {
  const { ss } = tester;
  const [call, since] = [establishedCall(tester), ss.now()];
  const first = await ss.inbox.take(
    (request) =>
      isOfCall(tester, 'BYE', request) || deregisters(tester, request) || endsLastSubscription(tester, request),
    startupDeadline(ss),
  );
  if (!first) throw noDeregistration(tester, since);
  if (first.message.method === 'REGISTER') throw await judgeEarlyDeregistration(tester, first);
  if (first.message.method === 'SUBSCRIBE') {
    recordUnsubscription(tester, first);
    ss.inbox.put(first);
    throw new Halt('The UE has ended its subscription, so the SS cannot send a NOTIFY.');
  }
  tester.arrived(
    CALL_CHECKS.releasesFirst,
    'a BYE before the de-registration',
    tester.admit(first, inCall(tester, call)),
  );
  call.endedBy = first;
}

/** The UE need not wait for the response to its BYE, so what it sends meanwhile is kept for the next steps. */
export async function notifyDuringRelease(tester: Tester): Promise<void> {
  const { farEnd, notifier, registrar, waiter, log } = tester.ss;
  earlier(farEnd.call?.endedBy, 'a BYE of the UE');
  const { subscription } = notifier;
  if (!subscription) throw new Error('The UE has no subscription to the reg event package any more.');
  tester.notify = await waiter.for(notifier.notify(subscription, earlier(registrar.binding, 'a registration')));
  log.claim(tester.notify.request, tester.place);
}

export async function expectSubscriptionKept(tester: Tester): Promise<void> {
  const { ss } = tester;
  const since = ss.now();
  const next = await ss.inbox.take(
    (request) => deregisters(tester, request) || endsLastSubscription(tester, request),
    startupDeadline(ss),
  );
  if (!next) throw noDeregistration(tester, since);
  if (next.message.method === 'SUBSCRIBE') recordUnsubscription(tester, next);
  else tester.record(CALL_CHECKS.keepsSubscription, satisfies(NO_UNSUBSCRIPTION, NO_UNSUBSCRIPTION, true));
  ss.inbox.put(next);
}

const releases = ({ invite, tag }: Call, { message }: Traffic): boolean =>
  message.method === 'BYE' &&
  header(message, 'Call-ID') === header(invite.message, 'Call-ID') &&
  tagOf(message, 'To') === tag;

/** TS 24.229 5.1.1.7 does not say how the dialogs are released. Without a BYE, only a request in the dialog can tell. */
export async function expectRelease(tester: Tester, seconds: number): Promise<void> {
  const { ss } = tester;
  const since = earlier(tester.notify, 'a NOTIFY').request.time;
  const call = establishedCall(tester);
  const [check, expected] = [CALL_CHECKS.releasedOnRejection, 'a BYE, or no 200 OK for a BYE of the SS'];
  const byeBy = async (deadline: number): Promise<boolean> => {
    const bye = await ss.inbox.take((request) => releases(call, request), deadline);
    if (!bye) return false;
    call.endedBy = bye;
    // The UE had hung up by itself.
    if (bye.time < since) establishedCall(tester);
    tester.record(check, satisfies(expected, 'a BYE', true), { messageId: tester.admit(bye).messageId });
    await acceptBye(tester);
    return true;
  };
  if (await byeBy(ss.now() + seconds * 1000)) return;
  await sendBye(tester, 'silence');
  const bye = earlier(call.bye, 'a BYE of the SS');
  const { finding, messageId } = await awaitRefusal(tester, bye, expected, (status) => status === 481);
  // A UE whose own BYE is under way may still accept that of the SS (RFC 5407 3.2.1).
  if (await byeBy(ss.now() + (finding.outcome === 'holds' ? 0 : THIRD_COPY))) return;
  const use = await useOfCall(
    tester,
    'no further request but BYE',
    { time: since, name: 'the NOTIFY' },
    bye.request.time + RADIO_TIMERS.t1,
  );
  if (use) {
    tester.record(check, use.finding, { messageId: use.messageId });
    return;
  }
  const inDoubt = (bye.response?.message.status ?? 0) >= 300 && finding.outcome === 'broken';
  tester.record(check, inDoubt ? { ...finding, outcome: 'doubtful' } : finding, { messageId });
}
