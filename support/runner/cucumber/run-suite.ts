// Runs a plan with Cucumber, in this process.
import { Status } from '@cucumber/cucumber';
import { randomUUID } from 'node:crypto';
import type { ScenarioRecord } from '../../results/record.js';
import { groupBy } from '../../results/report.js';
import type { SuiteScenario } from '../features/suite.js';
import { emptyOutcome } from '../scenario/outcome.js';
import type { RunSettings } from '../scenario/run-context.js';
import { RunContext } from '../scenario/run-context.js';
import { unfinishedRecord } from '../scenario/scenario-record.js';
import { cucumber, keyAt, keyOf } from './api.js';
import type { RunListener } from './collector.js';
import { Collector } from './collector.js';
import { openMailbox } from './mailbox.js';
import { RUN_CONTEXTS } from './world-parameters.js';

export interface RunOptions {
  /** Above 1, only the fault and `quick` of the settings reach the workers. */
  readonly parallel?: number;
  /** For the step definitions of a lab. */
  readonly worldParameters?: object;
  /** Hears that a lab's BeforeAll or AfterAll hook has failed. */
  readonly aborted?: (reason: string) => void;
}

export async function runSuite(
  plan: readonly SuiteScenario[],
  settings: RunSettings,
  listener: RunListener = {},
  { parallel = 1, worldParameters: ofLab, aborted }: RunOptions = {},
): Promise<ScenarioRecord[]> {
  const scenarios = groupBy(plan, keyOf);
  const empty = emptyOutcome(settings);
  const collector = new Collector({
    listener,
    scenarioOf: ({ uri, location }) => scenarios.get(keyAt(uri, location?.line))?.shift(),
    emptyOutcome: () => empty,
  });
  const fault = settings.simulation?.fault;
  const workers = Math.min(parallel, plan.length);
  const worldParameters = {
    ...ofLab,
    run: randomUUID(),
    ...(fault && { fault: fault.name }),
    ...(workers > 1 && settings.quick && { quickPlan: settings.quick }),
  };
  let hookError: string | undefined;
  openMailbox();
  RUN_CONTEXTS.set(worldParameters.run, new RunContext(settings));
  try {
    await cucumber(plan, { parallel: workers > 1 ? workers : 0, worldParameters }, (envelope) => {
      const { status, exception } = envelope.testRunHookFinished?.result ?? {};
      if (status === Status.FAILED) hookError = `A hook of the whole run failed: ${exception?.message ?? ''}`;
      collector.hear(envelope);
    });
  } catch (error) {
    if (hookError === undefined) throw error;
  } finally {
    RUN_CONTEXTS.delete(worldParameters.run);
  }
  if (hookError !== undefined) aborted?.(hookError);
  return plan.map((scenario) => {
    const record = collector.records.get(scenario.id);
    if (record) return record;
    const unfinished = unfinishedRecord(scenario, empty, hookError);
    listener.scenarioFinished?.(unfinished);
    return unfinished;
  });
}
