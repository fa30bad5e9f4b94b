import { messageOf } from '../../errors.js';
import type { Path } from '../../ipsec/path.js';
import type { Accepted, SaPair } from '../../ipsec/sa-database.js';
import type { SaSet } from '../../ipsec/sa-set.js';
import { formatEndpoint, type Endpoint } from '../../packets/address.js';
import { PROTOCOL, type IpPacket } from '../../packets/ip.js';
import { decodeSegment, TCP_FLAG, writeChecksum, type Segment } from '../../packets/segment.js';
import type { Clock } from '../clock.js';
import type { LinkFaults } from '../faults.js';
import type { LinkUser } from '../link.js';
import { KernelWatch } from './kernel-watch.js';
import { HostTcp } from './tcp.js';
import { Tun } from './tun.js';

/** The remote end of an SA pair, as the kernel sees it. */
interface Peer {
  readonly pair: SaPair;
  readonly alias: Endpoint;
  readonly watch: KernelWatch;
  /** Of the latest segment with payload. */
  latest?: { readonly time: number; readonly spi: number };
  /** The sequence number with which a clear connection last opened on the same ports. */
  clearStart?: number;
}

/** More than a SIP connection carries. */
const CLEAR_STREAM_LENGTH = 2 ** 24;

function pathOf({ local, remote, saSet }: SaPair): Path {
  return { transport: 'TCP', local, remote, saSet };
}

/**
 * TCP inside ESP, done by the kernel. Each SA pair appears to it as a host of its own behind a TUN device, so a
 * connection belongs to one pair for certain, and a clear segment, which bears the real addresses, cannot enter it.
 */
export class ProtectedTcp {
  readonly #tun: Tun;
  readonly #tcp: HostTcp;
  readonly #peers = new Map<string, Peer>();
  readonly #freeAliases: string[];
  readonly #ports = new Map<number, Promise<number>>();
  readonly #transmit: (pair: SaPair, inner: IpPacket) => void;
  readonly #clock: Clock;
  readonly #faults: LinkFaults;
  readonly #user: LinkUser;

  constructor(clock: Clock, transmit: (pair: SaPair, inner: IpPacket) => void, faults: LinkFaults, user: LinkUser) {
    this.#clock = clock;
    this.#faults = faults;
    this.#user = user;
    this.#transmit = transmit;
    this.#tun = new Tun((packet) => this.#fromKernel(packet));
    this.#freeAliases = [...this.#tun.peerAddresses];
    this.#tcp = new HostTcp(this.#tun.address, clock, (arrival) => {
      const peer = this.#peers.get(arrival.path.remote.address);
      if (peer) user.received({ ...arrival, ...peer.latest, path: pathOf(peer.pair) });
    });
  }

  async listen(port: number): Promise<void> {
    if (!this.#ports.has(port)) this.#ports.set(port, this.#tcp.listen(port));
    await this.#ports.get(port);
  }

  /** Resolves to the time of sending. */
  async send(bytes: Buffer, pair: SaPair, onEnded?: () => void): Promise<number> {
    const peer = this.#peerOf(pair);
    if (!peer) throw new Error('Too many SA sets carry TCP at once.');
    const { alias, watch } = peer;
    const start = this.#clock.now();
    watch.writing();
    try {
      const { time } = await this.#tcp.send(bytes, pair.local.port, alias, onEnded);
      this.#tun.flush();
      return time;
    } catch (error) {
      const failure = messageOf(error).replace(formatEndpoint(alias), formatEndpoint(pair.remote));
      const fault = this.#faults.all.findLast(({ time, peer }) => time >= start && peer === pair.remote.address);
      throw new Error(fault ? `${failure.slice(0, -1)}, as ${fault.description}.` : failure, { cause: error });
    }
  }

  /** `pair` is the one that answers; a peer that uses one port for both roles may have sent on the other. */
  receive(pair: SaPair, { inner, segment, pair: used }: Accepted, time: number): void {
    const peer = this.#peerOf(pair);
    if (!peer) return;
    if (segment.payload.length > 0) peer.latest = { time, spi: used.inboundSpi };
    peer.watch.toKernel(segment);
    const payload = Buffer.from(inner.payload);
    this.#tun.write(writeChecksum({ ...inner, payload, source: peer.alias.address, destination: this.#tun.address }));
    this.#tun.flush();
  }

  /** Sees each clear segment on the ports of `pair`. True if it has payload that only a protected connection explains. */
  intrudes(pair: SaPair, { tcp, payload }: Segment): boolean {
    const peer = this.#peerOf(pair);
    if (!peer || !tcp) return false;
    if (tcp.flags & TCP_FLAG.SYN) peer.clearStart = tcp.sequence;
    const clear = peer.clearStart !== undefined && (tcp.sequence - peer.clearStart) >>> 0 < CLEAR_STREAM_LENGTH;
    return !clear && payload.length > 0 && this.#tcp.isConnected(pair.local.port, peer.alias);
  }

  /** The resets leave before this returns, while the SAs still exist. */
  remove(saSet: SaSet): void {
    this.#tcp.abort((path) => this.#peers.get(path.remote.address)?.pair.saSet === saSet);
    this.#tun.flush();
    for (const [alias, peer] of this.#peers) {
      if (peer.pair.saSet !== saSet) continue;
      peer.watch.close();
      this.#peers.delete(alias);
      this.#freeAliases.push(alias);
    }
  }

  close(): void {
    this.#tcp.close();
    this.#tun.flush();
    this.#tun.close();
    for (const { watch } of this.#peers.values()) watch.close();
  }

  #peerOf(pair: SaPair): Peer | undefined {
    const known = [...this.#peers.values()].find((peer) => peer.pair === pair);
    if (known) return known;
    const address = this.#freeAliases.shift();
    if (address === undefined) return undefined;
    const watch = new KernelWatch(
      () => this.#tun.flush(),
      (direction) => this.#blocked(pair, direction),
    );
    const peer = { pair, watch, alias: { address, port: pair.remote.port } };
    this.#peers.set(address, peer);
    return peer;
  }

  #blocked({ remote, inboundSpi: spi }: SaPair, direction: 'in' | 'out'): void {
    const [time, peer] = [this.#clock.now(), remote.address];
    const where = `the device ${this.#tun.name}`;
    this.#faults.add({ time, peer, description: `a firewall on the SS's machine blocks TCP on ${where}` });
    if (direction === 'out') return;
    const description = `ESP with SPI ${spi} and sound TCP, which a firewall stopped on ${where}`;
    this.#user.discarded({ time, source: peer, cause: 'blocked', spi, authentic: true, description });
  }

  #fromKernel(packet: IpPacket): void {
    const { pair, watch } = this.#peers.get(packet.destination) ?? {};
    const segment = packet.protocol === PROTOCOL.TCP ? decodeSegment(packet) : undefined;
    if (!pair || segment?.source.port !== pair.local.port || segment.destination.port !== pair.remote.port) return;
    watch?.fromKernel(segment);
    this.#transmit(pair, writeChecksum({ ...packet, source: pair.local.address, destination: pair.remote.address }));
  }
}
