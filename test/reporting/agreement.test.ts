// Whatever ends a real scenario, every output gives the same verdict and the same reason.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { ReferenceUe } from '../../dist/support/reference-ue/index.js';
import { markup } from '../../support/reporting/markup.js';
import { command, loopbackBench } from '../support/command.js';
import { matrixPage, runInto } from './real-runs.js';
import { allureResults, csvRows, junit, scratchFolder, verdicts } from './records.js';

const SHOWN = {
  PASS: { status: 0, allure: 'passed', elements: [] },
  FAIL: { status: 1, allure: 'failed', elements: ['failure'] },
  INCONC: { status: 3, allure: 'broken', elements: ['error'] },
  NOT_APPLICABLE: { status: 2, allure: 'skipped', elements: ['skipped'] },
};

const UNDEFINED_STEP = `@case:LAB
Feature: LAB A step that no phrase matches

  - TP1: The UE adopts the new expiration time. [REAUTH-1]

  Scenario: All goes well until the last step
    Given the UE has registered with IMS security by the generic procedure of Annex C.2
    When step 1: the SS sends a NOTIFY with partial state, shortening the registration to 60 seconds
    And step 2: the UE answers the NOTIFY with 200 OK
    And step 3: the UE sends a REGISTER 30 seconds before the new expiration time
    Then the UE whistles
`;

const cli = (out, ...args) => command(['run', ...args, '--no-html', '--out', out], scratchFolder());
const of112 = (out, ...args) => cli(out, '11.2', '--name', 'without GRUU', ...args);

async function inapplicable(out) {
  const { file } = await loopbackBench(scratchFolder(), { ue: { security: ['giba'] } });
  return of112(out, '--bench', file);
}

function undefinedStep(out) {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'lab.feature'), UNDEFINED_STEP);
  return cli(out, 'LAB', '--features', folder);
}

function stuckBench(out) {
  class StuckUe extends ReferenceUe {
    stop() {
      super.stop();
      throw new Error('the switch is stuck');
    }
  }
  const ue = ({ link, clock, settings }) => new StuckUe(link, clock, settings);
  return runInto(out, ['11.2'], { name: 'without GRUU' }, { ue });
}

it.each([
  ['a conformant UE', 'PASS', /^$/, 'passed', of112],
  [
    'a UE that is late',
    'FAIL',
    /timing\.shortened\.not-late/,
    'failed',
    (out) => of112(out, '--fault', 'ignores-shortened'),
  ],
  [
    'a fault in the preamble',
    'INCONC',
    /arrival\.subscribe/,
    'not covered',
    (out) => of112(out, '--fault', 'never-subscribes'),
  ],
  ['a bench without IMS AKA', 'NOT_APPLICABLE', /does not list ims-aka/, 'not covered', inapplicable],
  ['an undefined step', 'INCONC', /No step phrase matches "the UE whistles"/, 'incomplete', undefinedStep],
  [
    'a bench that cannot be cleared',
    'INCONC',
    /The SS could not end the scenario: the switch is stuck/,
    'incomplete',
    stuckBench,
  ],
])('%s is %s in every output', async (_, verdict, why, coverage, start) => {
  const out = scratchFolder();
  const { status, stdout } = await start(out);
  const shown = SHOWN[verdict];
  expect(status).toBe(shown.status);

  const { scenarios, summary } = verdicts(out);
  expect(scenarios).toMatchObject([{ verdict, reason: expect.stringMatching(why) }]);
  expect(summary).toEqual({ PASS: 0, FAIL: 0, INCONC: 0, NOT_APPLICABLE: 0, [verdict]: 1 });
  const [reason] = scenarios[0].reason.split('\n');

  // After the steps, in the table and in the total.
  expect(stdout.match(/\b(PASS|FAIL|INCONC|NOT_APPLICABLE)\b/g)).toEqual([verdict, verdict, verdict]);
  expect(stdout).toContain(reason);

  const suites = junit(out);
  const [testcase] = suites.testsuite[0].testcase;
  expect(['failure', 'error', 'skipped'].filter((name) => name in testcase)).toEqual(shown.elements);
  expect(testcase[shown.elements[0]]?.message ?? '').toBe(reason);
  expect([suites.failures, suites.errors].map(Number)).toEqual([summary.FAIL, summary.INCONC]);

  const results = allureResults(out);
  expect(results).toMatchObject([{ status: shown.allure }]);
  expect(results[0].labels).toContainEqual({ name: 'verdict', value: verdict });
  expect(results[0].statusDetails.message ?? '').toContain(reason);

  const rows = csvRows(out);
  expect(new Set(rows.flatMap((row) => row.Verdict || []))).toEqual(new Set([verdict]));
  expect(rows.at(-1).Remark).toContain(reason);
  expect(new Set(rows.flatMap((row) => (row.Requirement === 'REAUTH-1' ? row.Coverage : [])))).toEqual(
    new Set([coverage]),
  );

  const page = matrixPage(out);
  expect(new Set(page.match(/(?<=class="badge )[A-Z_]+/g))).toEqual(new Set([verdict]));
  expect(page).toContain(markup`${reason}`.source);
  expect(/id="requirement:REAUTH-1".*?class="badge \w+">([^<]+)/s.exec(page)[1]).toBe(coverage);
});
