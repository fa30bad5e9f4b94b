import { expect, test } from 'vitest';
import { diagnoseDigest } from '../../support/auth/digest-diagnosis.js';
import { digestResponse } from '../../support/auth/digest.js';
import { hex, SET_1 } from './sets.js';

const QOP = { qop: 'auth', nc: '00000001', cnonce: '0a4f113b' };
const DOMAIN = 'ims.mnc001.mcc001.3gppnetwork.org';
const ZERO_BYTE = {
  username: `001010123456789@${DOMAIN}`,
  realm: DOMAIN,
  password: hex('8b85005fa8fb7d5a'),
  method: 'REGISTER',
  uri: `sip:${DOMAIN}`,
  nonce: 'AAAAAAAAAAAAAAAAAAAAFHNtTBwMmIAAAUyvHoOT+wc=',
};
const CONTEXT = { aka: true, usernames: ['sip:alice@example.com'] };

test('AKAv1-MD5 without qop and with qop=auth', () => {
  const input = {
    username: 'UEa1_private@under.test.com',
    realm: 'under.test.com',
    password: SET_1.res,
    method: 'REGISTER',
    uri: 'sip:under.test.com',
    nonce: 'I1U8vpY3qJ0hiuZNrke/NVXzKLQ1d7m5Sp/6w1Tfr7M=',
  };
  expect(digestResponse(input)).toBe('fa29eccf0e7901c03c6e252badf18719');
  expect(digestResponse({ ...input, ...QOP })).toBe('4a35a231d023c0002f25faac4a628b5e');
});

test("auth-int covers the body, and text is UTF-8 (the value is from Python's hashlib)", () => {
  const input = {
    username: 'jürgen',
    realm: 'example.com',
    password: Buffer.from('pässword'),
    method: 'REGISTER',
    uri: 'sip:example.com',
    nonce: 'n',
    qop: 'auth-int',
    nc: '00000001',
    cnonce: 'c',
  };
  expect(digestResponse({ ...input, body: Buffer.from('body') })).toBe('0f8d31d33883011df844fd19edbfe6f9');
  expect(digestResponse(input)).toBe(digestResponse({ ...input, body: Buffer.alloc(0) }));
});

test('a RES with a zero byte counts whole, and a cut one is recognised', () => {
  expect(digestResponse(ZERO_BYTE)).toBe('07097b41457ff4c8c4d094de7d362ee8');
  expect(diagnoseDigest(ZERO_BYTE, 'c21f620ac77e9caba97a284f6ac9502f', CONTEXT)).toBe(
    'computed with RES cut at its first zero byte',
  );
});

test.each([
  ['lower-case hex', { password: Buffer.from('8b85005fa8fb7d5a') }],
  ['upper-case hex', { password: Buffer.from('8B85005FA8FB7D5A') }],
  ['an empty password', { password: Buffer.alloc(0) }],
  ['"sip:alice@example.com"', { username: 'sip:alice@example.com' }],
  ['"alice@example.com"', { username: 'alice@example.com' }],
  ['"001010123456789"', { username: '001010123456789' }],
  ['left out', { qop: undefined }],
  ['qop=auth instead', { qop: 'auth' }],
])('the diagnosis names %s', (phrase, mistake) => {
  const input = { ...ZERO_BYTE, ...QOP, qop: 'auth-int' };
  const diagnosis = diagnoseDigest(input, digestResponse({ ...input, ...mistake }), CONTEXT);
  expect(diagnosis).toContain(phrase);
  expect(diagnosis).not.toMatch(/8b85/i);
});

test('there is no diagnosis of a right response, of an unexplained one, or of RES under SIP Digest', () => {
  expect(diagnoseDigest(ZERO_BYTE, digestResponse(ZERO_BYTE), CONTEXT)).toBeUndefined();
  expect(diagnoseDigest(ZERO_BYTE, '0'.repeat(32), CONTEXT)).toBeUndefined();
  expect(diagnoseDigest(ZERO_BYTE, 'c21f620ac77e9caba97a284f6ac9502f', { ...CONTEXT, aka: false })).toBeUndefined();
});
