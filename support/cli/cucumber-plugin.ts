// Under cucumber-js: writes the folder of the run, and shows a step with a finding as failed.
import { Status } from '@cucumber/cucumber';
import type { Plugin } from '@cucumber/cucumber/api';
import { existsSync, realpathSync } from 'node:fs';
import { isAbsolute, relative, resolve, sep } from 'node:path';
import { UsageError, withoutStack } from '../errors.js';
import type { Envelope } from '../runner/cucumber/api.js';
import { Collector } from '../runner/cucumber/collector.js';
import { openMailbox } from '../runner/cucumber/mailbox.js';
import type { Opening } from '../runner/cucumber/world-parameters.js';
import { OPENINGS } from '../runner/cucumber/world-parameters.js';
import { STEP_FINDINGS } from '../runner/cucumber/world.js';
import type { Pickle } from '../runner/features/gherkin.js';
import type { SuiteScenario } from '../runner/features/suite.js';
import { readSuite } from '../runner/features/suite.js';
import { close } from './closing.js';
import { Recording } from './recording.js';
import { Terminal } from './terminal.js';

/**
 * Cucumber skips the rest of a scenario after a step that fails, so a step with a finding passes there. The formatters
 * hear of it after this plugin, and are told that it failed.
 */
function showFindings({ testStepFinished: step }: Envelope): void {
  const message = step && STEP_FINDINGS.take(step.testCaseStartedId + step.testStepId);
  if (!step || message === undefined || step.testStepResult.status !== Status.PASSED) return;
  // A new result, as the runner still holds the old one.
  const { duration } = step.testStepResult;
  const exception = { type: 'JestAssertionError', message };
  Object.assign(step, { testStepResult: { duration, status: Status.FAILED, message, exception } });
}

/** A file under ./features gets the name that "run --features features" gives it. */
function placeOf(path: string): string {
  const within = relative('features', path);
  return within.split(sep)[0] === '..' || isAbsolute(within) ? path : 'features';
}

function record(pickles: readonly Pickle[], opening: Opening): { recording: Recording; collector: Collector } {
  const uris = [...new Set(pickles.map(({ uri }) => uri))];
  const selected = new Set(uris.map((uri) => realpathSync(uri)));
  // The other files give a scenario the same id and order in every selection, but a draft among them stops nothing.
  const unselected = (path: string): boolean => !existsSync(path) || !selected.has(realpathSync(path));
  const suite = readSuite([...new Set(uris.map((uri) => placeOf(resolve(uri))))], unselected);
  const byPlace = new Map(
    suite.scenarios.map((scenario) => [`${scenario.file.path}:${scenario.lines.at(-1) ?? 0}`, scenario]),
  );
  const scenarioOf = ({ uri, location }: Pickle): SuiteScenario | undefined =>
    byPlace.get(`${realpathSync(uri)}:${location?.line ?? 0}`);
  const plan = pickles.flatMap((pickle) => scenarioOf(pickle) ?? []);
  const recording = new Recording(plan, opening, { featuresHash: suite.hash });
  const listener = { scenarioFinished: recording.save.bind(recording) };
  return { recording, collector: new Collector({ scenarioOf, listener, emptyOutcome: () => opening.emptyOutcome }) };
}

const plugin: Plugin = {
  type: 'plugin',
  coordinator({ on, environment }) {
    openMailbox();
    /** All that came before the first scenario. A dry run has no opening, and gets no folder. */
    let early: Envelope[] | undefined = [];
    let run: ReturnType<typeof record> | undefined;

    function open(envelopes: readonly Envelope[]): void {
      const opening = OPENINGS.take('');
      const chosen = new Set(envelopes.map(({ testCase }) => testCase?.pickleId));
      const pickles = envelopes.flatMap(({ pickle }) => (pickle && chosen.has(pickle.id) ? pickle : []));
      try {
        run = opening && record(pickles, opening);
      } catch (error) {
        throw error instanceof UsageError ? withoutStack(error) : error;
      }
      for (const envelope of envelopes) run?.collector.hear(envelope);
    }

    on('message', (envelope) => {
      if (early && envelope.testCaseStarted) {
        open(early);
        early = undefined;
      }
      early?.push(envelope);
      run?.collector.hear(envelope);
      showFindings(envelope);
    });

    return async () => {
      if (!run) return;
      const terminal = new Terminal(environment.stderr);
      terminal.line();
      terminal.totals(run.recording.records);
      close(terminal, await run.recording.buildReports({ html: true }), true);
    };
  },
};

export default plugin;
