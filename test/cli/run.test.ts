import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { FAULTS } from '../../dist/support/reference-ue/faults/index.js';
import { ALL_CHECKS } from '../../dist/support/conformance/tables/index.js';
import { command, loopbackBench, verdictsIn } from '../support/command.js';
import { scratchFolder, suite } from '../support/run.js';

async function run(args, cwd = scratchFolder()) {
  const outcome = await command(['run', ...args, '--no-html', '--out', 'out'], cwd);
  const out = join(cwd, 'out');
  return { ...outcome, out, scenarios: existsSync(join(out, 'verdicts.json')) ? verdictsIn(out) : [] };
}

const LAB_SCENARIO = `Scenario: The UE follows a time of 40 seconds
    Given the UE has registered with GIBA by the generic procedure of Annex C.2a
    When step 1: the SS sends a NOTIFY with partial state, shortening the registration to 40 seconds
    And step 2: the UE answers the NOTIFY with 200 OK
    And step 3: the UE sends a REGISTER 20 seconds before the new expiration time
`;

function labFolder(files, name = 'lab') {
  const cwd = scratchFolder();
  mkdirSync(join(cwd, name));
  for (const [file, content] of Object.entries(files)) writeFileSync(join(cwd, name, file), content);
  return cwd;
}

describe('run', () => {
  it('shows each step, and writes into a new folder under reports/ each time', async () => {
    const cwd = scratchFolder();
    const [first] = await Promise.all([1, 2].map(() => command(['run', '11.2', '--no-html'], cwd)));
    expect(first.status).toBe(0);
    expect(first.stdout).toContain('And step 3: the UE sends a REGISTER to re-register the user 30 seconds before');
    const folders = readdirSync(join(cwd, 'reports')).map((name) => join(cwd, 'reports', name));
    expect(folders).toHaveLength(2);
    expect(folders.filter((folder) => first.stdout.includes(`Reports: ${folder}\n`))).toHaveLength(1);
    for (const folder of folders) expect(verdictsIn(folder).map((scenario) => scenario.case)).toEqual(['11.2', '11.2']);
  });

  it.each([
    ['late-refresh', '8.2', 1, /FAIL +8\.2 .*\n +step 1: expected a REGISTER after 60 s/],
    ['early-refresh', '8.2', 3, /INCONC +8\.2 .*\n +step 1: expected a REGISTER after 60 s, at the earliest 54 s/],
  ])('with the fault %s, %s exits %i and gives the reason', async (fault, caseId, status, reason) => {
    const outcome = await run([caseId, '--fault', fault]);
    expect(outcome.status).toBe(status);
    expect(outcome.stdout).toMatch(reason);
  });

  it('selects by case and tags together', async () => {
    const { scenarios } = await run(['11.1', 'own-1', '8.2', '--tags', '@ts24.229:5.1.1.7 and not @own']);
    expect(scenarios.map((scenario) => scenario.case)).toEqual(['11.1', '11.1']);
  });

  it('gives the same results and captures in parallel', async () => {
    const args = ['11.1', '11.2', '--fault', 'ignores-shortened'];
    const [serial, parallel] = await Promise.all([run(args), run([...args, '--parallel', '2'])]);
    const gist = ({ scenarios, out }) => [
      scenarios.map(({ name, verdict, checks }) => [name, verdict, checks.length]),
      readdirSync(join(out, 'captures')),
    ];
    expect(serial.scenarios.map(({ verdict }) => verdict)).toEqual(['PASS', 'PASS', 'FAIL', 'FAIL']);
    expect([parallel.status, gist(parallel)]).toEqual([1, gist(serial)]);
  });

  it('shares the scenarios among shards without gap or overlap', async () => {
    const shards = await Promise.all(['1/2', '2/2'].map((shard) => run(['8.2', '11.1', '--shard', shard])));
    const names = shards.map(({ scenarios }) => scenarios.map(({ name }) => name));
    expect(names.map(({ length }) => length)).toEqual([2, 1]);
    expect(new Set(names.flat()).size).toBe(3);
  });
});

describe('PATH[:LINE]', () => {
  const OUTLINE = `Feature: F\n${LAB_SCENARIO}${LAB_SCENARIO.replace('Scenario', 'Scenario Outline').replace('40 seconds', '<n>')}
    Examples:\n| n |\n| one |\n| two |`;

  it.each([
    ['lab', ['40 seconds', 'one', 'two']],
    ['lab/a.feature:2', ['40 seconds']],
    ['lab/a.feature:7', ['one', 'two']],
    ['lab/a.feature:2:16', ['40 seconds', 'two']],
  ])('%s', async (path, names) => {
    const { scenarios, status } = await run([path, '8.2'], labFolder({ 'a.feature': OUTLINE }));
    expect([status, scenarios.map(({ name }) => name.replace('The UE follows a time of ', ''))]).toEqual([
      0,
      ['The UE re-registers after 60, 600 and 1200 seconds', ...names],
    ]);
  });

  it('names the lines that there are', async () => {
    const { status, stderr } = await run(['lab/a.feature:3'], labFolder({ 'a.feature': OUTLINE }));
    expect([status, stderr]).toEqual([2, expect.stringContaining('at line 3. It has them at line 2, 7, 15, 16.')]);
  });

  it('yields to a case of the same name', async () => {
    const { scenarios } = await run(['8.2'], labFolder({ 'a.feature': OUTLINE }, '8.2'));
    expect(scenarios.map((scenario) => scenario.case)).toEqual(['8.2']);
  });
});

describe('--features', () => {
  it("adds a lab's cases, from any folder and as Windows saves them", async () => {
    const text = `\ufeff@case:LAB-1\nFeature: Ours\n${LAB_SCENARIO}@case:LAB-2\n${LAB_SCENARIO}`.replaceAll(
      '\n',
      '\r\n',
    );
    const name = 'lab [2] (new)';
    const cwd = labFolder(
      {
        'a.feature': text,
        'untagged.feature': Buffer.from(
          `\ufeffFeature: Other\n${LAB_SCENARIO.replace('40 s', '40\u00a0s').replace('20 s', '20\u00a0s')}`,
          'utf16le',
        ),
      },
      name,
    );
    const { scenarios, status } = await run(['LAB-2', 'untagged', '8.2', '--features', name], cwd);
    expect([status, scenarios.map((scenario) => scenario.case)]).toEqual([0, ['8.2', 'LAB-2', 'untagged']]);
  });

  it.each([
    [{}, /holds no file/],
    [{ 'a.feature': 'Feature: F\nScenario: S\nGiven x\n| a |\n| a | b |' }, /a\.feature:5: .*inconsistent cell count/],
    [{ 'a.feature': 'Feature: F\n' }, /a\.feature holds no scenario/],
    [{ 'a.feature': Buffer.from(`Feature: \xe9\n${LAB_SCENARIO}`, 'latin1') }, /a\.feature:1: .* not UTF-8/],
    [{ 'a.feature': `Feature: F\n- TP1: text [REAUTH-9]\n${LAB_SCENARIO}` }, /cites REAUTH-9.*Did you mean/],
  ])('refuses a wrong folder or file (%#)', async (files, message) => {
    const { status, stderr } = await run(['--features', 'lab'], labFolder(files));
    expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
  });
});

describe('a usage error exits 2 with its cause, and writes nothing', () => {
  it.each([
    [['run', '11.3'], /no test case "11.3". Did you mean "11.\d"/],
    [['run', '--fault', 'late-refrsh'], /Did you mean "late-refresh"/],
    [['run', '--tags', '@none'], /Nothing to run/],
    [['run', '--tags', '@own and'], /--tags: .*could not be parsed/],
    [['run', '--shard', '3/2'], /I from 1 to N/],
    [['run', '--parallel', '0'], /whole number/],
    [['run', '--bench', 'b.yaml', '--parallel', '2'], /one UE holds one registration/],
    [['run', '--bench', 'b.yaml', '--fault', 'late-refresh'], /only the reference UE has faults/],
    [['run', '--bench', 'missing.yaml'], /missing\.yaml/],
    [['run', '--features', 'missing'], /Cannot read the features in missing/],
    [['run', '--out', '/dev/null/out'], /Cannot write to/],
    [['run', 'missing.feature'], /Cannot read the features in missing.feature/],
    [['run', '--import', 'missing.js'], /--import: missing.js does not exist/],
    [['review', '--tags', '@none'], /Nothing to review/],
    [['rum'], /Did you mean run/],
    [['list', 'tests'], /Allowed choices/],
    [['report', 'missing'], /missing/],
    [['doctor'], /--bench/],
    [[], /Usage/],
  ])('%j', async (args, message) => {
    const cwd = scratchFolder();
    const { status, stdout, stderr } = await command(args, cwd);
    expect([status, stdout, stderr]).toEqual([2, '', expect.stringMatching(message)]);
    expect(stderr).not.toMatch(/^\s+at /m);
    expect(readdirSync(cwd)).toEqual([]);
  });

  it("keeps another run's results", async () => {
    const cwd = scratchFolder();
    const { out } = await run(['8.2'], cwd);
    const before = readFileSync(join(out, 'verdicts.json'), 'utf8');
    const again = await run(['11.1'], cwd);
    expect([again.status, again.stderr]).toEqual([2, expect.stringContaining('already holds')]);
    expect(readFileSync(join(out, 'verdicts.json'), 'utf8')).toBe(before);
  });

  it('a bench to which no selected scenario applies', async () => {
    const cwd = scratchFolder();
    const { file } = await loopbackBench(cwd, { ue: { security: 'giba', aka: undefined, password: undefined } });
    const { status, scenarios } = await run(['8.2', '--bench', file], cwd);
    expect([status, scenarios]).toMatchObject([
      2,
      [{ verdict: 'NOT_APPLICABLE', reason: expect.stringContaining('ims-aka') }],
    ]);
  });
});

describe('other commands', () => {
  it.each([
    [[], [...new Set(suite.scenarios.map((scenario) => scenario.case))]],
    [['checks'], ALL_CHECKS.map(({ id }) => id)],
    [['faults'], FAULTS.map(({ name }) => name)],
  ])('list %j begins a line with each id', async (args, ids) => {
    const { status, stdout } = await command(['list', ...args], scratchFolder());
    expect([status, stdout.match(/^\S+/gm)]).toEqual([0, ids]);
  });

  it('list phrases gives each current phrase with its meaning, and no superseded one', async () => {
    const { status, stdout } = await command(['list', 'phrases'], scratchFolder());
    expect(status).toBe(0);
    expect(stdout).toContain(
      'When step {step}: the UE responds to the NOTIFY with 200 OK\n    The SS waits for the response',
    );
    expect(stdout).not.toContain('answers the NOTIFY with');
  });

  it('init writes a private bench file that loads, and never overwrites one', async () => {
    const cwd = scratchFolder();
    expect((await command(['init'], cwd)).status).toBe(0);
    expect(statSync(join(cwd, 'bench.yaml')).mode & 0o777).toBe(0o600);
    const loaded = await command(['run', '--bench', 'bench.yaml', '--tags', '@none'], cwd);
    expect(loaded.stderr).toMatch(/^Nothing to run/);
    writeFileSync(join(cwd, 'bench.yaml'), 'mine');
    expect(await command(['init'], cwd)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('exists already'),
    });
    expect(readFileSync(join(cwd, 'bench.yaml'), 'utf8')).toBe('mine');
  });
});
