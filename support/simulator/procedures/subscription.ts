// The subscription to the reg event package, and its NOTIFY requests.
import { NOTIFY_ACCEPTED } from '../../conformance/tables/every-message.js';
import { PROCEDURE_CHECKS } from '../../conformance/tables/procedure.js';
import { messageOf } from '../../errors.js';
import type { Traffic } from '../../sip/traffic.js';
import { describeAbsence } from '../absence.js';
import type { Binding } from '../binding.js';
import { notificationOf } from '../contents.js';
import { defaultState } from '../reginfo.js';
import type { RegistrationState } from '../reginfo.js';
import { endsSubscription, isRegSubscribe } from '../requests.js';
import type { Simulator } from '../simulator.js';
import { earlier } from './trial.js';
import type { Trial } from './trial.js';

export function startsSubscription({ notifier }: Simulator, { message }: Traffic): boolean {
  return isRegSubscribe(message) && !endsSubscription(message) && !notifier.knows(message);
}

/** `optional` is for a SUBSCRIBE that the UE only should send: without it the test shows nothing. */
export async function awaitSubscribe(trial: Trial, need: 'required' | 'optional' = 'required'): Promise<void> {
  const { ss } = trial;
  const since = ss.now();
  const subscribe = await ss.inbox.take((request) => startsSubscription(ss, request), since + ss.patience);
  const [check, expected] = [PROCEDURE_CHECKS.subscribeArrives, 'a SUBSCRIBE for the reg event package'];
  if (subscribe) {
    trial.arrived(check, expected, trial.admit(subscribe));
    return;
  }
  if (need === 'required') throw trial.missed(check, expected, { since });
  throw new Error(
    `The UE need not subscribe again, but the test depends on it. Of a SUBSCRIBE there was ${describeAbsence(ss, since)}.`,
  );
}

export async function acceptSubscribe(trial: Trial): Promise<void> {
  await trial.answer('SUBSCRIBE', async (subscribe) => (await trial.ss.notifier.accept(subscribe, true)).response);
}

export async function deferSubscribe(trial: Trial, seconds: number): Promise<void> {
  await trial.answer('SUBSCRIBE', (subscribe) =>
    trial.ss.registrar.respond(subscribe, { status: 503, headers: [['Retry-After', String(seconds)]] }),
  );
}

/** Partial state names the default identity alone; full state names them all. */
export function shortenedState(
  binding: Binding,
  state: RegistrationState['state'],
  expires: number,
): RegistrationState {
  const contacts = defaultState(binding).contacts.map((contact) => ({ ...contact, event: 'shortened', expires }));
  return { state, contacts: state === 'full' ? contacts : contacts.slice(0, 1) };
}

export async function notify(
  trial: Trial,
  stateOf: (binding: Binding) => RegistrationState = defaultState,
): Promise<void> {
  const { inbox, registrar, notifier, waiter, log, note } = trial.ss;
  // What the UE sent before the NOTIFY is no reaction to it.
  await inbox.flush();
  if (notifier.unanswered.length > 0) {
    // A small NOTIFY over UDP would overtake a large one over TCP, and the UE would miss a version (RFC 3680 5.2).
    await waiter.until(trial.ss.now() + trial.ss.transmitter.stack.timers.t2, Promise.all(notifier.unanswered));
    await inbox.flush();
  }
  const binding = earlier(registrar.binding, 'a registration');
  const { dialog } = notifier;
  if (!registrar.registered) throw new Error('The UE is no longer registered, so the SS has nothing to report.');
  if (!dialog) throw new Error('The UE has no subscription to the reg event package, so the SS cannot send a NOTIFY.');
  const notification = { ...notificationOf(trial.contentsOf('NOTIFY')), state: stateOf(binding) };
  const sending = notifier.notify(dialog, binding, notification).catch((error: unknown) => {
    throw new Error(`The SS could not send the NOTIFY: ${messageOf(error)}`);
  });
  if (dialog.cseq > (notification.cseq ?? Infinity) || dialog.version > (notification.version ?? Infinity)) {
    const values = `CSeq ${dialog.cseq} and version ${dialog.version}`;
    note(`The NOTIFY of step ${trial.place.step} has ${values}, to rise above the earlier ones in its dialog.`);
  }
  const transaction = await waiter.for(sending);
  log.claim(transaction.request, trial.place);
  trial.pending.notify = transaction;

  const own = notification.state.contacts.filter((contact) => contact.own);
  const shortened = own.flatMap(({ event, expires }) => (event === 'shortened' ? (expires ?? []) : []));
  if (shortened.length > 0)
    trial.pending.shortened = { time: transaction.request.time, seconds: Math.min(...shortened) };
  if (own.length > 0 && own.every(({ state }) => state === 'terminated')) registrar.terminate();
}

export async function awaitNotifyResponse(trial: Trial): Promise<void> {
  const { ss, ledger, place } = trial;
  const { request, outcome } = earlier(trial.pending.notify, 'a NOTIFY');
  const response = await ss.waiter.until(trial.deadlineAfter(request.time), outcome);
  const [check, expected] = [PROCEDURE_CHECKS.responseArrives, 'a response to the NOTIFY'];
  if (!response) throw trial.missed(check, expected, { since: request.time });
  trial.pending.notifyAnswered = response.time;
  const exhibit = trial.admit(response, { request });
  trial.arrived(check, expected, exhibit);
  ledger.judge(exhibit, [NOTIFY_ACCEPTED], place.stepIndex);
}
