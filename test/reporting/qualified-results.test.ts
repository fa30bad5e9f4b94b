// A result that rests on something a reader would not expect says so wherever its verdict stands.
import { expect, it } from 'vitest';
import { buildReports } from '../../dist/support/reporting/build-reports.js';
import { matrixPage, runInto, testReportPage } from './real-runs.js';
import { check, csvRows, RUN, savedRun, scenario, scratchFolder, textOf, verdicts } from './records.js';

const attempts = [{ verdict: 'FAIL', reason: 'step 3', startedAt: RUN.startedAt, ue: scenario().ue }];

it.each([
  ['Earlier attempt: FAIL on', { attempts }],
  ['Its steps were edited', { deviations: ['edited: the steps differ from those that the suite ships for 11.2'] }],
  ['Waived: sa.new', { checks: [check(), check({ id: 'sa.new', result: 'waived', waiver: 'known' })] }],
  ['Cut short', { verdict: 'FAIL', reason: 'step 3', cutShort: true }],
])('the lists of verdicts in the matrix and the CSV file say "%s"', async (words, changes) => {
  const folder = savedRun([scenario(changes)]);
  await buildReports([folder], { html: false });
  expect(csvRows(folder).at(-1).Remark).toContain(words);
  expect(textOf(matrixPage(folder)).match(/^(PASS|FAIL) \| .*/m)[0]).toContain(words);
});

it.each([
  ['firmware', 'firmware'],
  ['serial', 'serial number'],
])('a merge warns if the runs of one bench differ in %s', async (key, name) => {
  const [one, other, out] = [scratchFolder(), scratchFolder(), scratchFolder()];
  await runInto(one, ['9.1'], { about: { product: 'Phone', [key]: '1' } });
  await runInto(other, ['9.2'], { about: { product: 'Phone', [key]: '2' } });
  await buildReports([one, other], { out, html: false });
  expect(verdicts(out).warnings).toEqual([`The ${name} differs between the runs: "1", "2".`]);
});

it.each(['ports-only', 'none'])('a case that passed with ss.ipsec %s is PASS in part', async (ipsec) => {
  const out = scratchFolder();
  const bench = (own) => ({ ...own, ss: { ...own.ss, ipsec } });
  expect((await runInto(out, ['11.2'], {}, { bench })).status).toBe(0);
  expect(textOf(testReportPage(out))).toMatch(/^11\.2 .* \| PASS in part \|.*without ESP/m);
});
