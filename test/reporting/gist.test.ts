import { join } from 'node:path';
import { expect, it } from 'vitest';
import { scratchFolder } from '../support/scratch.js';
import { matrixPage, runInto } from './real-runs.js';
import { allureResults, flatten } from './records.js';

it.each([
  ['11.2', 'shortened to 60 s'],
  ['11.1', 'terminated, rejected'],
  ['OWN-4', 'other UE shortened to 60 s'],
])('the reports of %s say that its NOTIFY reports "%s"', async (id, gist) => {
  const out = join(scratchFolder(), 'run');
  await runInto(out, [id]);
  const page = matrixPage(out);
  expect(page).toMatch(new RegExp(`>NOTIFY: [^<]*${gist}</text>`));
  expect(page).toContain(`${gist}) from the SS`);
  const names = allureResults(out).flatMap((result) => flatten(result.steps).map(({ name }) => name));
  expect(names.join('\n')).toContain(`${gist}) from the SS`);
});
