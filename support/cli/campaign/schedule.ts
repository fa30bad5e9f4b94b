// From the command line of `run` to the scenarios that it runs, in their order.
import type { Bench } from '../../bench/bench.js';
import { UsageError } from '../../errors.js';
import { scenarioIdOf, titleOf } from '../../results/campaign.js';
import type { EarlierFolder } from '../../results/earlier-folder.js';
import { distinct } from '../../results/report.js';
import { balancedShard } from '../../runner/campaign/balance.js';
import type { Forecast } from '../../runner/campaign/forecast.js';
import { forecast } from '../../runner/campaign/forecast.js';
import { repeated } from '../../runner/campaign/repeat.js';
import { orphansOf, planRerun } from '../../runner/campaign/rerun.js';
import { loadStepDefinitions } from '../../runner/cucumber/lab-support.js';
import { planRun } from '../../runner/features/plan.js';
import type { Suite, SuiteScenario } from '../../runner/features/suite.js';
import type { Rehearsal } from '../../runner/review/rehearsal.js';
import { checkBodies, rehearse } from '../../runner/review/rehearsal.js';
import type { QuickPlan } from '../../runner/scenario/quick.js';
import { quickKey } from '../../runner/scenario/quick.js';
import type { RunOptions } from '../run.js';

export interface Schedule {
  /** With an entry for each repetition. */
  readonly plan: readonly SuiteScenario[];
  readonly worldParameters?: object;
  readonly earlier?: EarlierFolder;
  readonly warnings: readonly string[];
  /** These three are empty in a simulated run that needs none. */
  readonly rehearsals: readonly Rehearsal[];
  /** One for each entry of `plan`. */
  readonly forecasts: readonly Forecast[];
  readonly quick?: QuickPlan;
}

function checkFlags({ balance, shard, rerun }: RunOptions): void {
  if (balance && shard === undefined) throw new UsageError('--balance needs --shard, such as --shard 2/3 --balance.');
  if (rerun !== undefined && shard !== undefined) {
    throw new UsageError(
      '--shard cannot go with --rerun, whose new folder holds all the scenarios of the old one. Give --rerun the folder of one shard.',
    );
  }
}

/** Of two scenarios with one name, neither is judged early, as a running scenario knows only its name. */
function quickPlanOf(forecasts: readonly Forecast[]): QuickPlan {
  const plan = new Map<string, Forecast['standing']>();
  for (const { scenario, standing } of forecasts) {
    plan.set(quickKey(scenario), plan.has(quickKey(scenario)) ? {} : standing);
  }
  return Object.fromEntries(plan);
}

export async function schedule(
  suite: Suite,
  cases: readonly string[],
  options: RunOptions,
  bench: Bench | undefined,
): Promise<Schedule> {
  checkFlags(options);
  const { tags, name, shard, balance, rerun, repeat = 1 } = options;
  const earlier =
    rerun === undefined
      ? undefined
      : (await import('../../results/earlier-folder.js')).readEarlierFolder(rerun, bench !== undefined);
  let selected = await planRun(suite, { cases, tags, name, shard: balance ? undefined : shard });
  const worldParameters = await loadStepDefinitions(options.import);
  // Without the bench: each shard has its own, and all must come to the same shares.
  if (balance && shard) selected = balancedShard(await forecast(await rehearse(selected)), shard);
  if (selected.length === 0)
    throw new UsageError('Nothing to run: no scenario matches the cases, --tags, --name and --shard.');

  const plan = earlier ? planRerun(earlier, selected, repeat) : repeated(selected, repeat);
  const warnings = distinct(
    (earlier ? orphansOf(earlier, suite.scenarios) : []).map(
      (record) =>
        `${titleOf(record)} stays ${record.verdict}: no feature has that scenario now. A lab's own need --features.`,
    ),
  );
  const ids = new Set(plan.map(scenarioIdOf));
  const scenarios = selected.filter(({ id }) => ids.has(id));
  const planned = { plan, worldParameters, earlier, warnings };
  if (!bench && !options.dryRun && !options.quick) {
    await checkBodies(scenarios);
    return { ...planned, rehearsals: [], forecasts: [] };
  }
  const rehearsals = await rehearse(scenarios, bench);
  const forecasts = await forecast(rehearsals, bench);
  const byId = new Map(forecasts.map((each) => [each.scenario.id, each]));
  return {
    ...planned,
    rehearsals,
    forecasts: plan.flatMap((scenario) => byId.get(scenarioIdOf(scenario)) ?? []),
    quick: options.quick ? quickPlanOf(forecasts) : undefined,
  };
}
