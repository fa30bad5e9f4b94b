import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { editOf, listCases, SHIPPED_FILE } from '../../dist/support/results/shipped.js';
import { readSuite } from '../../dist/support/runner/features/suite.js';
import { runScenarios, scratchFolder, suite } from '../support/run.js';

const { file } = suite.scenarios.find((scenario) => scenario.case === '11.2');
const EDITED = 'edited: the steps differ from those that the suite ships for 11.2';

/** The suite with only a lab's copy of 11.2. */
function copied(edit) {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'copy.feature'), edit(file.text));
  const all = readSuite([folder]);
  return { ...all, scenarios: all.scenarios.filter(({ feature }) => feature.file.endsWith('copy.feature')) };
}

it('lists the features as they are; "node scripts/shipped.js" writes the list again', () => {
  expect(readFileSync(SHIPPED_FILE, 'utf8')).toBe(listCases(suite.scenarios));
});

it.each([
  ['another path', (text) => text, []],
  ['other comments and line ends', (text) => text.replace(/# .*/g, '# ours').replaceAll('\n', '\r\n'), []],
  ['another id', (text) => text.replace('@case:11.2', '@case:LAB').replace('600 seconds', '60 seconds'), []],
  ['a step less', (text) => text.replace(/^ *And the REGISTER of step 3 came .*\n/m, ''), [EDITED]],
  ['the names of its variants swapped', (text) => text.replace('expires, <variant>', 'expires, with GRUU'), [EDITED]],
  ['another name', (text) => text.replace('Scenario Outline: ', 'Scenario Outline: Ours: '), []],
  ['other XML', (text) => text.replaceAll('state="partial"', 'state="full"'), [EDITED]],
])('tells an edit by the steps: %s', (_, edit, deviations) => {
  expect(editOf(copied(edit).scenarios[0])).toEqual(deviations);
});

it('gives the result of an edited scenario that deviation', async () => {
  const from = copied((text) => text.replace('at least 600 seconds', 'at least 700 seconds'));
  const [record] = await runScenarios('11.2', { from, name: 'without GRUU' });
  expect([record.verdict, record.deviations]).toEqual(['PASS', ['reference UE', 'simulated time', EDITED]]);
});
