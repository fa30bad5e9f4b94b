// The rules between keys. They read the file as it was typed, so that a wrong value elsewhere does not hide them.
import { isIP } from 'node:net';
import { ALGORITHM_PAIRS } from '../ipsec/sa-set.js';
import { suggestion } from '../text.js';
import { PROTECTED_CLIENT_PORTS } from './bench.js';
import { AKA_KEYS, SECURITY_MECHANISM, SS_KEYS, UE_KEYS } from './schema.js';
import type { Problem } from './source.js';
import { isSection } from './values.js';

type Section = Record<string, unknown>;

/** TS 33.203 7.1 keeps these free of protected traffic. */
const SIP_PORTS = [5060, 5061];
const ISIM_KEYS = ['domain', 'impi', 'impus'];

const problem = (path: string, text: string): Problem => ({ path: path.split('.'), text });

function itemsOf(value: unknown): unknown[] {
  return Array.isArray(value) ? value : [value];
}

export function protectedPortOf(ss: { port: number; protectedPort?: number }): number {
  return ss.protectedPort ?? ss.port + 2;
}

function* portProblems(ss: Section): Generator<Problem> {
  const port = SS_KEYS.port.safeParse(ss.port);
  const given = SS_KEYS.protectedPort.safeParse(ss.protectedPort);
  if (!port.success || !given.success) return;
  const first = protectedPortOf({ port: port.data, protectedPort: given.data });
  const last = first + PROTECTED_CLIENT_PORTS;
  if (last > 65535 || [...SIP_PORTS, port.data].some((taken) => taken >= first && taken <= last)) {
    yield problem(
      given.data === undefined ? 'ss.port' : 'ss.protectedPort',
      `The protected ports would be ${first} to ${last}. ` +
        'Set ss.protectedPort so that they end by 65535 and leave out 5060, 5061 and ss.port.',
    );
  }
}

function* algorithmProblems(ss: Section): Generator<Problem> {
  const alg = SS_KEYS.alg.safeParse(ss.alg).data;
  const ealg = SS_KEYS.ealg.safeParse(ss.ealg).data;
  const partners = ALGORITHM_PAIRS.filter((pair) => pair.alg === alg).map((pair) => pair.ealg);
  if (alg && ealg && !partners.includes(ealg)) {
    yield problem('ss.ealg', `TS 33.203 does not pair it with alg ${alg}. Write one of ${partners.join(', ')}.`);
  }
}

function* addressProblems(ss: Section, ue: Section): Generator<Problem> {
  const own = SS_KEYS.address.safeParse(ss.address).data;
  const peer = UE_KEYS.address.safeParse(ue.address).data;
  if (own && peer && isIP(own) !== isIP(peer)) {
    yield problem('ue.address', `It is IPv${isIP(peer)} and ss.address is IPv${isIP(own)}. Use one family for both.`);
  }
}

function* subscriberProblems(ue: Section): Generator<Problem> {
  const security = itemsOf(ue.security).map((name) => SECURITY_MECHANISM.safeParse(name).data);
  const missing = ISIM_KEYS.filter((key) => ue[key] === undefined);
  const hasIsim = missing.length < ISIM_KEYS.length;
  if (hasIsim) {
    for (const key of missing) yield problem(`ue.${key}`, 'Missing. Give domain, impi and impus together.');
  }
  if (ue.imsi === undefined && security.includes('giba')) {
    yield problem('ue.imsi', 'Missing. Add it: GIBA derives the identities from the IMSI.');
  } else if (ue.imsi === undefined && !hasIsim) {
    yield problem('ue.imsi', 'Missing. Give the identity of the UE: imsi, or domain, impi and impus.');
  }
  const [firstImpu] = itemsOf(ue.impus);
  if (typeof firstImpu === 'string' && firstImpu.trim().startsWith('tel:')) {
    yield problem('ue.impus', 'A tel URI cannot be registered. Put a SIP URI first.');
  }
  if (security.includes('ims-aka') && ue.aka === undefined) {
    yield problem('ue.aka', 'Missing. For ims-aka, add aka: { k: HEX, opc: HEX }.');
  }
  if (security.includes('sip-digest') && ue.password === undefined) {
    yield problem('ue.password', "Missing. For sip-digest, add it, in 'single quotes' if it has punctuation.");
  }
}

function* switchProblems(ue: Section): Generator<Problem> {
  const switchable = UE_KEYS.switchable.safeParse(ue.switchable).data;
  const capabilities = UE_KEYS.capabilities.safeParse(ue.capabilities).data;
  if (switchable && capabilities?.includes(switchable) === false) {
    yield problem('ue.switchable', `The UE has to start with it switched on. Add ${switchable} to ue.capabilities.`);
  }
  const control = isSection(ue.control) ? ue.control : {};
  if (ue.switchable === undefined && (control.capabilityOff ?? control.capabilityOn) !== undefined) {
    yield problem('ue.switchable', 'Missing. Name the capability that the commands in ue.control switch.');
  }
}

function* akaProblems(aka: Section): Generator<Problem> {
  const algorithm = AKA_KEYS.algorithm.safeParse(aka.algorithm).data;
  const [variant, second] = ['opc', 'op'].filter((key) => aka[key] !== undefined);
  if (algorithm === 'xor' && variant) {
    yield problem(`ue.aka.${variant}`, 'The xor algorithm has no OP or OPc. Remove it, or use milenage.');
  }
  if (algorithm !== 'milenage') return;
  if (!variant) yield problem('ue.aka.opc', 'Missing. Milenage needs opc, or else op.');
  if (second) yield problem('ue.aka.op', 'Both op and opc are given. Keep the one that the card was made with.');
  if (aka.resLength !== undefined) {
    yield problem('ue.aka.resLength', 'The RES of Milenage has 8 bytes. Remove it, or use the xor algorithm.');
  }
}

function* waiverProblems(waivers: unknown[], checkIds: readonly string[]): Generator<Problem> {
  for (const [index, waiver] of waivers.entries()) {
    if (isSection(waiver) && typeof waiver.check === 'string' && !checkIds.includes(waiver.check.trim())) {
      const text = `No check has this id. "ims-conformance list checks" shows them.${suggestion(waiver.check, checkIds)}`;
      yield { path: ['waivers', index, 'check'], text };
    }
  }
}

export function* relationProblems(data: unknown, checkIds: readonly string[]): Generator<Problem> {
  if (!isSection(data)) return;
  const ss = isSection(data.ss) ? data.ss : {};
  yield* portProblems(ss);
  yield* algorithmProblems(ss);
  if (isSection(data.ue)) {
    yield* addressProblems(ss, data.ue);
    yield* subscriberProblems(data.ue);
    yield* switchProblems(data.ue);
    if (isSection(data.ue.aka)) yield* akaProblems(data.ue.aka);
  }
  if (Array.isArray(data.waivers)) yield* waiverProblems(data.waivers, checkIds);
}
