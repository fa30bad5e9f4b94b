import type { Bench } from '../bench/bench.js';
import type { Finding } from './finding.js';
import { satisfies } from './finding.js';
import type { TimingWindow } from './record.js';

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
