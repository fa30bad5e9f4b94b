import { randomInt } from 'node:crypto';
import type { AuthenticationVector } from '../../auth/aka.js';
import { PROTECTED_CLIENT_PORTS } from '../../bench/bench.js';
import type { AlgorithmPair, SaParameters, SaSet } from '../../ipsec/sa-set.js';
import { ALGORITHM_PAIRS } from '../../ipsec/sa-set.js';
import type { Link } from '../../network/link.js';
import { chooseOffer } from '../../registration/agreement.js';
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
  #temporary: SaSet | undefined;
  #established: SaSet | undefined;
  #old: SaSet | undefined;
  /** The SS sends on the old set until the UE has used the new one for a further message (TS 33.203 7.4.2a). */
  #sendsOnOld = false;
  #challengedInClear = true;
  readonly #link: Link;
  readonly #settings: SimulatorSettings;

  constructor(link: Link, settings: SimulatorSettings) {
    this.#link = link;
    this.#settings = settings;
  }

  get temporary(): SaSet | undefined {
    return this.#temporary;
  }

  get established(): SaSet | undefined {
    return this.#established;
  }

  /** The sets for a request of the SS, in the order to try them. */
  get outbound(): SaSet[] {
    return [this.#sendsOnOld ? this.#old : undefined, this.#established].filter((saSet) => saSet !== undefined);
  }

  /** Security-Server without SPIs and ports: what the SS would accept. */
  get mechanisms(): string {
    return wantedAlgorithms(this.#settings)
      .map(({ alg, ealg }) => `ipsec-3gpp;alg=${alg};ealg=${ealg}`)
      .join(', ');
  }

  /** Sets up temporary SAs for a challenge to `register`, and returns Security-Server. */
  async propose(register: Traffic, { ck, ik }: AuthenticationVector, kept: KeptValues): Promise<string> {
    const wanted = wantedAlgorithms(this.#settings);
    const offer = chooseOffer(register.message, wanted);
    if (!offer) {
      const names = wanted.length < ALGORITHM_PAIRS.length && wanted.map(({ alg, ealg }) => `${alg} with ${ealg}`);
      throw new NoCommonAlgorithm(
        `The SS cannot challenge this REGISTER: it has no usable Security-Client${names ? ` for ${names.join(' or ')}` : ''}.`,
      );
    }
    const earlier = (this.#temporary ?? this.#established)?.local;
    // A UE that took a bad challenge for good is answered over the set that it used.
    if (this.#temporary && this.#temporary !== register.path.saSet) this.#link.remove(this.#temporary);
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
    this.#temporary = { number: ++this.#count, local, remote, algorithms: offer.algorithms, ck, ik };
    this.#challengedInClear = register.path.saSet === undefined;
    await this.#link.install(this.#temporary);
    return this.#securityServer(this.#temporary);
  }

  /** The temporary set, if there is one, becomes the established one. */
  establish(): void {
    if (!this.#temporary) return;
    if (this.#old) this.#link.remove(this.#old);
    [this.#old, this.#established, this.#temporary] = [this.#established, this.#temporary, undefined];
    this.#sendsOnOld = !this.#challengedInClear;
  }

  /** Hears of each new message from the UE. */
  noteArrival({ path }: Traffic): void {
    if (path.saSet && path.saSet === this.#established) this.#sendsOnOld = false;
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
