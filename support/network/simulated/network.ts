import type { IpsecMode } from '../../ipsec/path.js';
import type { Hosts } from '../../packets/ip.js';
import type { Capture } from '../capture/capture.js';
import type { Clock } from '../clock.js';
import type { Link } from '../link.js';
import { SimulatedLink, type Wire } from './link.js';

export interface NetworkConditions {
  /** For each UDP datagram, clear or in ESP, the delays of its copies in place of the latency: [] loses it. */
  datagram?(packet: Hosts): number[];
  /** Whether a TCP packet, clear or in ESP, is dropped as by a firewall. */
  blocksTcp?(packet: Hosts): boolean;
  /** The sizes into which a TCP write is cut. What they leave over follows in full segments. */
  segments?(length: number): number[];
}

/** One way, in milliseconds. */
export const LATENCY = 5;

/** Carries IP packets, as bytes, between simulated hosts. */
export class SimulatedNetwork {
  readonly #links = new Map<string, SimulatedLink>();
  readonly #clock: Clock;
  readonly #conditions: NetworkConditions;

  constructor(clock: Clock, conditions: NetworkConditions = {}) {
    this.#clock = clock;
    this.#conditions = conditions;
  }

  link(address: string, { ipsec, capture }: { ipsec: IpsecMode; capture?: Capture }): Link {
    if (this.#links.has(address)) throw new Error(`The simulated network already has a host at ${address}.`);
    const wire: Wire = {
      clock: this.#clock,
      carry: (bytes, hosts, datagram) => {
        if (!datagram && this.#conditions.blocksTcp?.(hosts)) return;
        const delays = datagram ? this.#conditions.datagram?.(hosts) : undefined;
        for (const delay of delays ?? [LATENCY]) this.inject(bytes, hosts.destination, delay);
      },
      segmentSizes: (length) => this.#conditions.segments?.(length) ?? [],
      unplug: () => this.#links.delete(address),
    };
    const link = new SimulatedLink(address, ipsec, wire, capture);
    this.#links.set(address, link);
    return link;
  }

  /** Delivers the bytes of an IP packet to the host at `destination`, if there is one by then. */
  inject(bytes: Buffer, destination: string, delay = LATENCY): void {
    this.#clock.after(delay, () => this.#links.get(destination)?.receive(bytes));
  }
}
