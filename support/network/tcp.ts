import { formatEndpoint, type Endpoint } from '../packets/address.js';
import { NO_BYTES, TCP_FLAG, type Segment } from '../packets/segment.js';

/** Protocol time; see `Link.send`. */
export const CONNECT_TIMEOUT = 8000;

export function connectFailure(remote: Endpoint, reason: string): Error {
  return new Error(`The TCP connection to ${formatEndpoint(remote)} ${reason}.`);
}

const MOST_WATCHERS = 64;

/** The latest senders on one connection that want to hear if the peer ends it; see `Link.send`. */
export class Watchers {
  #callbacks: (() => void)[] = [];

  add(onEnded: (() => void) | undefined): void {
    if (onEnded) this.#callbacks = [...this.#callbacks.slice(1 - MOST_WATCHERS), onEnded];
  }

  tell(): void {
    for (const onEnded of this.#callbacks.splice(0)) onEnded();
  }
}

/** One end of a TCP connection that loses nothing: it only numbers its segments. */
export class TcpSender {
  /** The next sequence number of the other end. */
  expected = 0;
  readonly #source: Endpoint;
  readonly #destination: Endpoint;
  #next: number;

  constructor(source: Endpoint, destination: Endpoint, next: number) {
    this.#source = source;
    this.#destination = destination;
    this.#next = next;
  }

  segment(flags: number, payload: Buffer = NO_BYTES): Segment {
    const tcp = { sequence: this.#next, acknowledgment: flags & TCP_FLAG.ACK ? this.expected : 0, flags };
    const segment = { source: this.#source, destination: this.#destination, payload, tcp };
    this.#next = sequenceAfter(segment);
    return segment;
  }
}

export function sequenceAfter({ tcp, payload }: Segment): number {
  if (!tcp) return 0;
  return (tcp.sequence + payload.length + (tcp.flags & (TCP_FLAG.SYN | TCP_FLAG.FIN) ? 1 : 0)) >>> 0;
}
