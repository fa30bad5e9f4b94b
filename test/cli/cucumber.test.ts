// cucumber-js as QA runs it, beside the command.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { describe, expect, it } from 'vitest';
import { command, loopbackBench, verdictsIn } from '../support/command.js';
import { cucumber, project } from '../support/project.js';

const FILE = resolve('features/3gpp/11.2-network-initiated-re-authentication.feature');
const lineOf = (text) => readFileSync(FILE, 'utf8').split(text)[0].split('\n').length;
const ONE = `${FILE}:${lineOf('| without GRUU')}`;
const STEPS = resolve('dist/step-definitions/index.js');

const lab = (last) => ({
  'lab.feature': `Feature: Lab
    Scenario: S
      Given the UE has discovered the P-CSCF and registered for 60 seconds with GIBA by the generic procedure of Annex C.2a
      When step 1: the UE sends a REGISTER 30 seconds after the last 200 OK for REGISTER
      Then ${last}`,
});
const code = (text) => ({
  'own.mjs': `import { After, Before, Then } from '@cucumber/cucumber'; import { expect } from 'expect'; ${text}`,
});
const ownStep = (body) => ({ ...lab('it is ours'), ...code(`Then('it is ours', function () { ${body} });`) });
const hook = (text) => ({
  ...lab('the REGISTER of step 1 matches default message A.1.1, condition A3'),
  ...code(text),
});

const FORMATS = ['junit:junit.xml', 'message:messages', 'html:page.html', 'rerun:@rerun.txt', 'usage:usage.txt'];
const SEVERITY = ['PASSED', 'SKIPPED', 'PENDING', 'UNDEFINED', 'FAILED'];
const worstOf = (text) => SEVERITY.findLast((status) => new RegExp(`"status":"${status}"`).test(text));
const filesIn = (folder) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => !name.startsWith('allure-re'))
    .sort();

it.each([
  ['a conformant UE', 'PASS', 'PASSED', {}],
  ['a late UE', 'FAIL', 'FAILED', { fault: 'late-refresh' }],
  ['an early UE', 'INCONC', 'FAILED', { fault: 'early-refresh' }],
  ['a fault in the preamble', 'INCONC', 'FAILED', { fault: 'short-subscription' }],
  ['a bench without IMS AKA', 'NOT_APPLICABLE', 'SKIPPED', { bench: true }],
  ['an undefined step', 'INCONC', 'UNDEFINED', { files: lab('the UE whistles') }],
  ['a failing After hook', 'INCONC', 'FAILED', { files: hook("After(() => { throw new Error('stuck'); });") }],
  ['a failing Before hook', 'INCONC', 'FAILED', { files: hook("Before(() => { throw new Error('stuck'); });") }],
  ['a hook that skips', 'NOT_APPLICABLE', 'SKIPPED', { files: hook("Before(() => 'skipped');") }],
  [
    "a lab's step that holds",
    'PASS',
    'PASSED',
    { files: ownStep("expect(this.messageOf(1).header('To')).toContain('sip:');") },
  ],
  [
    "a lab's step that does not",
    'FAIL',
    'FAILED',
    { files: ownStep("expect(this.messageOf(1).header('To')).toBe('x');") },
  ],
  ["a lab's step with a bug", 'INCONC', 'FAILED', { files: ownStep('this.messageOf(1).heeder();') }],
  [
    "a lab's step with a matcher error",
    'INCONC',
    'FAILED',
    { files: ownStep("expect(this.messageOf(1).header('X')).toContain('x');") },
  ],
  [
    'a scenario without steps',
    'INCONC',
    'FAILED',
    { files: { ...code('After(() => {});'), 'lab.feature': 'Feature: Lab\n  Scenario: To do' } },
  ],
  ["a lab's step that skips", 'INCONC', 'FAILED', { files: ownStep("return 'skipped';") }],
])('%s is %s, and %s in every formatter', async (_, verdict, status, { files, fault, bench: benched }) => {
  const cwd = project(files);
  const bench = benched && (await loopbackBench(cwd, { ue: { security: 'giba' } })).file;
  const path = files ? 'features' : ONE;
  const options = Object.entries({ fault, bench }).flatMap(([name, value]) => (value ? [`--${name}`, value] : []));
  const [ours, theirs] = await Promise.all([
    command(['run', path, ...options, '--out', 'run', '--no-html'], cwd),
    cucumber(cwd, [path, ...FORMATS.flatMap((format) => ['-f', format])], { fault, bench, out: 'cucumber' }),
  ]);
  const read = (name) => readFileSync(join(cwd, name), 'utf8');
  const red = verdict === 'FAIL' || verdict === 'INCONC';
  expect([ours.status, theirs.status]).toEqual([
    { PASS: 0, FAIL: 1, NOT_APPLICABLE: 2, INCONC: 3 }[verdict],
    Number(red),
  ]);

  const gist = (folder) =>
    verdictsIn(join(cwd, folder)).map(({ id, verdict, reason, deviations, checks }) => [
      verdict,
      id,
      reason,
      deviations,
      checks.map((check) => check.id + check.result),
    ]);
  expect(gist('run').map(([first]) => first)).toEqual([verdict]);
  expect(gist('cucumber')).toEqual(gist('run'));
  const pages = ['test-report.html', 'traceability.html'];
  expect(filesIn(join(cwd, 'cucumber'))).toEqual([...filesIn(join(cwd, 'run')), ...pages].sort());
  expect(JSON.parse(read('cucumber/run.json'))).toEqual({
    ...JSON.parse(read('run/run.json')),
    startedAt: expect.any(String),
  });

  expect(theirs.stdout).toContain(`1 scenario (1 ${status.toLowerCase()})`);
  if (red) expect(theirs.stdout).toMatch(new RegExp(`(Verdict|\\(text/plain\\)): ${verdict}\\n`));
  expect([worstOf(read('messages')), worstOf(/CUCUMBER_MESSAGES = .*/.exec(read('page.html'))[0])]).toEqual([
    status,
    status,
  ]);
  expect(/<(failure|skipped)/.exec(read('junit.xml'))?.[1]).toBe(
    red ? 'failure' : { NOT_APPLICABLE: 'skipped' }[verdict],
  );
  if (verdict !== 'NOT_APPLICABLE') expect(read('@rerun.txt') !== '').toBe(red);
  expect(read('usage.txt')).toContain('the UE responds to the NOTIFY with 200 OK');
});

describe('a FAIL', () => {
  const findings = [/step 10, Via: expected received/, /step 16, Via: expected received/];
  const args = [resolve('features'), '--tags', '@case:UE-RG-B-3-AKA', '-f', 'junit:junit.xml'];

  it.each([
    ['with the configuration', true, []],
    ['in a parallel worker', true, ['--parallel', '2']],
    ['through the released import path alone', false, ['--import', STEPS]],
  ])('names each finding with its step, %s', async (_, configured, more) => {
    const cwd = project({}, configured);
    const { status, stdout } = await cucumber(cwd, [...args, ...more], { fault: 'no-received' });
    expect([status, stdout]).toEqual([1, expect.stringContaining('1 scenario (1 failed)')]);
    const [, failure] = /<failure .*? message="(.*?)"/.exec(readFileSync(join(cwd, 'junit.xml'), 'utf8'));
    for (const text of [/^FAIL/, /The 200 OK of step 10 does not match generic_200-NOTIFY/, ...findings])
      expect(failure).toMatch(text);
    expect(stdout.match(/✖ (Then|And) .*? matches/g) ?? []).toHaveLength(configured ? 2 : 0);
    expect(existsSync(join(cwd, 'reports'))).toBe(configured);
  });
});

describe('selection', () => {
  it.each([
    [[ONE], 1],
    [[`${FILE}:${lineOf('Scenario Outline')}`], 2],
    [['--tags', '@case:11.1 or @case:8.2'], 3],
    [['--name', '^S$'], 1],
  ])('%j takes %i, and a dry run writes nothing', async (args, count) => {
    const cwd = project(lab('the UE sent the 200 OK of step 1'));
    const { status, stdout, stderr } = await cucumber(cwd, [...args, '--dry-run']);
    expect([status, stdout, stderr]).toEqual([0, expect.stringMatching(`${count} scenarios? \\(${count} skipped`), '']);
    expect(existsSync(join(cwd, 'reports'))).toBe(false);
  });

  it('needs no option in the checkout', async () => {
    expect((await cucumber('.', ['--dry-run'])).stdout).toMatch(/^\d+ scenarios \(\d+ skipped\)$/m);
  });
});

it.each([
  [{ bench: 'missing.yaml' }, [], /missing\.yaml/],
  [{ bnech: 'bench.yaml' }, [], /no world parameter "bnech". Did you mean "bench"/],
  [{ fault: 'late-refrsh' }, [], /Did you mean "late-refresh"/],
  [{ bench: 5 }, [], /bench must be a string/],
  [{ bench: 'bench.yaml' }, ['--parallel', '2'], /one UE holds one registration/],
  [{ out: '/dev/null/out' }, [], /Cannot write to/],
])('refuses %j %j', async (parameters, args, cause) => {
  const { status, stdout, stderr } = await cucumber(project(), [ONE, ...args], parameters);
  expect([status, stderr]).toEqual([1, expect.stringMatching(cause)]);
  expect(stdout).not.toContain('passed');
});
