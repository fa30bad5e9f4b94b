import type { Path } from '../../ipsec/path.js';
import { SaDatabase, unprotected, type SaPair } from '../../ipsec/sa-database.js';
import type { SaSet } from '../../ipsec/sa-set.js';
import { familyOf, PROTOCOL, type IpPacket } from '../../packets/ip.js';
import { decodeSegment, encodeSegment, writeChecksum } from '../../packets/segment.js';
import type { LinkFaults } from '../faults.js';
import type { LinkUser, Passage } from '../link.js';
import type { HostLinkOptions } from './link.js';
import { ProtectedTcp } from './protected-tcp.js';
import { IcmpErrors, pathMtu, RawSocket } from './raw-socket.js';
import type { HostTcp } from './tcp.js';

const MOST_ECHOES = 4096;
const IP_HEADER = { 4: 20, 6: 40 };
/** What every IPv6 path carries whole, and what a path without tunnels does. */
const [SAFE_MTU, USUAL_MTU] = [1280, 1500];

/** The SPI, the sequence number and the ICV. */
function fingerprint({ payload }: IpPacket): string {
  return payload.toString('hex', 0, 8) + payload.subarray(-12).toString('hex');
}

/** ESP in user space, on a raw socket. */
export class HostEsp {
  readonly #database = new SaDatabase();
  readonly #socket: RawSocket;
  readonly #icmp: IcmpErrors;
  /** The packet that an ICMP error is taken to be about. */
  #lastSent?: { readonly time: number; readonly peer: string };
  readonly #faults: LinkFaults;
  readonly #tcp: ProtectedTcp;
  /** The last opened first. */
  readonly #resources: { close(): void }[] = [];
  /** With the peer on our own address, the socket also receives what it sends. */
  readonly #echoes = new Set<string>();
  readonly #options: HostLinkOptions;
  readonly #clearTcp: HostTcp;
  readonly #user: LinkUser;

  constructor(options: HostLinkOptions, clearTcp: HostTcp, faults: LinkFaults, user: LinkUser) {
    this.#faults = faults;
    this.#options = options;
    this.#clearTcp = clearTcp;
    this.#user = user;
    const { address, clock } = options;
    try {
      this.#socket = this.#own(new RawSocket(address, PROTOCOL.ESP, (packet) => this.#receive(packet)));
      this.#icmp = this.#own(new IcmpErrors(address, PROTOCOL.ESP));
      this.#own(new RawSocket(address, PROTOCOL.TCP, (packet) => this.#watch(packet)));
      this.#tcp = this.#own(new ProtectedTcp(clock, (pair, inner) => this.#transmitSegment(pair, inner), faults, user));
    } catch (error) {
      this.close();
      throw error;
    }
  }

  async install(saSet: SaSet): Promise<void> {
    await this.#tcp.listen(saSet.local.portS);
    await this.#tcp.listen(saSet.local.portC);
    this.#database.install(saSet);
    this.#options.capture?.saSet(saSet);
  }

  remove(saSet: SaSet): void {
    this.#tcp.remove(saSet);
    this.#database.remove(saSet);
  }

  async send(bytes: Buffer, path: Path, saSet: SaSet, onEnded?: () => void): Promise<Passage> {
    const pair = this.#database.pair(saSet, path.local, path.remote);
    const time =
      path.transport === 'TCP'
        ? await this.#tcp.send(bytes, pair, onEnded)
        : this.#transmit(pair, encodeSegment({ source: pair.local, destination: pair.remote, payload: bytes }));
    return { time, path, spi: pair.outboundSpi };
  }

  collectIcmpError(): void {
    const code = this.#icmp.take();
    if (code && this.#lastSent) this.#faults.reported(this.#lastSent.time, this.#lastSent.peer, code);
  }

  close(): void {
    for (const resource of this.#resources.splice(0)) resource.close();
  }

  #own<T extends { close(): void }>(resource: T): T {
    this.#resources.unshift(resource);
    return resource;
  }

  #transmit({ saSet, local, remote }: SaPair, inner: IpPacket): number {
    const packet = this.#database.seal(saSet, local, remote, inner);
    const time = this.#options.clock.now();
    this.collectIcmpError();
    try {
      this.#socket.send(packet);
    } catch (error) {
      throw this.#faults.refused(time, remote.address, error);
    }
    this.#lastSent = { time, peer: remote.address };
    const size = IP_HEADER[familyOf(remote.address)] + packet.payload.length;
    const mtu = size > SAFE_MTU ? pathMtu(remote.address) : Infinity;
    if (mtu < Math.min(size, USUAL_MTU)) this.#faults.fragmented(time, remote.address, mtu);
    this.#options.capture?.packet(time, 'out', packet);
    if (packet.destination === this.#options.address) {
      if (this.#echoes.size >= MOST_ECHOES) this.#echoes.clear();
      this.#echoes.add(fingerprint(packet));
    }
    return time;
  }

  #transmitSegment(pair: SaPair, inner: IpPacket): void {
    try {
      this.#transmit(pair, inner);
    } catch {
      // No route or no buffer: to TCP that is a lost segment, which it sends again.
    }
  }

  #receive(packet: IpPacket): void {
    const time = this.#options.clock.now();
    if (this.#echoes.size > 0 && this.#echoes.delete(fingerprint(packet))) return;
    this.#options.capture?.packet(time, 'in', packet);
    const result = this.#database.open(packet);
    if (!result) return;
    if ('cause' in result) {
      this.#user.discarded({ time, ...result });
      return;
    }
    const { saSet, local, remote, inboundSpi: spi } = result.pair;
    if (result.segment.tcp) this.#tcp.receive(this.#database.pair(saSet, local, remote), result, time);
    else
      this.#user.received({
        time,
        path: { transport: 'UDP', local, remote, saSet },
        spi,
        bytes: result.segment.payload,
        ...(result.unchecked && { unchecked: true }),
      });
  }

  /** The kernel answers a stray clear segment with a reset and tells nobody, so we look at copies. */
  #watch(packet: IpPacket): void {
    const time = this.#options.clock.now();
    const segment = decodeSegment(packet);
    if (!segment) return;
    const { source: remote, destination: local } = segment;
    const { saSet } = this.#database.byPorts({ transport: 'TCP', local, remote });
    if (!saSet || !this.#tcp.intrudes(this.#database.pair(saSet, local, remote), segment)) return;
    if (this.#clearTcp.isConnected(local.port, remote)) return;
    // Checksum offloading may have left the field unfinished.
    this.#options.capture?.packet(time, 'in', writeChecksum(packet));
    this.#user.discarded({ time, ...unprotected(segment) });
  }
}
