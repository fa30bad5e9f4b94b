import type { SuiteScenario } from '../features/suite.js';

/** Round by round, so that a run which ends early has tried every scenario about as often. */
export function repeated(plan: readonly SuiteScenario[], times: number): SuiteScenario[] {
  if (times === 1) return [...plan];
  return Array.from({ length: times }, (_, round) =>
    plan.map((scenario) => ({
      ...scenario,
      // No scenario's own id has a full stop in its last part.
      id: `${scenario.id}.${round + 1}`,
      repetition: { scenario: scenario.id, number: round + 1, of: times },
    })),
  ).flat();
}
