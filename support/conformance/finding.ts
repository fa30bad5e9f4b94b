import type { TimingWindow } from './record.js';

export interface Finding {
  /** `doubtful` breaks no requirement but shows none either. `undecidable` lacks a fact that it needs. */
  readonly outcome: 'holds' | 'broken' | 'doubtful' | 'undecidable';
  readonly expected: string;
  readonly actual: string;
  readonly timing?: TimingWindow;
}

export class Undecidable extends Error {}

// A large capture lacks the same few facts thousands of times, and a stack trace is dear.
const lacking = new Map<string, Undecidable>();
const MOST_LACKING = 256;

/** For facts outside the message that is judged. What that message itself lacks is a fault, not an unknown. */
export function known<T>(value: T | undefined, what: string): T {
  if (value !== undefined) return value;
  const error = lacking.get(what) ?? new Undecidable(what);
  if (lacking.size < MOST_LACKING) lacking.set(what, error);
  throw error;
}

const LONGEST_VALUE = 600;

function show(value: string | number | undefined): string {
  const text = value === undefined ? 'none' : String(value) || 'an empty value';
  return text.length > LONGEST_VALUE ? `${text.slice(0, LONGEST_VALUE)}…` : text;
}

export function satisfies(expected: string, actual: string | number | undefined, holds: boolean): Finding {
  return { outcome: holds ? 'holds' : 'broken', expected: show(expected), actual: show(actual) };
}

/** Names the part of a header that a finding is about, where its values alone would not tell. */
export const about = (part: string, result: Finding): Finding => ({
  ...result,
  expected: `${part}: ${result.expected}`,
});

export function equal<T extends string | number>(actual: T | undefined, expected: T): Finding {
  return satisfies(String(expected), actual, actual === expected);
}

export function differs(actual: string | number | undefined, earlier: readonly (string | number)[]): Finding {
  const isNew = actual !== undefined && !earlier.includes(actual);
  return satisfies(`a value other than ${[...new Set(earlier)].join(' or ')}`, actual, isNew);
}

export function includes(actual: readonly string[], item: string): Finding {
  return satisfies(`a list with ${item}`, actual.join(', ') || undefined, actual.includes(item));
}

export function sameList(actual: readonly string[], expected: readonly string[]): Finding {
  // A handset's offer is too long to show whole, and the cut could hide the difference.
  const index = expected.findIndex((item, at) => item !== actual[at]);
  const item = expected[index];
  if (item !== undefined && expected.join(', ').length > LONGEST_VALUE) {
    return about(`entry ${index + 1} of ${expected.length}`, equal(actual[index], item));
  }
  const same = item === undefined && actual.length === expected.length;
  return satisfies(expected.join(', '), actual.join(', ') || undefined, same);
}

export function matches(expected: string, actual: string | undefined, pattern: RegExp): Finding {
  return satisfies(expected, actual, actual !== undefined && pattern.test(actual));
}

export function absent(expected: string, actual: string | undefined): Finding {
  return satisfies(expected, actual, actual === undefined);
}

export function atLeast(expected: string, actual: number | undefined, least: number): Finding {
  return satisfies(expected, actual, actual !== undefined && actual >= least);
}

const isWorse = (a: Finding, b: Finding): boolean =>
  a.outcome !== b.outcome && (a.outcome === 'broken' || b.outcome === 'holds');

/** The first that is broken, or else the first that does not hold, or else the first. */
export const worst = (findings: readonly Finding[]): Finding =>
  findings.reduce((shown, next) => (isWorse(next, shown) ? next : shown));
