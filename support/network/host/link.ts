import { messageOf } from '../../errors.js';
import type { IpsecMode, Path } from '../../ipsec/path.js';
import { SaDatabase } from '../../ipsec/sa-database.js';
import type { SaSet } from '../../ipsec/sa-set.js';
import { addressBytes } from '../../packets/ip.js';
import type { Capture } from '../capture/capture.js';
import type { Clock } from '../clock.js';
import { LinkFaults, type LinkFault } from '../faults.js';
import type { Arrival, Link, LinkUser, Passage } from '../link.js';
import { espUnavailable, foreignAddress } from './errors.js';
import type { HostEsp } from './esp.js';
import { HostTcp } from './tcp.js';
import { HostUdp } from './udp.js';

export interface HostLinkOptions {
  /** In canonical form. */
  readonly address: string;
  readonly ipsec: IpsecMode;
  readonly clock: Clock;
  readonly capture?: Capture;
}

/** A port that is free for UDP is seldom taken for TCP. */
const FREE_PORT_ATTEMPTS = 10;

class HostLink implements Link {
  readonly address: string;
  readonly ipsec: IpsecMode;
  readonly #udp: HostUdp;
  readonly #tcp: HostTcp;
  /** Under `ports-only`. */
  readonly #database = new SaDatabase();
  readonly #ports = new Map<number, Promise<number>>();
  readonly #faults = new LinkFaults();
  #esp?: HostEsp;
  #user?: LinkUser;
  #closed = false;
  readonly #options: HostLinkOptions;

  constructor(options: HostLinkOptions) {
    this.#options = options;
    const { address, ipsec, clock, capture } = options;
    this.address = address;
    this.ipsec = ipsec;
    const received = (arrival: Arrival): void => this.#user?.received(this.#withSaSet(arrival));
    this.#udp = new HostUdp(address, clock, received, capture);
    this.#tcp = new HostTcp(address, clock, received, capture);
  }

  async open(): Promise<void> {
    if (addressBytes(this.address).every((byte) => byte === 0)) throw foreignAddress(this.address);
    // Binding is the one sure test of an address.
    this.#udp.release(await this.#udp.listen(0));
    if (this.ipsec !== 'esp') return;
    if (process.platform !== 'linux') throw espUnavailable('ESP needs Linux', 'Run on a Linux machine');
    const { HostEsp } = await import('./esp.js').catch((error: unknown) => {
      throw espUnavailable(
        `ESP needs the koffi package, which did not load (${messageOf(error)})`,
        'Install again, without omitting optional dependencies',
      );
    });
    this.#esp = new HostEsp(this.#options, this.#tcp, this.#faults, {
      received: (arrival) => this.#user?.received(arrival),
      discarded: (discard) => this.#user?.discarded(discard),
    });
  }

  attach(user: LinkUser): void {
    this.#user = user;
  }

  async listen(port: number): Promise<number> {
    this.#requireOpen();
    for (let attempt = 1; ; attempt++) {
      const opening = this.#ports.get(port) ?? this.#bind(port);
      if (port !== 0) this.#ports.set(port, opening);
      try {
        const opened = await opening;
        this.#ports.set(opened, opening);
        return opened;
      } catch (error) {
        this.#ports.delete(port);
        if (port !== 0 || attempt === FREE_PORT_ATTEMPTS) throw error;
      }
    }
  }

  async install(saSet: SaSet): Promise<void> {
    await this.listen(saSet.local.portS);
    await this.listen(saSet.local.portC);
    if (this.#esp) await this.#esp.install(saSet);
    else this.#database.install(saSet);
  }

  remove(saSet: SaSet): void {
    if (this.#closed) return;
    this.#esp?.remove(saSet);
    this.#tcp.abort((path) => this.#database.byPorts(path).saSet === saSet);
    this.#database.remove(saSet);
  }

  async send(bytes: Buffer, path: Path, onEnded?: () => void): Promise<Passage> {
    this.#requireOpen();
    const { transport, local, remote, saSet } = path;
    if (this.#esp && saSet) return this.#esp.send(bytes, path, saSet, onEnded);
    if (transport === 'TCP') return this.#withSaSet(await this.#tcp.send(bytes, local.port, remote, onEnded));
    const port = await this.listen(local.port);
    try {
      return this.#withSaSet(await this.#udp.send(bytes, port, remote));
    } catch (error) {
      throw this.#faults.refused(this.#options.clock.now(), remote.address, error);
    }
  }

  faults(): readonly LinkFault[] {
    if (!this.#closed) this.#esp?.collectIcmpError();
    return this.#faults.all;
  }

  async close(): Promise<void> {
    if (this.#closed) return;
    this.#closed = true;
    await Promise.allSettled(this.#ports.values());
    this.#esp?.close();
    this.#tcp.close();
    this.#udp.close();
  }

  async #bind(port: number): Promise<number> {
    const bound = await this.#udp.listen(port);
    try {
      return await this.#tcp.listen(bound);
    } catch (error) {
      this.#udp.release(bound);
      throw error;
    }
  }

  #withSaSet<T extends Passage>(passage: T): T {
    return { ...passage, path: this.#database.byPorts(passage.path) };
  }

  #requireOpen(): void {
    if (this.#closed) throw new Error('The link is closed.');
  }
}

/** A link on this machine's sockets. Throws a UsageError if the machine is not ready for it. */
export async function openHostLink(options: HostLinkOptions): Promise<Link> {
  const link = new HostLink(options);
  await link.open();
  return link;
}
