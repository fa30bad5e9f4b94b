// Joins what Cucumber saw of a scenario with the scenario's own outcome, and lets `decideVerdict` speak.
import type { CheckRecord } from '../../conformance/record.js';
import { decides, decideVerdict } from '../../conformance/verdict.js';
import type { ScenarioOutline, StepOutline } from '../../results/outline.js';
import type { ScenarioRecord, StepRecord } from '../../results/record.js';
import { groupBy } from '../../results/report.js';
import { editOf } from '../../results/shipped.js';
import { lineOf } from '../features/gherkin.js';
import type { Outcome } from './outcome.js';

export interface StepResult {
  /** Cucumber's: PASSED, SKIPPED, FAILED, UNDEFINED, AMBIGUOUS or PENDING. */
  readonly status: string;
  readonly error?: string;
}

export interface Execution {
  /** By the index of the Gherkin step. */
  readonly steps: readonly (StepResult | undefined)[];
  /** Failed hooks, or why the scenario did not run. */
  readonly obstacles: readonly string[];
  readonly outcome: Outcome;
}

export type Conclusion = Pick<ScenarioRecord, 'verdict' | 'reason' | 'steps' | 'checks'>;

function errorOf(step: StepOutline, index: number, file: string, { steps, outcome }: Execution): string | undefined {
  const { status, error } = steps[index] ?? {};
  const { stop } = outcome;
  const at = (below?: number): string => `${file}:${lineOf(step, below)}:`;
  if (status === 'UNDEFINED') {
    return `${at()} No step phrase matches "${step.text}". "ims-conformance list phrases" shows them all.`;
  }
  if (status === 'AMBIGUOUS') return `${at()} Several step phrases match "${step.text}".`;
  if (status === undefined || status === 'PASSED' || status === 'SKIPPED') return undefined;
  if (stop?.stepIndex === index) return stop.kind === 'slip' ? `${at(stop.line)} ${stop.reason}` : stop.reason;
  // Cucumber's own words for this speak of function arguments.
  if (error?.startsWith('function has ')) return `${at()} The step "${step.text}" takes no table or text below it.`;
  return `The step "${step.text}" could not run: ${error ?? status}`;
}

function stepRecord(
  step: StepOutline,
  index: number,
  file: string,
  execution: Execution,
  checks: readonly CheckRecord[],
): StepRecord {
  const { keyword, text, table, docString } = step;
  const error = errorOf(step, index, file, execution);
  const record = { keyword, text, table, docString, error };
  if (checks.some(({ result }) => result === 'fail')) return { ...record, status: 'failed' };
  if (error !== undefined || checks.some(decides)) return { ...record, status: 'inconclusive' };
  const ran = execution.steps[index]?.status === 'PASSED' && !execution.outcome.leftOut?.includes(index);
  return { ...record, status: ran ? 'passed' : 'skipped' };
}

/** The scenario's last hook and the run's records both come to their verdict here. */
export function conclude(outlines: readonly StepOutline[], file: string, execution: Execution): Conclusion {
  const { stop, unusedContents, mishap, leftOut = [] } = execution.outcome;
  const checks = execution.outcome.checks.toSorted((a, b) => a.stepIndex - b.stepIndex);
  const byStep = groupBy(checks, ({ stepIndex }) => stepIndex);
  const steps = outlines.map((step, index) => stepRecord(step, index, file, execution, byStep.get(index) ?? []));
  // A halt needs no words of its own, unless the check behind it is waived.
  const explained =
    stop?.kind === 'halt' && checks.some((check) => check.stepIndex === stop.stepIndex && decides(check));
  const obstacles = [
    ...steps.flatMap(({ error }, index) => (explained && index === stop.stepIndex ? [] : (error ?? []))),
    ...(stop?.kind === 'cut' ? [stop.reason] : []),
    ...execution.obstacles,
    ...(mishap === undefined ? [] : [mishap]),
  ];
  if (!stop && obstacles.length === 0) {
    if (steps.some(({ status }, index) => status === 'skipped' && !leftOut.includes(index)))
      obstacles.push('Not every step has run.');
    else if (leftOut.length === 0)
      obstacles.push(
        ...unusedContents.map(({ stepIndex, reason }) => `${file}:${outlines[stepIndex]?.line ?? 0}: ${reason}`),
      );
  }
  const inapplicable = stop?.kind === 'inapplicable' ? stop.reason : undefined;
  return { ...decideVerdict({ checks, obstacles, inapplicable }), steps, checks };
}

export function scenarioRecord(
  scenario: ScenarioOutline,
  { startedAt, duration }: { startedAt: Date; duration: number },
  execution: Execution,
): ScenarioRecord {
  const { id, order, name, tags, feature, repetition, attempts } = scenario;
  const { messages, notes, deviations, ue, stop } = execution.outcome;
  const { verdict, reason, steps, checks } = conclude(scenario.steps, feature.file, execution);
  return {
    id,
    order,
    case: scenario.case,
    name,
    tags,
    purposes: feature.purposes,
    feature: { name: feature.name, description: feature.description, file: feature.file },
    verdict,
    reason,
    startedAt: startedAt.toISOString(),
    duration,
    deviations: [...deviations, ...editOf(scenario)],
    ue,
    steps,
    checks,
    messages,
    notes,
    repetition,
    attempts,
    cutShort: stop?.kind === 'cut' || undefined,
  };
}

export const NOT_FINISHED = 'The run ended before this scenario had finished.';

/** Stands for a scenario until it has finished, so that a run that is killed still accounts for it. */
export function unfinishedRecord(scenario: ScenarioOutline, outcome: Outcome, reason = NOT_FINISHED): ScenarioRecord {
  const execution = { steps: [], obstacles: [reason], outcome };
  return { ...scenarioRecord(scenario, { startedAt: new Date(), duration: 0 }, execution), unfinished: true };
}
