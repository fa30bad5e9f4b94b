// The window in which a request is due, and what the path may have added to its time.
import type { Check } from '../../conformance/check.js';
import type { Due } from '../../conformance/timing.js';
import { judgeWindow, measure, timersUnder, timeUnderWay, windowOf } from '../../conformance/timing.js';
import type { SipMessage } from '../../sip/message.js';
import type { Traffic } from '../../sip/traffic.js';
import type { Simulator } from '../simulator.js';
import type { Tester } from './tester.js';

export interface Schedule extends Due {
  /** The message that starts the UE's timer, and when the SS first sent it. */
  readonly cause: SipMessage;
  readonly start: number;
  /** The UE had that message by this time, if it has shown so. */
  readonly receivedBy?: number;
  /** A later message that gives the same time again, and so may restart the timer. */
  readonly restart?: Traffic;
  /** Seconds after `start`. */
  readonly expiry: number;
}

/** Milliseconds from the first copy of the cause to the last one that the UE may have received before this request. */
function lagOf({ log }: Simulator, { cause, start, receivedBy, restart }: Schedule, request: Traffic): number {
  const copies = log.copiesOf(cause).filter(({ time }) => time <= (receivedBy ?? request.time));
  const restarts = restart
    ? [restart, ...log.copiesOf(restart.message)].filter(({ time }) => time <= request.time)
    : [];
  return Math.max(start, ...[...copies, ...restarts].map(({ time }) => time)) - start;
}

/** The SS holds back its response to a late request, until the next copy tells whether earlier ones were lost. */
async function awaitCopy(
  { log, waiter, settings, note }: Simulator,
  request: Traffic,
  excess: number,
): Promise<number> {
  const { t1 } = timersUnder(settings.security);
  if (request.path.transport !== 'UDP' || excess <= 0 || excess > 3 * t1) return 0;
  await waiter.until(request.time + 5 * t1);
  note(
    `The SS held back its response to a late ${request.message.method ?? ''}, to tell from the next copy whether earlier ones were lost.`,
  );
  return timeUnderWay(request, log.copiesOf(request.message), t1);
}

/** The checks of the window, for a request that has come. */
export async function judgeTime({ ss, place }: Tester, schedule: Schedule, request: Traffic): Promise<Check[]> {
  const [{ timing }, elapsed] = [ss.settings.bench, request.time - schedule.start];
  const window = windowOf(schedule, timing);
  const { measured = 0 } = measure(window, elapsed);
  const [excess, lag] = [(measured - (window.latest ?? schedule.due)) * 1000, lagOf(ss, schedule, request)];
  if (excess > 0 && lag > 0)
    ss.note(`The SS had to repeat its message, so step ${place.step} allowed ${Math.round(lag / 1000)} s more.`);
  const underWay = await awaitCopy(ss, request, excess - lag);
  const results = judgeWindow(schedule, timing, { method: request.message.method ?? '', elapsed, lag, underWay });
  return results.map(({ check, finding }) => ({ ...check, judge: () => finding }));
}
