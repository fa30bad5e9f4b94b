// Plays a scenario through with the reference UE, to find its slips and to show what it sends and checks.
// No hook runs, and no step of a lab's own, as they may act on a real bench.
import type { Bench, Security } from '../../bench/bench.js';
import type { Assessment } from '../../conformance/check-log.js';
import { FeatureError, UsageError } from '../../errors.js';
import { count, printable, printableLines } from '../../text.js';
import type { BoundStep, Definition } from '../cucumber/definitions.js';
import { bindStep, stepDefinitions } from '../cucumber/definitions.js';
import { lineOf } from '../features/gherkin.js';
import type { SuiteScenario } from '../features/suite.js';
import type { Outcome } from '../scenario/outcome.js';
import { REFERENCE_BENCH } from '../scenario/reference-bench.js';
import { RunContext, type Simulation } from '../scenario/run-context.js';
import { ScenarioRun } from '../scenario/scenario-run.js';

export interface Rehearsal {
  readonly scenario: SuiteScenario;
  readonly steps: readonly BoundStep[];
  /** The mechanism that its steps name, if they name one. */
  readonly security?: Security;
  readonly outcome: Outcome;
  /** On the simulated clock. */
  readonly seconds: number;
  readonly assessments: readonly Assessment[];
}

function slipAt({ file, steps }: SuiteScenario, stepIndex: number, reason: string, below?: number): string {
  const step = steps[stepIndex];
  return `  ${printable(file.shown)}:${step ? lineOf(step, below) : 0}: ${printableLines(reason)}`;
}

function refuse(slips: readonly string[]): void {
  // The variants of an outline share their lines.
  const distinct = [...new Set(slips)];
  if (distinct.length === 0) return;
  throw new UsageError([`The features have ${count(distinct.length, 'error')}:`, ...distinct].join('\n'));
}

function bind(scenario: SuiteScenario, definitions: readonly Definition[], slips: string[]): BoundStep[] {
  return scenario.steps.flatMap((step, index) => {
    try {
      return bindStep(step, definitions);
    } catch (error) {
      if (!(error instanceof FeatureError)) throw error;
      slips.push(slipAt(scenario, index, error.message, error.line));
      return [];
    }
  });
}

export type Script = Pick<SuiteScenario, 'case' | 'name' | 'steps'>;

export async function playThrough<S extends Script>(
  scenario: S,
  steps: readonly BoundStep[],
  setting: Simulation | RunContext,
): Promise<Omit<Rehearsal, 'scenario'> & { scenario: S }> {
  const run = new ScenarioRun(
    setting instanceof RunContext ? setting : new RunContext({ simulation: setting }),
    scenario,
  );
  for (const [index, { definition, values }] of steps.entries()) {
    run.beginStep(index, scenario.steps[index]?.preamble ?? false);
    const result = await run.perform(() => definition.phrase?.procedure(run, ...values)).catch(() => 'failed');
    if (result !== undefined) break;
  }
  const { outcome } = await run.finish();
  return { scenario, steps, outcome, seconds: run.seconds, security: run.namedSecurity, assessments: run.assessments };
}

function slipsOf({ scenario, outcome: { stop, unusedContents } }: Rehearsal): string[] {
  if (stop) return stop.kind === 'slip' ? [slipAt(scenario, stop.stepIndex, stop.reason, stop.line)] : [];
  return unusedContents.map(({ stepIndex, reason }) => slipAt(scenario, stepIndex, reason));
}

const reach = ({ outcome }: Rehearsal): number => outcome.stop?.stepIndex ?? Infinity;

/** A scenario that names no mechanism may be meant for any of these. The one that gets furthest shows its slips. */
async function playBest(
  scenario: SuiteScenario,
  steps: readonly BoundStep[],
  [first, ...others]: Bench['ue']['security'],
): Promise<Rehearsal> {
  let best = await playThrough(scenario, steps, { security: first });
  for (const security of others) {
    if (best.security !== undefined || slipsOf(best).length === 0) break;
    const next = await playThrough(scenario, steps, { security });
    // One that halts has not shown that its later steps are sound.
    const telling = !next.outcome.stop || next.outcome.stop.kind === 'slip';
    if (telling && reach(next) > reach(best)) best = next;
  }
  return best;
}

/** Throws a UsageError that lists every slip with its file and line. */
export async function rehearse(plan: readonly SuiteScenario[], bench?: Bench): Promise<Rehearsal[]> {
  const mechanisms = bench ? ([bench.ue.security[0]] as const) : REFERENCE_BENCH.ue.security;
  const definitions = await stepDefinitions();
  const slips: string[] = [];
  const rehearsals: Rehearsal[] = [];
  for (const scenario of plan) {
    const steps = bind(scenario, definitions, slips);
    if (steps.length < scenario.steps.length) continue;
    const rehearsal = await playBest(scenario, steps, mechanisms);
    slips.push(...slipsOf(rehearsal));
    rehearsals.push(rehearsal);
  }
  refuse(slips);
  return rehearsals;
}

/** Throws such an error for the bodies that are not well formed, and for nothing else. */
export async function checkBodies(plan: readonly SuiteScenario[]): Promise<void> {
  const takingXml = (await stepDefinitions()).filter(({ phrase }) => phrase?.below === 'XML');
  const slips: string[] = [];
  for (const scenario of plan) {
    const steps = scenario.steps.filter(
      ({ text, docString }) => docString !== undefined && takingXml.some(({ expression }) => expression.match(text)),
    );
    bind({ ...scenario, steps }, takingXml, slips);
  }
  refuse(slips);
}
