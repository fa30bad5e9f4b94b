// Runs a plan with Cucumber, and turns its messages into one record for each scenario.
import { randomUUID } from 'node:crypto';
import { existsSync, renameSync } from 'node:fs';
import type { ScenarioRecord } from '../conformance/record.js';
import { capturePath } from '../reporting/run-folder.js';
import { cucumber } from './cucumber.js';
import type { Envelope } from './cucumber.js';
import { deviationsOf } from './deviations.js';
import { OUTCOME_MEDIA_TYPE } from './outcome.js';
import type { Outcome } from './outcome.js';
import type { StepOutline } from './outline.js';
import type { Plan } from './plan.js';
import { REFERENCE_BENCH } from './reference-bench.js';
import { RunContext } from './run-context.js';
import type { RunSettings } from './run-context.js';
import { scenarioRecord } from './scenario-record.js';
import type { StepResult } from './scenario-record.js';
import type { SuiteScenario } from './suite.js';
import { keyOf } from './survey.js';
import type { Pickle, TestCase } from './survey.js';
import { RUN_CONTEXTS } from './world.js';

export interface RunListener {
  scenarioStarted?(scenario: SuiteScenario): void;
  /** Not for a step that is skipped. */
  stepStarted?(step: StepOutline): void;
  scenarioFinished?(record: ScenarioRecord): void;
}

interface Running {
  readonly scenario: SuiteScenario;
  readonly pickle: Pickle;
  readonly testCase: TestCase;
  readonly startedAt: Date;
  readonly steps: StepResult[];
  readonly obstacles: string[];
  outcome?: Outcome;
}

function emptyOutcome(settings: RunSettings): Outcome {
  const bench = settings.bench ?? REFERENCE_BENCH;
  const reference = !settings.bench;
  return {
    checks: [],
    messages: [],
    notes: [],
    unusedContents: [],
    ue: { reference, capabilities: bench.ue.capabilities },
    deviations: deviationsOf(settings, { bench, referenceUe: reference, checks: [] }),
  };
}

/** Stands for a scenario until it has finished, so that a run that is killed still accounts for it. */
export function unfinishedRecord(scenario: SuiteScenario, settings: RunSettings): ScenarioRecord {
  const obstacles = ['The run ended before this scenario had finished.'];
  return scenarioRecord(scenario, {
    startedAt: new Date(),
    duration: 0,
    steps: [],
    obstacles,
    outcome: emptyOutcome(settings),
  });
}

class Collector {
  readonly records = new Map<string, ScenarioRecord>();
  readonly #scenarios: Map<string, SuiteScenario>;
  readonly #pickles = new Map<string, Pickle>();
  readonly #testCases = new Map<string, TestCase>();
  readonly #running = new Map<string, Running>();

  constructor(
    plan: Plan,
    private readonly settings: RunSettings,
    private readonly listener: RunListener,
  ) {
    this.#scenarios = new Map(plan.scenarios.map((scenario) => [scenario.key, scenario]));
  }

  hear({
    pickle,
    testCase,
    testCaseStarted,
    testStepStarted,
    testStepFinished,
    attachment,
    testCaseFinished,
  }: Envelope): void {
    if (pickle) this.#pickles.set(pickle.id, pickle);
    if (testCase) this.#testCases.set(testCase.id, testCase);
    if (testCaseStarted) this.#start(testCaseStarted.id, testCaseStarted.testCaseId);
    const event = [testStepStarted, testStepFinished, attachment, testCaseFinished].find(Boolean);
    const running = this.#running.get(event?.testCaseStartedId ?? '');
    if (!running) return;
    if (testStepStarted) {
      const step = running.scenario.steps[indexOf(running, testStepStarted.testStepId)];
      if (step && running.steps.every(({ status }) => status === 'PASSED')) this.listener.stepStarted?.(step);
    }
    if (testStepFinished) {
      const { status, exception, message } = testStepFinished.testStepResult;
      const result: StepResult = { status, error: exception?.message ?? message };
      const index = indexOf(running, testStepFinished.testStepId);
      if (index >= 0) running.steps[index] = result;
      else if (result.status === 'FAILED') running.obstacles.push(`A hook failed: ${result.error ?? ''}`);
    }
    if (attachment?.mediaType === OUTCOME_MEDIA_TYPE) running.outcome = JSON.parse(attachment.body) as Outcome;
    if (testCaseFinished) this.#finish(testCaseFinished.testCaseStartedId, running);
  }

  #start(token: string, testCaseId: string): void {
    const testCase = this.#testCases.get(testCaseId);
    const pickle = this.#pickles.get(testCase?.pickleId ?? '');
    const scenario = pickle && this.#scenarios.get(keyOf(pickle));
    if (!testCase || !scenario) return;
    this.#running.set(token, { scenario, pickle, testCase, startedAt: new Date(), steps: [], obstacles: [] });
    this.listener.scenarioStarted?.(scenario);
  }

  #finish(
    token: string,
    { scenario, startedAt, steps, obstacles, outcome = emptyOutcome(this.settings) }: Running,
  ): void {
    this.#running.delete(token);
    const { folder } = this.settings;
    const capture = (name: string): string => capturePath(folder ?? '', name);
    if (folder !== undefined && existsSync(capture(token))) renameSync(capture(token), capture(scenario.id));
    const duration = (Date.now() - startedAt.getTime()) / 1000;
    const record = scenarioRecord(scenario, { startedAt, duration, steps, obstacles, outcome });
    this.records.set(scenario.id, record);
    this.listener.scenarioFinished?.(record);
  }
}

/** -1 for a hook. */
function indexOf({ pickle, testCase }: Running, testStepId: string): number {
  const pickleStepId = testCase.testSteps.find(({ id }) => id === testStepId)?.pickleStepId;
  return pickle.steps.findIndex(({ id }) => id === pickleStepId);
}

/** With `parallel` above 1, only the folder and the fault of `settings` reach the workers. */
export async function runSuite(
  plan: Plan,
  settings: RunSettings,
  listener: RunListener = {},
  parallel = 1,
): Promise<ScenarioRecord[]> {
  const collector = new Collector(plan, settings, listener);
  const worldParameters = { run: randomUUID(), folder: settings.folder, fault: settings.simulation?.fault?.name };
  const workers = Math.min(parallel, plan.scenarios.length);
  RUN_CONTEXTS.set(worldParameters.run, new RunContext(settings));
  try {
    await cucumber(plan.sources, { parallel: workers > 1 ? workers : 0, worldParameters }, (envelope) =>
      collector.hear(envelope),
    );
  } finally {
    RUN_CONTEXTS.delete(worldParameters.run);
  }
  return plan.scenarios.map((scenario) => collector.records.get(scenario.id) ?? unfinishedRecord(scenario, settings));
}
