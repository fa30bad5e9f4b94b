import { describe, expect, it } from 'vitest';
import { examine } from '../../dist/support/inspect/examine.js';
import { readFrames } from '../../dist/support/packets/capture-file.js';
import { Input } from '../../dist/support/packets/input.js';
import { encodePcapng } from '../../dist/support/packets/pcapng.js';
import { FAULTS } from '../../dist/support/reference-ue/faults/index.js';
import { runScenarios, suite } from '../support/run.js';
import { NOT_IN_A_CAPTURE, ONLY_IN_A_CAPTURE } from './unseen-faults.js';

async function inspected(capture, options) {
  const { ues, warnings } = await examine(new Input(capture), options);
  return { warnings, rows: ues.flatMap(({ checks }) => checks), messages: ues.flatMap(({ messages }) => messages) };
}

/** Runs scenarios, and inspects the capture of each with the bench that it ran on. */
async function runAndInspect(caseId, options = {}) {
  const runs = new Map();
  let bench;
  const records = await runScenarios(caseId, {
    ...options,
    bench: (shaped) => (bench = { ...shaped, ss: { ...shaped.ss, ...options.ss } }),
    finished: (id, files) => runs.set(id, { bench, capture: files?.['wire.pcapng'] }),
  });
  const profile = caseId.startsWith('UE-RG-') ? 'ipv6-ready' : 'annex-a';
  const results = [];
  for (const record of records.filter(({ verdict }) => verdict !== 'NOT_APPLICABLE')) {
    const { bench, capture } = runs.get(record.id);
    results.push({ record, capture, profile, ...(await inspected(capture, { bench, profile })) });
  }
  // Only a scenario that needs real ESP may be ruled out.
  expect(results.length > 0 || options.ss?.ipsec === 'ports-only').toBe(true);
  return results;
}

/** Why a row may stay open although the capture is whole, and the bench file known. */
const OPEN =
  /ends before the deadline|early refresh is legal|(purpose|mechanism) of the message|held this subscription|refused the credentials|switch this capability off/;

const CASES = [...new Set(suite.scenarios.map((scenario) => scenario.case))];

describe.each(CASES)('the captures of a conformant run of %s', (caseId) => {
  it.each([
    ['as they are', {}],
    ['over UDP', { settings: { transport: 'UDP' } }],
    ['over TCP, with null encryption', { settings: { transport: 'TCP' }, ss: { ealg: 'null' } }],
    ['under ports-only', { ss: { ipsec: 'ports-only' } }],
  ])('have no finding %s', async (_, options) => {
    for (const { record, capture, profile, rows, messages, warnings } of await runAndInspect(caseId, options)) {
      expect(record.verdict, record.name).toBe('PASS');
      const excused = ({ result, actual }) => result === 'pass' || (result === 'not-judged' && OPEN.test(actual));
      expect(
        rows.filter((row) => !excused(row)),
        record.name,
      ).toEqual([]);
      // Where every challenge has a wrong MAC, none proves the key.
      expect(warnings.filter((text) => !(caseId === 'OWN-24' && text.includes('fits no challenge')))).toEqual([]);
      // Annex A has no tables for a call.
      const hasTables = profile === 'ipv6-ready' || messages.every(({ title }) => title !== 'INVITE');
      const checked = new Set(record.checks.filter(({ id }) => id === 'sip.grammar').map(({ message }) => message));
      const judged = messages.filter(({ role }) => role === 'judged');
      expect(checked.size, record.name).toBeGreaterThan(0);
      expect(judged.length, record.name).toBeGreaterThanOrEqual(hasTables ? checked.size : 1);
      const withoutBench = await inspected(capture, { profile });
      expect(
        withoutBench.rows.filter(({ result }) => result === 'fail'),
        `${record.name}, without a bench`,
      ).toEqual([]);
    }
  });
});

const ONLY_IN_A_RUN = Object.assign({}, ...NOT_IN_A_CAPTURE.map(([, faults]) => faults));
const EARLY = /\.(not-early|premature)$/;

/** The requirements by check. An early refresh is legal, so `inspect` names its row without judging it. */
function named(checks) {
  const byId = {};
  for (const { id, requirementIds } of checks) {
    const key = id.replace(EARLY, '.not-early');
    byId[key] = [...new Set([...(byId[key] ?? []), ...requirementIds])].sort();
  }
  return byId;
}

describe('the captures of a faulty UE', () => {
  it.each(FAULTS.map((fault) => [fault.name, fault]))(
    'name the requirements that the run names: %s',
    async (_, fault) => {
      const [missing, extra] = [new Set(), new Set()];
      for (const where of [fault, ...fault.elsewhere]) {
        for (const { record, rows } of await runAndInspect(where.case, { name: where.scenario, fault })) {
          const inRun = named(record.checks.filter(({ result }) => result !== 'pass'));

          expect(rows.filter(({ id, result }) => EARLY.test(id) && result !== 'not-judged')).toEqual([]);
          const found = named(
            rows.filter(({ id, result }) => (EARLY.test(id) ? id in inRun : ['fail', 'warn'].includes(result))),
          );
          for (const id of Object.keys({ ...inRun, ...found })) {
            if (!(id in found)) missing.add(id);
            else if (!(id in inRun)) extra.add(id);
            else expect(found[id], `${id} in ${record.id}`).toEqual(inRun[id]);
          }
        }
      }
      expect([...missing].sort(), 'only in the run').toEqual(ONLY_IN_A_RUN[fault.name] ?? []);
      expect([...extra].sort(), 'only in the capture').toEqual(ONLY_IN_A_CAPTURE[fault.name] ?? []);
    },
  );

  it('are excused only for faults that exist', () => {
    const names = FAULTS.map(({ name }) => name);
    expect(Object.keys({ ...ONLY_IN_A_RUN, ...ONLY_IN_A_CAPTURE }).filter((name) => !names.includes(name))).toEqual([]);
  });
});

describe('the end of a call, in a capture that lacks frames', () => {
  /** The results of a check on the whole capture, and on the frames that `keeps` leaves. */
  async function thinned(name, caseId, id, keeps) {
    const fault = FAULTS.find((each) => each.name === name);
    const [{ capture, profile, rows, messages }] = await runAndInspect(caseId, {
      fault,
      settings: { transport: 'UDP' },
    });
    const row = rows.find((each) => each.id === id);
    const frames = [];
    const visit = ({ frame, time, bytes }) => {
      if (keeps(frame, messages, row)) frames.push({ epochTime: 1e12 + time, direction: 'in', bytes });
    };
    await readFrames(new Input(capture), visit, () => undefined);
    const rest = (await inspected(encodePcapng(frames), { profile })).rows.filter((each) => each.id === id);
    return [row, ...rest].map(({ result, actual }) => `${result}: ${actual}`);
  }

  it('is not judged if the file ends while a BYE may be under way', async () => {
    const upToFinding = (frame, messages, row) => frame <= messages[row.message - 1].frame;
    expect(await thinned('deregisters-in-call', 'UE-RG-B-20-DIP', 'call.released-first', upToFinding)).toEqual([
      expect.stringMatching(/^fail: .*unless/),
      'not-judged: the file ends before the deadline',
    ]);
  });

  it('is not put down to Timer F if the UE did not repeat its REGISTER', async () => {
    const noCopy = (frame, messages) => messages.find((each) => each.frame === frame)?.role !== 'retransmission';
    expect(await thinned('bye-at-timer-f', 'UE-RG-B-15-DIP', 'silence.timer-f', noCopy)).toEqual([
      expect.stringMatching(/^fail: .*unless the user hung up/),
    ]);
  });
});
