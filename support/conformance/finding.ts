import { createHash } from 'node:crypto';
import { expect, JestAssertionError } from 'expect';
import type { TimingWindow } from './record.js';

export interface Finding {
  /** `doubtful` breaks no requirement but shows none either. `undecidable` lacks a fact that it needs. */
  readonly outcome: 'holds' | 'broken' | 'doubtful' | 'undecidable';
  readonly expected: string;
  readonly actual: string;
  readonly timing?: TimingWindow;
}

export class Undecidable extends Error {}

/** For facts outside the message that is judged. What that message itself lacks is a fault, not an unknown. */
export function known<T>(value: T | undefined, what: string): T {
  if (value === undefined) throw new Undecidable(what);
  return value;
}

const LONGEST_VALUE = 600;

function show(value: string | number | undefined): string {
  const text = value === undefined ? 'none' : String(value) || 'an empty value';
  return text.length > LONGEST_VALUE ? `${text.slice(0, LONGEST_VALUE)}…` : text;
}

/** Stands in for a long text in an assertion: `expect` takes quadratic time to describe a run of spaces. */
function brief(value: string | number | undefined): string | number | undefined {
  return typeof value === 'string' && value.length > LONGEST_VALUE
    ? createHash('sha256').update(value).digest('hex')
    : value;
}

/** Turns an assertion into a finding, so that one wrong header does not hide the next. */
export function finding(expected: string, actual: string | number | undefined, assertion: () => void): Finding {
  const values = { expected: show(expected), actual: show(actual) };
  // `expect` takes a stack trace for every assertion, which nobody reads and which costs most of its time.
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 0;
  try {
    assertion();
  } catch (error) {
    if (!(error instanceof JestAssertionError)) throw error;
    return { outcome: 'broken', ...values };
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
  }
  return { outcome: 'holds', ...values };
}

/** Names the part of a header that a finding is about, where its values alone would not tell. */
export const about = (part: string, result: Finding): Finding => ({
  ...result,
  expected: `${part}: ${result.expected}`,
});

export function satisfies(expected: string, actual: string | number | undefined, holds: boolean): Finding {
  return finding(expected, actual, () => expect(holds).toBe(true));
}

export function equal<T extends string | number>(actual: T | undefined, expected: T): Finding {
  return finding(String(expected), actual, () => expect(brief(actual)).toBe(brief(expected)));
}

export function differs(actual: string | number | undefined, earlier: readonly (string | number)[]): Finding {
  return finding(`a value other than ${[...new Set(earlier)].join(' or ')}`, actual, () => {
    expect(actual).toBeDefined();
    expect(earlier.map(brief)).not.toContain(brief(actual));
  });
}

export function includes(actual: readonly string[], item: string): Finding {
  return finding(`a list with ${item}`, actual.join(', ') || undefined, () =>
    expect(actual.map(brief)).toContain(brief(item)),
  );
}

export function sameList(actual: readonly string[], expected: readonly string[]): Finding {
  // A handset's offer is too long to show whole, and the cut could hide the difference.
  const index = expected.findIndex((item, at) => item !== actual[at]);
  const item = expected[index];
  if (item !== undefined && expected.join(', ').length > LONGEST_VALUE) {
    return about(`entry ${index + 1} of ${expected.length}`, equal(actual[index], item));
  }
  return finding(expected.join(', '), actual.join(', ') || undefined, () =>
    expect(brief(JSON.stringify(actual))).toBe(brief(JSON.stringify(expected))),
  );
}

export function matches(expected: string, actual: string | undefined, pattern: RegExp): Finding {
  return finding(expected, actual, () => expect(actual?.match(pattern)).toBeTruthy());
}

export function absent(expected: string, actual: string | undefined): Finding {
  return finding(expected, actual, () => expect(brief(actual)).toBeUndefined());
}

export function atLeast(expected: string, actual: number | undefined, least: number): Finding {
  return finding(expected, actual, () => expect(actual ?? Number.NaN).toBeGreaterThanOrEqual(least));
}
