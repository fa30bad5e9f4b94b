// What has changed between the results of two folders.
import type { CheckRecord, Verdict } from '../conformance/record.js';
import { scenarioIdOf } from './campaign.js';
import type { ScenarioRecord } from './record.js';
import type { Report, Result } from './report.js';
import { distinct, groupBy, VERDICTS } from './report.js';

/** `untested` had a verdict on the UE, and is now missing or does not apply. `added` was missing. */
export type Trend = 'worse' | 'better' | 'changed' | 'untested' | 'added' | 'same';

export interface FindingChange {
  /** `unchecked`: the finding has gone because its check did not run. */
  readonly fate: 'new' | 'gone' | 'unchecked';
  readonly check: CheckRecord;
}

export interface TimingChange {
  readonly step: string;
  /** Seconds; of several repetitions, the median. */
  readonly before: number;
  readonly after: number;
}

export interface ScenarioChange {
  readonly scenario: ScenarioRecord;
  /** Present if a folder has the scenario from several benches. */
  readonly bench?: string;
  readonly trend: Trend;
  readonly before: readonly ScenarioRecord[];
  readonly after: readonly ScenarioRecord[];
  readonly findings: readonly FindingChange[];
  readonly timings: readonly TimingChange[];
}

/** A time has changed if it has moved by more than both of these. Less is the jitter of a timer or a path. */
const LEAST_SHIFT = { seconds: 1, share: 0.02 };

const worstOf = (records: readonly ScenarioRecord[]): Verdict | undefined =>
  VERDICTS.find((verdict) => records.some((record) => record.verdict === verdict));

function trendOf(before: Verdict | undefined, after: Verdict | undefined): Trend {
  if (before === after) return 'same';
  if (before === undefined) return 'added';
  if (after === undefined || after === 'NOT_APPLICABLE') return before === 'NOT_APPLICABLE' ? 'same' : 'untested';
  if (after === 'PASS') return before === 'NOT_APPLICABLE' ? 'changed' : 'better';
  // An INCONC does not show that a FAIL has been mended.
  return before === 'FAIL' ? 'changed' : 'worse';
}

const checksOf = (records: readonly ScenarioRecord[]): CheckRecord[] => records.flatMap(({ checks }) => checks);
const placeOf = ({ step, id, preamble }: CheckRecord): string => `${preamble} ${step} ${id}`;

/** What was found is no part of the key, as it may hold a nonce or a port. */
function findingsOf(checks: readonly CheckRecord[]): Map<string, CheckRecord> {
  const findings = checks.filter(({ result }) => result !== 'pass');
  return new Map(findings.map((check) => [`${placeOf(check)} ${check.result}`, check]));
}

function findingChanges(before: readonly CheckRecord[], after: readonly CheckRecord[]): FindingChange[] {
  const [old, current] = [findingsOf(before), findingsOf(after)];
  const checked = new Set(after.map(placeOf));
  const standing = new Set([...current.values()].map(placeOf));
  return [
    ...[...current].flatMap(([key, check]): FindingChange[] => (old.has(key) ? [] : [{ fate: 'new', check }])),
    ...[...old.values()]
      .filter((check) => !standing.has(placeOf(check)))
      .map((check): FindingChange => ({ fate: checked.has(placeOf(check)) ? 'gone' : 'unchecked', check })),
  ];
}

function timesOf(checks: readonly CheckRecord[]): Map<string, number> {
  const timed = groupBy(
    checks.filter(({ timing }) => timing?.measured !== undefined),
    ({ step }) => step,
  );
  const median = (values: number[]): number => values.sort((a, b) => a - b)[values.length >> 1] ?? 0;
  return new Map([...timed].map(([step, own]) => [step, median(own.map(({ timing }) => timing?.measured ?? 0))]));
}

function timingChanges(old: readonly CheckRecord[], current: readonly CheckRecord[]): TimingChange[] {
  const times = timesOf(current);
  return [...timesOf(old)].flatMap(([step, before]) => {
    const after = times.get(step) ?? before;
    const moved = Math.abs(after - before) > Math.max(LEAST_SHIFT.seconds, LEAST_SHIFT.share * before);
    return moved ? { step, before, after } : [];
  });
}

/** One entry for each scenario of either report. The worst verdict of its repetitions stands for it. */
export function compareReports(old: Report, current: Report): ScenarioChange[] {
  const idOf = ({ scenario }: Result): string => scenarioIdOf(scenario);
  const onSeveralBenches = new Set(
    [old, current].flatMap(({ results }) =>
      [...groupBy(results, idOf)].flatMap(([id, own]) =>
        distinct(own.map(({ bench }) => bench)).length > 1 ? id : [],
      ),
    ),
  );
  const benchOf = (result: Result): string | undefined =>
    onSeveralBenches.has(idOf(result)) ? result.bench : undefined;
  const keyOf = (result: Result): string => `${idOf(result)}\n${benchOf(result) ?? ''}`;
  const [olds, currents] = [groupBy(old.results, keyOf), groupBy(current.results, keyOf)];
  return [...new Map([...old.results, ...current.results].map((result) => [keyOf(result), result]))].map(
    ([key, result]) => {
      const [before = [], after = []] = [olds, currents].map((side) => side.get(key)?.map(({ scenario }) => scenario));
      const trend = trendOf(worstOf(before), worstOf(after));
      const [was, is] = [checksOf(before), checksOf(after)];
      return {
        scenario: result.scenario,
        bench: benchOf(result),
        trend,
        before,
        after,
        findings: findingChanges(was, is),
        timings: timingChanges(was, is),
      };
    },
  );
}
