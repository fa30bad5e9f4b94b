// The flags of a campaign, as QA uses them.
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { command, launch, loopbackBench, UE_COMMAND, verdictsIn } from '../support/command.js';
import { scratchFolder } from '../support/scratch.js';

const LATE = ['--fault', 'late-refresh'];
const RELEASED = resolve('test/fixtures/format-1');

function lab() {
  const cwd = scratchFolder();
  return {
    cwd,
    ims: (...args) => command(args, cwd),
    run: (out, ...args) => command(['run', ...args, '--no-html', '--out', out], cwd),
    results: (out) => verdictsIn(join(cwd, out)),
    gist: (out) => verdictsIn(join(cwd, out)).map((result) => `${result.case} ${result.verdict}`),
    read: (path) => readFileSync(join(cwd, path), 'utf8'),
  };
}

describe('--dry-run', () => {
  it("plans with the bench's settings, and neither binds a port nor starts the UE", async () => {
    const { cwd, ims } = lab();
    const ue = { security: 'ims-aka', control: { start: 'touch started' } };
    const bench = await loopbackBench(cwd, { ue, timing: { scale: 2 } });
    const socket = createSocket('udp4').bind(bench.ss.port, '127.0.0.1');
    onTestFinished(() => void socket.close());
    await once(socket, 'listening');
    const { status, stdout } = await ims('run', '8.2', 'OWN-8', '--bench', bench.file, '--dry-run', '--repeat', '2');
    expect(status).toBe(0);
    // Twice 60 + 600 + 1200 s at twice the speed, and four starts.
    expect(stdout).toMatch(/ 31 min {2}8\.2 .*, 2 times\n/);
    expect(stdout).toContain('4 scenarios to run, and 2 not applicable: about 32 min');
    expect(stdout).toMatch(/ue\.security does not list giba\.\n +OWN-8 +The UE de-registers under GIBA/);
    expect(stdout).toContain('asked:\n     2 times  Make the UE de-register.\n\n');
    expect(readdirSync(cwd)).toEqual(['bench.json']);
  });
});

describe('--repeat', () => {
  it('gives each repetition a result, and points out verdicts that differ', async () => {
    const { cwd, run, results, read, gist } = lab();
    const start = `if mkdir first; then ${UE_COMMAND} --fault short-expiry; else ${UE_COMMAND}; fi`;
    const { file } = await loopbackBench(cwd, { ue: { control: { start } } });
    const selection = ['8.1', '--name', 'HMAC-MD5-96', '--bench', file];
    const { status, stdout } = await run('a', ...selection, '--repeat', '2');
    expect([status, gist('a')]).toEqual([1, ['8.1 FAIL', '8.1 PASS']]);
    expect(stdout).toMatch(/\(repetition 2 of 2\) {2}\[2 of 2, about \d+ s left\]/);
    expect(results('a').filter(({ captures }) => captures.length > 0)).toHaveLength(2);
    for (const text of [stdout, ...['verdicts.json', 'junit.xml', 'traceability.csv'].map((name) => read(`a/${name}`))])
      expect(text).toContain('differ between its repetitions: 1 FAIL, 1 PASS.');

    expect((await run('b', '--rerun', 'a', '--bench', file)).status).toBe(0);
    expect(results('b')).toMatchObject([
      { repetition: { number: 1 }, attempts: [{ verdict: 'FAIL' }] },
      { repetition: { number: 2 }, kept: true },
    ]);
  });

  it('works in parallel workers, and with --quick', async () => {
    const { run, results } = lab();
    expect((await run('a', '8.2', '--repeat', '3', '--parallel', '2', '--quick', ...LATE)).status).toBe(1);
    expect(results('a').map(({ repetition, cutShort }) => [repetition.number, cutShort])).toEqual(
      [1, 2, 3].map((number) => [number, true]),
    );
  });
});

describe('--rerun', () => {
  it('replaces only what was FAIL and is selected, and keeps every attempt', async () => {
    const { cwd, run, ims, results, gist, read } = lab();
    await run('a', '8.2', '9.2', 'OWN-5', '--name', 'UE re-', ...LATE, '--about', 'firmware=1');
    await run('b', '9.2');
    await ims('report', 'a', 'b', '--out', 'ab', '--no-html');
    const before = gist('ab');
    expect(before).toEqual(['8.2 FAIL', '9.2 PASS', 'OWN-5 FAIL', 'OWN-5 FAIL', 'OWN-5 FAIL']);

    expect((await run('c', '8.2', '--rerun', 'ab', '--about', 'firmware=2')).status).toBe(1);
    expect(gist('c')).toEqual(before.with(0, '8.2 PASS'));
    await run('d', '--rerun', 'c', '--fault', 'never-refreshes');
    const { status, stdout } = await run('e', '--rerun', 'd');
    expect([status, stdout]).toEqual([
      0,
      expect.stringContaining('The firmware differs between the attempts: "1", "2"'),
    ]);
    const [refresh, resynchronisation, shortened] = results('e');
    expect(refresh).toMatchObject({ kept: true, attempts: [{ verdict: 'FAIL', firmware: '1' }] });
    expect(shortened.attempts.map(({ verdict }) => verdict)).toEqual(['FAIL', 'FAIL']);
    expect(read('e/junit.xml')).toMatch(/Earlier attempt: FAIL on .* firmware 1/);
    const [capture] = resynchronisation.captures;
    expect(readFileSync(join(cwd, 'e', capture))).toEqual(readFileSync(join(cwd, 'b', capture)));

    const written = read('e/verdicts.json');
    await ims('report', 'e', '--no-html');
    expect(JSON.parse(read('e/verdicts.json'))).toEqual(JSON.parse(written));
    expect((await run('f', '--rerun', 'e')).status).toBe(0);
    expect(results('f').map(({ kept }) => kept)).toEqual(before.map(() => true));
  });

  it('keeps the FAIL of a feature that has gone, and warns of one that was edited', async () => {
    const { cwd, run, gist } = lab();
    mkdirSync(join(cwd, 'own'));
    const name = readdirSync('features/3gpp').find((each) => each.startsWith('8.2'));
    const feature = readFileSync(join('features/3gpp', name), 'utf8').replace('@case:8.2', '@case:LAB');
    writeFileSync(join(cwd, 'own/LAB.feature'), feature);
    await run('a', '9.2', 'LAB', '--features', 'own', ...LATE);
    expect(await run('b', '--rerun', 'a')).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/LAB .* stays FAIL: no feature has/),
    });
    expect(gist('b')).toEqual(['9.2 PASS', 'LAB FAIL']);

    writeFileSync(join(cwd, 'own/LAB.feature'), feature.replace(/\n +And the REGISTER[^\n]*came over[^\n]*/, ''));
    const { stdout } = await run('c', '--rerun', 'b', '--features', 'own');
    expect(stdout).toMatch(/Warning: The steps of LAB .* have changed since an earlier attempt/);
  });

  it('loses no result to SIGKILL or SIGINT, and finishes the campaign', async () => {
    const { cwd, run, gist, results } = lab();
    const benchWith = async (start) => ['--bench', (await loopbackBench(cwd, { ue: { control: { start } } })).file];
    // The UE of the second scenario stays off, so the run waits there. The first has ended by then.
    const once = await benchWith(`if mkdir first; then ${UE_COMMAND} --fault short-expiry; fi`);
    const killed = launch(['run', '8.1', ...once, '--out', 'a'], cwd);
    await killed.shown('waiting, at most', '[2 of 2');
    killed.child.kill('SIGKILL');
    await killed.ended;

    const interrupted = launch(['run', '--rerun', 'a', ...once, '--out', 'b', '--no-html'], cwd);
    await interrupted.shown('waiting, at most');
    interrupted.child.kill('SIGINT');
    expect([(await interrupted.ended).status, gist('b')]).toEqual([1, ['8.1 FAIL', '8.1 INCONC']]);
    expect(results('b')[0].captures).not.toEqual([]);

    expect(await run('c', '--rerun', 'b')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('Give --bench again'),
    });
    expect((await run('c', '--rerun', 'b', ...(await benchWith(UE_COMMAND)))).status).toBe(0);
    expect(results('c').map(({ attempts }) => attempts?.map(({ verdict }) => verdict))).toEqual([['FAIL'], undefined]);
  });

  it('keeps a FAIL until its first repetition has finished, when --repeat is new', async () => {
    const { cwd, run, gist, results } = lab();
    const benchWith = async (start) => ['--bench', (await loopbackBench(cwd, { ue: { control: { start } } })).file];
    await run('a', '8.1', '--name', 'HMAC-MD5-96', ...(await benchWith(`${UE_COMMAND} --fault short-expiry`)));
    const silent = await benchWith('true');
    const interrupted = launch(['run', '--rerun', 'a', '--repeat', '2', ...silent, '--out', 'b', '--no-html'], cwd);
    await interrupted.shown('waiting, at most');
    interrupted.child.kill('SIGINT');
    expect([(await interrupted.ended).status, gist('b')]).toEqual([1, ['8.1 FAIL', '8.1 INCONC']]);
    expect(results('b')[0]).toMatchObject({ kept: true, repetition: { number: 1, of: 2 } });
    expect(results('b')[0].captures).not.toEqual([]);
  });

  it('refuses what would mix or hide results', async () => {
    const { cwd, run, ims } = lab();
    await Promise.all([run('a', '9.2'), run('b', '9.2'), run('r', '9.2', '--repeat', '2')]);
    await Promise.all(['b', 'r'].map((other) => ims('report', 'a', other, '--out', `a${other}`, '--no-html')));
    const { file } = await loopbackBench(cwd);
    const refusals = [
      [['--rerun', 'ab'], 'the same scenario from several runs'],
      [['--rerun', 'ar'], 'the same scenario from several runs'],
      [['--rerun', 'a', '--bench', file], 'passes of the reference UE'],
      [['--rerun', 'a', '8.2'], 'no scenario of a matches'],
      [['--rerun', 'a', '--shard', '1/2'], '--shard cannot go with --rerun'],
      [['--balance'], '--balance needs --shard'],
      [['--history', 'h'], '--history cannot go with --no-html'],
    ];
    for (const [args, text] of refusals) {
      expect(await run('c', ...args)).toMatchObject({ status: 2, stderr: expect.stringContaining(text) });
    }
    expect(existsSync(join(cwd, 'c'))).toBe(false);
  });
});

it('warns when shards with and without --balance are merged, as scenarios fall between them', async () => {
  const { run, ims } = lab();
  const shard = (out, ...args) => run(out, '8.1', '8.2', '9.2', '--shard', ...args);
  await Promise.all([shard('a', '1/2', '--balance'), shard('b', '2/2', '--balance'), shard('c', '2/2')]);
  const [whole, mixed] = await Promise.all(
    ['b', 'c'].map((other) => ims('report', 'a', other, '--out', `a${other}`, '--no-html')),
  );
  expect(whole.stdout).not.toContain('incomplete');
  expect(mixed.stdout).toContain('are incomplete: they hold only shard 1/2 with --balance.');
});

it('continues and compares a folder of version 0.1.0', async () => {
  const { cwd, run, ims, results } = lab();
  cpSync(RELEASED, join(cwd, 'old'), { recursive: true });
  const [old] = results('old');
  expect(old.verdict).toBe('FAIL');
  expect((await run('new', '--rerun', 'old')).status).toBe(0);
  expect(results('new')).toMatchObject([
    { id: old.id, verdict: 'PASS', attempts: [{ verdict: 'FAIL', reason: old.reason }] },
  ]);
  const [better, worse] = await Promise.all([ims('compare', 'old', 'new'), ims('compare', 'new', 'old')]);
  expect([better.status, better.stdout]).toEqual([
    0,
    expect.stringMatching(/Better\n {2}FAIL -> PASS {2}11\.1.*\n +gone/),
  ]);
  expect([worse.status, worse.stdout]).toEqual([1, expect.stringMatching(/Worse\n {2}PASS -> FAIL {2}11\.1.*\n +new/)]);
});

it('counts no attempt for a scenario that a killed run of version 0.1.0 did not reach', async () => {
  const { cwd, run, results, read } = lab();
  cpSync(RELEASED, join(cwd, 'old'), { recursive: true });
  const file = `old/scenarios/${results('old')[0].id}.json`;
  const reason = 'The run ended before this scenario had finished.';
  writeFileSync(join(cwd, file), JSON.stringify({ ...JSON.parse(read(file)), verdict: 'INCONC', reason, checks: [] }));
  await run('new', '--rerun', 'old');
  expect(results('new').map(({ verdict, attempts }) => [verdict, attempts])).toEqual([['PASS', undefined]]);
});

it('leaves a file alone that is no history of Allure', async () => {
  const { cwd, ims, read } = lab();
  writeFileSync(join(cwd, 'notes.txt'), 'mine\n');
  const { status, stderr } = await ims('run', '9.2', '--history', 'notes.txt');
  expect([status, stderr]).toEqual([2, expect.stringContaining("notes.txt:1: This is no entry of Allure's history")]);
  expect([read('notes.txt'), readdirSync(cwd)]).toEqual(['mine\n', ['notes.txt']]);
});
