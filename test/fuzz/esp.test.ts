import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { sealEsp } from '../../support/ipsec/esp.js';
import { expandKeys } from '../../support/ipsec/keys.js';
import { ALGORITHM_PAIRS } from '../../support/ipsec/sa-set.js';
import { encodeIp, PROTOCOL } from '../../support/packets/ip.js';
import { encodeSegment } from '../../support/packets/segment.js';
import { SimulatedClock } from '../../support/network/simulated/clock.js';
import { SimulatedNetwork } from '../../support/network/simulated/network.js';
import { Inbox, saSetOf } from '../network/fixtures.js';
import { bytes, fuzz } from './arbitraries.js';

const hosts = fc.constantFrom(['198.51.100.1', '198.51.100.2'], ['2001:db8::1', '2001:db8::2']);
const saSets = fc
  .tuple(hosts, fc.constantFrom(...ALGORITHM_PAIRS))
  .map(([[ss, ue], algorithms]) => saSetOf(ss, ue, 1, 5100, algorithms));
const GENUINE = Buffer.from('REGISTER');

/** The IP packet of the UE for port-s. */
function packetOn({ local, remote, algorithms, ck, ik }, sequence, payload, tcp?) {
  const source = { address: remote.address, port: remote.portC };
  const inner = encodeSegment({ source, destination: { address: local.address, port: local.portS }, payload, tcp });
  const esp = sealEsp(expandKeys(algorithms, ck, ik), { spi: local.spiS, sequence }, inner);
  return { ...inner, protocol: PROTOCOL.ESP, payload: esp };
}

/** What a link reports of `packets`, and of one genuine datagram after them. */
async function deliver(saSet, packets) {
  const clock = new SimulatedClock();
  const network = new SimulatedNetwork(clock);
  const link = network.link(saSet.local.address, { ipsec: 'esp' });
  const inbox = new Inbox(link);
  await link.install(saSet);
  for (const packet of [...packets, encodeIp(packetOn(saSet, 100, GENUINE))]) network.inject(packet, link.address);
  await clock.until(new Promise((resolve) => clock.after(1000, resolve)));
  return inbox;
}

describe('a link with an SA set', () => {
  it('refuses, with a cause, each ESP packet that was changed on the way', async () => {
    const splices = fc.array(fc.tuple(fc.nat(80), fc.nat(40), bytes(20)), { maxLength: 20 });
    const property = fc.asyncProperty(saSets, splices, async (saSet, changes) => {
      const original = packetOn(saSet, 5000, Buffer.from('forged'));
      const forged = changes
        .map(([at, length, insert]) => Buffer.from([...original.payload].toSpliced(at, length, ...insert)))
        .filter((payload) => !payload.equals(original.payload))
        .map((payload) => encodeIp({ ...original, payload }));
      const { arrivals, discards } = await deliver(saSet, forged);
      expect(arrivals.map((arrival) => arrival.bytes)).toEqual([GENUINE]);
      expect(discards).toHaveLength(forged.length);
      for (const { cause } of discards) expect(['unknown-spi', 'bad-icv', 'malformed']).toContain(cause);
    });
    await fuzz(property, 300);
  });

  it('outlives damaged IP headers, and any TCP segments under a good ICV', async () => {
    const number = fc.oneof(fc.nat(3), fc.nat(2 ** 32 - 1));
    const segment = fc.tuple(bytes(30), fc.record({ sequence: number, acknowledgment: number, flags: fc.nat(31) }));
    const poke = fc.option(fc.tuple(fc.nat(39), fc.nat(255), fc.nat(200)), { freq: 2 });
    const property = fc.asyncProperty(saSets, fc.array(fc.tuple(segment, poke)), async (saSet, items) => {
      const packets = items.map(([[payload, tcp], change], index) => {
        const packet = encodeIp(packetOn(saSet, index + 1, payload, tcp));
        return change ? packet.fill(change[1], change[0], change[0] + 1).subarray(0, change[2]) : packet;
      });
      const { arrivals } = await deliver(saSet, packets);
      expect(arrivals.at(-1)).toMatchObject({ bytes: GENUINE, spi: saSet.local.spiS });
    });
    await fuzz(property, 300);
  });
});
