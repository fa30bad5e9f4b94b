import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { describe, expect, test } from 'vitest';
import { identitiesFromImsi } from '../../support/bench/identities.js';
import { loadBench } from '../../support/bench/load.js';
import { benchJsonSchema } from '../../support/bench/schema.js';
import { BENCH_TEMPLATE } from '../../support/bench/template.js';
import { hex, MILENAGE_KEY } from '../auth/sets.js';
import { AKA_UE, DIGEST_UE, K, load, OP, OPC } from './files.js';

test.each([
  ['234150999999999', 2, 'ims.mnc015.mcc234.3gppnetwork.org'],
  ['310410123456789', 3, 'ims.mnc410.mcc310.3gppnetwork.org'],
])('IMSI %s with an MNC of %i digits belongs to %s', (imsi, mncLength, domain) => {
  const identities = { domain, impi: `${imsi}@${domain}`, impus: [`sip:${imsi}@${domain}`], derived: true };
  expect(load(`ue: { security: giba, imsi: ${imsi}, mncLength: ${mncLength} }`).ue.identities).toEqual(identities);
});

test('security, identity and secret are enough', () => {
  const identities = identitiesFromImsi('001010123456789', 2);
  expect(load(AKA_UE)).toEqual({
    ss: { address: '127.0.0.1', port: 5060, protectedPort: 5062, ipsec: 'esp', transport: 'auto', qop: 'auth' },
    ue: {
      security: ['ims-aka'],
      identities,
      imsiIdentities: identities,
      aka: { key: MILENAGE_KEY, amf: hex('8000'), sqn: hex('000000000020') },
      capabilities: [],
      control: {},
    },
    timing: { scale: 1, tolerance: 0.1, early: 'inconclusive', startup: 120 },
    waivers: [],
  });
});

test('every key arrives', () => {
  const bench = load(`
ss: { address: '2001:DB8:0::1', port: 5070, protectedPort: 6000, ipsec: ports-only, transport: TCP, alg: hmac-md5-96, ealg: null, qop: 'auth, auth-int' }
ue:
  security: [giba, sip-digest, ims-aka, giba]
  address: [2001:db8::0:2]
  imsi: 001010123456789
  domain: example.com
  impi: alice
  impus: [sip:+15550100@example.com;user=phone, tel:+15550100]
  aka: { algorithm: xor, k: ${K}, resLength: 8, amf: 0000, sqn: 000000001000, rand: ${OP} }
  password: ' spaces stay '
  capabilities: [gruu, mtsi]
  control: { start: true, stop: b, deregister: c }
timing: { scale: 50, tolerance: .05, early: pass, startup: 1.5 }
waivers: [{ check: 8.10, reason: known }]`);
  expect(bench).toEqual({
    ss: {
      address: '2001:db8::1',
      port: 5070,
      protectedPort: 6000,
      ipsec: 'ports-only',
      transport: 'tcp',
      alg: 'hmac-md5-96',
      ealg: 'null',
      qop: 'auth,auth-int',
    },
    ue: {
      security: ['giba', 'sip-digest', 'ims-aka'],
      address: '2001:db8::2',
      identities: {
        domain: 'example.com',
        impi: 'alice',
        impus: ['sip:+15550100@example.com;user=phone', 'tel:+15550100'],
        derived: false,
      },
      imsiIdentities: identitiesFromImsi('001010123456789', 2),
      aka: {
        key: { algorithm: 'xor', k: hex(K), resLength: 8 },
        amf: hex('0000'),
        sqn: hex('000000001000'),
        rand: hex(OP),
      },
      password: ' spaces stay ',
      capabilities: ['gruu', 'mtsi'],
      control: { start: 'true', stop: 'b', deregister: 'c' },
    },
    timing: { scale: 50, tolerance: 0.05, early: 'pass', startup: 1.5 },
    waivers: [{ check: '8.10', reason: 'known' }],
  });
});

test('OP gives OPc', () => {
  expect(load(AKA_UE.replace(`opc: ${OPC}`, `op: ${OP}`)).ue.aka).toMatchObject({ key: MILENAGE_KEY, op: hex(OP) });
});

describe('as people save it', () => {
  const utf16 = (text) => Buffer.from(text, 'utf16le');
  const json = {
    $schema: 'bench.schema.json',
    ss: { port: '5060' },
    ue: { security: ['ims-aka'], imsi: '001010123456789', aka: { k: K, opc: OPC, op: null, amf: 8000 } },
  };

  test.each([
    ['a BOM', `\ufeff${AKA_UE}`],
    ['UTF-16LE', utf16(`\ufeff${AKA_UE}`)],
    ['UTF-16BE', utf16(`\ufeff${AKA_UE}`).swap16()],
    ['UTF-16LE without a BOM', utf16(AKA_UE)],
    ['UTF-16BE without a BOM', utf16(AKA_UE).swap16()],
    ['a comment in Latin-1', Buffer.from(`# Prüfplatz\n${AKA_UE}`, 'latin1')],
    ['CRLF', AKA_UE.replaceAll('\n', '\r\n')],
    ['CR', AKA_UE.replaceAll('\n', '\r')],
    ['document markers', `---\n${AKA_UE}---\n`],
    ['empty sections', `ss:\n${AKA_UE}  control:\ntiming: ~\nwaivers:\n`],
    ['a merge key', AKA_UE.replace('security: ims-aka', '<<: { security: ims-aka }')],
    ['an IMSI in groups', AKA_UE.replace('001010123456789', '001 01 0123456789')],
    ['hex in upper case', AKA_UE.replace(K, K.toUpperCase())],
    ['hex with 0x', AKA_UE.replace(K, `0x${K}`)],
    ['hex with spaces', AKA_UE.replace(K, K.replace(/..../g, '$& '))],
    ['hex with colons', AKA_UE.replace(K, K.match(/../g).join(':'))],
    ['hex with 0x on each byte', AKA_UE.replace(K, K.replace(/../g, '0x$& '))],
    ['JSON', JSON.stringify(json)],
    ['JSON with tabs', JSON.stringify(json, null, '\t')],
    ['the template of init', BENCH_TEMPLATE],
  ])('%s gives the same bench', (_, content) => {
    expect(load(content)).toEqual(load(AKA_UE));
  });

  test.each(['00112233445566778899001122334455', '1234567890123456789012345678e012'])(
    'the key %s is no number',
    (k) => {
      expect(load(AKA_UE.replace(K, k)).ue.aka.key.k).toEqual(hex(k));
    },
  );

  test.each(['007', '1.10', '0x1F', '1e3', '+358501', 'True', '12345678901234567890', 'pässwörd'])(
    'the password %s stays as typed',
    (password) => {
      expect(load(`${DIGEST_UE}  password: ${password}`).ue.password).toBe(password);
    },
  );
});

test('the keys that the template comments out load too', () => {
  const uncommented = BENCH_TEMPLATE.replace(/^ {2}# (?=\w+:| {2}(start|stop|deregister|call|hangUp):)/gm, '  ');
  const { ss, ue } = load(uncommented.replace('capabilities: []', 'capabilities: [smsip]'));
  expect(ss).toMatchObject({ alg: 'hmac-sha-1-96', ealg: 'aes-cbc' });
  expect(ue).toMatchObject({ identities: { derived: false }, control: { stop: './switch-off.sh' } });
});

test.each([
  [
    'android-adb',
    { aka: { key: { algorithm: 'milenage' } }, control: { start: expect.stringMatching(/^adb .* disable$/) } },
  ],
  ['modem-at', { aka: { key: { algorithm: 'xor' } }, control: { start: expect.stringContaining("'AT+CFUN=1\\r'") } }],
  ['fixed-gateway', { security: ['sip-digest'], identities: { derived: false } }],
])('the example %s loads', (name, ue) => {
  const file = `examples/${name}.yaml`;
  expect(loadBench(file, { checkIds: [] })).toMatchObject({ file: resolve(file), ss: { address: '198.51.100.1' }, ue });
});

test('bench.schema.json is current (else run scripts/schema.js)', () => {
  expect(JSON.parse(readFileSync('bench.schema.json', 'utf8'))).toEqual(benchJsonSchema());
});

test('the manual has every key', () => {
  const keysOf = ({ properties = {}, items }) =>
    items ? keysOf(items) : Object.entries(properties).flatMap(([key, value]) => [key, ...keysOf(value)]);
  const manual = readFileSync('docs/bench-file.md', 'utf8');
  const keys = keysOf(benchJsonSchema());
  expect(keys).toContain('resLength');
  expect(keys.filter((key) => !manual.includes(`${key}\``))).toEqual([]);
});
