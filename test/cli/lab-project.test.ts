// A lab's own features and code, and what they must not break.
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { UeMessage } from '../../dist/support/runner/scenario/ue-message.js';
import { command, loopbackBench, verdictsIn } from '../support/command.js';
import { cucumber, project } from '../support/project.js';
import { parse } from '../sip/messages.js';

const feature = (condition = 'A1', more = '') => `Feature: Lab
  Scenario: S
    When step 1: the UE is switched on and sends its first REGISTER
    Then the REGISTER of step 1 matches default message A.1.1, condition ${condition}
    ${more}`;
const code = (text) => `import * as cucumber from '@cucumber/cucumber'; ${text}`;
const run = (cwd, ...args) => command(['run', ...args, '--out', 'out', '--no-html'], cwd);
const verdicts = (cwd) => verdictsIn(join(cwd, 'out')).map(({ verdict }) => verdict);

describe('a scenario that names no mechanism', () => {
  const gibaOnly = { 'lab.feature': feature('A3') };

  it.each([
    [['giba', 'ims-aka'], 0, /^$/],
    [['ims-aka', 'giba'], 2, /lab.feature:4: .* does not fall under/],
  ])('is rehearsed with the first of %j', async (security, expected, error) => {
    const cwd = project(gibaOnly);
    const { file } = await loopbackBench(cwd, { ue: { security } });
    const { status, stderr } = await run(cwd, 'features', '--bench', file);
    expect([status, stderr]).toEqual([expected, expect.stringMatching(error)]);
  });

  it('is reviewed if any mechanism fits', async () => {
    expect(await command(['review', 'features'], project(gibaOnly))).toMatchObject({ status: 0, stderr: '' });
  });

  it('is refused with the slip of the mechanism that gets furthest', async () => {
    const cwd = project({
      'lab.feature': feature('A3', 'And the REGISTER of step 7 came without security associations'),
    });
    const { status, stderr } = await command(['review', 'features'], cwd);
    expect([status, stderr]).toEqual([2, expect.stringMatching(/1 error:\n.*lab.feature:5: .* in step 7/)]);
  });
});

describe("the manual's step", () => {
  const manual = readFileSync('docs/writing-a-scenario.md', 'utf8');
  const [, steps, lab] = /```js\n([^]*?)```\s*```gherkin\n([^]*?)```/.exec(manual);

  it.each([
    ['User-Agent', 'PASS'],
    ['Absent-Header', 'FAIL'],
  ])('on %s is %s', async (name, verdict) => {
    const cwd = project({ 'steps.mjs': steps.replace('User-Agent', name), 'lab.feature': lab });
    await run(cwd, 'features');
    expect(verdicts(cwd)).toEqual([verdict]);
  });
});

it("a lab's step gets no control character from the UE", () => {
  const message = parse('OPTIONS sip:a@b SIP/2.0\r\nSubject: a\x1b[2J, b\x9b\r\n\r\nc\x07\rd\ne');
  const seen = new UeMessage(undefined, { subject: { message } }, { text: (text) => text });
  expect(seen.header('Subject')).toBe('a\\x1b[2J, b\\x9b');
  expect(seen.headerList('Subject')).toEqual(['a\\x1b[2J', 'b\\x9b']);
  expect(seen.text).toBe('OPTIONS sip:a@b SIP/2.0\r\nSubject: a\\x1b[2J, b\\x9b\r\n\r\nc\\x07\\x0dd\ne');
});

describe("a lab's default timeout", () => {
  const files = (more?) => ({
    'lab.feature': feature('A1', more),
    'own.mjs': code("cucumber.setDefaultTimeout(1); cucumber.Then('it hangs', () => new Promise(() => {}));"),
  });

  it('cuts no step or hook of the suite', async () => {
    const cwd = project(files());
    const { file } = await loopbackBench(cwd);
    const { status } = await cucumber(cwd, ['features'], { bench: file, out: 'out' });
    expect([status, verdicts(cwd)]).toEqual([0, ['PASS']]);
  });

  it('cuts its own step', async () => {
    const { status, stdout } = await run(project(files('And it hangs')), 'features');
    expect([status, stdout]).toEqual([3, expect.stringMatching(/"it hangs" could not run: function timed out/)]);
  });
});

it("a lab's own World is refused", async () => {
  const cwd = project({ 'lab.feature': feature(), 'own.mjs': code('cucumber.setWorldConstructor(class {});') });
  const stderr = expect.stringContaining("setWorldConstructor has replaced the suite's World");
  expect(await Promise.all([run(cwd, 'features'), cucumber(cwd, ['features'])])).toMatchObject([
    { status: 2, stderr },
    { status: 1, stderr },
  ]);
});

it('drafts that cucumber-js has not selected stop nothing', async () => {
  const cwd = project({
    'lab.feature': feature(),
    'empty.feature': '',
    'bare.feature': 'Feature: To do',
    'notes.feature': 'no Gherkin',
    'latin.feature': Buffer.from('Feature: caf\xe9', 'latin1'),
    'cites.feature': feature().replace('\n', '\n  TP1: To do. [NONE-1]\n'),
  });
  symlinkSync('gone', join(cwd, 'features/link.feature'));
  const { status } = await cucumber(cwd, ['features/lab.feature'], { out: 'out' });
  expect([status, verdicts(cwd)]).toEqual([0, ['PASS']]);
});

it.each(['p{a,b}/x.feature', 'p\\q/x.feature', 'p/{1..2}\\x.feature'])(
  'run takes the path %s as it is',
  async (path) => {
    const cwd = project();
    for (const [name, text] of [
      [path, feature()],
      [path.replace(/[{\\]/g, '_'), 'no Gherkin'],
    ]) {
      mkdirSync(join(cwd, dirname(name)), { recursive: true });
      writeFileSync(join(cwd, name), text);
    }
    const { status } = await run(cwd, path, '--tags', 'not @x');
    expect([status, verdicts(cwd)]).toEqual([0, ['PASS']]);
  },
);
