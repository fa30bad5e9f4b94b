// The rules of time, for a run and a capture alike.
import type { Bench, Security } from '../bench/bench.js';
import type { Binding } from '../registration/bindings.js';
import { expiryTime } from '../registration/bindings.js';
import type { SipTimers } from '../sip/timers.js';
import { FIXED_TIMERS, RADIO_TIMERS, transactionTimeout } from '../sip/timers.js';
import type { CheckInfo, Profile } from './check.js';
import type { Finding } from './finding.js';
import { satisfies } from './finding.js';
import type { TimingWindow } from './record.js';
import { PROCEDURE_CHECKS } from './tables/procedure.js';

/** Seconds after the due time that are no more than a timer's or a path's jitter. */
const GRACE = 3;
/** Milliseconds that a UE gets for a reply even if its registration has run out meanwhile. */
const LEAST_PATIENCE = 4000;
/** A path may lose two copies by chance. */
export const COPIES_LOST_BY_CHANCE = 2;
/** No clause gives a time. This many seconds leave room for Timer F and for the first back-offs of RFC 5626 4.5. */
export const RESTART_PATIENCE = 300;
/** Seconds. A UE that has lost the 200 OK for its REGISTER has repeated it by then. */
export const SETTLING = (1.5 * RADIO_TIMERS.t1) / 1000;
/** Milliseconds within which the third copy of a request comes, if the path has lost two. */
export const THIRD_COPY = 3.5 * RADIO_TIMERS.t1;
/** Milliseconds after Timer F within which a request is taken for the UE's reaction to it. */
export const AT_ONCE = 4000;

export const timersUnder = (security: Security, profile?: Profile): SipTimers =>
  security === 'sip-digest' || profile === 'ipv6-ready' ? FIXED_TIMERS : RADIO_TIMERS;

/** Seconds after the grant at which TS 24.229 5.1.1.4.1 has the UE refresh. */
export const refreshDue = (seconds: number): number => (seconds > 1200 ? seconds - 600 : seconds / 2);

/** For a reply to what the network sent at `time`. Re-authentication has to end before a shortened registration does. */
export function replyDeadline(time: number, patience: number, binding: Binding | undefined): number {
  const expiry = binding?.shortened ? expiryTime(binding) : Infinity;
  return Math.min(time + patience, Math.max(expiry, time + LEAST_PATIENCE));
}

/**
 * A request over UDP looks the same as its copies. Their spacing doubles from T1, so the next copy tells how many
 * milliseconds earlier the first one left (RFC 3261 17.1.2.2).
 */
export function timeUnderWay(request: { time: number }, copies: readonly { time: number }[], t1: number): number {
  const gap = copies.map(({ time }) => time - request.time).find((each) => each > t1 / 2);
  return gap !== undefined && gap > 1.5 * t1 ? gap - t1 : 0;
}

/** Whether a request that came `gap` milliseconds after another may have left before it. */
export const mayHaveLeftFirst = (gap: number, transport: string | undefined, other: string | undefined): boolean =>
  transport !== other || (transport === 'UDP' && gap > 0.8 * FIXED_TIMERS.t1);

/** When Timer F fires at the UE. The first copies of its request show which T1 it has. */
export function timerF(request: { time: number }, copies: readonly { time: number }[], security: Security): number {
  const spacing = copies.reduce((most, { time }, at) => Math.max(most, time - (copies[at - 1] ?? request).time), 0);
  const fixed = copies.length > 0 ? spacing < 1.5 * FIXED_TIMERS.t2 : security === 'sip-digest';
  return request.time + transactionTimeout(fixed ? FIXED_TIMERS : RADIO_TIMERS);
}

export const followsTimerF = (time: number, fired: number): boolean =>
  time > fired - 2 * FIXED_TIMERS.t1 && time < fired + AT_ONCE;

/** To the millisecond, so that 30 + 10 % is 33 and not a hair less. */
const round = (seconds: number): number => Math.round(seconds * 1000) / 1000;

export function windowAround(due: number, tolerance: number, lowerBound: boolean): TimingWindow {
  return { due, earliest: lowerBound ? round(due * (1 - tolerance)) : undefined, latest: round(due * (1 + tolerance)) };
}

export function measure(window: TimingWindow, milliseconds: number): TimingWindow {
  return { ...window, measured: round(milliseconds / 1000) };
}

/** The same window, for a UE whose timer may have started this many milliseconds later. */
export function delayed(window: TimingWindow, milliseconds: number): TimingWindow {
  return { ...window, latest: round((window.latest ?? window.due) + milliseconds / 1000) };
}

const arrival = ({ measured = 0 }: TimingWindow, method: string): string => `a ${method} after ${measured} s`;

/** `absence` says what came instead, if no request did. `underWay` is the milliseconds since lost copies of it left. */
export function judgeLateness(timing: TimingWindow, absence: string, underWay = 0, method = 'REGISTER'): Finding {
  const { due, latest = due, measured } = timing;
  const expected = `a ${method} after ${due} s, at the latest ${latest} s`;
  const actual = measured === undefined ? absence : arrival(timing, method);
  const finding = { ...satisfies(expected, actual, (measured ?? Infinity) <= latest), timing };
  if (finding.outcome === 'holds' || (measured ?? Infinity) - underWay / 1000 > latest) return finding;
  const cause = `whose first copy the path has lost, about ${Math.round(underWay / 1000)} s earlier`;
  return { ...finding, outcome: 'doubtful', actual: `${actual}, ${cause}` };
}

/** An early request is legal, but shows nothing about the UE's timer. */
export function judgeEarliness(
  timing: TimingWindow,
  early: Exclude<Bench['timing']['early'], 'pass'>,
  method: string,
): Finding {
  const { due, earliest = 0, measured = 0 } = timing;
  const expected = `a ${method} after ${due} s, at the earliest ${earliest} s`;
  const result = satisfies(expected, arrival(timing, method), measured >= earliest);
  const excused = result.outcome === 'broken' && early === 'inconclusive';
  return { ...result, timing, ...(excused && { outcome: 'doubtful' }) };
}

export interface Due {
  /** Seconds after the message that starts the UE's timer. */
  readonly due: number;
  readonly notLate: CheckInfo;
  readonly notEarly: CheckInfo;
}

/** In milliseconds: `elapsed` since the first copy of the cause, and `lag` from that copy to the last. */
interface Arrival {
  readonly method: string;
  readonly elapsed: number;
  readonly lag: number;
  readonly underWay: number;
}

export function windowOf({ due, notEarly }: Due, { tolerance, early }: Omit<Bench['timing'], 'startup'>): TimingWindow {
  return windowAround(due, tolerance, early !== 'pass' && !notEarly.should);
}

/** Earliness counts from the first copy of the cause, and lateness from the last. */
export function judgeWindow(
  schedule: Due,
  settings: Omit<Bench['timing'], 'startup'>,
  { method, elapsed, lag, underWay }: Arrival,
): { check: CheckInfo; finding: Finding }[] {
  const { early, scale, tolerance } = settings;
  const { due, notLate, notEarly } = schedule;
  const timing = measure(delayed(windowOf(schedule, settings), lag), elapsed);
  const lateness = judgeLateness(timing, '', underWay, method);
  const results = [{ check: notLate, finding: lateness }];
  if (early !== 'pass') {
    const bounded = { ...timing, earliest: windowAround(due, tolerance, true).earliest };
    const { timing: shown, ...earliness } = judgeEarliness(bounded, early, method);
    results.push({ check: notEarly, finding: notEarly.should ? earliness : { ...earliness, timing: shown } });
  }
  // Scaled time magnifies the jitter of a real machine.
  const deadline = due + lag / 1000 + Math.max(GRACE, 0.1 * GRACE * scale);
  if (lateness.outcome === 'holds' && deadline < (timing.latest ?? 0)) {
    results.push({
      check: { ...PROCEDURE_CHECKS.byDeadline, requirements: notLate.requirements },
      finding: satisfies(`a ${method} by ${due} s`, lateness.actual, elapsed / 1000 <= deadline),
    });
  }
  return results;
}
