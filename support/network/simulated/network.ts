import type { IpsecMode } from '../../ipsec/path.js';
import { decodeIp, encodeIp, type Hosts, type IpPacket } from '../../packets/ip.js';
import type { Capture } from '../capture/capture.js';
import type { Clock } from '../clock.js';
import type { Link } from '../link.js';
import { SimulatedLink, type Wire } from './link.js';

export interface NetworkConditions {
  /** For each UDP datagram, clear or in ESP, the delays of its copies in place of the latency: [] loses it. */
  datagram?(packet: Hosts): number[];
  /** Whether a TCP packet, clear or in ESP, is dropped as by a firewall. */
  blocksTcp?(packet: Hosts): boolean;
  /** What a router makes of each packet, as by NAT. Undefined drops it. */
  route?(packet: IpPacket): IpPacket | undefined;
  /** The error code with which the sender's own host refuses a packet, such as EPERM. */
  refusal?(packet: Hosts): string | undefined;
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
        const routed = this.#route(bytes, hosts);
        if (routed) for (const delay of delays ?? [LATENCY]) this.inject(routed.bytes, routed.destination, delay);
      },
      refusal: (hosts) => this.#conditions.refusal?.(hosts),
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

  #route(bytes: Buffer, { destination }: Hosts): { bytes: Buffer; destination: string } | undefined {
    if (!this.#conditions.route) return { bytes, destination };
    const sent = decodeIp(bytes);
    const packet = sent && this.#conditions.route(sent);
    return packet && { bytes: encodeIp(packet), destination: packet.destination };
  }
}
