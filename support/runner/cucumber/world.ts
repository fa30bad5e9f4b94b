// One scenario as Cucumber runs it. A step with a finding passes there, so that the next one runs too; the scenario's
// last hook then fails with the verdict.
import type { ITestCaseHookParameter, ITestStepHookParameter } from '@cucumber/cucumber';
import { World } from '@cucumber/cucumber';
import { relative } from 'node:path';
import type { Bench } from '../../bench/bench.js';
import { describeCheck } from '../../conformance/verdict.js';
import { messageOf, withoutStack } from '../../errors.js';
import type { StepOutline } from '../../results/outline.js';
import { printable } from '../../text.js';
import { stepsOf } from '../features/gherkin.js';
import { caseOf, purposesOf } from '../features/labels.js';
import { hindranceOf } from '../review/hindrance.js';
import type { Outcome } from '../scenario/outcome.js';
import { OUTCOMES } from '../scenario/outcome.js';
import type { Conclusion, StepResult } from '../scenario/scenario-record.js';
import { conclude } from '../scenario/scenario-record.js';
import { ScenarioRun } from '../scenario/scenario-run.js';
import type { UeMessage } from '../scenario/ue-message.js';
import { Mailbox } from './mailbox.js';
import type { WorldParameters } from './world-parameters.js';
import { RUN_CONTEXTS } from './world-parameters.js';

/** The collector knows it by its name. */
export class VerdictError extends Error {
  override name = 'Verdict';
}

/** What a step has found wrong, by the ids of its test case and of its own. */
export const STEP_FINDINGS = new Mailbox<string>('findings');

function remarksOn({ deviations, checks, notes, stop }: Outcome): string[] {
  return [
    ...(stop?.kind === 'inapplicable' ? [`NOT_APPLICABLE: ${stop.reason}`] : []),
    ...(deviations.length > 0 ? [`Deviations: ${deviations.join('; ')}`] : []),
    ...checks.filter(({ result }) => result === 'warn').map((check) => `Warning: ${describeCheck(check)}`),
    ...checks.filter(({ result }) => result === 'waived').map((check) => `Waived: ${describeCheck(check)}`),
    ...notes.map((note) => `Note: ${note}`),
  ].map(printable);
}

export class ImsWorld extends World<WorldParameters> {
  readonly #results: StepResult[] = [];
  readonly #findings: string[] = [];
  #scenario: ScenarioRun | undefined;
  #steps: readonly StepOutline[] = [];
  #index = -1;

  get scenario(): ScenarioRun {
    if (!this.#scenario) throw new Error('The scenario has not begun.');
    return this.#scenario;
  }

  /** For a lab's own steps: what the UE sent in a step, such as "3", or "C.2/4" within a generic procedure. */
  messageOf(step: string | number): UeMessage {
    return this.scenario.messageOf(String(step));
  }

  begin({ pickle, gherkinDocument }: ITestCaseHookParameter): ScenarioRun {
    const context = RUN_CONTEXTS.get(this.parameters.run);
    if (!context) throw new Error('The run has not been prepared.');
    this.#steps = stepsOf(gherkinDocument, pickle);
    const script = { case: caseOf(pickle.tags, pickle.uri), name: pickle.name, steps: this.#steps };
    const hindrance = (bench: Bench): Promise<Error | undefined> =>
      hindranceOf(script, purposesOf(gherkinDocument.feature?.description ?? ''), bench);
    return (this.#scenario = new ScenarioRun(context, { ...script, hindrance }));
  }

  beginStep({ pickle, pickleStep }: ITestStepHookParameter): void {
    this.#index = pickle.steps.findIndex(({ id }) => id === pickleStep.id);
    this.scenario.beginStep(this.#index, this.#steps[this.#index]?.preamble ?? false);
  }

  endStep({ pickleStep, result, error, testCaseStartedId, testStepId }: ITestStepHookParameter): void {
    // Without a result, a hook has failed before the step.
    const { status = 'FAILED' } = (result as typeof result | undefined) ?? {};
    this.#results[this.#index] = { status, error: error === undefined ? 'a hook failed.' : messageOf(error) };
    const asserts = String(pickleStep.type) === 'Outcome';
    const findings = this.scenario.endStep({ text: pickleStep.text, status, error, asserts });
    this.#findings.push(...findings);
    if (findings.length > 0) STEP_FINDINGS.post(testCaseStartedId + testStepId, findings.join('\n'));
  }

  async end(parameter: ITestCaseHookParameter): Promise<void> {
    const { pickle, testCaseStartedId, result } = parameter;
    const scenario = this.#scenario ?? this.begin(parameter);
    const status = String(result?.status);
    if (status === 'SKIPPED' && this.#results.length === 0) scenario.ruleOut('A hook has skipped the scenario.');
    const { outcome, capture } = await scenario.finish();
    OUTCOMES.post(testCaseStartedId, { outcome, capture });
    const remarks = remarksOn(outcome);
    if (remarks.length > 0) this.attach(remarks.join('\n'), 'text/plain');

    const execution = {
      outcome,
      steps: this.#results,
      obstacles: this.#obstacles(status, result?.exception?.message),
    };
    const conclusion = conclude(this.#steps, relative('', pickle.uri), execution);
    if (conclusion.verdict === 'PASS' || conclusion.verdict === 'NOT_APPLICABLE') return;
    // Cucumber has its own status and advice for a step that it cannot match.
    const unmatched = ['UNDEFINED', 'AMBIGUOUS'].includes(status) && conclusion.verdict === 'INCONC';
    if (unmatched) this.attach(this.#failure(conclusion), 'text/plain');
    else throw withoutStack(new VerdictError(this.#failure(conclusion)));
  }

  /** What went wrong outside the steps that ran. */
  #obstacles(status: string, error = ''): string[] {
    if (['UNDEFINED', 'AMBIGUOUS'].includes(status)) return [`A step is ${status.toLowerCase()}.`];
    const unexplained = ['FAILED', 'PENDING'].includes(status) && !this.#results.some((step) => step.status === status);
    return unexplained ? [`A hook failed: ${error}`] : [];
  }

  /** The verdict, the messages of the assertions that failed, and whatever else the reason holds. */
  #failure({ verdict, reason }: Conclusion): string {
    const asserted = [...new Set(this.#findings.flatMap((finding) => finding.split('\n')))];
    const said = new Set(asserted.map((line) => line.trim()));
    const others = reason
      .split('\n')
      .map(printable)
      .filter((line) => !said.has(line));
    return [verdict, ...asserted, ...others].join('\n');
  }
}
