// The way that a packet takes, with or without IPsec, and why IPsec may refuse it.
import type { Endpoint, Transport } from '../packets/address.js';
import type { SaSet } from './sa-set.js';

/** `ports-only` keeps the ports of the security agreement but sends no ESP, and so needs no privileges. */
export type IpsecMode = 'esp' | 'ports-only';

export interface Path {
  readonly transport: Transport;
  /** When sending over TCP in the clear, port 0 means any port. */
  readonly local: Endpoint;
  readonly remote: Endpoint;
  /** Absent in the clear, also on a protected port. Under `ports-only`, the newest set with these ports. */
  readonly saSet?: SaSet;
}

export type DiscardCause =
  'unknown-spi' | 'bad-icv' | 'replay' | 'wrong-ports' | 'malformed' | 'unprotected' | 'translated' | 'blocked';

/**
 * A packet that IPsec refused. `unprotected` is a clear TCP segment inside a protected connection, `translated` has a
 * checksum that a NAT explains, and `blocked` was sound until the host's own firewall dropped it.
 */
export interface Discard {
  readonly time: number;
  readonly source: string;
  readonly cause: DiscardCause;
  readonly spi?: number;
  /** Its ICV shows that the peer has the key of a challenge. */
  readonly authentic?: boolean;
  /** A phrase such as "ESP with SPI 4711 and a bad ICV". */
  readonly description: string;
  /** The UDP or TCP payload, if it could be read. */
  readonly payload?: Buffer;
}
