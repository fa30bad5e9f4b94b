import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { generateAuts, generateVector, openAuts } from '../../support/auth/aka.js';
import { deriveOpc } from '../../support/auth/milenage.js';

const bytes = (length) => fc.uint8Array({ minLength: length, maxLength: length }).map((array) => Buffer.from(array));
const SUBSCRIBERS = fc.sample(
  fc.record({
    k: bytes(16),
    variant: bytes(16),
    rand: bytes(16),
    amf: bytes(2),
    sqn: fc.noBias(fc.integer({ min: 64, max: 2 ** 48 - 128 })),
  }),
  { seed: 35207, numRuns: 50 },
);

const hex = (buffer) => buffer.toString('hex');
const sqnBytes = (sqn) => Buffer.from(Number(sqn).toString(16).padStart(12, '0'), 'hex');

function osmo(args) {
  const output = execFileSync('osmo-auc-gen', ['-3', ...args], { encoding: 'utf8', stdio: 'pipe' });
  return Object.fromEntries(output.split('\n').map((line) => line.split(':\t')));
}

describe.each([
  {
    name: 'Milenage with OPc',
    options: (variant) => ['-a', 'milenage', '-o', hex(variant)],
    keyOf: (k, opc) => ({ algorithm: 'milenage', k, opc }),
  },
  {
    name: 'Milenage with OP',
    options: (variant) => ['-a', 'milenage', '-O', hex(variant)],
    keyOf: (k, op) => ({ algorithm: 'milenage', k, opc: deriveOpc(k, op) }),
  },
  { name: 'XOR', options: () => ['-a', 'xor'], keyOf: (k) => ({ algorithm: 'xor', k, resLength: 16 }) },
])('osmo-auc-gen, $name', ({ options, keyOf }) => {
  const subscribers = SUBSCRIBERS.map(({ k, variant, rand, amf, sqn }) => ({
    key: keyOf(k, variant),
    args: [...options(variant), '-k', hex(k), '-r', hex(rand)],
    rand,
    amf,
    sqn,
  }));

  test('computes the same vectors', () => {
    for (const { key, args, rand, amf, sqn } of subscribers) {
      const theirs = osmo([...args, '-f', hex(amf), '-s', String(sqn)]);
      // Under XOR it uses an SQN just below the one asked for, and prints which.
      const { autn, res, ck, ik, nonce } = generateVector(key, rand, sqnBytes(theirs.SQN), amf);
      expect(theirs).toMatchObject({ AUTN: hex(autn), RES: hex(res), CK: hex(ck), IK: hex(ik), 'IMS nonce': nonce });
    }
  });

  test("recovers the card's SQN from our AUTS", () => {
    for (const { key, args, rand, sqn } of subscribers) {
      const auts = generateAuts(key, rand, sqnBytes(sqn));
      expect(osmo([...args, '-A', hex(auts)])['SQN.MS']).toBe(String(sqn));
    }
  });

  test('refuses a changed AUTS, as we do', () => {
    const [{ key, args, rand, sqn }] = subscribers;
    const auts = generateAuts(key, rand, sqnBytes(sqn));
    auts[13] ^= 1;
    expect(() => osmo([...args, '-A', hex(auts)])).toThrow(/AUTS from MS seems incorrect/);
    expect(openAuts(key, rand, auts)).toBeUndefined();
  });
});
