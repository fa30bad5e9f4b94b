// Which results of an earlier folder `--rerun` runs again.
import { UsageError } from '../../errors.js';
import { isOpen, scenarioIdOf } from '../../results/campaign.js';
import type { EarlierFolder } from '../../results/earlier-folder.js';
import type { Attempt, ScenarioRecord } from '../../results/record.js';
import type { Result } from '../../results/report.js';
import type { SuiteScenario } from '../features/suite.js';
import { NOT_FINISHED } from '../scenario/scenario-record.js';
import { repeated } from './repeat.js';

const isOf = (record: ScenarioRecord, scenario: SuiteScenario): boolean =>
  scenarioIdOf(record) === scenario.id && record.case === scenario.case && record.name === scenario.name;

const wordingOf = ({ steps }: ScenarioRecord | SuiteScenario): string =>
  JSON.stringify(steps.map(({ text, table, docString }) => [text, table, docString]));

function attemptsOf({ scenario: record, run }: Result, scenario: SuiteScenario): Attempt[] | undefined {
  const { verdict, reason, startedAt, ue, attempts = [], unfinished } = record;
  const { product, firmware } = run.about ?? {};
  // Version 0.1.0 marked such a record by its reason alone.
  const all =
    unfinished || reason === NOT_FINISHED
      ? attempts
      : [...attempts, { verdict, reason, startedAt, product, firmware, ue }];
  const edited = wordingOf(record) !== wordingOf(scenario);
  return all.length === 0 ? undefined : all.map((attempt) => (edited ? { ...attempt, otherSteps: true } : attempt));
}

/** The scenarios of `selected` that were FAIL or INCONC, each in the place of its earlier result. */
export function planRerun(earlier: EarlierFolder, selected: readonly SuiteScenario[], times: number): SuiteScenario[] {
  const pairs = earlier.report.results.flatMap((result) => {
    const scenario = selected.find((each) => isOf(result.scenario, each));
    return scenario ? { result, scenario } : [];
  });
  if (pairs.length === 0) {
    throw new UsageError(
      `Nothing to run: no scenario of ${earlier.name} matches the cases, --tags and --name. A lab's own scenarios need --features again.`,
    );
  }
  const plan = pairs.flatMap(({ result, scenario }) => {
    const { id, order, repetition } = result.scenario;
    if (repetition && times > 1 && times !== repetition.of) {
      throw new UsageError(
        `${earlier.name} holds ${repetition.of} repetitions, and --rerun keeps them. Leave --repeat away.`,
      );
    }
    if (!isOpen(result.scenario)) return [];
    const again = { ...scenario, id, order, repetition, attempts: attemptsOf(result, scenario) };
    return repetition ? again : repeated([again], times);
  });
  return plan.sort((a, b) => (a.repetition?.number ?? 1) - (b.repetition?.number ?? 1) || a.order - b.order);
}

/** The results that were FAIL or INCONC, and that no feature has any longer. */
export function orphansOf({ report }: EarlierFolder, all: readonly SuiteScenario[]): ScenarioRecord[] {
  const records = report.results.map(({ scenario }) => scenario);
  return records.filter((record) => isOpen(record) && !all.some((scenario) => isOf(record, scenario)));
}
