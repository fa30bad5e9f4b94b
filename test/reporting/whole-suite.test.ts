// The reports of all features against the reference UE, run at once and in shards.
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { review as reviewOf } from '../../dist/support/cli/review.js';
import { REQUIREMENTS } from '../../dist/support/conformance/requirements/index.js';
import { command } from '../support/command.js';
import { suite } from '../support/run.js';
import { matrixPage, runInto } from './real-runs.js';
import { allureResults, csvRows, flatten, junit, read, scratchFolder, verdicts } from './records.js';

const whole = mkdtempSync(join(tmpdir(), 'ims-whole-'));
let page, review, rows;
beforeAll(async () => {
  expect((await runInto(whole, [])).status).toBe(0);
  [page, review, rows] = [matrixPage(whole), await reviewOf([], {}), csvRows(whole)];
});
afterAll(() => rmSync(whole, { recursive: true }));

it.each(['8.2.2', '11.1.2', '11.2.2'])('each requirement quoted in %s is exercised, or has a reason', (source) => {
  const quoted = REQUIREMENTS.filter(({ quotedIn }) => quotedIn === source);
  expect(quoted.length).toBeGreaterThan(2);
  for (const { id, unobservable } of quoted) {
    const own = rows.filter((row) => row.Requirement === id);
    const line = new RegExp(`<tr id="requirement:${id}"[^>]*>.*?</tr>`, 's').exec(page)[0];
    const coverage = unobservable ? 'not observable' : 'passed';
    expect(new Set(own.map((row) => row.Coverage)), id).toEqual(new Set([coverage]));
    expect(line).toContain(`>${coverage}</span>`);
    if (unobservable) expect([own[0].Remark, line]).toEqual([unobservable, expect.stringContaining(unobservable)]);
    else
      expect(
        own.some((row) => row.Check && row['Test purpose'] !== 'preamble'),
        id,
      ).toBe(true);
  }
});

it('no requirement on a security agreement or a challenge is missed under a mechanism that has none', () => {
  const lacking = (subject, mechanism) =>
    new Set(
      rows
        .filter(
          (row) =>
            subject.test(row['Requirement text']) && new RegExp(`not under.* ${mechanism}`).test(row['Shown in part']),
        )
        .map((row) => row.Requirement),
    );
  expect(lacking(/security associations|Security-(Client|Verify)|wrong MAC|SQN/, 'sip-digest')).toEqual(new Set());
  expect(lacking(/challenge/, 'giba')).toEqual(new Set());
});

it('every link within the matrix and the review document has exactly one target', () => {
  for (const html of [page, review]) {
    const ids = html.match(/(?<= id=")[^"]+/g);
    const targets = new Set(ids);
    expect(targets.size).toBe(ids.length);
    expect(html.match(/(?<= href="#)[^"]+/g).filter((id) => !targets.has(id))).toEqual([]);
  }
});

it('Allure has every check and every message of a step, each in a file of its own', () => {
  const steps = allureResults(whole).flatMap((result) => flatten(result.steps));
  const checks = verdicts(whole).scenarios.flatMap((scenario) => scenario.checks.map(({ id }) => id));
  const shown = steps.flatMap(({ parameters }) =>
    parameters.flatMap(({ name, value }) => (name === 'Check' ? value : [])),
  );
  expect(shown.sort()).toEqual(checks.sort());
  const sources = steps.flatMap(({ attachments }) => attachments.map(({ source }) => source));
  expect(new Set(sources).size).toBe(sources.length);
  expect(sources.filter((source) => !existsSync(join(whole, 'allure-results', source)))).toEqual([]);
});

it('our own scenarios, and only they, are marked as ours in every output', () => {
  const MARK = /not (a )?3GPP/;
  const ladderOf = ({ attachments }) => read(whole, 'allure-results', attachments[0].source);
  const outputs = {
    verdicts: verdicts(whole).scenarios.map((scenario) => [scenario.case, scenario.own]),
    junit: junit(whole).testsuite.map(({ name }) => [name, MARK.test(name)]),
    csv: rows.filter((row) => row.Verdict).map((row) => [row['Test case'], MARK.test(row['Test case'])]),
    allure: allureResults(whole).flatMap((result) =>
      [result.description, result.labels.find(({ name }) => name === 'suite').value, ladderOf(result)].map((text) => [
        result.fullName,
        MARK.test(text),
      ]),
    ),
    matrix: [...page.matchAll(/<section id="scenario:([^"]+)"[^>]*>(.*?)<\/h3>/gs)].map(([, id, title]) => [
      id,
      MARK.test(title),
    ]),
    review: [...review.matchAll(/<h3 id="scenario:([^"]+)">(.*?)<\/h3>/gs)].map(([, place, title]) => [
      suite.features[Number(place.split(':')[0])].name,
      MARK.test(title),
    ]),
  };
  for (const [output, marks] of Object.entries(outputs)) {
    expect(new Set(marks.map(([, marked]) => marked)), output).toEqual(new Set([true, false]));
    expect(
      marks.filter(([name, marked]) => marked !== name.startsWith('OWN-')),
      output,
    ).toEqual([]);
  }
});

it('shards, merged in any order, give the verdicts and the coverage of one run', async () => {
  const folder = scratchFolder();
  const [one, merged] = [join(folder, 'one'), join(folder, 'merged')];
  const cases = ['8.1', '11.1', '11.2', 'H.11.2', 'OWN-8'];
  const fault = 'answer-in-clear';
  const { status } = await runInto(one, cases, { fault });
  for (const index of ['1', '2', '3']) await runInto(join(folder, index), cases, { fault, shard: `${index}/3` });
  const report = await command(['report', '3', '1', '2', '--no-html', '--out', merged], folder);

  const outcomes = (out) =>
    verdicts(out).scenarios.map(({ id, verdict, bench, captures, checks }) => ({
      ...{ id, verdict, bench, captures },
      checks: checks.map((check) => `${check.step} ${check.id} ${check.result}`),
    }));
  const coverage = (out) => csvRows(out).map((row) => [row.Requirement, row.Coverage, row.Scenario, row.Check].join());
  expect(new Set(outcomes(one).map(({ verdict }) => verdict))).toEqual(new Set(['PASS', 'FAIL', 'INCONC']));
  expect(outcomes(merged)).toEqual(outcomes(one));
  expect(coverage(merged)).toEqual(coverage(one));
  expect([report.status, verdicts(merged).warnings]).toEqual([status, []]);
});
