/** Something that kept the bytes of a link from a peer, and that is no fault of that peer. */
export interface LinkFault {
  readonly time: number;
  readonly peer: string;
  /** A clause such as "this machine refused to send to 192.0.2.2 (EPERM): check its firewall". */
  readonly description: string;
  /** Only a risk: the datagram left in fragments, which some paths drop. */
  readonly fragmented?: true;
}

const KEPT = 64;

/** By the error code of a send, or of the ICMP error that followed one. */
const REMEDIES: Record<string, string> = {
  EPERM: 'check its firewall',
  EACCES: 'check its firewall and its routes',
  ENETUNREACH: 'check its routes',
  EHOSTUNREACH: 'check its routes',
  EMSGSIZE: 'check the MTU',
};

const ICMP_REPORTS: Record<string, string> = {
  EACCES: 'is prohibited: check the firewalls on the way',
  ENETUNREACH: 'finds no route: check the routers on the way',
  EHOSTUNREACH: 'does not get there: check the routers and firewalls on the way',
};

/** The latest faults of one link. */
export class LinkFaults {
  #faults: LinkFault[] = [];

  get all(): readonly LinkFault[] {
    return this.#faults;
  }

  add(fault: LinkFault): void {
    this.#faults = [...this.#faults.slice(1 - KEPT), fault];
  }

  /** Keeps the error of a send that the host refused, and returns it in words. Any other error comes back as it is. */
  refused(time: number, peer: string, error: unknown): unknown {
    const { code } = error as NodeJS.ErrnoException;
    if (code === undefined) return error;
    const remedy = REMEDIES[code] ?? 'check its network';
    const description = `the SS's machine refused to send to ${peer} (${code}): ${remedy}`;
    this.add({ time, peer, description });
    return new Error(`T${description.slice(1)}.`, { cause: error });
  }

  fragmented(time: number, peer: string, mtu: number): void {
    const description = `the path has an MTU of ${mtu}, so it needs fragments: check that the path carries them`;
    this.add({ time, peer, description, fragmented: true });
  }

  /** Other ICMP errors, such as an unknown protocol, come from the peer itself. */
  reported(time: number, peer: string, code: string): void {
    const report = ICMP_REPORTS[code];
    if (report) this.add({ time, peer, description: `ICMP reports that ESP to ${peer} ${report}` });
  }
}
