import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { ALGORITHM_PAIRS } from '../../support/ipsec/sa-set.js';
import { mirror, saSetOf } from '../network/fixtures.js';
import { PATIENCE } from '../support/patience.js';
import { ADDRESSES, createNamespaces } from './namespaces.js';
import { RemoteLink } from './remote-link.js';

const SCRIPT = fileURLToPath(new URL('scapy_ue.py', import.meta.url));

let lab;
beforeAll(() => {
  lab = createNamespaces();
});
afterAll(() => lab.close());

/** Runs Scapy against a host link that echoes whatever it accepts. */
async function meetScapy(action, saSets) {
  const link = await new RemoteLink(lab.ss, saSets[0].local.address).open();
  onTestFinished(() => link.close());
  const [arrivals, discards] = [[], []];
  link.attach({
    received(arrival) {
      arrivals.push(arrival);
      void link.send(arrival.bytes, arrival.path);
    },
    discarded: (discard) => discards.push(discard),
  });
  for (const saSet of saSets) await link.install(saSet);
  const { status, stderr } = await lab.ue.run('/usr/bin/python3', [SCRIPT, action, JSON.stringify(saSets.map(mirror))]);
  expect(status, stderr).toBe(0);
  return { arrivals, discards };
}

describe.each([4, 6])('the host link against Scapy over IPv%d', (family) => {
  const { ss, ue } = ADDRESSES[family];

  it('exchanges UDP and TCP above the MTU with every algorithm pair', async () => {
    const saSets = ALGORITHM_PAIRS.map((algorithms, index) => saSetOf(ss, ue, index + 1, 5100, algorithms));
    const { arrivals, discards } = await meetScapy('echo', saSets);
    expect(discards).toEqual([]);
    expect(arrivals.map(({ path, spi, bytes }) => [path.saSet.algorithms, path.transport, spi, bytes.length])).toEqual(
      saSets.flatMap(({ algorithms, local }) =>
        ['UDP', 'TCP'].map((transport) => [algorithms, transport, local.spiS, 4016]),
      ),
    );
  });

  it('names the cause of each refusal, and lets no plaintext into a protected connection', async () => {
    const { arrivals, discards } = await meetScapy('faults', [saSetOf(ss, ue)]);
    await vi.waitFor(() => expect([arrivals.length, discards.length]).toEqual([3, 6]), PATIENCE);
    expect(arrivals.map(({ bytes }) => bytes.toString())).toEqual(['once', 'first', 'in its place']);
    expect(discards.map(({ cause, source, spi, payload }) => [cause, source, spi, payload?.toString()])).toEqual([
      ['unknown-spi', ue, 4711, undefined],
      ['bad-icv', ue, 2001, 'bad-icv'],
      ['replay', ue, 2001, 'once'],
      ['wrong-ports', ue, 2001, 'wrong-ports'],
      ['malformed', ue, 2001, 'malformed'],
      ['unprotected', ue, undefined, 'unprotected'],
    ]);
  });
});
