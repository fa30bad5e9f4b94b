import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { openEsp, readEspHeader, sealEsp } from '../../support/ipsec/esp.js';
import { expandKeys } from '../../support/ipsec/keys.js';
import { ReplayWindow } from '../../support/ipsec/replay-window.js';
import { ALGORITHM_PAIRS } from '../../support/ipsec/sa-set.js';
import { CK, IK } from '../network/fixtures.js';

const bytes = fc.uint8Array({ maxLength: 100, size: 'max' }).map((array) => Buffer.from(array));
const header = { spi: 4089712216, sequence: 7 };

describe('key expansion', () => {
  it.each([
    ['hmac-sha-1-96', 'des-ede3-cbc', `${IK.toString('hex')}00000000`, `${CK.toString('hex')}b40ba9a3c58b2a05`, ''],
    ['hmac-md5-96', 'aes-cbc', IK.toString('hex'), CK.toString('hex'), ''],
    ['null', 'aes-gcm', '', CK.toString('hex'), '89273db6'],
    ['aes-gmac', 'null', IK.toString('hex'), '', 'dbc2b1c2'],
  ])('follows Annex I for %s with %s', (alg, ealg, ...expected) => {
    const { integrityKey, encryptionKey, salt } = expandKeys({ alg, ealg }, CK, IK);
    expect([integrityKey, encryptionKey, salt].map((key) => key.toString('hex'))).toEqual(expected);
  });

  it('never yields ESP without integrity', () => {
    const keys = expandKeys({ alg: 'null', ealg: 'aes-cbc' }, CK, IK);
    expect(() => sealEsp(keys, header, { protocol: 17, payload: CK })).toThrow('does not allow');
  });
});

describe.each(ALGORITHM_PAIRS)('ESP with $alg and $ealg', (algorithms) => {
  const keys = expandKeys(algorithms, CK, IK);

  it('opens what it seals, and nothing with a changed bit', () => {
    const property = fc.property(bytes, fc.nat(), (payload, bit) => {
      const packet = sealEsp(keys, header, { protocol: 6, payload });
      expect(packet.length % 4).toBe(0);
      expect(readEspHeader(packet)).toEqual(header);
      expect(openEsp(keys, packet)).toEqual({ content: { protocol: 6, payload } });
      packet[(bit >> 3) % packet.length] ^= 1 << (bit & 7);
      expect(openEsp(keys, packet).cause).toBe('bad-icv');
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });

  it('gives a cause for any other bytes', () => {
    const property = fc.property(bytes, (packet) => ['bad-icv', 'malformed'].includes(openEsp(keys, packet).cause));
    fc.assert(property, { seed: 2, numRuns: 500 });
  });

  it('hides the payload exactly if it encrypts', () => {
    const payload = Buffer.from('REGISTER sip:ims.example');
    expect(sealEsp(keys, header, { protocol: 17, payload }).includes(payload)).toBe(algorithms.ealg === 'null');
  });
});

it('opens the AES-GMAC test case of draft-mcgrew-gcm-test-01', () => {
  const hex = (text) => Buffer.from(text, 'hex');
  const keys = {
    algorithms: { alg: 'aes-gmac', ealg: 'null' },
    integrityKey: hex('4c80cdefbb5d10da906ac73c3613a634'),
    salt: hex('22433c64'),
  };
  const payload = '45000030da3a00008001df3bc0a80005c0a800010800c6cd020007006162636465666768696a6b6c6d6e6f7071727374';
  const packet = hex(`00004321000000070000000000000000${payload}01020201f2a9a836e155106aa8dcd618e4099aaa`);
  expect(openEsp(keys, packet)).toEqual({ content: { protocol: 1, payload: hex(payload) } });
});

describe('the replay window', () => {
  it('accepts each number once, within 64 of the highest', () => {
    const numbers = fc.array(fc.oneof({ arbitrary: fc.nat(140), weight: 60 }, fc.constant(2 ** 32 - 1)), {
      maxLength: 80,
      size: 'max',
    });
    const property = fc.property(numbers, (sequences) => {
      const window = new ReplayWindow();
      const seen = new Set([0]);
      for (const sequence of sequences) {
        expect(window.accept(sequence)).toBe(!seen.has(sequence) && sequence > Math.max(...seen) - 64);
        seen.add(sequence);
      }
    });
    fc.assert(property, { seed: 3, numRuns: 300 });
  });
});
