import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { sealEsp } from '../../support/ipsec/esp.js';
import { expandKeys } from '../../support/ipsec/keys.js';
import { SaDatabase } from '../../support/ipsec/sa-database.js';
import { encodeSegment } from '../../support/packets/segment.js';
import { saSetOf } from '../network/fixtures.js';

const [SS, UE] = ['198.51.100.1', '198.51.100.2'];
const [first, second] = [1, 2].map((number) => saSetOf(SS, UE, number));
const payload = Buffer.from('REGISTER');

function databaseOf(...saSets) {
  const database = new SaDatabase();
  for (const saSet of saSets) database.install(saSet);
  return database;
}

/** A datagram of the UE for port-s. */
function packetOn(saSet, { sequence = 1, port = saSet.remote.portC, change = (inner) => inner } = {}) {
  const inner = encodeSegment({
    source: { address: saSet.remote.address, port },
    destination: { address: saSet.local.address, port: saSet.local.portS },
    payload,
  });
  const keys = expandKeys(saSet.algorithms, saSet.ck, saSet.ik);
  return { ...inner, protocol: 50, payload: sealEsp(keys, { spi: saSet.local.spiS, sequence }, change(inner)) };
}

const withChecksum = (value) => (inner) => ({ ...inner, payload: inner.payload.fill(value, 6, 8) });

describe('the SA database', () => {
  it.each([
    ['another SPI', packetOn(second), { cause: 'unknown-spi', spi: 2002 }],
    ['another source', packetOn(saSetOf(SS, '198.51.100.3', 1)), { cause: 'unknown-spi' }],
    ['a source that a NAT has changed', { ...packetOn(first), source: '198.51.100.3' }, { cause: 'translated' }],
    ['a wrong IK', packetOn({ ...first, ik: second.ik }), { cause: 'bad-icv', payload }],
    ['sequence number 0', packetOn(first, { sequence: 0 }), { cause: 'replay' }],
    ['the port of the other SA', packetOn(first, { port: first.remote.portS }), { cause: 'wrong-ports', payload }],
    ['a wrong checksum', packetOn(first, { change: withChecksum(1) }), { cause: 'translated', payload }],
    ['tunnel mode', packetOn(first, { change: (inner) => ({ ...inner, protocol: 4 }) }), { cause: 'malformed' }],
    ['three bytes', { ...packetOn(first), payload: Buffer.alloc(3) }, { cause: 'malformed' }],
  ])('refuses %s', (_, packet, expected) => {
    expect(databaseOf(first).open(packet)).toMatchObject(expected);
  });

  it('lets no forged packet move the replay window', () => {
    const database = databaseOf(first);
    database.open(packetOn({ ...first, ik: second.ik }, { sequence: 1000 }));
    expect(database.open(packetOn(first)).segment.payload).toEqual(payload);
    expect(database.open(packetOn(first)).cause).toBe('replay');
  });

  it('accepts UDP without a checksum over IPv4 only', () => {
    const open = (saSet) => databaseOf(saSet).open(packetOn(saSet, { change: withChecksum(0) }));
    expect(open(first).pair.saSet).toBe(first);
    expect(open(saSetOf('2001:db8::1', '2001:db8::2')).cause).toBe('malformed');
  });

  it('ignores a dummy packet', () => {
    expect(databaseOf(first).open(packetOn(first, { change: () => ({ protocol: 59, payload }) }))).toBeUndefined();
  });

  it('tells by their keys two sets with the same SPIs and ports', () => {
    const twin = { ...second, local: first.local, remote: first.remote };
    const database = databaseOf(first, twin);
    expect(database.open(packetOn(first)).pair.saSet).toBe(first);
    const { pair } = database.open(packetOn(twin));
    expect(pair.saSet).toBe(twin);
    expect(database.byPorts({ transport: 'UDP', local: pair.local, remote: pair.remote }).saSet).toBe(twin);
  });

  it('tells by their ports two SAs with one SPI', () => {
    const saSet = { ...first, local: { ...first.local, spiC: first.local.spiS } };
    expect(databaseOf(saSet).open(packetOn(saSet)).pair.local.port).toBe(saSet.local.portS);
  });

  it('names a deleted set', () => {
    const database = databaseOf(first, second);
    database.remove(first);
    const description = 'ESP with SPI 2001, of the deleted SA set 1';
    expect(database.open(packetOn(first))).toMatchObject({ cause: 'unknown-spi', description, payload });
  });

  it('refuses arbitrary bytes under a good ICV', () => {
    const property = fc.property(
      fc.constantFrom(6, 17, 0),
      fc.uint8Array({ maxLength: 70, size: 'max' }),
      (protocol, bytes) => {
        const packet = packetOn(first, { change: () => ({ protocol, payload: Buffer.from(bytes) }) });
        expect(['malformed', 'wrong-ports', 'translated']).toContain(databaseOf(first).open(packet).cause);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 1000 });
  });
});
