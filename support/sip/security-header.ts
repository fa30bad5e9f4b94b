// Security-Client, Security-Server and Security-Verify (RFC 3329, TS 33.203 Annex H).
import type { AlgorithmPair, SaParameters } from '../ipsec/sa-set.js';
import type { SipMessage } from './message.js';
import { headerList, parsedOnce } from './message.js';
import type { Parameters } from './syntax.js';
import { formatParameters, parseDecimal, unquote, withParameters } from './syntax.js';

export type SecurityHeader = 'Security-Client' | 'Security-Server' | 'Security-Verify';

export interface Mechanism {
  readonly name: string;
  /** In lower case, numbers in one spelling, and with the defaults of Annex H filled in. */
  readonly parameters: Parameters;
}

export const SA_PARAMETER_NAMES = { 'spi-c': 'spiC', 'spi-s': 'spiS', 'port-c': 'portC', 'port-s': 'portS' } as const;
export type SaParameterName = keyof typeof SA_PARAMETER_NAMES;

const DEFAULTS = { prot: 'esp', mod: 'trans', ealg: 'null' };

function parseMechanism(text: string): Mechanism {
  const { value: name, parameters: written } = withParameters(text.toLowerCase());
  const parameters = new Map(name === 'ipsec-3gpp' ? Object.entries(DEFAULTS) : []);
  for (const [key, value] of written) {
    parameters.set(key, /^\d+(\.\d*)?$/.test(value) ? String(Number(value)) : unquote(value));
  }
  return { name, parameters };
}

/** Leaves out the mechanisms of the media plane (TS 24.229 7.2A.7), which have no bearing on signalling. */
export const mechanismsOf = parsedOnce((message, name: SecurityHeader): readonly Mechanism[] =>
  headerList(message, name)
    .map(parseMechanism)
    .filter(({ parameters }) => !parameters.has('mediasec')),
);

export function ipsecMechanismsOf(message: SipMessage, name: SecurityHeader): Mechanism[] {
  return mechanismsOf(message, name).filter((mechanism) => mechanism.name === 'ipsec-3gpp');
}

/** One spelling for equal mechanisms, whatever the order of their parameters. */
export function canonicalMechanism({ name, parameters }: Mechanism): string {
  return name + formatParameters([...parameters].sort(([a], [b]) => (a < b ? -1 : 1)));
}

export function saParametersOf({ parameters }: Mechanism): SaParameters | undefined {
  const read = (name: SaParameterName, limit: number): number | undefined => {
    const value = parseDecimal(parameters.get(name));
    return value !== undefined && value > 0 && value < limit ? value : undefined;
  };
  const [spiC, spiS] = [read('spi-c', 2 ** 32), read('spi-s', 2 ** 32)];
  const [portC, portS] = [read('port-c', 2 ** 16), read('port-s', 2 ** 16)];
  return spiC && spiS && portC && portS ? { spiC, spiS, portC, portS } : undefined;
}

/** Whether the mechanism is ESP in transport mode with these algorithms. */
export function offers({ parameters }: Mechanism, { alg, ealg }: AlgorithmPair): boolean {
  return Object.entries({ ...DEFAULTS, alg, ealg }).every(([name, value]) => parameters.get(name) === value);
}

export function formatMechanism(sa: SaParameters, { alg, ealg }: Partial<AlgorithmPair>, q?: string): string {
  const values = { q, alg, ealg, 'spi-c': sa.spiC, 'spi-s': sa.spiS, 'port-c': sa.portC, 'port-s': sa.portS };
  const present = Object.entries(values).filter(([, value]) => value !== undefined);
  return `ipsec-3gpp${formatParameters(present.map(([name, value]) => [name, String(value)]))}`;
}
