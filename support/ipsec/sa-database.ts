import type { Endpoint } from '../packets/address.js';
import { PROTOCOL, type IpPacket } from '../packets/ip.js';
import { decodeSegment, hasValidChecksum, TCP_FLAG, type Segment } from '../packets/segment.js';
import { hasGoodIcv, openEsp, readEspHeader, sealEsp } from './esp.js';
import { expandKeys, type EspKeys } from './keys.js';
import type { Discard, DiscardCause, Path } from './path.js';
import { ReplayWindow } from './replay-window.js';
import type { SaSet } from './sa-set.js';

/** The two SAs, one each way, between a local and a remote port. */
export interface SaPair {
  readonly saSet: SaSet;
  readonly local: Endpoint;
  readonly remote: Endpoint;
  readonly inboundSpi: number;
  readonly outboundSpi: number;
}

export interface Accepted {
  readonly pair: SaPair;
  /** The packet as it was before ESP. */
  readonly inner: IpPacket;
  readonly segment: Segment;
  /** UDP without a checksum. */
  readonly unchecked?: true;
}

export type Refusal = Omit<Discard, 'time'>;

interface Entry extends SaPair {
  readonly keys: EspKeys;
  readonly window: ReplayWindow;
  sent: number;
}

/** RFC 4303 2.6. */
const DUMMY_PROTOCOL = 59;
const REMEMBERED_PAIRS = 8;

export function pairsOf(saSet: SaSet): SaPair[] {
  const { local, remote } = saSet;
  const pair = (localPort: number, remotePort: number, inboundSpi: number, outboundSpi: number): SaPair => ({
    saSet,
    local: { address: local.address, port: localPort },
    remote: { address: remote.address, port: remotePort },
    inboundSpi,
    outboundSpi,
  });
  return [
    pair(local.portC, remote.portS, local.spiC, remote.spiS),
    pair(local.portS, remote.portC, local.spiS, remote.spiC),
  ];
}

function joins(pair: SaPair, local: Endpoint, remote: Endpoint): boolean {
  return pair.local.port === local.port && pair.remote.port === remote.port && pair.remote.address === remote.address;
}

const lacksChecksum = ({ protocol, payload }: IpPacket): boolean =>
  protocol === PROTOCOL.UDP && payload.readUInt16BE(6) === 0;

/** The refusal of a clear segment with payload that belongs to a protected TCP connection. */
export function unprotected({ source, destination, payload }: Segment): Refusal {
  const description = `a TCP segment without ESP inside the protected connection from port ${source.port} to port ${destination.port}`;
  return { source: source.address, cause: 'unprotected', description, payload };
}

/** The SAs of one host. */
export class SaDatabase {
  /** The newest first. */
  #entries: Entry[] = [];
  /** Kept to explain late packets, never to accept them. */
  #deleted: Entry[] = [];
  /** The peers that a good checksum has shown to be behind no NAT. */
  readonly #direct = new Set<string>();

  install(saSet: SaSet): void {
    const keys = expandKeys(saSet.algorithms, saSet.ck, saSet.ik);
    this.#entries.unshift(...pairsOf(saSet).map((pair) => ({ ...pair, keys, window: new ReplayWindow(), sent: 0 })));
  }

  remove(saSet: SaSet): void {
    const removed = this.#entries.filter((entry) => entry.saSet === saSet);
    this.#deleted = [...removed, ...this.#deleted].slice(0, REMEMBERED_PAIRS);
    this.#entries = this.#entries.filter((entry) => entry.saSet !== saSet);
  }

  /** The path as `ports-only` sees it: with the newest set that has its ports, if any. */
  byPorts({ transport, local, remote }: Path): Path {
    const saSet = this.#entries.find((entry) => joins(entry, local, remote))?.saSet;
    return { transport, local, remote, ...(saSet && { saSet }) };
  }

  /** Throws unless `saSet` is installed and joins these ports. */
  pair(saSet: SaSet, local: Endpoint, remote: Endpoint): SaPair {
    return this.#entry(saSet, local, remote);
  }

  /** Wraps a UDP or TCP packet in ESP, on the SA of `saSet` for its ports. */
  seal(saSet: SaSet, local: Endpoint, remote: Endpoint, inner: IpPacket): IpPacket {
    const entry = this.#entry(saSet, local, remote);
    const payload = sealEsp(entry.keys, { spi: entry.outboundSpi, sequence: ++entry.sent }, inner);
    return { source: inner.source, destination: inner.destination, protocol: PROTOCOL.ESP, payload };
  }

  /** Undefined for a packet that means nothing: a dummy, or the tail of a TCP connection on a deleted set. */
  open(packet: IpPacket): Accepted | Refusal | undefined {
    const { source } = packet;
    const header = readEspHeader(packet.payload);
    if (!header) {
      return {
        source,
        cause: 'malformed',
        description: `ESP of ${packet.payload.length} bytes, too short for its header`,
      };
    }
    const { spi, sequence } = header;
    const refusal = (cause: DiscardCause, phrase: string, segment?: Segment, authentic = true): Refusal => ({
      source,
      cause,
      spi,
      authentic,
      description: `ESP with SPI ${spi}${phrase}`,
      ...(segment?.payload.length ? { payload: segment.payload } : {}),
    });
    let unverified: Refusal | undefined;
    let misdirected: Refusal | undefined;
    // A faulty peer may give several SAs one SPI, so the ICV and the ports choose among them.
    for (const entry of [...this.#entries, ...this.#deleted]) {
      if (entry.inboundSpi !== spi) continue;
      const { cause, content } = openEsp(entry.keys, packet.payload);
      const inner = content && { ...packet, ...content };
      const segment = inner && decodeSegment(inner);
      const intact = segment && hasValidChecksum(inner) ? segment : undefined;
      const agreed = entry.remote.address;
      if (agreed !== source) {
        if (cause || !segment || intact) continue;
        const phrase = ` and a good ICV, but from ${source} and with a checksum for another address`;
        return { ...refusal('translated', phrase, segment), source: agreed };
      }
      if (this.#deleted.includes(entry)) {
        if (cause || misdirected) continue;
        if (segment?.tcp && segment.payload.length === 0 && !(segment.tcp.flags & TCP_FLAG.SYN)) return undefined;
        return refusal('unknown-spi', `, of the deleted SA set ${entry.saSet.number}`, intact);
      }
      if (cause) {
        if (unverified) continue;
        const earlier = cause === 'bad-icv' ? this.#earlierKeys(entry.saSet, packet.payload) : undefined;
        const phrase = earlier ?? (cause === 'bad-icv' ? 'a bad ICV' : 'a wrong length or padding');
        unverified = refusal(
          cause,
          ` and ${phrase}`,
          intact,
          earlier !== undefined || hasGoodIcv(entry.keys, packet.payload),
        );
      } else if (segment && !joins(entry, segment.destination, segment.source)) {
        const used = `from port ${segment.source.port} to port ${segment.destination.port}`;
        const leads = `from port ${entry.remote.port} to port ${entry.local.port}`;
        misdirected ??= refusal('wrong-ports', ` ${used}, though that SA leads ${leads}`, segment);
      } else if (!entry.window.accept(sequence)) {
        return refusal('replay', ` and the replayed sequence number ${sequence}`, segment);
      } else if (content.protocol === DUMMY_PROTOCOL) {
        return undefined;
      } else if (!segment) {
        return refusal('malformed', ` that holds neither valid UDP nor valid TCP (next header ${content.protocol})`);
      } else if (!intact) {
        // The checksum covers the addresses, and a NAT cannot reach it to mend it (RFC 3715 2.1).
        const ownFault = this.#direct.has(source) || lacksChecksum(inner);
        const phrase = ` and a good ICV, but a wrong ${segment.tcp ? 'TCP' : 'UDP'} checksum`;
        return refusal(ownFault ? 'malformed' : 'translated', phrase, segment);
      } else if (lacksChecksum(inner)) {
        return { pair: entry, inner, segment, unchecked: true };
      } else {
        this.#direct.add(source);
        return { pair: entry, inner, segment };
      }
    }
    return misdirected ?? unverified ?? refusal('unknown-spi', ', which belongs to no SA', undefined, false);
  }

  /** Names the earlier challenge whose keys give a packet on `saSet` its ICV. */
  #earlierKeys(saSet: SaSet, packet: Buffer): string | undefined {
    const sets = new Set([...this.#entries, ...this.#deleted].map((entry) => entry.saSet));
    const used = [...sets].find(
      ({ number, ck, ik }) => number < saSet.number && hasGoodIcv(expandKeys(saSet.algorithms, ck, ik), packet),
    );
    if (!used) return undefined;
    return `the keys of ${used.number === saSet.number - 1 ? 'the previous' : 'an earlier'} challenge, those of SA set ${used.number}`;
  }

  #entry(saSet: SaSet, local: Endpoint, remote: Endpoint): Entry {
    const found = this.#entries.find((entry) => entry.saSet === saSet && joins(entry, local, remote));
    if (found) return found;
    throw new Error(`SA set ${saSet.number} is deleted, or has no SA from port ${local.port} to port ${remote.port}.`);
  }
}
