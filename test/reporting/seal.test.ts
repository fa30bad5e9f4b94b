import { createHash } from 'node:crypto';
import { appendFileSync, cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, expect, it } from 'vitest';
import { mergeFolders } from '../../dist/support/results/merge.js';
import { runInto, testReportPage } from './real-runs.js';
import { read, scratchFolder, textOf } from './records.js';

const sha256 = (file) => createHash('sha256').update(readFileSync(file)).digest('hex');
const reportOf = (folder) => textOf(testReportPage(folder));
let folder, record, capture, seal;

beforeEach(async () => {
  folder = scratchFolder();
  await runInto(folder, ['11.2'], { fault: 'answer-on-old-sas' });
  const [id] = readdirSync(join(folder, 'captures'));
  record = join(folder, 'scenarios', `${id}.json`);
  capture = join(folder, 'captures', id, 'wire.pcapng');
  seal = join(folder, 'evidence.sha256');
});

const makePass = () =>
  writeFileSync(record, JSON.stringify({ ...JSON.parse(read(record)), verdict: 'PASS', checks: [] }));

it('lists each record and capture, and the test report gives the SHA-256 of that list', () => {
  const lines = read(seal).trimEnd().split('\n');
  expect(lines).toHaveLength(7);
  for (const [sum, path] of lines.map((line) => line.split('  '))) expect(sha256(join(folder, path))).toBe(sum);
  expect(reportOf(folder)).toContain(`SHA-256 of the evidence: ${sha256(seal)}`);
  expect(reportOf(folder)).not.toMatch(/no longer match|nothing shows/);
});

it.each([
  ['changed', makePass],
  ['removed', () => rmSync(record)],
  ['changed in run.json', () => appendFileSync(join(folder, 'run.json'), ' ')],
])('refuses a folder with a record that was %s, also for a rerun', async (_, change) => {
  change();
  expect(() => mergeFolders([folder])).toThrow(/no longer match evidence.sha256/);
  await expect(runInto(scratchFolder(), [], { rerun: folder })).rejects.toThrow(/no longer match evidence.sha256/);
});

it('refuses a PASS beside a failed check, also without the checksums', () => {
  rmSync(seal);
  writeFileSync(record, JSON.stringify({ ...JSON.parse(read(record)), verdict: 'PASS' }));
  expect(() => mergeFolders([folder])).toThrow(/its verdict is PASS, but the check sa.new did not hold/);
});

it.each([
  ['checksums that are gone', () => (makePass(), rmSync(seal)), /nothing shows that (it is|they were) unchanged/],
  ['a capture that changed', () => appendFileSync(capture, 'x'), /captures no longer match/],
])('tells the signer of %s, and no copy or rerun makes up for it', async (_, change, reservation) => {
  change();
  expect(reportOf(folder)).toMatch(reservation);
  const [copy, rerun, again] = [scratchFolder(), scratchFolder(), scratchFolder()];
  mergeFolders([folder], copy);
  expect(existsSync(join(copy, 'evidence.sha256'))).toBe(false);
  await runInto(rerun, [], { rerun: folder, fault: 'answer-on-old-sas' });
  await runInto(again, [], { rerun });
  expect(reportOf(rerun)).toMatch(reservation);
  expect(reportOf(again)).toMatch(reservation);
});

it('holds for a folder that was moved, merged or rerun', async () => {
  const [moved, merged, rerun] = [scratchFolder(), scratchFolder(), scratchFolder()];
  cpSync(folder, moved, { recursive: true });
  mergeFolders([moved], merged);
  await runInto(rerun, [], { rerun: merged });
  for (const each of [moved, merged, rerun]) expect(reportOf(each)).not.toMatch(/no longer match|nothing shows/);
});
