// The campaign of docs/campaign.md, against a UE in another namespace, over ESP.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { realBench, scenariosIn } from './real-bench.js';

it('plans, finds a fault, reruns without it, compares and reports', async ({ onTestFinished }) => {
  const { command, file, folder } = realBench(onTestFinished, { ueOptions: ['--fault', 'answer-on-old-sas'] });
  const [first, second, history] = ['first', 'second', 'history.jsonl'].map((name) => join(folder, name));
  const selection = ['9.2', '11.2', '--bench', file];
  const gist = (out) => scenariosIn(out).map(({ verdict, kept }) => `${verdict}${kept ? ', kept' : ''}`);

  const plan = await command('run', ...selection, '--dry-run');
  expect(plan).toMatchObject({
    status: 0,
    output: expect.stringContaining('2 scenarios to run, and 1 not applicable'),
  });

  const run = await command(
    'run',
    ...selection,
    '--quick',
    '--about',
    'firmware=1.0',
    '--history',
    history,
    '--out',
    first,
  );
  expect([run.status, gist(first)], run.output).toEqual([1, ['PASS', 'FAIL', 'NOT_APPLICABLE']]);
  expect(run.output).toMatch(/waiting, at most \d:\d\d more, for a REGISTER {2}\[2 of 3, about \d+ s left\]/);

  writeFileSync(file, readFileSync(file, 'utf8').replace(" '--fault' 'answer-on-old-sas'", ''));
  const rerun = await command(
    'run',
    '--rerun',
    first,
    '--bench',
    file,
    '--about',
    'firmware=1.1',
    '--history',
    history,
    '--out',
    second,
  );
  expect([rerun.status, gist(second)], rerun.output).toEqual([0, ['PASS, kept', 'PASS', 'NOT_APPLICABLE, kept']]);
  expect(rerun.output).toContain('The firmware differs between the attempts: "1.0", "1.1".');

  expect(await command('compare', first, second)).toMatchObject({
    status: 0,
    output: expect.stringMatching(/FAIL -> PASS {2}11\.2/),
  });
  expect((await command('compare', second, first)).status).toBe(1);
  expect((await command('report', second, '--no-html')).status).toBe(0);

  // Allure has matched each scenario with itself in the earlier build.
  const builds = readFileSync(history, 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line).testResults);
  const trends = Object.keys(builds[0]).map((id) => builds.map((build) => build[id].status).join(' '));
  expect(trends.sort()).toEqual(['failed passed', 'passed passed', 'skipped skipped']);
});
