// Real runs of the `run` command in this process, and a UE that sends what no report may obey or show.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { run } from '../../dist/support/cli/run.js';
import { ReferenceUe } from '../../dist/support/reference-ue/index.js';
import { REQUIREMENTS } from '../../dist/support/conformance/requirements/index.js';
import { buildMatrix } from '../../dist/support/reporting/traceability/matrix.js';
import { renderTestReport } from '../../dist/support/reporting/test-report/document.js';
import { sealOf } from '../../dist/support/results/seal.js';
import { mergeFolders } from '../../dist/support/results/merge.js';
import { renderTraceabilityHtml } from '../../dist/support/reporting/traceability/html.js';

export async function runInto(out, cases, options = {}, simulation = undefined) {
  let stdout = '';
  const status = await run(cases, { out, html: false, ...options }, { write: (text) => (stdout += text) }, simulation);
  return { status, stdout };
}

/** The traceability page of a folder, without the seconds that Allure's page takes. */
export function matrixPage(folder) {
  const report = mergeFolders([folder]);
  return renderTraceabilityHtml(report, buildMatrix(report, REQUIREMENTS));
}

/** The same for the test report. */
export const testReportPage = (folder) => renderTestReport(mergeFolders([folder]), sealOf(folder));

export const filesIn = (folder) =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name));

/** The keys are test set 1 of TS 35.207, which the reference UE has. */
export const SECRETS = {
  k: '465b5ce8b199b49faa5f0a2ee238a6bc',
  op: 'cdc202d5123e20f62b6d676ac72cb318',
  opc: 'cd63cb71954a9f4e48a5994e37a02baf',
  password: 'Correct-Horse-Battery',
};
export const FORMULA = '=1+1';
export const MARKUP =
  '</script></pre>]]><img src=http://ue.invalid/ onerror=document.title=1337> ![i](http://ue.invalid/)';
export const CONTROLS = ['\x1b', '\x07', '\x9b', '\u202e'];
const ECHO = `${SECRETS.k} ${SECRETS.op.toUpperCase()} ${SECRETS.opc} ${SECRETS.password}`;
export const HOSTILE = `${FORMULA} ${MARKUP} \x1b[2J\x1b]0;title\x07\x9b31m\u202e ${ECHO} end`;

/** Puts the text into User-Agent, into the Supported of a refresh, which then fails, and into each reason phrase. */
function outgoing(message) {
  const { startLine, headers } = message.draft;
  const names = message.occasion === 'refresh' ? ['User-Agent', 'Supported'] : ['User-Agent'];
  const draft = {
    ...message.draft,
    startLine: startLine.replace(/^(SIP\/2.0 200) .*/, `$1 <img src=x> ${ECHO}`),
    headers: headers.map(([name, value]) => [name, names.includes(name) ? HOSTILE : value]),
  };
  return { ...message, draft };
}

export const HOSTILE_UE = {
  ue: ({ link, clock, settings }) => new ReferenceUe(link, clock, settings, { outgoing }),
  bench: (bench) => ({
    ...bench,
    ue: { ...bench.ue, password: SECRETS.password, aka: { ...bench.ue.aka, op: Buffer.from(SECRETS.op, 'hex') } },
  }),
  // TCP cuts each key in two. Wireshark needs the start line in one piece.
  conditions: { segments: (length) => [100, ...Array(Math.ceil(length / 25)).fill(25)] },
};
