import type { AkaKey } from '../auth/aka.js';
import type { Bench, Capability, Identities, Security, Switchable } from '../bench/bench.js';
import { identitiesUnder } from '../bench/bench.js';
import type { Endpoint } from '../packets/address.js';

export interface UeSettings {
  readonly security: Security;
  /** IMS AKA without a security agreement, as in a UE that is not finished. */
  readonly withoutAgreement?: boolean;
  readonly identities: Identities;
  readonly akaKey?: AkaKey;
  readonly password?: string;
  readonly capabilities: readonly Capability[];
  readonly switchable?: Switchable;
  /** The identities for GIBA, if the UE falls back to that when the network has no security agreement. */
  readonly fallBack?: Identities;
  readonly pcscf: Endpoint;
  /** By default `auto`: TCP above 1300 bytes, falling back to UDP (RFC 3261 18.1.1). */
  readonly transport?: 'UDP' | 'TCP' | 'auto';
  /** Leaves P-Access-Network-Info out of a first REGISTER even if no later one is protected. */
  readonly hidesAccessAtFirst?: boolean;
  /** The unprotected port; by default a free one. */
  readonly port?: number;
}

export function ueSettingsOf({ ss, ue }: Bench, security: Security): UeSettings {
  return {
    security,
    withoutAgreement: ss.ipsec === 'none',
    identities: identitiesUnder(security, ue),
    akaKey: ue.aka?.key,
    password: ue.password,
    capabilities: ue.capabilities,
    switchable: ue.switchable,
    fallBack: security === 'ims-aka' && ue.security.includes('giba') ? identitiesUnder('giba', ue) : undefined,
    pcscf: { address: ss.address, port: ss.port },
  };
}

export const usesIpsec = ({ security, withoutAgreement }: UeSettings): boolean =>
  security === 'ims-aka' && !withoutAgreement;
