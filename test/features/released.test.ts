// What users have written or stored against a release must keep working. Add to these fixtures; never take away.
import { cpSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, it } from 'vitest';
import { ALL_CHECKS } from '../../dist/support/conformance/tables/index.js';
import { FAULTS } from '../../dist/support/reference-ue/faults/index.js';
import { stepDefinitions } from '../../dist/support/runner/cucumber/definitions.js';
import { command, verdictsIn } from '../support/command.js';
import { scratchFolder, suite } from '../support/run.js';

const released = JSON.parse(readFileSync('test/fixtures/released-names.json', 'utf8'));

const definitions = await stepDefinitions();
const SAMPLES = {
  ...{ security: 'GIBA', annex: 'C.2a', algorithm: 'HMAC-MD5-96', state: 'full', message: 'REGISTER' },
  ...{ sent: 'NOTIFY', associations: 'old or the new', table: 'generic_re_REGISTER' },
};

it.each([
  ['checks', ALL_CHECKS.map(({ id }) => id)],
  ['faults', FAULTS.map(({ name }) => name)],
  ['tags', suite.scenarios.flatMap(({ tags }) => tags)],
])('the released %s are all still there', (kind, present) => {
  expect(released[kind].length).toBeGreaterThan(0);
  expect(released[kind].filter((name) => !present.includes(name))).toEqual([]);
});

it("the released features, which use every released phrase, pass as a lab's own", async () => {
  const cwd = scratchFolder();
  const { status } = await command(['run', resolve('test/fixtures/released-features'), '--no-html', '--out', '.'], cwd);
  expect([status, verdictsIn(cwd).map(({ verdict }) => verdict)]).toEqual([0, Array(35).fill('PASS')]);
});

it.each(released.phrases)('"%s" matches one step definition', (pattern) => {
  const forms = [pattern.replace(/\(.*?\)/g, ''), pattern.replace(/[()]/g, '')];
  for (const form of forms) {
    const text = form.replace(/\{(\w+)\}/g, (_, name) => SAMPLES[name] ?? '1');
    expect(definitions.filter(({ expression }) => expression.match(text))).toHaveLength(1);
  }
});

it('a run folder of format 1 opens whole', async () => {
  const folder = scratchFolder();
  cpSync('test/fixtures/format-1', folder, { recursive: true, filter: (path) => !path.endsWith('verdicts.json') });
  expect((await command(['report', '.', '--no-html'], folder)).status).toBe(1);
  // The fixture leaves its capture out.
  const stored = verdictsIn('test/fixtures/format-1').map((scenario) => ({ ...scenario, captures: [] }));
  expect(verdictsIn(folder)).toMatchObject(stored);
});
