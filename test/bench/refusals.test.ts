import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { loadBench } from '../../support/bench/load.js';
import { UsageError } from '../../support/errors.js';
import { AKA_UE, DIGEST_UE, K, load, OP, OPC } from './files.js';
import { scratchFolder } from '../support/scratch.js';

function refusal(content) {
  try {
    load(content);
  } catch (error) {
    expect(error).toBeInstanceOf(UsageError);
    return error.message.replace(/\S*bench\.yaml/g, 'bench.yaml');
  }
  return expect.unreachable('The file was accepted.');
}

test('all errors come at once, in order, each with file, line, key and remedy', () => {
  const content = `ss:
  prot: 5060
  transport: tpc
ue:
  security: [ims-aka, sip-digest]
  imsi: 1010123456789
  aka:
    k: ${K.slice(1)}
  capabilities:
    - mtsi
    - gru
waivers:
  - check: register.rout
`;
  expect(refusal(content).split('\n')).toEqual([
    'The bench file bench.yaml has 9 errors:',
    '  bench.yaml:2: ss: Unknown key "prot". Did you mean "port"?',
    '  bench.yaml:3: ss.transport: Not valid. Write one of auto, udp, tcp. Did you mean "tcp"?',
    expect.stringContaining('bench.yaml:4: ue.password: Missing.'),
    expect.stringMatching(/bench.yaml:6: ue.imsi: .*leading zeros/),
    '  bench.yaml:7: ue.aka.opc: Missing. Milenage needs opc, or else op.',
    '  bench.yaml:8: ue.aka.k: Not valid. Write 32 hex digits (16 bytes).',
    expect.stringMatching(/bench.yaml:11: ue.capabilities\[1\]: .*Did you mean "gruu"\?/),
    expect.stringContaining('bench.yaml:13: waivers[0].reason: Missing.'),
    expect.stringMatching(/bench.yaml:13: waivers\[0\].check: .*Did you mean "register.route"\?/),
  ]);
});

const withSs = (keys) => `ss: { ${keys} }\n${AKA_UE}`;
const digest = (from, to) => `${DIGEST_UE.replace(from, to)}  password: x`;

test.each(
  [
    ['', ':1: ue: Missing'],
    [`\`\`\`yaml\n${AKA_UE}\`\`\``, ':1: This is a Markdown fence'],
    ['// my bench\n{\n"ue": {}\n}', ':1: This is no comment'],
    [AKA_UE.replace('imsi: ', 'imsi:\u00a0'), ':3: There is a no-break space'],
    [`${DIGEST_UE}  password: secret\u00a0`, ':6: There is a no-break space'],
    ['- a list', ':1: Not valid. Write a section'],
    [withSs('address: 0.0.0.0'), 'ss.address: This stands for every address'],
    [withSs("address: '0::0'"), 'ss.address: This stands for every address'],
    [withSs("address: '::ffff:0.0.0.0'"), 'ss.address: This is an IPv4-mapped'],
    [withSs('address: 224.0.0.1'), 'ss.address: This is a multicast'],
    [withSs('address: localhost'), 'ss.address: Not valid'],
    [withSs("address: 'fe80::1%eth0'"), 'ss.address: Not valid'],
    [withSs('port: 0'), 'ss.port: Not valid'],
    [withSs('port: 5060.5'), 'ss.port: Not valid'],
    [withSs('port: 5058'), 'ss.port: The protected ports would be 5060 to 5068'],
    [withSs('port: 7000, protectedPort: 5052'), 'ss.protectedPort: The protected ports'],
    [withSs('port: 7000, protectedPort: 5061'), 'ss.protectedPort: The protected ports'],
    [withSs('port: 7008, protectedPort: 7000'), 'ss.protectedPort: The protected ports'],
    [withSs('protectedPort: 65528'), 'ss.protectedPort: The protected ports'],
    [withSs('alg: null, ealg: null'), 'ss.ealg: TS 33.203 does not pair it with alg null. Write one of aes-gcm.'],
    [`${AKA_UE}  address: ::1`, ':7: ue.address: It is IPv6 and ss.address is IPv4'],
    [`${AKA_UE}    op: ${OP}`, ':7: ue.aka.op: Both'],
    [`${AKA_UE}    algorithm: xor`, ':6: ue.aka.opc: The xor algorithm has no'],
    [`${AKA_UE}    resLength: 8`, ':7: ue.aka.resLength'],
    [`${AKA_UE}    sqn: 32`, ':7: ue.aka.sqn: Not valid. Write 12 hex digits'],
    [`${AKA_UE}  domain: example.com`, 'ue.impi: Missing'],
    [`${AKA_UE}timing: { tolerance: 10% }`, 'timing.tolerance: Not valid'],
    [`${AKA_UE}timing: { scale: 0 }`, 'timing.scale: Not valid'],
    [`${AKA_UE}---\n${AKA_UE}`, ':7: A second document'],
    [`${AKA_UE}  imsi: 1`, ':7: This key is given twice'],
    [AKA_UE.replace('  imsi', '\timsi'), 'Indent with spaces'],
    ['ue: { security: [], imsi: 001010123456789 }', 'ue.security: Not valid'],
    ['ue: { security: ims-aka, imsi: 001010123456789 }', 'ue.aka: Missing'],
    ['ue: { security: sip-digest, password: x }', 'ue.imsi: Missing. Give the identity'],
    [digest('sip-digest', 'giba'), 'ue.imsi: Missing. Add it: GIBA'],
    [digest('[sip:alice@example.com]', '[alice@example.com]'), 'ue.impus[0]: Not valid'],
    [digest('[sip:', '[tel:+15550100, sip:'), 'ue.impus: A tel URI cannot be registered'],
    [digest('[sip:alice@example.com]', '["sip:a@b>;tag=1"]'), 'ue.impus[0]: Not valid'],
    [digest('impi: alice', 'impi: al"ice'), 'ue.impi: Not valid'],
    [digest('domain: example.com', 'domain: "example.com\\r\\nRoute: x"'), 'ue.domain: Not valid'],
    [Buffer.from(`${DIGEST_UE}  password: pässword`, 'latin1'), ':6: A character here is not UTF-8'],
    [Buffer.from('PK\x03\x04\0\0'), 'Save the file as plain text'],
    [`a: &a [x, x]\nb: &b [${'*a, '.repeat(50)}]\nc: [${'*b, '.repeat(50)}]`, 'cannot be unfolded'],
    [Buffer.alloc(2 ** 20 + 1, '#'), 'larger than 1 MiB'],
  ].map(([content, expected]) => ({ content, expected })),
)('refuses with $expected', ({ content, expected }) => {
  expect(refusal(content)).toContain(expected);
});

test.each([
  'password: "hunter',
  'password: "hunter\\q"',
  'password: *hunter',
  'password: !hunter',
  'password: !hunter two',
  'password: &hunter',
  'password: #hunter',
  'password: @hunter',
  'password: |hunter',
  'password: {hunter}',
  'password: [hunter]',
  'password: hunter: two',
  'password: “hunter”',
  'password:hunter',
  'password hunter: two',
  'pasword: hunter',
  'capabilities: hunter',
  'control: { start: login,hunter }',
  'control: { [hunter]: x }',
  `aka: { k:${K}, opc ${OPC} }`,
  `aka: { ${K}: k }`,
  `aka: ${K}`,
])('%s is refused without an echo', (line) => {
  expect(refusal(`${DIGEST_UE}  ${line}\n`)).not.toMatch(/hunter|465b|cd63/);
});

test('a damaged file loads, or is refused without an echo', () => {
  const whole = `${AKA_UE}  password: zq7zq7zq7zq7\n`;
  const damage = fc.tuple(fc.nat(whole.length), fc.nat(3), fc.constantFrom('', ...'\n\t :,-?#&*!|>\'"%@{}[]\x1b'));
  const property = fc.property(fc.array(damage, { minLength: 1, maxLength: 3 }), (edits) => {
    try {
      load(edits.reduce((text, [at, cut, added]) => text.slice(0, at) + added + text.slice(at + cut), whole));
    } catch (error) {
      expect(error).toBeInstanceOf(UsageError);
      expect(error.message).not.toMatch(/zq7zq7|465b5c|38a6bc|cd63cb|a02baf/);
      expect(error.message).not.toContain('\x1b');
    }
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test('a missing file and a folder are named as such', () => {
  const folder = scratchFolder();
  expect(() => loadBench(join(folder, 'none.yaml'), { checkIds: [] })).toThrow(/none.yaml: there is no such file/);
  expect(() => loadBench(folder, { checkIds: [] })).toThrow(/it is a folder/);
});
