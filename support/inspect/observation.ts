import type { Stamp } from '../packets/capture-file.js';
import type { Hosts } from '../packets/ip.js';
import type { Observed } from '../registration/history.js';

/** How ESP carried something. */
export interface EspCarriage {
  readonly spi: number;
  /** The nonce of the challenge that agreed on the SPI, or whose keys fit. */
  readonly nonce?: string;
  /** Why a receiver with the keys of that challenge would refuse the packet, such as "a bad ICV". */
  readonly fault?: string;
}

export interface Carriage extends Stamp {
  readonly esp?: EspCarriage;
}

export interface SeenMessage extends Observed, Carriage {}

/** Traffic that gave no message. `refused` is ESP with a fault; the others may hide a message. */
export interface Gap extends Hosts, Carriage {
  readonly cause: 'encrypted' | 'incomplete' | 'oversize' | 'refused';
}

export type Observation = SeenMessage | Gap;

export const isMessage = (observation: Observation): observation is SeenMessage => 'message' in observation;
