// A real run against a UE whose headers hold markup, a formula, terminal escapes and the bench's secrets.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { CONTROLS, filesIn, FORMULA, HOSTILE_UE, MARKUP, matrixPage, runInto, SECRETS } from './real-runs.js';
import { allureResults, csvRows, flatten, junit, read, verdicts } from './records.js';

const out = mkdtempSync(join(tmpdir(), 'ims-hostile-'));
let terminal;
beforeAll(async () => {
  ({ stdout: terminal } = await runInto(out, ['11.2', 'H.11.2'], { name: 'without GRUU' }, HOSTILE_UE));
  writeFileSync(join(out, 'traceability.html'), matrixPage(out));
  writeFileSync(join(out, 'terminal.txt'), terminal);
});
afterAll(() => rmSync(out, { recursive: true }));

it('its text reaches every output, as text', () => {
  const { scenarios } = verdicts(out);
  expect(scenarios.map(({ verdict }) => verdict)).toEqual(['FAIL', 'FAIL']);
  const texts = [
    terminal,
    scenarios[0].ue.userAgent,
    junit(out).testsuite[0].testcase[0].failure.message,
    csvRows(out).at(-1)['User-Agent'],
    JSON.stringify(flatten(allureResults(out)[0].steps)),
  ];
  for (const text of texts) expect(text).toContain(`${FORMULA} ${MARKUP}`);
  expect(terminal).toContain('\\x1b]0;title\\x07\\x9b31m\\u202e');
  expect(read(out, 'traceability.html')).toContain('&lt;img src=http');
});

it('no page, diagram or XML file holds its markup', () => {
  const files = filesIn(out).filter((file) => /\.(html|svg|xml)$/.test(file));
  expect(files).toHaveLength(4);
  expect(files.filter((file) => /<img|<\/script|]]>/.test(read(file)))).toEqual([]);
});

it('no cell is a formula', () => {
  const cells = csvRows(out).flatMap((row) => Object.values(row));
  expect(cells.filter((cell) => cell.startsWith(`'${FORMULA}`)).length).toBeGreaterThan(2);
  expect(cells.filter((cell) => /^\s*[=+@-]/.test(cell))).toEqual([]);
});

it('no text file, nor the terminal, holds a control character', () => {
  const texts = filesIn(out).filter((file) => !file.endsWith('.pcapng'));
  expect(texts.filter((file) => CONTROLS.some((control) => read(file).includes(control)))).toEqual([]);
});

it.each(Object.entries(SECRETS))('no file, nor the terminal, holds even half of %s', (_, secret) => {
  const holds = (bytes) =>
    bytes
      .toString('latin1')
      .toLowerCase()
      .includes(secret.slice(0, secret.length / 2).toLowerCase()) ||
    (secret !== SECRETS.password && bytes.includes(Buffer.from(secret, 'hex')));
  expect(filesIn(out).filter((file) => holds(readFileSync(file)))).toEqual([]);
  expect(terminal).toContain('******** ******** ******** ******** end');
});
