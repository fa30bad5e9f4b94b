import { randomInt } from 'node:crypto';
import type { AuthenticationVector } from '../../auth/aka.js';
import { hasAgreement, PROTECTED_CLIENT_PORTS } from '../../bench/bench.js';
import type { AlgorithmPair, SaParameters, SaSet } from '../../ipsec/sa-set.js';
import { ALGORITHM_PAIRS } from '../../ipsec/sa-set.js';
import type { Link } from '../../network/link.js';
import { chooseOffer } from '../../registration/agreement.js';
import { SaSets } from '../../registration/sa-sets.js';
import { formatMechanism } from '../../sip/security-header.js';
import type { Traffic } from '../../sip/traffic.js';
import type { SimulatorSettings } from '../settings.js';

/** RFC 4303 2.1 reserves the values below. */
const LOWEST_SPI = 256;

/** Which of the SS's values a new set keeps from the one before (TS 33.203 7.4). */
export type KeptValues = Readonly<Record<keyof SaParameters, boolean>>;
export const KEEPS_SERVER_PORT: KeptValues = { spiC: false, spiS: false, portC: false, portS: true };

export class NoCommonAlgorithm extends Error {}

function wantedAlgorithms({ bench, profile, alg = bench.ss.alg }: SimulatorSettings): AlgorithmPair[] {
  const { ealg } = bench.ss;
  const pairs = ALGORITHM_PAIRS.filter((pair) => (alg ?? pair.alg) === pair.alg && (ealg ?? pair.ealg) === pair.ealg);
  // IPv6 Ready's Security-Server has no ealg.
  const plain = (pair: AlgorithmPair): number => Number(pair.alg === 'hmac-sha-1-96' && pair.ealg === 'null');
  return profile === 'ipv6-ready' ? pairs.toSorted((a, b) => plain(b) - plain(a)) : pairs;
}

/**
 * The SS's SA sets. A set that the UE should no longer use stays installed, so that a message on it is judged and
 * not merely dropped.
 */
export class SecurityAssociations {
  #count = 0;
  #portsTaken = 0;
  /** Of a UE at the SS's own address, where only one of the two can bind a port. */
  readonly #portsOfUe = new Set<number>();
  /** By nonce. The model says which of them is which. */
  readonly #installed = new Map<string | undefined, SaSet>();
  readonly #sets: SaSets;
  readonly #link: Link;
  readonly #settings: SimulatorSettings;

  constructor(link: Link, sets: SaSets, settings: SimulatorSettings) {
    this.#sets = sets;
    this.#link = link;
    this.#settings = settings;
  }

  get temporary(): SaSet | undefined {
    return this.#installed.get(this.#sets.temporary);
  }

  get established(): SaSet | undefined {
    return this.#installed.get(this.#sets.established);
  }

  /** The one that the established set has replaced. */
  get old(): SaSet | undefined {
    return this.#installed.get(this.#sets.old);
  }

  /** The sets for a request of the SS, in the order to try them. */
  get outbound(): SaSet[] {
    const old = this.#sets.oldInUse ? this.old : undefined;
    return [old, this.established].filter((saSet) => saSet !== undefined);
  }

  /** Security-Server without SPIs and ports: what the SS would accept. */
  get mechanisms(): string {
    return wantedAlgorithms(this.#settings)
      .map(({ alg, ealg }) => `ipsec-3gpp;alg=${alg};ealg=${ealg}`)
      .join(', ');
  }

  /** Sets up temporary SAs for a challenge to `register`, and returns Security-Server, if the bench has one. */
  async propose(
    register: Traffic,
    { ck, ik, nonce }: AuthenticationVector,
    kept: KeptValues,
  ): Promise<string | undefined> {
    if (!hasAgreement(this.#settings)) return undefined;
    const wanted = wantedAlgorithms(this.#settings);
    const offer = chooseOffer(register.message, wanted);
    if (!offer) {
      const names = wanted.length < ALGORITHM_PAIRS.length && wanted.map(({ alg, ealg }) => `${alg} with ${ealg}`);
      throw new NoCommonAlgorithm(
        `The SS cannot challenge this REGISTER: it has no usable Security-Client${names ? ` for ${names.join(' or ')}` : ''}.`,
      );
    }
    const { temporary } = this;
    const earlier = (temporary ?? this.established)?.local;
    // A UE that took a bad challenge for good is answered over the set that it used.
    if (temporary && temporary !== register.path.saSet) this.#link.remove(temporary);
    this.#installed.delete(temporary?.nonce);
    const { protectedPort } = this.#settings.bench.ss;
    const value = (name: keyof SaParameters, fresh: () => number): number =>
      kept[name] && earlier ? earlier[name] : fresh();
    if (register.path.remote.address === this.#link.address) {
      for (const port of [register.path.remote.port, offer.ue.portC, offer.ue.portS]) this.#portsOfUe.add(port);
    }
    const nextPort = (): number => this.#nextPort();
    const local = {
      address: this.#link.address,
      spiC: value('spiC', () => this.#newSpi(offer.ue)),
      spiS: value('spiS', () => this.#newSpi(offer.ue)),
      portC: value('portC', nextPort),
      portS: value('portS', earlier ? nextPort : () => protectedPort),
    };
    const remote = { ...offer.ue, address: register.path.remote.address };
    const saSet = { number: ++this.#count, nonce, local, remote, algorithms: offer.algorithms, ck, ik };
    this.#installed.set(nonce, saSet);
    await this.#link.install(saSet);
    return this.#securityServer(saSet);
  }

  /** Removes the sets that are no longer temporary, established or old. */
  prune(): void {
    const { temporary, established, old } = this.#sets;
    for (const [nonce, saSet] of this.#installed) {
      if ([temporary, established, old].includes(nonce)) continue;
      this.#link.remove(saSet);
      this.#installed.delete(nonce);
    }
  }

  #nextPort(): number {
    for (let tried = 1; ; tried++) {
      const port = this.#settings.bench.ss.protectedPort + 1 + (this.#portsTaken++ % PROTECTED_CLIENT_PORTS);
      if (!this.#portsOfUe.has(port) || tried === PROTECTED_CLIENT_PORTS) return port;
    }
  }

  #newSpi(ue: SaParameters): number {
    const { usedSpis } = this.#settings;
    for (;;) {
      // Below 2^31, as a test of the UE's arithmetic is no purpose of any case.
      const spi = randomInt(LOWEST_SPI, 2 ** 31);
      if (usedSpis.has(spi) || spi === ue.spiC || spi === ue.spiS) continue;
      usedSpis.add(spi);
      return spi;
    }
  }

  /** A.1.2 lists both HMAC algorithms, so that the UE has to choose. */
  #securityServer({ local, algorithms }: SaSet): string {
    const { alg, ealg } = algorithms;
    if (this.#settings.profile === 'ipv6-ready') return formatMechanism(local, ealg === 'null' ? { alg } : algorithms);
    const other = ALGORITHM_PAIRS.find((pair) => pair.ealg === ealg && pair.alg !== alg && pair.alg.startsWith('hmac'));
    const second = other && alg.startsWith('hmac') ? [formatMechanism(local, other, '0.7')] : [];
    return [formatMechanism(local, algorithms, '0.9'), ...second].join(', ');
  }
}
