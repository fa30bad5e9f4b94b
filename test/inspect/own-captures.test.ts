import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { FAULTS } from '../../dist/support/reference-ue/faults/index.js';
import { PROCEDURE_CHECKS } from '../../support/conformance/tables/procedure.js';
import { ALL_RECOVERY_CHECKS } from '../../support/conformance/tables/recovery.js';
import { runScenarios, scratchFolder, suite, tripped } from '../support/run.js';
import { inspectFile } from './conversation.js';

const ONLY_LIVE = new Set([...Object.values(PROCEDURE_CHECKS), ...ALL_RECOVERY_CHECKS].map(({ id }) => id));

/** Runs scenarios, and inspects the capture of each with the bench that it ran on. */
async function runAndInspect(caseId, options = {}) {
  const folder = scratchFolder();
  const benches = [];
  const bench = (shaped) => {
    benches.push({ ...shaped, ss: { ...shaped.ss, ...options.ss } });
    return benches.at(-1);
  };
  const records = await runScenarios(caseId, { ...options, folder, bench });
  const profile = caseId.startsWith('UE-RG-') ? 'ipv6-ready' : 'annex-a';
  const results = [];
  for (const record of records.filter(({ verdict }) => verdict !== 'NOT_APPLICABLE')) {
    const file = join(folder, 'captures', record.id, 'wire.pcapng');
    const inspection = await inspectFile(file, { bench: benches[results.length], profile });
    const found = [...inspection.failed, ...inspection.ids('warn')].sort();
    results.push({ record, file, profile, inspection, found });
  }
  // Only a scenario that needs real ESP may be ruled out.
  expect(results.length > 0 || options.ss?.ipsec === 'ports-only').toBe(true);
  return results;
}

const CASES = [...new Set(suite.scenarios.map((scenario) => scenario.case))];

describe.each(CASES)('the captures of a conformant run of %s', (caseId) => {
  it.each([
    ['as they are', {}],
    ['over UDP', { settings: { transport: 'UDP' } }],
    ['over TCP, with null encryption', { settings: { transport: 'TCP' }, ss: { ealg: 'null' } }],
    ['under ports-only', { ss: { ipsec: 'ports-only' } }],
  ])('have no fault and no open row %s', async (_, options) => {
    for (const { record, file, profile, inspection, found } of await runAndInspect(caseId, options)) {
      expect(record.verdict, record.name).toBe('PASS');
      expect([found, inspection.ids('not-judged'), inspection.warnings], record.name).toEqual([[], [], []]);
      const judged = inspection.ues.flatMap(({ messages }) => messages.filter(({ role }) => role === 'judged'));
      const checked = new Set(record.checks.filter(({ id }) => id === 'sip.grammar').map(({ message }) => message));
      expect(checked.size, record.name).toBeGreaterThan(0);
      expect(judged.length, record.name).toBeGreaterThanOrEqual(checked.size);
      expect((await inspectFile(file, { profile })).failed, `${record.name}, without a bench`).toEqual([]);
    }
  });
});

/** Where a capture must differ from its run, and what it shows instead. */
const DIFFERENT = {
  // The run reports that no answer arrived, and names the bad ICV as the cause.
  'wrong-ik in 11.2': ['sa.new'],
  // Only the card and the SS know which SQN is out of range.
  'accepts-bad-sqn in 9.2': [],
  // This test case demands more of CSeq than the default message does.
  'cseq-skips in 9.1': [],
  // A capture times a response from the first copy of its request, on whichever set that went.
  'deaf-on-old-sas in UE-RG-B-3-AKA': ['v6.200.prompt'],
};

describe('the captures of a faulty UE', () => {
  const runs = FAULTS.flatMap((fault) =>
    [fault, ...fault.elsewhere].map((where) => [fault.name, where.case, where.scenario, fault]),
  );

  it.each(runs)('show the header and SA faults of the run: %s in %s', async (_, caseId, name, fault) => {
    for (const { record, found } of await runAndInspect(caseId, { name, fault })) {
      const inRun = tripped(record).filter((id) => !ONLY_LIVE.has(id));
      expect(found, record.name).toEqual(DIFFERENT[`${fault.name} in ${caseId}`] ?? inRun);
    }
  });
});
