// The other direction: whatever a conformant UE and its network may do, the verdict stays PASS.
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { LATENCY } from '../../dist/support/network/simulated/network.js';
import { runScenario, suite, tripped } from '../support/run.js';
import { REWRITES, rewriting } from './rewrites.js';

const SEED = Number(process.env.SEED ?? 34_229);
const RUNS = Number(process.env.RUNS ?? 3);
const SCENARIOS = suite.scenarios.map((scenario) => [scenario.case, scenario.name]);

// These warn of a UE that is slow or deaf, which the SS cannot tell from a lost copy.
const LOOK_LIKE_LOSS = ['v6.200.prompt', 'sa.receives-on-new', 'sa.receives-on-old'];

const choices = fc.infiniteStream(fc.nat()).map((stream) => (limit) => stream.next().value % limit);

const benches = fc.record({
  ue: fc.constantFrom('UDP', 'TCP', 'auto'),
  transport: fc.constantFrom('udp', 'tcp', 'auto'),
  qop: fc.constantFrom('auth', 'auth-int', 'auth,auth-int', 'none'),
  ipsec: fc.constantFrom('esp', 'ports-only'),
  ipv6: fc.boolean(),
});

async function expectPass(caseId, name, { ue, ipv6, ipsec = 'esp', ...ss }, options) {
  const record = await runScenario(caseId, {
    name,
    settings: { transport: ue },
    bench: (bench) => ({
      ...bench,
      ss: { ...bench.ss, ...ss, ipsec: caseId === 'OWN-3' ? 'esp' : ipsec, ...(ipv6 && { address: '2001:db8::a:1' }) },
      ue: { ...bench.ue, ...(ipv6 && { address: '2001:db8:0:b::c2' }) },
    }),
    ...options,
  });
  const checks = tripped(record).filter((id) => !(options.conditions?.datagram && LOOK_LIKE_LOSS.includes(id)));
  expect({ verdict: record.verdict, checks }, record.reason).toEqual({ verdict: 'PASS', checks: [] });
  return record;
}

const holds = (property, index) => fc.assert(property, { seed: SEED + index, numRuns: RUNS, endOnFailure: true });

describe('messages in other legal forms', () => {
  it.each(Object.keys(REWRITES))('%s', async (rewrite) => {
    let [count, changed] = [0, 0];
    const { bytes } = rewriting([rewrite], (limit) => (++count * 7919) % limit);
    const plain = rewriting([], () => 0).bytes;
    const behaviour = () => ({
      bytes: (original, outgoing) => {
        const rewritten = bytes(original, outgoing);
        changed += Number(!rewritten.equals(plain(original, outgoing)));
        return rewritten;
      },
    });
    await expectPass('11.2', 'without', { ue: 'UDP', ipv6: true }, { behaviour });
    await expectPass('UE-RG-B-3-AKA', undefined, { ue: 'TCP' }, { behaviour });
    expect(changed).toBeGreaterThan(0);
  });

  it.each(SCENARIOS.map((scenario, index) => [...scenario, index]))(
    'in any mixture, cut anywhere: %s %s',
    (caseId, name, index) =>
      holds(
        fc.asyncProperty(
          benches,
          fc.subarray(Object.keys(REWRITES), { minLength: 4 }),
          choices,
          async (bench, rewrites, pick) => {
            // Some cuts fall in the last bytes, inside the empty line.
            const segments = (length) =>
              pick(2) ? [length - 1 - pick(4), 1, 1] : Array.from({ length: pick(6) }, () => 1 + pick(400));
            await expectPass(caseId, name, bench, {
              behaviour: () => rewriting(rewrites, pick),
              conditions: { segments },
            });
          },
        ),
        index,
      ),
  );
});

describe('an unreliable network', () => {
  // One retransmission, after T1, fits into the narrowest window, which is 3 s; a second one does not.
  const LONGEST_DELAY = 450;
  const DATAGRAMS_BETWEEN_LOSSES = 10;

  it.each(SCENARIOS)('loses any one datagram: %s %s', async (caseId, name) => {
    let count = 1;
    for (let lost = 0; lost < count; lost++) {
      count = 0;
      const datagram = () => (count++ === lost ? [] : [LATENCY]);
      await expectPass(caseId, name, { ue: 'UDP', transport: 'udp' }, { conditions: { datagram } });
    }
    expect(count).toBeGreaterThan(3);
  });

  it.each(SCENARIOS.map((scenario, index) => [...scenario, index]))(
    'loses, repeats and delays datagrams: %s %s',
    (caseId, name, index) =>
      holds(
        fc.asyncProperty(benches, choices, async (bench, pick) => {
          let sinceLoss = Infinity;
          const datagram = () => {
            if (sinceLoss++ >= DATAGRAMS_BETWEEN_LOSSES && pick(5) === 0) {
              sinceLoss = 0;
              return [];
            }
            // A copy may straggle in long after the first, up to T4, which is 17 s.
            return [
              1 + pick(LONGEST_DELAY),
              ...Array.from({ length: pick(3) }, () => 1 + pick(pick(2) ? 16_900 : 500)),
            ];
          };
          const ue = bench.ue === 'TCP' && bench.transport !== 'udp' ? 'UDP' : bench.ue;
          await expectPass(caseId, name, { ...bench, ue }, { conditions: { datagram } });
        }),
        index,
      ),
  );
});
