// What else a conformant UE may send, and what its path may lose, changes no PASS into a FAIL.
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { field } from '../simulator/handset.js';
import { runScenario, suite, tripped } from '../support/run.js';
import { behindLossyPath, EXTRAS, sending } from './variations.js';

const SEED = Number(process.env.SEED ?? 24_229);
const RUNS = Number(process.env.RUNS ?? 4);
const SCENARIOS = suite.scenarios.map((scenario, index) => [scenario.case, scenario.name, index]);
const overUdp = (bench) => ({ ...bench, ss: { ...bench.ss, transport: 'udp' } });
const outcomeOf = (record) => [record.verdict, ...tripped(record)];

describe.each([false, true])('with the Call-ID of its registration: %s', (sameCallId) => {
  it.each(EXTRAS)('every scenario passes with a UE that %s', async (extra) => {
    const heard = [];
    const plan = (afterGrant) => (afterGrant ? [1, 5000] : [5000]).map((delay) => ({ extra, delay, sameCallId }));
    for (const [caseId, name] of SCENARIOS) {
      const record = await runScenario(caseId, { name, behaviour: () => sending(plan, heard) });
      expect(outcomeOf(record), `${caseId} ${name}\n${record.reason}`).toEqual(['PASS']);
    }
    const statuses = new Set(heard.map((text) => text.split(' ')[1]));
    expect(statuses.has(extra.includes('PUBLISH') ? '503' : '200')).toBe(!extra.includes('keep-alive'));
  });
});

describe('the SS is a registrar to such a UE', () => {
  async function after(extra, caseId = '11.2') {
    const heard = [];
    const plan = () => [{ extra, delay: 9000, sameCallId: true }];
    const record = await runScenario(caseId, { name: 'without GRUU', behaviour: () => sending(plan, heard) });
    expect(outcomeOf(record)).toEqual(['PASS']);
    return { record, contacts: heard.map((text) => field(text, 'Contact')) };
  }

  it.each(['11.2', 'H.11.2'])('%s: a query 9 s after shortened gets the time that is left', async (caseId) => {
    const { record, contacts } = await after('asks for its bindings', caseId);
    expect(contacts.at(-1)).toMatch(/^<sip:192\.0\.2\.2:\d+>.*;expires=51$/);
    expect(record.notes.join()).toContain('asks for the bindings');
  });

  it('a removal of an old binding leaves the one under test, and lists it', async () => {
    const { record, contacts } = await after('removes an old binding');
    expect(contacts.at(-1)).toMatch(/^<sip:192\.0\.2\.2:\d+>.*;expires=51$/);
    expect(record.notes.join()).toContain('outside the registration under test, sip:192.0.2.77:5060');
  });

  it('a second contact is listed with the first', async () => {
    const { contacts } = await after('registers a second contact');
    expect(contacts.at(-1)).toMatch(/^<sip:second@.*;expires=600000, <sip:192\.0\.2\.2:\d+>.*;expires=51$/);
  });
});

describe('on a path that loses two copies', () => {
  const losing = (pattern, caseId, name, behaviour?) =>
    runScenario(caseId, {
      name,
      bench: overUdp,
      ue: behindLossyPath((text) => (pattern.test(text) ? 2 : 0), behaviour, { transport: 'UDP' }),
    });

  it('of the NOTIFY of 11.2, lateness counts from the third', async () => {
    const record = await losing(/shortened/, '11.2', 'with GRUU');
    expect(outcomeOf(record)).toEqual(['PASS']);
    expect(record.checks.find(({ id }) => id === 'timing.shortened.not-late').timing).toMatchObject({
      latest: 39,
      measured: 36.01,
    });
  });

  it('of that NOTIFY, a late UE still fails', async () => {
    const late = () => ({ wait: (delay, reason) => (reason === 'shortened' ? delay + 3500 : delay) });
    expect(outcomeOf(await losing(/shortened/, '11.2', 'with GRUU', late))).toEqual([
      'FAIL',
      'timing.shortened.not-late',
    ]);
  });

  it('of the refresh of 11.2, the result is INCONC and names the loss', async () => {
    const record = await losing(/^REGISTER[^]*^CSeq: 3 /m, '11.2', 'with GRUU');
    expect(outcomeOf(record)).toEqual(['INCONC', 'timing.shortened.not-late']);
    expect(record.reason).toContain('whose first copy the path has lost, about 6 s earlier');
  });
});

// Under GIBA, a late copy of a REGISTER for a second contact is the same as a return after rejected.
const MIXED = EXTRAS.filter((extra) => !extra.includes('second contact'));

it.each(SCENARIOS)('no mixture of extra traffic and loss fails %s %s', (caseId, name, index) => {
  const numbers = fc.infiniteStream(fc.nat()).map((stream) => (limit) => stream.next().value % limit);
  const property = fc.asyncProperty(numbers, fc.constantFrom('UDP', 'UDP', 'auto'), async (pick, transport) => {
    const item = () => ({
      extra: MIXED[pick(MIXED.length)],
      delay: pick(pick(2) ? 40 : 9000),
      sameCallId: pick(3) === 0,
    });
    const behaviour = () => sending(() => Array.from({ length: pick(4) }, item));
    const record = await runScenario(caseId, {
      name,
      bench: transport === 'UDP' ? overUdp : undefined,
      ue: behindLossyPath(() => [0, 0, 1, 2][pick(4)], behaviour, { transport }),
    });
    expect(['PASS', 'INCONC'], record.reason).toContain(record.verdict);
  });
  return fc.assert(property, { seed: SEED + index, numRuns: RUNS, endOnFailure: true, includeErrorInReport: true });
});

it('every scenario passes with a SIP Digest UE that insists on rspauth', async () => {
  let proofs = 0;
  const insisting = () => {
    let [answered, trusting] = [false, true];
    return {
      outgoing: (outgoing) => (trusting ? outgoing : undefined),
      observed({ message }) {
        const text = message.bytes.toString();
        if (message.method === 'REGISTER') answered = /algorithm=MD5/.test(text);
        if (!answered || message.status !== 200 || !/^CSeq: \d+ REGISTER/m.test(text)) return;
        trusting = /rspauth=/.test(text);
        proofs++;
      },
    };
  };
  for (const [caseId, name] of SCENARIOS) {
    expect(outcomeOf(await runScenario(caseId, { name, behaviour: insisting })), name).toEqual(['PASS']);
  }
  expect(proofs).toBeGreaterThan(0);
});
