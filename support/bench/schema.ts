import { z } from 'zod';
import { RAND_LENGTH, SQN_LENGTH } from '../auth/aka.js';
import { ENCRYPTION_ALGORITHMS, INTEGRITY_ALGORITHMS } from '../ipsec/sa-set.js';
import { ABOUT, ABOUT_KEYS } from './about.js';
import {
  CAPABILITIES,
  DEFAULT_TOLERANCE,
  SECURITY_MECHANISMS,
  SWITCHABLE_TAGS,
  type Capability,
  type Switchable,
} from './bench.js';
import { address, choice, decimal, expecting, hex, integer, listOf, matching, section, verbatim } from './values.js';

// These admit no quote, angle bracket, space or line end, so an identity cannot break out of a SIP header.
const LABEL = '[A-Za-z0-9](?:[A-Za-z0-9-]*[A-Za-z0-9])?';
const HOST = `(?:${LABEL}(?:\\.${LABEL})*|\\[[0-9A-Fa-f:.]+\\])`;
const USER = "(?:[A-Za-z0-9_.!~*'()&=+$/-]|%[0-9A-Fa-f]{2})+";
const PARAMETERS = '(?:;[A-Za-z0-9-]+(?:=[A-Za-z0-9_.+-]+)?)*';
const SIP_URI = `sips?:${USER}${PARAMETERS}@${HOST}(?::[0-9]{1,5})?${PARAMETERS}`;
const TEL_URI = `tel:(?:\\+[0-9][0-9().-]*|[0-9][0-9().-]*(?=.*;phone-context=))${PARAMETERS}`;

const whole = (pattern: string): RegExp => new RegExp(`^(?:${pattern})$`);

export const SS_KEYS = {
  address: address().default('127.0.0.1').describe('The IPv4 or IPv6 address that the SS listens on.'),
  port: integer(1, 65535).default(5060).describe('The unprotected port, for UDP and TCP.'),
  protectedPort: integer(1, 65535)
    .optional()
    .describe('The protected server port; by default port + 2. The SS also uses the 8 ports above it.'),
  ipsec: choice(['esp', 'ports-only', 'none'])
    .default('esp')
    .describe(
      'ports-only keeps the security agreement and its ports but sends no ESP; none runs IMS AKA without a security agreement. Only esp needs privileges.',
    ),
  transport: choice(['auto', 'udp', 'tcp'])
    .default('auto')
    .describe('The transport of the requests that the SS sends.'),
  alg: choice(INTEGRITY_ALGORITHMS).optional().describe('Pins the integrity algorithm.'),
  ealg: choice(ENCRYPTION_ALGORITHMS).optional().describe('Pins the encryption algorithm.'),
  qop: choice(['auth', 'auth-int', 'auth,auth-int', 'none']).default('auth').describe('The qop that a 401 offers.'),
};

export const AKA_KEYS = {
  algorithm: choice(['milenage', 'xor']).default('milenage').describe('xor is the test algorithm of TS 34.108.'),
  k: hex(16).describe('The subscriber key K.'),
  opc: hex(16).optional().describe('For Milenage: OPc. Give either opc or op.'),
  op: hex(16).optional().describe('For Milenage: OP. Give either opc or op.'),
  resLength: integer(4, 16).optional().describe('For xor: the length of RES in bytes; by default 16.'),
  amf: hex(2).prefault('8000').describe('The authentication management field.'),
  sqn: hex(SQN_LENGTH).prefault('000000000020').describe('The sequence number of the first challenge.'),
  rand: hex(RAND_LENGTH).optional().describe('The RAND of the first challenge, to make a run repeatable.'),
};

export const SECURITY_MECHANISM = choice(SECURITY_MECHANISMS);

export const UE_KEYS = {
  security: listOf(SECURITY_MECHANISM, `one or more of ${SECURITY_MECHANISMS.join(', ')}`, 1).describe(
    'The security mechanisms that the UE supports.',
  ),
  address: address().optional().describe('If given, only this address is taken for the UE.'),
  imsi: matching(/^(?:[0-9] ?){14,15}$/, 'the 15 (or 14) digits of the IMSI, with its leading zeros')
    .transform((imsi) => imsi.replaceAll(' ', ''))
    .optional()
    .describe('The IMSI of the USIM. Without domain, impi and impus, the identities derive from it.'),
  mncLength: integer(2, 3).default(2).describe('The number of digits of the MNC in the IMSI.'),
  domain: matching(whole(HOST), 'a domain name such as ims.example.com, without "sip:"')
    .optional()
    .describe('The home network domain, of an ISIM or for SIP Digest.'),
  impi: matching(whole(`${USER}(?:@${HOST})?`), 'a name such as user@ims.example.com, without "sip:", spaces or quotes')
    .optional()
    .describe('The private user identity, which is the Digest username.'),
  impus: listOf(
    matching(whole(`${SIP_URI}|${TEL_URI}`), 'a URI such as sip:user@ims.example.com or tel:+15550100, without <>'),
    'public user identities, the first a SIP URI',
    1,
  )
    .optional()
    .describe('The public user identities: a SIP URI, then any SIP or tel URIs.'),
  aka: section(AKA_KEYS).optional().describe('The secrets for IMS AKA.'),
  password: verbatim('the password').optional().describe('The password for SIP Digest.'),
  capabilities: listOf(choice(Object.keys(CAPABILITIES) as Capability[]), 'capabilities')
    .default([])
    .describe('The ICS: a row of a default message applies only if its capability is listed.'),
  switchable: choice(Object.keys(SWITCHABLE_TAGS) as Switchable[])
    .optional()
    .describe('A capability that the user can switch off and on. Without it, no scenario asks for that.'),
  control: section({
    start: verbatim('a shell command').optional().describe('Switches the UE on. It may stay running.'),
    deregister: verbatim('a shell command').optional().describe('Makes the UE de-register.'),
    call: verbatim('a shell command').optional().describe('Makes the UE call the URI in $IMS_CALLEE.'),
    hangUp: verbatim('a shell command').optional().describe('Makes the UE end its call.'),
    capabilityOff: verbatim('a shell command').optional().describe('Switches off the capability in ue.switchable.'),
    capabilityOn: verbatim('a shell command').optional().describe('Switches that capability on again.'),
    stop: verbatim('a shell command').optional().describe('Switches the UE off.'),
  })
    .prefault({})
    .describe('Shell commands; without them the operator is prompted.'),
};

const TIMING_KEYS = {
  scale: decimal(0.01, 10_000).default(1).describe("How many times as fast as real time the SS's clock runs."),
  tolerance: decimal(0, 0.5)
    .default(DEFAULT_TOLERANCE)
    .describe('The share of its due time by which a REGISTER may be off.'),
  early: choice(['inconclusive', 'pass', 'fail'])
    .default('inconclusive')
    .describe('The result of a REGISTER that comes before its window.'),
  startup: decimal(0.01, 86_400).default(120).describe('Real seconds to wait for the first REGISTER.'),
};

const WAIVER = section({
  check: verbatim('the id of a check').describe('An id out of "ims-conformance list checks".'),
  reason: verbatim('why the check is waived').describe('Shown beside the waived check in the reports.'),
});

const ABOUT_SECTION = section(
  Object.fromEntries(ABOUT_KEYS.map((key) => [key, verbatim(`the ${ABOUT[key].toLowerCase()}`).optional()])),
);

/** What a bench file may hold, key by key. The rules between keys are in relations.ts. */
export const BENCH_FILE = section({
  $schema: verbatim('the path of the JSON Schema').optional().describe('For editors; the suite ignores it.'),
  about: ABOUT_SECTION.optional().describe('Free text for the test report. --about goes before it.'),
  ss: section(SS_KEYS).prefault({}).describe('The System Simulator.'),
  ue: section(UE_KEYS).describe('The User Equipment under test.'),
  timing: section(TIMING_KEYS).prefault({}).describe('How time is kept and judged.'),
  waivers: z
    .array(WAIVER, expecting('a list of { check: ID, reason: TEXT }'))
    .default([])
    .describe('Checks that still run but do not decide the verdict.'),
});

export type BenchFile = z.output<typeof BENCH_FILE>;

/** The content of bench.schema.json. */
export function benchJsonSchema(): object {
  const schema = z.toJSONSchema(BENCH_FILE, { io: 'input', target: 'draft-7' });
  // Adds the two spellings that the loader takes before zod sees them.
  const widen = (
    _: string,
    node: { orSingle?: true; description?: string; items?: object; enum?: unknown[] } | null,
  ): unknown => {
    if (node?.enum?.includes('null')) return { ...node, type: ['string', 'null'], enum: [...node.enum, null] };
    if (!node?.orSingle) return node;
    const { description, ...list } = node;
    return { description, anyOf: [{ ...list, orSingle: undefined }, node.items] };
  };
  return JSON.parse(JSON.stringify({ title: 'ims-conformance bench file', ...schema }, widen)) as object;
}
