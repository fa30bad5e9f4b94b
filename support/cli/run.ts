import { basename } from 'node:path';
import { FORMAT_VERSION } from '../conformance/record.js';
import type { RunRecord } from '../conformance/record.js';
import { UsageError } from '../errors.js';
import { SUITE_VERSION } from '../package.js';
import { faultNamed } from '../reference-ue/faults/index.js';
import { buildRunReports } from '../reporting/build-reports.js';
import { createRunFolder, saveScenario } from '../reporting/run-folder.js';
import { interruptSignal } from '../runner/interrupt.js';
import { planRun } from '../runner/plan.js';
import type { RunSettings, Simulation } from '../runner/run-context.js';
import { runSuite, unfinishedRecord } from '../runner/run-suite.js';
import type { RunListener } from '../runner/run-suite.js';
import { readSuite } from '../runner/suite.js';
import { readBench } from './bench-option.js';
import { close } from './closing.js';
import { preflight } from './preflight.js';
import { Terminal } from './terminal.js';
import type { Screen } from './terminal.js';

export interface RunOptions {
  readonly bench?: string;
  readonly out?: string;
  readonly tags?: string;
  readonly name?: string;
  readonly fault?: string;
  readonly html: boolean;
  readonly parallel?: number;
  readonly shard?: string;
  readonly features?: readonly string[];
}

function refuseContradictions({ bench, fault, parallel = 1 }: RunOptions): void {
  if (bench === undefined) return;
  if (parallel > 1) {
    throw new UsageError(
      '--parallel cannot go with --bench: one UE holds one registration, and the scenarios would share its ports. Use --shard with a bench for each shard.',
    );
  }
  if (fault !== undefined) {
    throw new UsageError(
      '--fault cannot go with --bench: only the reference UE has faults. Give it to "ims-conformance ue" instead.',
    );
  }
}

/** Resolves to the exit status. */
export async function run(
  cases: readonly string[],
  options: RunOptions,
  screen: Screen,
  simulation?: Simulation,
): Promise<number> {
  const { tags, name, shard, html, parallel = 1 } = options;
  refuseContradictions(options);
  const fault = options.fault === undefined ? undefined : faultNamed(options.fault);
  const bench = options.bench === undefined ? undefined : await readBench(options.bench);
  const suite = await readSuite(options.features);
  const plan = await planRun(suite, { cases, tags, name, shard });
  if (plan.scenarios.length === 0)
    throw new UsageError('Nothing to run: no scenario matches the cases, --tags, --name and --shard.');
  if (bench) await preflight(bench, plan.scenarios);

  const record: RunRecord = {
    formatVersion: FORMAT_VERSION,
    suiteVersion: SUITE_VERSION,
    featuresHash: suite.hash,
    shard,
    startedAt: new Date().toISOString(),
    bench: bench?.file && basename(bench.file),
    waivers: bench?.waivers ?? [],
  };
  const interrupt = interruptSignal();
  try {
    const folder = createRunFolder(options.out, record);
    const terminal = new Terminal(screen, parallel === 1 || plan.scenarios.length === 1);
    const settings: RunSettings = {
      bench,
      folder,
      simulation: { fault, ...simulation },
      signal: interrupt.signal,
      progress: terminal,
    };
    for (const scenario of plan.scenarios) saveScenario(folder, unfinishedRecord(scenario, settings));
    const listener: RunListener = {
      scenarioStarted: (scenario) => terminal.scenarioStarted(scenario),
      stepStarted: (step) => terminal.stepStarted(step),
      scenarioFinished: (scenario) => {
        saveScenario(folder, scenario);
        terminal.scenarioFinished(scenario);
      },
    };
    const scenarios = await runSuite(plan, settings, listener, parallel);
    terminal.summary(scenarios);
    return close(terminal, await buildRunReports(folder, record, scenarios, { html }), html);
  } finally {
    interrupt.dispose();
  }
}
