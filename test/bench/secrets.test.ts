import { expect, test } from 'vitest';
import { secretMask } from '../../support/bench/secrets.js';
import { AKA_UE, DIGEST_UE, K, load, OP, OPC } from './files.js';

const maskOfPassword = (password) => secretMask(load(`${DIGEST_UE}  password: '${password}'`));

test('K, OP and the OPc derived from it are masked, in any case and in a dump', () => {
  const mask = secretMask(load(AKA_UE.replace(`opc: ${OPC}`, `op: ${OP}`)));
  const text = `k=0x${K} op=${OP.toUpperCase()} opc=${OPC.match(/../g).join(' ')} k=${K}`;
  expect(mask.text(text)).toBe('k=0x******** op=******** opc=******** k=********');
});

test('a key that is text, as SIPp takes it, is masked as text', () => {
  const mask = secretMask(load(AKA_UE.replace(K, Buffer.from('SixteenLettersOk').toString('hex'))));
  expect(mask.text('aka_K=SixteenLettersOk')).toBe('aka_K=********');
});

test('a key is masked where a long value was cut short in its middle', () => {
  expect(secretMask(load(AKA_UE)).text(`k=${K.slice(0, 30)}… and more…`)).toBe('k=********… and more…');
});

test('a password is matched literally', () => {
  expect(maskOfPassword('a.*b(ü').text('x a.*b(ü aXXb(ü')).toBe('x ******** aXXb(ü');
});

test('bytes keep their length and everything else', () => {
  const mask = secretMask(load(`${AKA_UE}  password: pässword`));
  const around = (text) => Buffer.concat([Buffer.from([0xff, 0, 0xc3]), Buffer.from(text), Buffer.from([0x80])]);
  const original = around(`pässword ${K}`);
  expect(mask.bytes(original)).toEqual(around(`${'*'.repeat(9)} ${'*'.repeat(32)}`));
  expect(original).toEqual(around(`pässword ${K}`));
});

test.each(['5060', 'alice', 'example'])('the password %s is left, as its gaps would give it away', (password) => {
  const message = 'REGISTER sip:example.com:5060 SIP/2.0\r\nTo: <sip:alice@example.com>';
  expect(maskOfPassword(password).text(message)).toBe(message);
});
