import type { Bench, Capability, Security } from '../../bench/bench.js';
import type { Profile } from '../../conformance/check.js';
import { FeatureError, NotApplicable } from '../../errors.js';
import type { EncryptionAlgorithm, IntegrityAlgorithm } from '../../ipsec/sa-set.js';
import { isIPv6 } from '../../packets/address.js';
import { SECURITY_NAMES } from '../../simulator/settings.js';
import { overIpv6, REFERENCE_BENCH } from './reference-bench.js';

function demand(holds: boolean, reason: string): void {
  if (!holds) throw new NotApplicable(reason);
}

/** What a scenario needs of the bench. A real bench meets a need or does not; the reference UE is set up to. */
export class InitialConditions {
  #bench: Bench;
  readonly #adaptable: boolean;
  readonly #defaultSecurity: Security;
  #security: Security | undefined;
  /** Where the bench differs from an initial condition, and the scenario runs all the same. */
  readonly deviations: string[] = [];
  readonly notes: string[] = [];
  /** What the UE is started for, if that is not what the network has. */
  ueSecurity: Security | undefined;
  profile: Profile = 'annex-a';
  alg: IntegrityAlgorithm | undefined;

  constructor(bench: Bench | undefined, defaultSecurity?: Security) {
    this.#bench = bench ?? REFERENCE_BENCH;
    this.#adaptable = bench === undefined;
    this.#defaultSecurity = defaultSecurity ?? this.#bench.ue.security[0];
  }

  get bench(): Bench {
    return this.#bench;
  }

  get namedSecurity(): Security | undefined {
    return this.#security;
  }

  get security(): Security {
    return this.#security ?? this.#defaultSecurity;
  }

  needSecurity(security: Security): void {
    const name = SECURITY_NAMES[security];
    if ((this.#security ?? security) !== security) throw new FeatureError(`An earlier step has ruled out ${name}.`);
    demand(this.#bench.ue.security.includes(security), `It needs ${name}, and ue.security does not list ${security}.`);
    this.#security = security;
  }

  needCapability(capability: Capability, wanted: boolean): void {
    const { ue } = this.#bench;
    if (this.#adaptable) {
      const capabilities = [...ue.capabilities.filter((name) => name !== capability), ...(wanted ? [capability] : [])];
      this.#bench = { ...this.#bench, ue: { ...ue, capabilities } };
    }
    demand(
      this.#bench.ue.capabilities.includes(capability) === wanted,
      `It is for a UE ${wanted ? 'with' : 'without'} ${capability} in ue.capabilities.`,
    );
  }

  needCalls(): void {
    demand(
      this.#bench.ue.capabilities.includes('calls'),
      'It needs a call, and the bench file has neither ue.control.call nor calls in ue.capabilities.',
    );
  }

  needFallBack(): void {
    const { ue, ss } = this.#bench;
    this.needSecurity('giba');
    demand(ue.security.includes('ims-aka'), 'It needs IMS security too, and ue.security does not list ims-aka.');
    demand(ss.ipsec !== 'none', 'It needs a UE that asks for a security agreement, and ss.ipsec is none.');
    this.ueSecurity = 'ims-aka';
  }

  needSwitchable(): void {
    const { ue } = this.#bench;
    if (this.#adaptable) this.#bench = { ...this.#bench, ue: { ...ue, switchable: 'smsip' } };
    else
      demand(
        ue.switchable !== undefined,
        'It needs a capability that the user can switch, and ue.switchable names none.',
      );
  }

  needIpv6(): void {
    if (this.#adaptable) this.#bench = overIpv6(this.#bench);
    demand(isIPv6(this.#bench.ss.address), 'It needs IPv6, and ss.address is an IPv4 address.');
  }

  wantPort(port: number): void {
    if (port < 1 || port > 65_000) throw new FeatureError(`The SS cannot listen on port ${port}.`);
    const { ss } = this.#bench;
    if (ss.port === port) return;
    if (this.#adaptable) this.#bench = { ...this.#bench, ss: { ...ss, port, protectedPort: port + 20 } };
    else this.deviations.push(`ss.port ${ss.port} in place of ${port}`);
  }

  needEsp(): void {
    const { ipsec } = this.#bench.ss;
    demand(ipsec === 'esp', `It needs real ESP, and ss.ipsec is ${ipsec}.`);
  }

  needAlgorithms(alg: IntegrityAlgorithm, ealg: EncryptionAlgorithm): void {
    const { ss } = this.#bench;
    const free = (ss.alg ?? alg) === alg && (ss.ealg ?? ealg) === ealg;
    demand(free, `It needs ${alg} with ${ealg}, and the bench file pins other algorithms.`);
    this.#bench = { ...this.#bench, ss: { ...ss, alg, ealg } };
  }

  needAlgorithm(alg: IntegrityAlgorithm): void {
    const { alg: pinned = alg, ealg } = this.#bench.ss;
    demand(pinned === alg && ealg !== 'aes-gcm', `It needs ${alg}, and the bench file pins other algorithms.`);
    if (this.#bench.ss.ipsec === 'none') this.notes.push(`ss.ipsec is none, so this result says nothing about ${alg}.`);
    this.alg = alg;
  }
}
