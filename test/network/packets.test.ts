import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { checksum, decodeIp, encodeIp } from '../../support/packets/ip.js';
import { decodeSegment, encodeSegment, hasValidChecksum } from '../../support/packets/segment.js';

const bytes = fc.uint8Array({ maxLength: 120, size: 'max' }).map((array) => Buffer.from(array));
const word = fc.nat(2 ** 32 - 1);
const segments = fc.constantFrom('198.51.100.', '2001:db8::').chain((prefix) => {
  const endpoint = fc.record({
    address: fc.integer({ min: 1, max: 99 }).map((host) => prefix + host),
    port: fc.nat(65535),
  });
  const tcp = fc.record({ sequence: word, acknowledgment: word, flags: fc.nat(63) });
  return fc.record(
    { source: endpoint, destination: endpoint, payload: bytes, tcp },
    { requiredKeys: ['source', 'destination', 'payload'] },
  );
});

describe('IP, UDP and TCP', () => {
  it('computes the example of RFC 1071', () => {
    expect(checksum([Buffer.from('0001f203f4f5f6f7', 'hex')])).toBe(0xffff - 0xddf2);
  });

  it('decodes what it encodes, with a checksum that notices a changed bit', () => {
    const property = fc.property(segments, (segment) => {
      const packet = decodeIp(encodeIp(encodeSegment(segment)));
      expect(decodeSegment(packet)).toEqual(segment);
      expect(hasValidChecksum(packet)).toBe(true);
      packet.payload[0] ^= 1;
      expect(hasValidChecksum(packet)).toBe(false);
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });

  it('reads damaged packets within their bounds', () => {
    const damage = fc.array(fc.tuple(fc.nat(64), fc.nat(255)), { maxLength: 4 });
    const property = fc.property(segments, damage, fc.nat(400), (segment, changes, length) => {
      const damaged = encodeIp(encodeSegment(segment)).subarray(0, length);
      for (const [at, value] of changes) damaged[at] = value;
      const packet = decodeIp(damaged);
      const decoded = packet && decodeSegment(packet);
      if (!decoded) return;
      hasValidChecksum(packet);
      expect(decoded.payload.length).toBeLessThanOrEqual(damaged.length - 28);
    });
    fc.assert(property, { seed: 2, numRuns: 3000 });
  });

  it('refuses a datagram too large for IP', () => {
    const endpoint = { address: '198.51.100.1', port: 1 };
    const encode = (length) =>
      encodeIp(encodeSegment({ source: endpoint, destination: endpoint, payload: Buffer.alloc(length) }));
    expect(encode(65507)).toHaveLength(65535);
    expect(() => encode(65508)).toThrow('do not fit');
  });
});
