// What `--repeat`, `--rerun` and `--quick` add to a result, in the words of every report.
import type { Attempt, ScenarioRecord } from './record.js';
import { groupBy, VERDICTS, type Result } from './report.js';

/** The id that a scenario has in the features, which its repetitions share. */
export const scenarioIdOf = ({ id, repetition }: Pick<ScenarioRecord, 'id' | 'repetition'>): string =>
  repetition?.scenario ?? id;

export const byPlace = (a: ScenarioRecord, b: ScenarioRecord): number =>
  a.order - b.order || (a.repetition?.number ?? 0) - (b.repetition?.number ?? 0);

export const nameOf = ({ name, repetition }: Pick<ScenarioRecord, 'name' | 'repetition'>): string =>
  repetition ? `${name} (repetition ${repetition.number} of ${repetition.of})` : name;

/** "2 FAIL, 3 PASS" */
export function tally(results: readonly Pick<ScenarioRecord, 'verdict'>[]): string {
  return VERDICTS.flatMap((verdict) => {
    const count = results.filter((result) => result.verdict === verdict).length;
    return count > 0 ? `${count} ${verdict}` : [];
  }).join(', ');
}

/** The repetitions of each scenario on each bench. A scenario that ran once is a group of one. */
export function repetitionsOf(results: readonly Result[]): Result[][] {
  return [...groupBy(results, ({ bench, scenario }) => `${bench}\n${scenarioIdOf(scenario)}`).values()];
}

/** "FAIL on 2026-03-02 14:05 UTC, Phone X, firmware 1.2" */
export function describeAttempt({ verdict, startedAt, product, firmware, ue }: Attempt): string {
  const date = new Date(startedAt).toISOString().slice(0, 16).replace('T', ' ');
  return [`${verdict} on ${date} UTC`, ue.reference && 'reference UE', product, firmware && `firmware ${firmware}`]
    .filter(Boolean)
    .join(', ');
}

/** What `--rerun` runs again. */
export const isOpen = ({ verdict }: Pick<ScenarioRecord, 'verdict'>): boolean =>
  verdict === 'FAIL' || verdict === 'INCONC';

export const titleOf = (scenario: ScenarioRecord): string => `${scenario.case} "${scenario.name}"`;

export const attemptLines = ({ attempts = [] }: ScenarioRecord): string[] =>
  attempts.map((attempt) => `Earlier attempt: ${describeAttempt(attempt)}`);
