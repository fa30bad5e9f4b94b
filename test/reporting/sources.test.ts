import { expect, it } from 'vitest';
import { list } from '../../dist/support/cli/list.js';
import { buildReports } from '../../dist/support/reporting/build-reports.js';
import { suite } from '../support/run.js';
import { matrixPage } from './real-runs.js';
import { allureResults, csvRows, junit, savedRun, scenario, textOf, verdicts } from './records.js';

const TITLES = ['3GPP TS 34.229-1', 'IPv6 Ready', "This suite's own, not official", "The lab's own"];

it('gives the source and the call in every report, by the shipped case and not by what a tag claims', async () => {
  const folder = savedRun(
    [['11.2'], ['UE-RG-B-3-AKA', '@call'], ['OWN-1', '@3gpp'], ['12.1', '@3gpp']].map(([id, ...tags], order) =>
      scenario({ id, order, case: id, tags: [`@case:${id}`, ...tags], feature: { ...scenario().feature, name: id } }),
    ),
  );
  await buildReports([folder], { html: false });
  expect(verdicts(folder).scenarios.map(({ source, call }) => [source, call])).toEqual([
    ['3gpp', false],
    ['ipv6-ready', true],
    ['own', false],
    ['lab', false],
  ]);
  const withCall = 'UE-RG-B-3-AKA (needs a call)';
  const rows = csvRows(folder).slice(-4);
  expect([rows.map(({ Source }) => Source), rows[1]['Test case']]).toEqual([TITLES, withCall]);
  const suites = junit(folder).testsuite;
  expect([suites.map(({ properties }) => properties.property[0].value), suites[1].name]).toEqual([TITLES, withCall]);
  const labels = allureResults(folder).flatMap((result) => result.labels);
  const values = (name) => labels.filter((label) => label.name === name).map(({ value }) => value);
  expect(values('parentSuite').sort()).toEqual(TITLES.toSorted());
  expect(values('suite')).toContain(withCall);
  expect(textOf(matrixPage(folder))).toMatch(/^IPv6 Ready\nVerdict.*\nPASS \| UE-RG-B-3-AKA .* needs a call/m);
});

it('lists each case under its source, and marks those with a call', async () => {
  const lines = [];
  await list('cases', {}, (line) => lines.push(line));
  const groups = lines.join('\n').split(/^ +== (.*) ==$/m);
  for (const { case: id, tags } of suite.scenarios) {
    const title = TITLES[['@3gpp', '@ipv6-ready', '@own'].findIndex((tag) => tags.includes(tag))];
    const line = groups[groups.indexOf(title) + 1].split('\n').find((each) => each.startsWith(`${id} `));
    expect(line.endsWith('(needs a call)'), id).toBe(tags.includes('@call'));
  }
});

it('makes IPv6 the first initial condition of each IPv6 Ready scenario', () => {
  const official = suite.scenarios.filter(({ tags }) => tags.includes('@ipv6-ready'));
  expect(official.length).toBeGreaterThan(0);
  for (const { id, steps } of official) expect(steps[0].text, id).toMatch(/^the UE has an IPv6 address/);
});
