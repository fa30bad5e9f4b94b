import type { CheckRecord, Verdict } from './record.js';

export interface Evidence {
  readonly checks: readonly CheckRecord[];
  /** What kept the scenario from showing its purpose: an SS error, an undefined step, an interrupt. */
  readonly obstacles: readonly string[];
  /** Why the bench rules the scenario out. */
  readonly inapplicable?: string;
}

export const decides = ({ result }: CheckRecord): boolean => result === 'fail' || result === 'inconclusive';

export function describeStep({ preamble, step, header }: CheckRecord): string {
  return `${preamble ? 'preamble step' : 'step'} ${step}${header ? `, ${header}` : ''}`;
}

export function describeCheck(check: CheckRecord): string {
  return `${describeStep(check)}: expected ${check.expected}; found ${check.actual} [${check.id}]`;
}

/** The one function that decides a verdict. */
export function decideVerdict({ checks, obstacles, inapplicable }: Evidence): { verdict: Verdict; reason: string } {
  const failed = checks.filter((check) => check.result === 'fail').map(describeCheck);
  const doubts = [...obstacles, ...checks.filter((check) => check.result === 'inconclusive').map(describeCheck)];
  if (failed.length > 0) return { verdict: 'FAIL', reason: [...failed, ...doubts].join('\n') };
  if (doubts.length > 0) return { verdict: 'INCONC', reason: doubts.join('\n') };
  if (inapplicable !== undefined) return { verdict: 'NOT_APPLICABLE', reason: inapplicable };
  if (checks.every((check) => check.preamble)) {
    return { verdict: 'INCONC', reason: 'The scenario checked nothing beyond its initial conditions.' };
  }
  return { verdict: 'PASS', reason: '' };
}

export function exitStatus(verdicts: readonly Verdict[]): 0 | 1 | 2 | 3 {
  if (verdicts.includes('FAIL')) return 1;
  if (verdicts.includes('INCONC')) return 3;
  return verdicts.includes('PASS') ? 0 : 2;
}
