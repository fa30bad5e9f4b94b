// What users have written or stored against a release must keep working. Add to these fixtures; never take away.
import { cpSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { ALL_CHECKS } from '../../dist/support/conformance/tables/index.js';
import { FAULTS } from '../../dist/support/reference-ue/faults/index.js';
import { command, verdictsIn } from '../support/command.js';
import { scratchFolder, suite } from '../support/run.js';

const released = JSON.parse(readFileSync('test/fixtures/released-names.json', 'utf8'));

it.each([
  ['checks', ALL_CHECKS.map(({ id }) => id)],
  ['faults', FAULTS.map(({ name }) => name)],
  ['phrases', suite.phrases.map(({ pattern }) => pattern)],
  ['tags', suite.scenarios.flatMap(({ tags }) => tags)],
])('the released %s are all still there', (kind, present) => {
  expect(released[kind].length).toBeGreaterThan(0);
  expect(released[kind].filter((name) => !present.includes(name))).toEqual([]);
});

it('a run folder of format 1 opens whole', async () => {
  const folder = scratchFolder();
  cpSync('test/fixtures/format-1', folder, { recursive: true, filter: (path) => !path.endsWith('verdicts.json') });
  expect((await command(['report', '.', '--no-html'], folder)).status).toBe(1);
  // The fixture leaves its capture out.
  const stored = verdictsIn('test/fixtures/format-1').map((scenario) => ({ ...scenario, captures: [] }));
  expect(verdictsIn(folder)).toMatchObject(stored);
});
