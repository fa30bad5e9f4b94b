import type { AlgorithmPair, SaParameters } from '../ipsec/sa-set.js';
import { ALGORITHM_PAIRS } from '../ipsec/sa-set.js';
import type { SipMessage } from '../sip/message.js';
import type { Mechanism } from '../sip/security-header.js';
import { ipsecMechanismsOf, offers, saParametersOf } from '../sip/security-header.js';

/** What a REGISTER and its 401 settle between them. */
export interface Agreement {
  readonly ue: SaParameters;
  readonly network: SaParameters;
  /** Absent if the two settled on algorithms that this suite lacks. */
  readonly algorithms?: AlgorithmPair;
}

const preference = ({ parameters }: Mechanism): number => Number(parameters.get('q') ?? 1);

const sameAlgorithms = (a: Mechanism, b: Mechanism): boolean =>
  ['alg', 'ealg', 'prot', 'mod'].every((name) => a.parameters.get(name) === b.parameters.get(name));

/** The network's most preferred mechanism that the UE also offers (TS 33.203 7.2). */
export function agreementOf(register: SipMessage, challenge: SipMessage): Agreement | undefined {
  const offered = ipsecMechanismsOf(register, 'Security-Client');
  for (const server of ipsecMechanismsOf(challenge, 'Security-Server').sort((a, b) => preference(b) - preference(a))) {
    const client = offered.find((mechanism) => sameAlgorithms(mechanism, server));
    const [ue, network] = [client && saParametersOf(client), saParametersOf(server)];
    if (ue && network) return { ue, network, algorithms: ALGORITHM_PAIRS.find((pair) => offers(server, pair)) };
  }
  return undefined;
}

/** The first of `wanted` that a REGISTER offers with usable SPIs and ports. */
export function chooseOffer(
  register: SipMessage,
  wanted: readonly AlgorithmPair[],
): { algorithms: AlgorithmPair; ue: SaParameters } | undefined {
  const offered = ipsecMechanismsOf(register, 'Security-Client');
  for (const algorithms of wanted) {
    const mechanism = offered.find((candidate) => offers(candidate, algorithms));
    const ue = mechanism && saParametersOf(mechanism);
    if (ue) return { algorithms, ue };
  }
  return undefined;
}
