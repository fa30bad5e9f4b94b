import { describe, expect, test } from 'vitest';
import { generateAuts, openChallenge } from '../../support/auth/aka.js';
import { AuthenticationCentre } from '../../support/auth/authentication-centre.js';
import { hex, MILENAGE_KEY, SET_1, XOR_KEY } from './sets.js';

describe.each([MILENAGE_KEY, { ...XOR_KEY, resLength: 4 }])('with $algorithm', (key) => {
  const centreWith = (settings) =>
    new AuthenticationCentre({ key, amf: hex('8000'), sqn: hex('000000000020'), ...settings });
  const draw = (centre, count, kind?) => Array.from({ length: count }, () => centre.next(kind));
  const open = (vector) => openChallenge(key, vector.nonce);
  const sqnOf = (vector) => open(vector).sqn.toString('hex');

  test('SEQ rises by one and IND stays', () => {
    expect(draw(centreWith(), 3).map(sqnOf)).toEqual(['000000000020', '000000000040', '000000000060']);
  });

  test('SQN wraps at 48 bits', () => {
    expect(draw(centreWith({ sqn: hex('ffffffffffe1') }), 2).map(sqnOf)).toEqual(['ffffffffffe1', '000000000001']);
  });

  test('random RANDs differ, and give no RES with a zero byte', () => {
    const vectors = draw(centreWith(), 1000);
    expect(vectors.filter(({ res }) => res.includes(0))).toEqual([]);
    expect(new Set(vectors.map(({ rand }) => rand.toString('hex'))).size).toBe(1000);
  });

  test('zero-byte-res is a valid challenge with a zero inside RES', () => {
    for (const vector of draw(centreWith(), 20, 'zero-byte-res')) {
      expect([...vector.res.subarray(1, -1)]).toContain(0);
      expect([vector.res[0], vector.res.at(-1)]).not.toContain(0);
      expect(open(vector).macValid).toBe(true);
    }
  });

  test('bad-mac differs in the MAC alone', () => {
    const vector = centreWith().next('bad-mac');
    expect(open(vector)).toMatchObject({ macValid: false, sqn: hex('000000000020'), amf: hex('8000') });
    expect(Buffer.from(vector.nonce, 'base64').subarray(16)).toEqual(vector.autn);
  });

  test('bad-sqn has a right MAC, SQN 0 and AMFRESYNCH', () => {
    expect(open(centreWith().next('bad-sqn'))).toMatchObject({
      macValid: true,
      sqn: Buffer.alloc(6),
      amf: hex('ffff'),
    });
  });

  test('a configured RAND goes to the first valid vector, and the run repeats', () => {
    const run = (rand) => {
      const centre = centreWith({ rand });
      return [centre.next('bad-mac'), ...draw(centre, 3)].map((vector) => vector.rand.toString('hex'));
    };
    const zeroByteRand = hex('14'.padStart(32, '0'));
    const rands = run(zeroByteRand);
    expect(rands[1]).toBe(zeroByteRand.toString('hex'));
    expect(run(zeroByteRand)).toEqual(rands);
    expect(new Set([...rands, ...run(SET_1.rand)]).size).toBe(8);
  });

  test.each(['000000000020', '7fffffffffe0'])("continues just above the card's SQN, from %s", (sqn) => {
    const centre = centreWith({ sqn: hex(sqn) });
    const { rand } = centre.next();
    expect(centre.resynchronise(rand, generateAuts(key, rand, hex('000035146540')))).toEqual(hex('000035146540'));
    expect(sqnOf(centre.next())).toBe('000035146560');
  });

  test('ignores an AUTS for another RAND', () => {
    const centre = centreWith();
    expect(
      centre.resynchronise(centre.next().rand, generateAuts(key, SET_1.rand, hex('000000001000'))),
    ).toBeUndefined();
    expect(sqnOf(centre.next())).toBe('000000000040');
  });
});
