import type { SuiteScenario } from '../features/suite.js';
import type { Forecast } from './forecast.js';
import { secondsOf } from './forecast.js';

/** Gives each scenario, the longest first, to the shard that has the least so far. Returns one shard, in order. */
export function balancedShard(forecasts: readonly Forecast[], shard: string): SuiteScenario[] {
  const [index = 1, total = 1] = shard.split('/').map(Number);
  const loads = Array<number>(Math.min(total, forecasts.length)).fill(0);
  const own = new Set<Forecast>();
  const weightOf = (forecast: Forecast): number => 1 + Math.round(secondsOf(forecast));
  for (const forecast of forecasts.toSorted((a, b) => weightOf(b) - weightOf(a))) {
    const least = Math.min(...loads);
    const lightest = loads.indexOf(least);
    loads[lightest] = least + weightOf(forecast);
    if (lightest === index - 1) own.add(forecast);
  }
  return forecasts.filter((forecast) => own.has(forecast)).map(({ scenario }) => scenario);
}
