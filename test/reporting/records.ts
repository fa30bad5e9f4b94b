// Small records for the tests of the reports, and folders that hold them.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { XMLParser } from 'fast-xml-parser';
import { captureFolder, createRunFolder, saveScenario } from '../../support/results/run-folder.js';
import { scratchFolder } from '../support/scratch.js';

export { scratchFolder };

export const RUN = {
  formatVersion: 1,
  suiteVersion: '0.1.0',
  featuresHash: 'ab'.repeat(32),
  startedAt: '2026-01-02T03:04:05.000Z',
  waivers: [],
};

export const check = (changes = {}) => ({
  id: 'register.security-client.spi-c',
  step: '3',
  header: 'Security-Client',
  result: 'pass',
  expected: 'a new spi-c',
  actual: '4098',
  requirements: ['TS 24.229 5.1.1.4.2'],
  requirementIds: ['R-1'],
  description: 'Security-Client offers a new spi-c',
  preamble: false,
  stepIndex: 1,
  message: 2,
  ...changes,
});

export const message = (changes = {}) => ({
  id: 2,
  time: 30,
  from: 'UE',
  role: 'procedure',
  title: 'REGISTER',
  text: 'REGISTER sip:example.org SIP/2.0\r\nSecurity-Client: ipsec-3gpp;spi-c=4098\r\nExpires: 600000\r\n\r\n',
  transport: 'UDP',
  source: '198.51.100.2:5100',
  destination: '198.51.100.1:5064',
  saSet: 1,
  spi: 4096,
  step: '3',
  stepIndex: 1,
  ...changes,
});

export const scenario = (changes = {}) => ({
  id: '11.2-1',
  order: 0,
  case: '11.2',
  name: 'The UE re-authenticates',
  feature: { name: '11.2 Network initiated re-authentication', description: '**Purpose**', file: '11.2.feature' },
  tags: ['@case:11.2', '@ts24.229:5.1.1.5A'],
  purposes: [{ id: 'TP1', text: 'The UE registers again', requirementIds: ['R-1'] }],
  verdict: 'PASS',
  reason: '',
  deviations: ['simulated time'],
  startedAt: RUN.startedAt,
  duration: 0.25,
  ue: { reference: false, capabilities: ['gruu'], security: 'ims-aka', userAgent: 'Phone/1.0' },
  steps: [
    { keyword: 'Given', text: 'the UE has registered', status: 'passed' },
    { keyword: 'When', text: 'step 3: the UE sends a REGISTER', status: 'passed' },
  ],
  checks: [check()],
  messages: [message({ id: 1, time: 0, step: 'C.2/4', stepIndex: 0, saSet: undefined, spi: undefined }), message()],
  notes: [],
  ...changes,
});

/** Each scenario's capture holds the bench's name and the scenario's id. */
export function savedRun(scenarios, changes = {}) {
  const run = { ...RUN, ...changes };
  const folder = createRunFolder(scratchFolder(), run);
  for (const record of scenarios) {
    saveScenario(folder, record);
    writeFileSync(join(captureFolder(folder, record.id), 'wire.pcapng'), `${run.bench} ${record.id}`);
  }
  return folder;
}

export const read = (...path) => readFileSync(join(...path), 'utf8');

export const verdicts = (folder) => JSON.parse(read(folder, 'verdicts.json'));

export const junit = (folder) =>
  new XMLParser({
    ignoreAttributes: false,
    attributeNamePrefix: '',
    isArray: (name) => ['testsuite', 'testcase'].includes(name),
  }).parse(read(folder, 'junit.xml')).testsuites;

/** Allure's steps with all those below them. */
export const flatten = (steps) => steps.flatMap((step) => [step, ...flatten(step.steps)]);

export function allureResults(folder) {
  const names = readdirSync(join(folder, 'allure-results')).filter((name) => name.endsWith('-result.json'));
  return names.map((name) => JSON.parse(read(folder, 'allure-results', name)));
}

/** Every cell is quoted and none holds a line end. */
export function csvRows(folder) {
  const [head, ...rows] = read(folder, 'traceability.csv')
    .trimEnd()
    .split('\r\n')
    .map((line) => [...line.matchAll(/"((?:[^"]|"")*)"/g)].map(([, cell]) => cell.replaceAll('""', '"')));
  return rows.map((cells) => Object.fromEntries(head.map((name, index) => [name, cells[index]])));
}

/** A page as it reads: a line for each block, and " | " after each cell. */
export const textOf = (page) =>
  page
    .replace(/<style>.*<\/style>/s, '')
    .replace(/\s+/g, ' ')
    .replace(/<\/t[dh]>/g, ' | ')
    .replace(/<\/(tr|li|p|h\d)> ?/g, '\n')
    .replace(/<[^>]*>/g, '')
    .replace(/&#(\d+);/g, (_, code) => String.fromCodePoint(code))
    .replaceAll('&quot;', '"')
    .replace(/^ +/gm, '');
