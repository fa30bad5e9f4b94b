import type { Stamp } from '../packets/capture-file.js';
import type { Hosts } from '../packets/ip.js';
import type { Observed } from '../registration/history.js';
import type { SipMessage } from '../sip/message.js';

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
  /** The format shows messages without the ESP that may have carried them. */
  readonly espLost?: boolean;
}

/** What a text may not have kept of a message. */
export interface Doubt {
  /** The keys of the fields that may not be as they were sent, and `request-uri`. */
  readonly headers: readonly string[];
  /** Fields may be missing from its end. */
  readonly cut: boolean;
  /** Its grammar may have suffered. */
  readonly syntax: boolean;
}

/** In a text, `frame` is the number of the start line. A text or a modem's log gives no `delivery`. */
export interface SeenMessage extends Observed, Carriage {
  readonly doubt?: Doubt;
}

/** Traffic that gave no message. `refused` is ESP with a fault; the others may hide a message. */
export interface Gap extends Hosts, Carriage {
  readonly cause: 'encrypted' | 'incomplete' | 'oversize' | 'refused' | 'damaged';
  /** Where there are no addresses, the hosts are empty, and what is left of the message tells whose it was. */
  readonly remains?: SipMessage;
}

export type Observation = SeenMessage | Gap;

/** A stretch between two frames in which the file cannot show what a UE did, or when. */
export interface BlindSpot {
  readonly cause: 'clock' | 'pause' | 'skip' | 'move';
  readonly after: number;
  readonly before: number;
  /** The time at which it begins. */
  readonly since: number;
}

const MOST_BLIND_SPOTS = 64;

/** Past a limit, the last one grows instead. */
export function addBlindSpot(spots: BlindSpot[], spot: BlindSpot): void {
  const last = spots.length < MOST_BLIND_SPOTS ? undefined : spots.pop();
  if (!last) spots.push(spot);
  else {
    const cause = last.cause === 'clock' ? last.cause : spot.cause;
    spots.push({ ...spot, cause, after: Math.min(last.after, spot.after), since: Math.min(last.since, spot.since) });
  }
}

/** All that a file gives. */
export interface Recording {
  readonly input: 'text' | 'capture';
  /** In the order of the file. */
  readonly observations: readonly Observation[];
  /** Those of a pcapng file. */
  readonly comments: readonly string[];
  /** The time of the latest frame of any kind. Absent if the messages have no certain times; theirs are then 0. */
  readonly end?: number;
  /** Messages may be missing where no gap shows it. */
  readonly lossy: boolean;
  /** By the address of the sender whose packets they may hide, and under '' those that may hide anyone's. */
  readonly blindSpots?: ReadonlyMap<string, readonly BlindSpot[]>;
  /** What the file holds besides SIP, such as "3 packets of IKE". */
  readonly contents: readonly string[];
}

export const isMessage = (observation: Observation): observation is SeenMessage => 'message' in observation;
