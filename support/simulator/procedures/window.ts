// The window in which a request is due, and what the path may have added to its time.
import type { Check, CheckInfo } from '../../conformance/check.js';
import type { Finding } from '../../conformance/finding.js';
import { satisfies } from '../../conformance/finding.js';
import type { TimingWindow } from '../../conformance/record.js';
import { PROCEDURE_CHECKS } from '../../conformance/tables/procedure.js';
import { delayed, judgeEarliness, judgeLateness, measure, windowAround } from '../../conformance/timing.js';
import type { SipMessage } from '../../sip/message.js';
import { FIXED_TIMERS, RADIO_TIMERS } from '../../sip/timers.js';
import type { Traffic } from '../../sip/traffic.js';
import type { Simulator } from '../simulator.js';
import type { Tester } from './tester.js';

export interface Schedule {
  /** The message that starts the UE's timer, and when the SS first sent it. */
  readonly cause: SipMessage;
  readonly start: number;
  /** The UE had that message by this time, if it has shown so. */
  readonly receivedBy?: number;
  /** A later message that gives the same time again, and so may restart the timer. */
  readonly restart?: Traffic;
  /** Seconds after `start`. */
  readonly due: number;
  readonly expiry: number;
  readonly notLate: CheckInfo;
  readonly notEarly: CheckInfo;
}

/** Seconds after the due time that are no more than a timer's or a path's jitter. */
const GRACE = 3;

/** Milliseconds from the first copy of the cause to the last one that the UE may have received before this request. */
function lagOf({ log }: Simulator, { cause, start, receivedBy, restart }: Schedule, request: Traffic): number {
  const copies = log.copiesOf(cause).filter(({ time }) => time <= (receivedBy ?? request.time));
  const restarts = restart
    ? [restart, ...log.copiesOf(restart.message)].filter(({ time }) => time <= request.time)
    : [];
  return Math.max(start, ...[...copies, ...restarts].map(({ time }) => time)) - start;
}

/**
 * A request over UDP looks the same as its copies. Their spacing doubles from T1, so the SS holds back its response,
 * and tells from the next copy how much earlier the first one left (RFC 3261 17.1.2.2). In milliseconds.
 */
async function timeUnderWay(
  { log, waiter, settings, note }: Simulator,
  request: Traffic,
  excess: number,
): Promise<number> {
  const { t1 } = settings.security === 'sip-digest' ? FIXED_TIMERS : RADIO_TIMERS;
  if (request.path.transport !== 'UDP' || excess <= 0 || excess > 3 * t1) return 0;
  await waiter.until(request.time + 5 * t1);
  note(
    `The SS held back its response to a late ${request.message.method ?? ''}, to tell from the next copy whether earlier ones were lost.`,
  );
  const gap = log
    .copiesOf(request.message)
    .map(({ time }) => time - request.time)
    .find((each) => each > t1 / 2);
  return gap !== undefined && gap > 1.5 * t1 ? gap - t1 : 0;
}

/** The checks of the window. Earliness counts from the first copy of the cause, and lateness from the last. */
function timingChecks(
  ss: Simulator,
  schedule: Schedule,
  window: TimingWindow,
  request: Traffic,
  underWay = 0,
): Check[] {
  const { early, scale, tolerance } = ss.settings.bench.timing;
  const { start, due, notLate, notEarly } = schedule;
  const { method = '' } = request.message;
  const elapsed = request.time - start;
  const lag = lagOf(ss, schedule, request);
  const timing = measure(delayed(window, lag), elapsed);
  const lateness = judgeLateness(timing, '', underWay, method);
  const checks: Check[] = [{ ...notLate, judge: () => lateness }];
  if (early !== 'pass') {
    const bounded = { ...timing, earliest: windowAround(due, tolerance, true).earliest };
    const { timing: shown, ...earliness } = judgeEarliness(bounded, early, method);
    checks.push({ ...notEarly, judge: () => (notEarly.should ? earliness : { ...earliness, timing: shown }) });
  }
  // Scaled time magnifies the jitter of a real machine.
  const deadline = due + lag / 1000 + Math.max(GRACE, 0.1 * GRACE * scale);
  if (lateness.outcome === 'holds' && deadline < (timing.latest ?? 0)) {
    const judge = (): Finding => satisfies(`a ${method} by ${due} s`, lateness.actual, elapsed / 1000 <= deadline);
    checks.push({ ...PROCEDURE_CHECKS.byDeadline, requirements: notLate.requirements, judge });
  }
  return checks;
}

export function windowOf({ settings }: Simulator, { due, notEarly }: Schedule): TimingWindow {
  const { tolerance, early } = settings.bench.timing;
  return windowAround(due, tolerance, early !== 'pass' && !notEarly.should);
}

/** The checks of the window, for a request that has come. */
export async function judgeTime({ ss, place }: Tester, schedule: Schedule, request: Traffic): Promise<Check[]> {
  const window = windowOf(ss, schedule);
  const { measured = 0 } = measure(window, request.time - schedule.start);
  const [excess, lag] = [(measured - (window.latest ?? schedule.due)) * 1000, lagOf(ss, schedule, request)];
  if (excess > 0 && lag > 0)
    ss.note(`The SS had to repeat its message, so step ${place.step} allowed ${Math.round(lag / 1000)} s more.`);
  return timingChecks(ss, schedule, window, request, await timeUnderWay(ss, request, excess - lag));
}
