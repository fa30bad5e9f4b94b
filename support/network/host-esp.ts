import { SaDatabase, unprotected, type SaPair } from '../ipsec/sa-database.js';
import type { SaSet } from '../ipsec/sa-set.js';
import type { HostLinkOptions } from './host-link.js';
import type { HostTcp } from './host-tcp.js';
import { PROTOCOL, type IpPacket } from './ip.js';
import type { LinkUser, Passage, Path } from './link.js';
import { ProtectedTcp } from './protected-tcp.js';
import { RawSocket } from './raw-socket.js';
import { decodeSegment, encodeSegment, writeChecksum } from './segment.js';

const MOST_ECHOES = 4096;

/** The SPI, the sequence number and the ICV. */
function fingerprint({ payload }: IpPacket): string {
  return payload.toString('hex', 0, 8) + payload.subarray(-12).toString('hex');
}

/** ESP in user space, on a raw socket. */
export class HostEsp {
  private readonly database = new SaDatabase();
  private readonly socket: RawSocket;
  private readonly tcp: ProtectedTcp;
  /** The last opened first. */
  private readonly resources: { close(): void }[] = [];
  /** With the peer on our own address, the socket also receives what it sends. */
  private readonly echoes = new Set<string>();

  constructor(
    private readonly options: HostLinkOptions,
    private readonly clearTcp: HostTcp,
    private readonly user: LinkUser,
  ) {
    const { address, clock } = options;
    try {
      this.socket = this.own(new RawSocket(address, PROTOCOL.ESP, (packet) => this.receive(packet)));
      this.own(new RawSocket(address, PROTOCOL.TCP, (packet) => this.watch(packet)));
      this.tcp = this.own(
        new ProtectedTcp(
          clock,
          (pair, inner) => this.transmitSegment(pair, inner),
          (arrival) => user.received(arrival),
        ),
      );
    } catch (error) {
      this.close();
      throw error;
    }
  }

  async install(saSet: SaSet): Promise<void> {
    await this.tcp.listen(saSet.local.portS);
    await this.tcp.listen(saSet.local.portC);
    this.database.install(saSet);
    this.options.capture?.saSet(saSet);
  }

  remove(saSet: SaSet): void {
    this.tcp.remove(saSet);
    this.database.remove(saSet);
  }

  async send(bytes: Buffer, path: Path, saSet: SaSet, onEnded?: () => void): Promise<Passage> {
    const pair = this.database.pair(saSet, path.local, path.remote);
    const time =
      path.transport === 'TCP'
        ? await this.tcp.send(bytes, pair, onEnded)
        : this.transmit(pair, encodeSegment({ source: pair.local, destination: pair.remote, payload: bytes }));
    return { time, path, spi: pair.outboundSpi };
  }

  close(): void {
    for (const resource of this.resources.splice(0)) resource.close();
  }

  private own<T extends { close(): void }>(resource: T): T {
    this.resources.unshift(resource);
    return resource;
  }

  private transmit({ saSet, local, remote }: SaPair, inner: IpPacket): number {
    const packet = this.database.seal(saSet, local, remote, inner);
    const time = this.options.clock.now();
    this.socket.send(packet);
    this.options.capture?.packet(time, 'out', packet);
    if (packet.destination === this.options.address) {
      if (this.echoes.size >= MOST_ECHOES) this.echoes.clear();
      this.echoes.add(fingerprint(packet));
    }
    return time;
  }

  private transmitSegment(pair: SaPair, inner: IpPacket): void {
    try {
      this.transmit(pair, inner);
    } catch {
      // No route or no buffer: to TCP that is a lost segment, which it sends again.
    }
  }

  private receive(packet: IpPacket): void {
    const time = this.options.clock.now();
    if (this.echoes.size > 0 && this.echoes.delete(fingerprint(packet))) return;
    this.options.capture?.packet(time, 'in', packet);
    const result = this.database.open(packet);
    if (!result) return;
    if ('cause' in result) {
      this.user.discarded({ time, ...result });
      return;
    }
    const { saSet, local, remote, inboundSpi: spi } = result.pair;
    if (result.segment.tcp) this.tcp.receive(this.database.pair(saSet, local, remote), result, time);
    else
      this.user.received({
        time,
        path: { transport: 'UDP', local, remote, saSet },
        spi,
        bytes: result.segment.payload,
      });
  }

  /** The kernel answers a stray clear segment with a reset and tells nobody, so we look at copies. */
  private watch(packet: IpPacket): void {
    const time = this.options.clock.now();
    const segment = decodeSegment(packet);
    if (!segment) return;
    const { source: remote, destination: local } = segment;
    const { saSet } = this.database.byPorts({ transport: 'TCP', local, remote });
    if (!saSet || !this.tcp.intrudes(this.database.pair(saSet, local, remote), segment)) return;
    if (this.clearTcp.isConnected(local.port, remote)) return;
    // Checksum offloading may have left the field unfinished.
    this.options.capture?.packet(time, 'in', writeChecksum(packet));
    this.user.discarded({ time, ...unprotected(segment) });
  }
}
