// Turns Cucumber's messages, and what each scenario hands over, into one record for each scenario.
import type { CaptureFiles } from '../../network/capture/capture.js';
import type { StepOutline } from '../../results/outline.js';
import type { ScenarioRecord } from '../../results/record.js';
import type { Pickle } from '../features/gherkin.js';
import type { SuiteScenario } from '../features/suite.js';
import type { Outcome } from '../scenario/outcome.js';
import { OUTCOMES } from '../scenario/outcome.js';
import type { StepResult } from '../scenario/scenario-record.js';
import { scenarioRecord } from '../scenario/scenario-record.js';
import type { Envelope } from './api.js';

type TestCase = NonNullable<Envelope['testCase']>;

export interface RunListener {
  scenarioStarted?(scenario: SuiteScenario): void;
  /** Not for a step that is skipped. */
  stepStarted?(step: StepOutline): void;
  scenarioFinished?(record: ScenarioRecord, capture?: CaptureFiles): void;
}

export interface Collection {
  /** Asked once for each of Cucumber's test cases, in their order. */
  scenarioOf(pickle: Pickle): SuiteScenario | undefined;
  /** Stands in for the outcome of a scenario whose hooks did not run. */
  emptyOutcome(): Outcome;
  readonly listener: RunListener;
}

interface Planned {
  readonly scenario: SuiteScenario;
  readonly pickle: Pickle;
  readonly testCase: TestCase;
}

interface Running extends Planned {
  readonly startedAt: Date;
  readonly steps: StepResult[];
  readonly hookErrors: string[];
}

/** -1 for a hook. */
function indexOf({ pickle, testCase }: Running, testStepId: string): number {
  const pickleStepId = testCase.testSteps.find(({ id }) => id === testStepId)?.pickleStepId;
  return pickle.steps.findIndex(({ id }) => id === pickleStepId);
}

export class Collector {
  /** By the scenario's id. */
  readonly records = new Map<string, ScenarioRecord>();
  readonly #collection: Collection;
  readonly #pickles = new Map<string, Pickle>();
  readonly #testCases = new Map<string, Planned>();
  readonly #running = new Map<string, Running>();

  constructor(collection: Collection) {
    this.#collection = collection;
  }

  hear({ pickle, testCase, testCaseStarted, testStepStarted, testStepFinished, testCaseFinished }: Envelope): void {
    if (pickle) this.#pickles.set(pickle.id, pickle);
    if (testCase) this.#plan(testCase);
    if (testCaseStarted) this.#start(testCaseStarted.id, testCaseStarted.testCaseId);
    const running = this.#running.get(
      [testStepStarted, testStepFinished, testCaseFinished].find(Boolean)?.testCaseStartedId ?? '',
    );
    if (!running) return;
    if (testStepStarted) {
      const step = running.scenario.steps[indexOf(running, testStepStarted.testStepId)];
      const live = running.hookErrors.length === 0 && running.steps.every(({ status }) => status === 'PASSED');
      if (step && live) this.#collection.listener.stepStarted?.(step);
    }
    if (testStepFinished) {
      const { status, exception, message } = testStepFinished.testStepResult;
      const result: StepResult = { status, error: exception?.message ?? message };
      const index = indexOf(running, testStepFinished.testStepId);
      if (index >= 0) running.steps[index] = result;
      // The suite's own hook only reports the verdict.
      else if (['FAILED', 'PENDING'].includes(status) && exception?.type !== 'VerdictError') {
        running.hookErrors.push(result.error ?? 'it is pending.');
      }
    }
    if (testCaseFinished) this.#finish(testCaseFinished.testCaseStartedId, running);
  }

  #plan(testCase: TestCase): void {
    const pickle = this.#pickles.get(testCase.pickleId);
    const scenario = pickle && this.#collection.scenarioOf(pickle);
    if (scenario) this.#testCases.set(testCase.id, { scenario, pickle, testCase });
  }

  #start(token: string, testCaseId: string): void {
    const planned = this.#testCases.get(testCaseId);
    if (!planned) return;
    this.#running.set(token, { ...planned, startedAt: new Date(), steps: [], hookErrors: [] });
    this.#collection.listener.scenarioStarted?.(planned.scenario);
  }

  #finish(token: string, { scenario, startedAt, steps, hookErrors }: Running): void {
    this.#running.delete(token);
    const { outcome = this.#collection.emptyOutcome(), capture } = OUTCOMES.take(token) ?? {};
    const duration = (Date.now() - startedAt.getTime()) / 1000;
    const obstacles = hookErrors.map((error) => `A hook failed: ${error}`);
    const record = withEarlier(
      scenarioRecord(scenario, { startedAt, duration }, { steps, obstacles, outcome }),
      this.records.get(scenario.id),
    );
    this.records.set(scenario.id, record);
    this.#collection.listener.scenarioFinished?.(record, capture);
  }
}

/** With Cucumber's --retry, the latest attempt decides. */
function withEarlier(record: ScenarioRecord, earlier: ScenarioRecord | undefined): ScenarioRecord {
  if (!earlier) return record;
  const deviations = [...new Set([...record.deviations, ...earlier.deviations, `retried after ${earlier.verdict}`])];
  const notes = [...record.notes, `The attempt before this one was ${earlier.verdict}: ${earlier.reason}`];
  return { ...record, deviations, notes };
}
