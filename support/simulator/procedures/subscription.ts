// The subscription to the reg event package.
import { waivesSubscription } from '../../bench/bench.js';
import { PROCEDURE_CHECKS } from '../../conformance/tables/procedure.js';
import { RESTART_PATIENCE } from '../../conformance/timing.js';
import { LeftOut, NotApplicable } from '../../errors.js';
import { header } from '../../sip/message.js';
import type { Traffic } from '../../sip/traffic.js';
import { sameUri } from '../../sip/uri.js';
import { endsSubscription, isRegSubscribe } from '../requests.js';
import type { Simulator } from '../simulator.js';
import { stateAbsence } from '../traffic/absence.js';
import type { Tester } from './tester.js';

/** Milliseconds. A UE that subscribes after all does so at once, and a longer wait would run into the first refresh. */
const WAIVED_PATIENCE = 2000;

/** Milliseconds by which the UE's count of a subscription may be ahead of the SS's. */
const HEAD_START = 1000;

/** After a 481: from when a UE that took no notice of it would subscribe afresh as well. */
function lapseAfter481({ ss, lastResponse }: Tester): number | undefined {
  const old = lastResponse?.message.status === 481 ? ss.notifier.chosen : undefined;
  return old && old.subscribe.time + old.seconds * 1000 - HEAD_START;
}

export function startsSubscription({ registration }: Simulator, { message, time }: Traffic): boolean {
  const { binding } = registration;
  const isOwn = [binding?.identity, binding?.associated[0]].some((uri) => sameUri(uri, message.uri));
  // A UE subscribes for each identity that it registers.
  if (!isOwn && registration.bindings(time).some(({ identity }) => sameUri(identity, message.uri))) return false;
  return isRegSubscribe(message) && !endsSubscription(message) && !registration.dialogs.continuedBy(message);
}

/** `optional` is for a SUBSCRIBE that the UE only should send: without it the test does not apply. */
export async function awaitSubscribe(tester: Tester, need: 'required' | 'optional' = 'required'): Promise<void> {
  const { ss } = tester;
  const since = ss.now();
  const waived = need === 'required' && waivesSubscription(ss.settings.bench);
  const lapse = lapseAfter481(tester);
  const deadline = since + (waived ? WAIVED_PATIENCE : lapse === undefined ? ss.patience : RESTART_PATIENCE * 1000);
  const subscribe = await ss.inbox.take((request) => startsSubscription(ss, request), deadline, 'a SUBSCRIBE');
  tester.unsubscribed = waived && !subscribe;
  const { subscribeArrives } = PROCEDURE_CHECKS;
  // Without security associations, only the SUBSCRIBE tells a new registration from a refresh that was repeated.
  const proves = ss.registration.history.restarted && ss.settings.security !== 'ims-aka' ? ['REREG-32'] : [];
  const state = (tester.notify && header(tester.notify.request.message, 'Subscription-State')) ?? '';
  const prompted = state.includes('reason=deactivated') ? ['RFC3265-3.2-22'] : [];
  const check = { ...subscribeArrives, requirements: [...subscribeArrives.requirements, ...proves, ...prompted] };
  const expected = 'a SUBSCRIBE for the reg event package';
  if (subscribe && subscribe.time >= (lapse ?? Infinity)) {
    const actual = `one after ${((subscribe.time - since) / 1000).toFixed(3)} s, but the old subscription had run out by then, which is cause enough`;
    tester.record(check, { outcome: 'doubtful', expected, actual }, { messageId: tester.admit(subscribe).messageId });
    return;
  }
  if (subscribe) {
    tester.arrived(check, expected, tester.admit(subscribe));
    return;
  }
  // What the UE did after the SS's last response may explain it, even if another step was running then.
  if (need === 'required') {
    const halt = tester.missed(check, expected, { since: Math.min(since, tester.lastResponse?.time ?? since) });
    throw waived ? new LeftOut() : halt;
  }
  const reason = `The UE need not subscribe again, but the test depends on it. ${stateAbsence(ss, 'SUBSCRIBE', since)}`;
  throw ss.unreadable.since(since).length > 0 ? new Error(reason) : new NotApplicable(reason);
}

export async function acceptSubscribe(tester: Tester, seconds?: number): Promise<void> {
  if (tester.unsubscribed) throw new LeftOut();
  await tester.answer(
    'SUBSCRIBE',
    async (subscribe) => (await tester.ss.notifier.accept(subscribe, true, seconds)).response,
  );
}

export async function deferSubscribe(tester: Tester, seconds: number): Promise<void> {
  await tester.answer('SUBSCRIBE', (subscribe) =>
    tester.ss.transmitter.respond(subscribe, { status: 503, headers: [['Retry-After', String(seconds)]] }),
  );
}
