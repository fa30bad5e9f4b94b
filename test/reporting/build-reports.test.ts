import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { buildReports, buildRunReports } from '../../support/reporting/build-reports.js';
import {
  allureResults,
  check,
  csvRows,
  flatten,
  junit,
  message,
  read,
  RUN,
  savedRun,
  scenario,
  scratchFolder,
  verdicts,
} from './records.js';

const merge = async (...folders) => (await buildReports(folders, { out: scratchFolder(), html: false })).out;

describe('the outputs of a run', () => {
  it.each([
    ['PASS', 'passed', []],
    ['FAIL', 'failed', ['failure']],
    ['INCONC', 'broken', ['error']],
    ['NOT_APPLICABLE', 'skipped', ['skipped']],
  ])('show the recorded %s, whatever the checks say', async (verdict, status, elements) => {
    const folder = savedRun([scenario({ verdict, reason: verdict === 'PASS' ? '' : 'because' })]);
    expect((await buildReports([folder], { html: false })).out).toBe(folder);
    expect(verdicts(folder).scenarios).toMatchObject([{ case: '11.2', verdict, deviations: ['simulated time'] }]);
    const [testcase] = junit(folder).testsuite[0].testcase;
    expect(['failure', 'error', 'skipped'].filter((name) => name in testcase)).toEqual(elements);
    expect(allureResults(folder)).toMatchObject([{ status }]);
    expect(new Set(csvRows(folder).flatMap((row) => row.Verdict || []))).toEqual(new Set([verdict]));
    expect(existsSync(join(folder, 'traceability.html'))).toBe(false);
  });

  it('are the same from memory and from disk, and a rebuild leaves nothing stale', async () => {
    const folder = savedRun([scenario()]);
    const snapshot = () => [
      ...['junit.xml', 'traceability.csv'].map((name) => read(folder, name)),
      verdicts(folder),
      allureResults(folder),
      readdirSync(join(folder, 'allure-results')),
    ];
    await buildRunReports(folder, RUN, [scenario()], { html: false });
    const first = snapshot();
    await buildReports([folder], { html: false });
    expect(snapshot()).toEqual(first);
  });

  it('give Allure each check with its values and message, and show no waiver or warning as passed', async () => {
    const checks = [
      check({ result: 'waived', waiver: 'known' }),
      check({ result: 'warn' }),
      check({ description: 'On time', timing: { due: 30, earliest: 27, latest: 33, measured: 30.5 } }),
      check({ description: 'Unclaimed', result: 'fail', stepIndex: 9, message: undefined }),
    ];
    const { out } = await buildReports([savedRun([scenario({ verdict: 'FAIL', checks })])], { html: false });
    const [result] = allureResults(out);
    const steps = flatten(result.steps);
    const named = (start) => steps.find(({ name }) => name.startsWith(start));
    expect(['WAIVED', 'WARNING', 'FAILED: Unclaimed'].map((name) => named(name).status)).toEqual([
      'skipped',
      'skipped',
      'failed',
    ]);
    expect(named('When step 3').name).toContain('measured 30.5 s; due at 30 s, window 27 s to 33 s');
    expect(named('WAIVED').parameters).toEqual(
      expect.arrayContaining([
        { name: 'Expected', value: 'a new spi-c' },
        { name: 'Actual', value: '4098' },
      ]),
    );
    const texts = steps.flatMap((step) => step.attachments).map(({ source }) => read(out, 'allure-results', source));
    expect(texts).toContainEqual(expect.stringContaining('spi-c=4098'));
    expect(result.links).toContainEqual({
      name: 'TS 24.229 5.1.1.5A',
      url: 'https://www.3gpp.org/DynaReport/24229.htm',
    });
  });

  it("keep a UE's markup, formula and terminal escapes as text", async () => {
    const text = '=1+1<img src=x>]]>\x1b[2J\x9b\u202e\0';
    const hostile = scenario({
      verdict: 'FAIL',
      reason: text,
      notes: [text],
      ue: { reference: false, capabilities: [], userAgent: ` ${text}` },
      checks: [check({ result: 'fail', actual: text })],
      messages: [message({ title: text, text })],
    });
    const { out } = await buildReports([savedRun([hostile])], { html: false });
    const attachments = readdirSync(join(out, 'allure-results')).map((name) => join('allure-results', name));
    for (const file of ['verdicts.json', 'junit.xml', 'traceability.csv', ...attachments]) {
      expect(
        ['\x1b', '\x9b', '\u202e', '\0'].filter((control) => read(out, file).includes(control)),
        file,
      ).toEqual([]);
      if (/\.(xml|html|svg)$/.test(file)) expect(read(out, file), file).not.toContain('<img');
    }
    expect(verdicts(out).scenarios[0].checks[0].actual).toBe(text);
    expect(allureResults(out)[0].description).not.toContain('<img');
    expect(read(out, 'traceability.csv')).toMatch(/^\ufeff"Clause"/);
    const cells = csvRows(out)
      .flatMap((row) => Object.values(row))
      .filter((cell) => cell.includes('1+1'));
    expect(cells.length).toBeGreaterThan(2);
    expect(cells.filter((cell) => !cell.startsWith("'="))).toEqual([]);
  });

  it("are all written when Allure's generator fails", async () => {
    const folder = savedRun([scenario()]);
    vi.stubEnv('NODE_OPTIONS', '--require ./no-such-module');
    onTestFinished(() => vi.unstubAllEnvs());
    await expect(buildReports([folder], { html: true })).rejects.toThrow(
      /Allure could not make its page.*other reports/s,
    );
    expect(readdirSync(folder)).toEqual(expect.arrayContaining(['verdicts.json', 'junit.xml', 'traceability.html']));
  });
});

describe('merging', () => {
  const failed = scenario({ verdict: 'FAIL', reason: 'wrong', checks: [check({ result: 'fail' })] });

  it('joins shards as one bench, in the order of the scenarios, and says when one is missing', async () => {
    const first = savedRun([scenario()], { shard: '1/2' });
    const second = savedRun([scenario({ id: '11.2-2', order: 1 })], { shard: '2/2' });
    expect(verdicts(await merge(second, first))).toMatchObject({
      warnings: [],
      scenarios: [
        { id: '11.2-1', bench: 'reference UE' },
        { id: '11.2-2', bench: 'reference UE' },
      ],
    });
    expect(verdicts(await merge(second)).warnings).toEqual([expect.stringContaining('only shard 2/2')]);
  });

  it.each(['a.yaml', 'b.yaml'])('keeps one scenario from a.yaml and from %s as two results', async (bench) => {
    const out = await merge(savedRun([scenario()], { bench: 'a.yaml' }), savedRun([failed], { bench }));
    const { scenarios } = verdicts(out);
    expect(scenarios.map(({ verdict }) => verdict)).toEqual(['PASS', 'FAIL']);
    expect(scenarios.map(({ captures }) => read(out, captures[0]))).toEqual(['a.yaml 11.2-1', `${bench} 11.2-1`]);
    expect(new Set(junit(out).testsuite.map(({ testcase }) => testcase[0].classname)).size).toBe(2);
    expect(new Set(allureResults(out).map(({ parameters }) => JSON.stringify(parameters))).size).toBe(2);
    expect(csvRows(out).flatMap((row) => (row.Requirement === 'R-1' ? row.Coverage : []))).toEqual([
      'passed',
      'failed',
    ]);
  });

  it('counts a run once, and merges a merged folder again', async () => {
    const [a, b] = [savedRun([scenario()], { bench: 'a.yaml' }), savedRun([failed], { bench: 'b.yaml' })];
    const merged = await merge(a, b, `${a}/.`);
    expect((await buildReports([merged], { html: false })).out).toBe(merged);
    expect((await buildReports([b, a], { out: merged, html: false })).scenarios).toHaveLength(2);
    const again = await merge(b, merged);
    expect(verdicts(again).scenarios.map(({ captures }) => read(again, captures[0]))).toEqual([
      'b.yaml 11.2-1',
      'a.yaml 11.2-1',
    ]);
  });

  it('shows that versions and features differ', async () => {
    const out = await merge(savedRun([scenario()]), savedRun([failed], { suiteVersion: '0.2.0', featuresHash: 'cd' }));
    expect(verdicts(out).warnings).toEqual([
      expect.stringContaining('0.1.0, 0.2.0'),
      expect.stringContaining('feature files'),
    ]);
  });

  it("never writes over another run's results", async () => {
    const [a, b] = [savedRun([scenario()]), savedRun([failed])];
    await expect(buildReports([a, b], { out: a, html: false })).rejects.toThrow(/already holds/);
    await expect(buildReports([b], { out: a, html: false })).rejects.toThrow(/already holds/);
    expect(readdirSync(a)).toEqual(['captures', 'run.json', 'scenarios']);
  });
});
