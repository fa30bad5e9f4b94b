import type { IpsecMode, Path } from '../../ipsec/path.js';
import { SaDatabase, unprotected } from '../../ipsec/sa-database.js';
import type { SaSet } from '../../ipsec/sa-set.js';
import { decodeIp, encodeIp, PROTOCOL, type Hosts } from '../../packets/ip.js';
import { cutIntoSegments, decodeSegment, encodeSegment, type Segment } from '../../packets/segment.js';
import type { Capture } from '../capture/capture.js';
import type { Clock } from '../clock.js';
import { LinkFaults, type LinkFault } from '../faults.js';
import type { Link, LinkUser, Passage } from '../link.js';
import { SimulatedTcp } from './tcp.js';

/** What a link needs of its network. */
export interface Wire {
  readonly clock: Clock;
  carry(bytes: Buffer, hosts: Hosts, datagram: boolean): void;
  refusal(hosts: Hosts): string | undefined;
  segmentSizes(length: number): readonly number[];
  unplug(): void;
}

const FIRST_EPHEMERAL_PORT = 49152;

export class SimulatedLink implements Link {
  readonly #database = new SaDatabase();
  readonly #ports = new Set<number>();
  readonly #faults = new LinkFaults();
  readonly #tcp: SimulatedTcp;
  #nextPort = FIRST_EPHEMERAL_PORT;
  #user?: LinkUser;
  #closed = false;
  readonly #wire: Wire;
  readonly #capture: Capture | undefined;

  constructor(
    readonly address: string,
    readonly ipsec: IpsecMode,
    wire: Wire,
    capture?: Capture,
  ) {
    this.#wire = wire;
    this.#capture = capture;
    this.#tcp = new SimulatedTcp({
      clock: wire.clock,
      listens: (port) => this.#ports.has(port),
      transmit: (segment, saSet) => this.#transmit(segment, saSet),
    });
  }

  attach(user: LinkUser): void {
    this.#user = user;
  }

  listen(port: number): Promise<number> {
    return Promise.resolve(this.#open(port));
  }

  install(saSet: SaSet): Promise<void> {
    this.#database.install(saSet);
    if (this.ipsec === 'esp') this.#capture?.saSet(saSet);
    this.#ports.add(saSet.local.portC).add(saSet.local.portS);
    return Promise.resolve();
  }

  remove(saSet: SaSet): void {
    this.#tcp.drop((path) => this.#reported(path).saSet === saSet);
    this.#database.remove(saSet);
  }

  async send(bytes: Buffer, { transport, local, remote, saSet: wanted }: Path, onEnded?: () => void): Promise<Passage> {
    if (this.#closed) throw new Error('The link is closed.');
    const code = this.#wire.refusal({ source: this.address, destination: remote.address });
    if (code) throw this.#faults.refused(this.#wire.clock.now(), remote.address, { code });
    const saSet = this.ipsec === 'esp' ? wanted : undefined;
    const spi = saSet && this.#database.pair(saSet, local, remote).outboundSpi;
    let path: Path = { transport, local, remote, ...(saSet && { saSet }) };
    if (transport === 'UDP') {
      path = { ...path, local: { ...local, port: this.#open(local.port) } };
      this.#transmit({ source: path.local, destination: remote, payload: bytes }, saSet);
    } else {
      const connection =
        this.#tcp.find(path) ??
        this.#tcp.connect({ ...path, local: { ...local, port: local.port || this.#freePort() } }, local.port === 0);
      await connection.established;
      connection.write(cutIntoSegments(bytes, this.#wire.segmentSizes(bytes.length)));
      connection.watchers.add(onEnded);
      path = connection.path;
    }
    return this.#passage(path, spi);
  }

  faults(): readonly LinkFault[] {
    return this.#faults.all;
  }

  close(): Promise<void> {
    if (!this.#closed) this.#wire.unplug();
    this.#closed = true;
    this.#tcp.drop(() => true);
    return Promise.resolve();
  }

  /** Takes an IP packet from the network. */
  receive(bytes: Buffer): void {
    const packet = decodeIp(bytes);
    if (!packet) return;
    const time = this.#wire.clock.now();
    this.#capture?.packet(time, 'in', packet);
    if (packet.protocol !== PROTOCOL.ESP) {
      const segment = decodeSegment(packet);
      if (segment) this.#deliver(segment);
    } else if (this.ipsec === 'esp') {
      const result = this.#database.open(packet);
      if (!result) return;
      if ('cause' in result) this.#user?.discarded({ time, ...result });
      else this.#deliver(result.segment, result.pair.saSet, result.pair.inboundSpi, result.unchecked);
    }
  }

  #deliver(segment: Segment, saSet?: SaSet, spi?: number, unchecked?: true): void {
    const { source: remote, destination: local, payload: bytes, tcp } = segment;
    const path: Path = { transport: tcp ? 'TCP' : 'UDP', local, remote, ...(saSet && { saSet }) };
    if (!tcp) {
      if (this.#ports.has(local.port))
        this.#user?.received({ ...this.#passage(path, spi), bytes, ...(unchecked && { unchecked }) });
    } else if (!saSet && bytes.length > 0 && !this.#tcp.find(path) && this.#tcp.protects(path)) {
      this.#user?.discarded({ time: this.#wire.clock.now(), ...unprotected(segment) });
    } else {
      const connection = this.#tcp.receive(segment, path);
      if (connection) this.#user?.received({ ...this.#passage(path, spi), bytes, connection });
    }
  }

  #transmit(segment: Segment, saSet: SaSet | undefined): void {
    const inner = encodeSegment(segment);
    const packet = saSet ? this.#database.seal(saSet, segment.source, segment.destination, inner) : inner;
    const bytes = encodeIp(packet);
    this.#capture?.packet(this.#wire.clock.now(), 'out', packet);
    this.#wire.carry(bytes, { source: packet.source, destination: packet.destination }, !segment.tcp);
  }

  #passage(path: Path, spi: number | undefined): Passage {
    return { time: this.#wire.clock.now(), path: this.#reported(path), ...(spi !== undefined && { spi }) };
  }

  #reported(path: Path): Path {
    return this.ipsec === 'esp' ? path : this.#database.byPorts(path);
  }

  #open(port: number): number {
    const opened = port || this.#freePort();
    this.#ports.add(opened);
    return opened;
  }

  #freePort(): number {
    while (this.#ports.has(this.#nextPort)) this.#nextPort++;
    return this.#nextPort++;
  }
}
