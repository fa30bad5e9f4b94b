import type { About } from '../bench/about.js';
import { checkHistory } from '../reporting/allure/history.js';
import type { ReportOptions } from '../reporting/build-reports.js';
import type { RunListener } from '../runner/cucumber/collector.js';
import { runSuite } from '../runner/cucumber/run-suite.js';
import { openingOf, settingsFor } from '../runner/cucumber/world-parameters.js';
import { suiteFor } from '../runner/features/plan.js';
import { interruptSignal } from '../runner/interrupt.js';
import type { RunSettings, Simulation } from '../runner/scenario/run-context.js';
import { count, printable } from '../text.js';
import { RunProgress } from './campaign/progress.js';
import { schedule } from './campaign/schedule.js';
import { close } from './closing.js';
import { Recording } from './recording.js';
import type { Screen } from './terminal.js';
import { Terminal } from './terminal.js';

/** A lab's own features and step definitions. */
export interface LabOptions {
  readonly features?: readonly string[];
  readonly import?: readonly string[];
}

export interface RunOptions extends LabOptions, ReportOptions {
  readonly bench?: string;
  readonly out?: string;
  readonly tags?: string;
  readonly name?: string;
  readonly fault?: string;
  readonly about?: About;
  readonly parallel?: number;
  readonly shard?: string;
  readonly balance?: boolean;
  readonly dryRun?: boolean;
  readonly quick?: boolean;
  readonly repeat?: number;
  readonly rerun?: string;
}

/** Resolves to the exit status. */
export async function run(
  cases: readonly string[],
  options: RunOptions,
  screen: Screen,
  simulation?: Simulation,
): Promise<number> {
  const { shard, html, parallel = 1 } = options;
  const requested = await settingsFor(options);
  const { bench } = requested;
  const suite = suiteFor(cases, options.features);
  const { plan, earlier, forecasts, rehearsals, quick, worldParameters, warnings } = await schedule(
    suite,
    cases,
    options,
    bench,
  );
  const progress = new RunProgress(plan.length, bench ? forecasts : []);
  const terminal = new Terminal(screen, parallel === 1 || plan.length === 1, progress);
  if (earlier) {
    const all = count(earlier.report.results.length, 'result');
    terminal.line(`${earlier.name} has ${all}. To run again, as FAIL or INCONC: ${plan.length}.`);
  }
  if (options.dryRun) {
    const { describePlan } = await import('./campaign/dry-run.js');
    for (const warning of warnings) terminal.line(`Warning: ${printable(warning)}`);
    for (const line of describePlan(forecasts, bench)) terminal.line(printable(line));
    return earlier || forecasts.some(({ inapplicable }) => inapplicable === undefined) ? 0 : 2;
  }
  checkHistory(options);
  if (bench && plan.length > 0) await (await import('./preflight.js')).preflight(bench, rehearsals);

  const interrupt = interruptSignal();
  try {
    const settings: RunSettings = {
      ...requested,
      simulation: { ...requested.simulation, ...simulation },
      signal: interrupt.signal,
      progress: terminal,
      quick,
    };
    const recording = new Recording(
      plan,
      openingOf(settings, options.out, options.about),
      {
        featuresHash: suite.hash,
        shard,
        balanced: options.balance,
      },
      earlier?.report,
    );
    const listener: RunListener = {
      scenarioStarted: (scenario) => terminal.scenarioStarted(scenario),
      stepStarted: (step) => terminal.stepStarted(step),
      scenarioFinished: (record, capture) => {
        const unfinished = interrupt.signal.aborted && record.verdict === 'INCONC';
        recording.save(unfinished ? { ...record, unfinished } : record, capture);
        terminal.scenarioFinished(record);
      },
    };
    const hookErrors: string[] = [];
    if (plan.length > 0)
      await runSuite(plan, settings, listener, {
        parallel,
        worldParameters,
        aborted: (reason) => hookErrors.push(reason),
      });
    terminal.summary(recording.records);
    for (const reason of hookErrors) terminal.line(printable(reason));
    for (const warning of warnings) terminal.line(`Warning: ${printable(warning)}`);
    const status = close(terminal, await recording.buildReports(options), html);
    return status !== 1 && hookErrors.length > 0 ? 3 : status;
  } finally {
    interrupt.dispose();
  }
}
