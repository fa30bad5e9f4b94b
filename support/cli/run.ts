import type { About } from '../bench/about.js';
import { UsageError } from '../errors.js';
import type { RunListener } from '../runner/cucumber/collector.js';
import { loadStepDefinitions } from '../runner/cucumber/lab-support.js';
import { runSuite } from '../runner/cucumber/run-suite.js';
import { openingOf, settingsFor } from '../runner/cucumber/world-parameters.js';
import { planRun, suiteFor } from '../runner/features/plan.js';
import { interruptSignal } from '../runner/interrupt.js';
import { checkBodies, rehearse } from '../runner/review/rehearsal.js';
import type { RunSettings, Simulation } from '../runner/scenario/run-context.js';
import { printable } from '../text.js';
import { close } from './closing.js';
import { Recording } from './recording.js';
import type { Screen } from './terminal.js';
import { Terminal } from './terminal.js';

/** A lab's own features and step definitions. */
export interface LabOptions {
  readonly features?: readonly string[];
  readonly import?: readonly string[];
}

export interface RunOptions extends LabOptions {
  readonly bench?: string;
  readonly out?: string;
  readonly tags?: string;
  readonly name?: string;
  readonly fault?: string;
  readonly about?: About;
  readonly html: boolean;
  readonly parallel?: number;
  readonly shard?: string;
}

/** Resolves to the exit status. */
export async function run(
  cases: readonly string[],
  options: RunOptions,
  screen: Screen,
  simulation?: Simulation,
): Promise<number> {
  const { tags, name, shard, html, parallel = 1 } = options;
  const requested = await settingsFor(options);
  const suite = suiteFor(cases, options.features);
  const plan = await planRun(suite, { cases, tags, name, shard });
  if (plan.length === 0)
    throw new UsageError('Nothing to run: no scenario matches the cases, --tags, --name and --shard.');
  const worldParameters = await loadStepDefinitions(options.import);
  const { bench } = requested;
  if (bench) await (await import('./preflight.js')).preflight(bench, await rehearse(plan, bench));
  else await checkBodies(plan);

  const interrupt = interruptSignal();
  try {
    const terminal = new Terminal(screen, parallel === 1 || plan.length === 1);
    const settings: RunSettings = {
      ...requested,
      simulation: { ...requested.simulation, ...simulation },
      signal: interrupt.signal,
      progress: terminal,
    };
    const recording = new Recording(plan, openingOf(settings, options.out, options.about), {
      featuresHash: suite.hash,
      shard,
    });
    const listener: RunListener = {
      scenarioStarted: (scenario) => terminal.scenarioStarted(scenario),
      stepStarted: (step) => terminal.stepStarted(step),
      scenarioFinished: (record, capture) => {
        recording.save(record, capture);
        terminal.scenarioFinished(record);
      },
    };
    const hookErrors: string[] = [];
    await runSuite(plan, settings, listener, {
      parallel,
      worldParameters,
      aborted: (reason) => hookErrors.push(reason),
    });
    terminal.summary(recording.records);
    for (const reason of hookErrors) terminal.line(printable(reason));
    const status = close(terminal, await recording.buildReports(html), html);
    return status !== 1 && hookErrors.length > 0 ? 3 : status;
  } finally {
    interrupt.dispose();
  }
}
