import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { flood } from '../../scripts/bench/junk.js';
import { launch, loopbackBench, UE_COMMAND } from '../support/command.js';
import { scratchFolder } from '../support/scratch.js';
import { PRIORITY } from './command.js';

it.each([
  ['', 0, 'PASS'],
  ['--fault answer-on-old-sas', 1, 'FAIL'],
])('a flood from another address leaves 11.2 of the UE "%s" as it is', async (fault, status, verdict) => {
  const cwd = scratchFolder();
  // The stop command keeps the SS listening until the whole flood is sent.
  const control = { start: `${UE_COMMAND} ${fault}`, stop: 'until [ -e flooded ]; do sleep 0.1; done' };
  const { file, ss } = await loopbackBench(cwd, { ue: { control } });
  // The kernel drops what the SS does not read in time.
  const run = launch(
    ['run', '11.2', '--name', 'without GRUU', '--bench', file, '--out', 'out', '--no-html'],
    cwd,
    PRIORITY,
  );
  await run.shown('step 3:');
  // It outlasts the 30 seconds of step 3, so that steps 3 to 6 happen in the midst of it.
  onTestFinished(await flood([ss.port, ss.port + 2], 32));
  writeFileSync(join(cwd, 'flooded'), '');

  expect((await run.ended).status).toBe(status);
  const folder = join(cwd, 'out/scenarios');
  const record = JSON.parse(readFileSync(join(folder, readdirSync(folder)[0]), 'utf8'));
  expect(record.verdict).toBe(verdict);
  expect(record.messages.length).toBeLessThan(200);
  expect(parseInt(record.notes.find((note) => note.includes('left out of the log')))).toBeGreaterThan(80_000);
});
