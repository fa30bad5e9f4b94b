import { describe, expect, test } from 'vitest';
import { generateAuts, generateVector, openAuts, openChallenge } from '../../support/auth/aka.js';
import { deriveOpc, milenage } from '../../support/auth/milenage.js';
import { hex, MILENAGE_KEY, SET_1, SETS, XOR_KEY } from './sets.js';

const { rand, sqn, amf } = SET_1;

function flipped(bytes, index) {
  const copy = Buffer.from(bytes);
  copy[index] ^= 1;
  return copy;
}

test.each(SETS)('Milenage reproduces the test set at index %#', (set) => {
  const functions = milenage(set.k, set.opc, set.rand);
  expect(deriveOpc(set.k, set.op)).toEqual(set.opc);
  expect(functions.macA(set.sqn, set.amf)).toEqual(set.f1);
  expect(functions.macS(set.sqn, set.amf)).toEqual(set.f1Star);
  expect(functions).toMatchObject({ res: set.res, ck: set.ck, ik: set.ik, ak: set.ak, akS: set.akS });
});

test('a vector carries AUTN and the nonce of RFC 3310', () => {
  expect(generateVector(MILENAGE_KEY, rand, sqn, amf)).toMatchObject({
    autn: hex('55f328b43577b9b94a9ffac354dfafb3'),
    nonce: 'I1U8vpY3qJ0hiuZNrke/NVXzKLQ1d7m5Sp/6w1Tfr7M=',
  });
});

test('RES keeps a zero byte', () => {
  expect(generateVector(MILENAGE_KEY, hex('14'.padStart(32, '0')), hex('000000000020'), hex('8000'))).toMatchObject({
    res: hex('8b85005fa8fb7d5a'),
    nonce: 'AAAAAAAAAAAAAAAAAAAAFHNtTBwMmIAAAUyvHoOT+wc=',
  });
});

test.each([16, 4])('the XOR algorithm gives a RES of %i bytes', (resLength) => {
  expect(generateVector({ ...XOR_KEY, resLength }, rand, hex('000000000020'), hex('8000'))).toMatchObject({
    res: hex('23543ebd9232ae9a2983ec46a24ab13a').subarray(0, resLength),
    ck: hex('543ebd9232ae9a2983ec46a24ab13a23'),
    ik: hex('3ebd9232ae9a2983ec46a24ab13a2354'),
    autn: hex('bd9232ae9a09800023543ebd92122e9a'),
  });
});

test.each([
  ['ff9bb4d0b607', 'uoU/PBI8z0TpNZbjVcY='],
  ['000000001000', 'RR6L7LQ7BcVC+xeK+y0='],
])('the AUTS for SQN %s is %s', (cardSqn, auts) => {
  expect(generateAuts(MILENAGE_KEY, rand, hex(cardSqn)).toString('base64')).toBe(auts);
});

describe.each([MILENAGE_KEY, XOR_KEY])('a card with $algorithm', (key) => {
  const { autn, res, ck, ik, nonce } = generateVector(key, rand, sqn, amf);
  const nonceOf = (...parts) => Buffer.concat(parts).toString('base64');

  test('opens a challenge, with or without server data', () => {
    const opened = { rand, res, ck, ik, sqn, amf, macValid: true };
    expect(openChallenge(key, nonce)).toEqual(opened);
    expect(openChallenge(key, nonceOf(rand, autn, Buffer.from('more')))).toEqual(opened);
  });

  test('notices a change to any byte of AUTN', () => {
    for (const index of autn.keys())
      expect(openChallenge(key, nonceOf(rand, flipped(autn, index))).macValid).toBe(false);
  });

  test('refuses a nonce that is no RAND and AUTN', () => {
    for (const other of ['', nonceOf(rand, autn.subarray(1)), `!${nonce}`])
      expect(openChallenge(key, other)).toBeUndefined();
  });

  test('has its AUTS opened only if it is whole and unchanged', () => {
    const auts = generateAuts(key, rand, sqn);
    expect(openAuts(key, rand, auts)).toEqual(sqn);
    for (const index of auts.keys()) {
      expect(openAuts(key, rand, flipped(auts, index))).toBeUndefined();
      expect(openAuts(key, rand, auts.subarray(0, index))).toBeUndefined();
    }
    expect(openAuts(key, rand, Buffer.concat([auts, hex('00')]))).toBeUndefined();
  });
});
