// Joins what Cucumber saw of a scenario with the scenario's own outcome, and lets `decideVerdict` speak.
import type { CheckRecord, ScenarioRecord, StepRecord } from '../conformance/record.js';
import { decideVerdict } from '../conformance/verdict.js';
import type { Outcome } from './outcome.js';
import type { SuiteScenario } from './suite.js';

export interface StepResult {
  /** Cucumber's: PASSED, SKIPPED, FAILED, UNDEFINED, AMBIGUOUS or PENDING. */
  readonly status: string;
  readonly error?: string;
}

export interface Observation {
  readonly startedAt: Date;
  readonly duration: number;
  /** By the index of the Gherkin step. */
  readonly steps: readonly (StepResult | undefined)[];
  /** Failed hooks, or why the scenario did not run. */
  readonly obstacles: readonly string[];
  readonly outcome: Outcome;
}

const decides = ({ result }: CheckRecord): boolean => result === 'fail' || result === 'inconclusive';

function errorOf(text: string, index: number, { steps, outcome }: Observation): string | undefined {
  const { status, error } = steps[index] ?? {};
  if (status === 'UNDEFINED') return `No step phrase matches "${text}". "ims-conformance review" lists the phrases.`;
  if (status === 'AMBIGUOUS') return `Several step phrases match "${text}".`;
  if (status === undefined || status === 'PASSED' || status === 'SKIPPED') return undefined;
  if (outcome.stop?.stepIndex === index) return outcome.stop.reason;
  // Cucumber's own words for this speak of function arguments.
  if (error?.startsWith('function has ')) return `The step "${text}" takes no table or text below it.`;
  return `The step "${text}" could not run: ${error ?? status}`;
}

function stepRecords(scenario: SuiteScenario, observation: Observation): StepRecord[] {
  return scenario.steps.map(({ keyword, text, table }, index) => {
    const error = errorOf(text, index, observation);
    const checks = observation.outcome.checks.filter(({ stepIndex }) => stepIndex === index);
    const step = { keyword, text, table, error };
    if (checks.some(({ result }) => result === 'fail')) return { ...step, status: 'failed' };
    if (error !== undefined || checks.some(decides)) return { ...step, status: 'inconclusive' };
    return { ...step, status: observation.steps[index]?.status === 'PASSED' ? 'passed' : 'skipped' };
  });
}

export function scenarioRecord(scenario: SuiteScenario, observation: Observation): ScenarioRecord {
  const { id, order, name, tags, feature } = scenario;
  const { stop, unusedContents, messages, notes, deviations, ue } = observation.outcome;
  const checks = observation.outcome.checks.toSorted((a, b) => a.stepIndex - b.stepIndex);
  const steps = stepRecords(scenario, observation);
  // A halt needs no words of its own, unless the check behind it is waived.
  const explained =
    stop?.kind === 'halt' && checks.some((check) => check.stepIndex === stop.stepIndex && decides(check));
  const obstacles = [
    ...steps.flatMap(({ error }, index) => (explained && index === stop.stepIndex ? [] : (error ?? []))),
    ...observation.obstacles,
  ];
  if (!stop && obstacles.length === 0) {
    obstacles.push(...unusedContents.map((message) => `A table describes the ${message}, but no step sends it.`));
    if (steps.some(({ status }) => status === 'skipped')) obstacles.push('Not every step has run.');
  }
  const inapplicable = stop?.kind === 'inapplicable' ? stop.reason : undefined;
  return {
    id,
    order,
    case: scenario.case,
    name,
    tags,
    purposes: feature.purposes,
    feature: { name: feature.name, description: feature.description, file: feature.file },
    ...decideVerdict({ checks, obstacles, inapplicable }),
    startedAt: observation.startedAt.toISOString(),
    duration: observation.duration,
    deviations,
    ue,
    steps,
    checks,
    messages,
    notes,
  };
}
