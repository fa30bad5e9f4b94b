import type { Discard, IpsecMode, Path } from '../ipsec/path.js';
import type { SaSet } from '../ipsec/sa-set.js';
import type { LinkFault } from './faults.js';

/** When and how bytes crossed the link. */
export interface Passage {
  readonly time: number;
  readonly path: Path;
  /** Present only if the bytes really travelled in ESP. */
  readonly spi?: number;
  /** UDP in ESP without a checksum, which would have shown a NAT. */
  readonly unchecked?: true;
}

export interface Arrival extends Passage {
  /** One datagram, or the next bytes of a TCP connection. */
  readonly bytes: Buffer;
  /** TCP only: the same object for all bytes of one connection. */
  readonly connection?: Connection;
}

export interface Connection {
  abort(): void;
}

export interface LinkUser {
  received(arrival: Arrival): void;
  discarded(discard: Discard): void;
}

/** One IP host with its IPsec, real or simulated. */
export interface Link {
  readonly address: string;
  readonly ipsec: IpsecMode;
  /** Called once, before anything else. */
  attach(user: LinkUser): void;
  /** Receives UDP and TCP in the clear on `port`, or on a free port for 0. Resolves to the port. */
  listen(port: number): Promise<number>;
  /** Adds a set and opens its local ports, also for plaintext, which is then delivered without `saSet`. */
  install(saSet: SaSet): Promise<void>;
  /** Deletes a set and its TCP connections. Its ports stay open. */
  remove(saSet: SaSet): void;
  /**
   * Resolves as soon as the bytes have been handed over, before any answer can arrive. TCP uses the open connection
   * with this path, or else connects; it rejects if that is refused or takes longer than 8 s of protocol time.
   * `onEnded` hears if the peer later closes or resets that connection, perhaps without having read the bytes.
   */
  send(bytes: Buffer, path: Path, onEnded?: () => void): Promise<Passage>;
  /** What has lately kept this host's bytes from a peer, oldest first. */
  faults(): readonly LinkFault[];
  close(): Promise<void>;
}
