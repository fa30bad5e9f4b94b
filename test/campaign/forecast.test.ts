import { expect, it } from 'vitest';
import { roughly, RunProgress } from '../../dist/support/cli/campaign/progress.js';
import { schedule } from '../../dist/support/cli/campaign/schedule.js';
import { balancedShard } from '../../dist/support/runner/campaign/balance.js';
import { forecast, secondsOf } from '../../dist/support/runner/campaign/forecast.js';
import { suite } from '../support/run.js';

it('shares the suite evenly, and in the same way in every shard', async () => {
  const { forecasts, rehearsals } = await schedule(suite, [], { dryRun: true });
  expect(forecasts.filter(({ obstacle, inapplicable }) => obstacle ?? inapplicable)).toEqual([]);
  // A time that chance had a hand in would let a scenario fall between the shards.
  expect((await forecast(rehearsals)).map(({ waiting }) => waiting)).toEqual(forecasts.map(({ waiting }) => waiting));
  const shards = ['1/2', '2/2'].map((shard) => balancedShard(forecasts, shard));
  expect(
    shards
      .flat()
      .map(({ order }) => order)
      .sort((a, b) => a - b),
  ).toEqual(suite.scenarios.map(({ order }) => order));
  const times = shards.map((own) => own.reduce((sum, { order }) => sum + secondsOf(forecasts[order]), 0));
  expect(Math.max(...times) / Math.min(...times)).toBeLessThan(1.05);
});

it('counts the time left down, and learns how long the UE takes to start', () => {
  let now = 0;
  const forecasts = [60, 600, 1200].map((waiting) => ({ waiting, actions: ['start', 'stop'] }));
  const progress = new RunProgress(3, forecasts, () => now);
  progress.started();
  expect(progress.describe()).toBe('1 of 3, about 32 min left');
  now = 180;
  expect(progress.describe()).toBe('1 of 3, about 30 min left');
  progress.finished({ verdict: 'PASS', duration: 180 });
  progress.started();
  now += 60;
  expect(progress.describe()).toBe('2 of 3, about 33 min left');
  expect([40, 9000].map(roughly)).toEqual(['40 s', '2 h 30 min']);
});
