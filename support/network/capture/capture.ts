import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { SaSet } from '../../ipsec/sa-set.js';
import { espSaTable } from '../../ipsec/wireshark.js';
import { encodeIp, PROTOCOL, type IpPacket } from '../../packets/ip.js';
import { encodePcapng, type Direction } from '../../packets/pcapng.js';
import type { Clock } from '../clock.js';
import { commentOn } from './comment.js';
import { frameFinder, type FrameFinder } from './frames.js';
import { maskPackets, openPackets, type Mask } from './mask.js';

export interface CaptureOptions {
  /** Rewrites what UDP and TCP carry, in the clear or in ESP. */
  readonly mask?: Mask;
  /** How many times as fast as its timestamps the clock runs. */
  readonly scale?: number;
}

interface Entry {
  readonly order: number;
  readonly time: number;
  readonly direction: Direction;
  readonly packet: IpPacket;
}

const UE_BUDGET = 16 * 2 ** 20;
const OTHERS_BUDGET = 2 * 2 ** 20;
const ENTRY_OVERHEAD = 256;

function cost({ packet }: Entry): number {
  return packet.payload.length + ENTRY_OVERHEAD;
}

function peerOf({ direction, packet }: Entry): string {
  return direction === 'in' ? packet.source : packet.destination;
}

/** The packets and SA sets of one link. Of the UE's packets it keeps the first, of all others the latest. */
export class Capture {
  readonly #saSets: SaSet[] = [];
  readonly #ueAddresses = new Set<string>();
  readonly #ue: Entry[] = [];
  #ueCost = 0;
  #others: Entry[] = [];
  #othersCost = 0;
  #count = 0;
  #end: number | undefined;
  readonly #clock: Clock;
  readonly #options: CaptureOptions;

  constructor(clock: Clock, options: CaptureOptions = {}) {
    this.#clock = clock;
    this.#options = options;
  }

  /** Gives the packets from and to `address`, also those already kept, a budget that no other host can use. */
  focus(address: string): void {
    if (this.#ueAddresses.has(address)) return;
    this.#ueAddresses.add(address);
    const earlier = this.#others;
    this.#others = [];
    this.#othersCost = 0;
    for (const entry of earlier) this.#keep(entry);
  }

  /** The packet's bytes must not change afterwards. */
  packet(time: number, direction: Direction, packet: IpPacket): void {
    this.#keep({ order: this.#count++, time, direction, packet });
  }

  /** The SS has listened until now, so the file shows the silence after its last packet too. */
  listened(): void {
    this.#end = this.#clock.epochTime(this.#clock.now());
  }

  saSet(saSet: SaSet): void {
    this.#saSets.push(saSet);
  }

  /** `wire.pcapng` and `esp_sa`, and where a message is in them. */
  finish(): { files: CaptureFiles; frameOf: FrameFinder } {
    const entries = [...this.#ue, ...this.#others].sort((a, b) => a.order - b.order);
    const { mask, scale } = this.#options;
    const packets = entries.map(({ packet }) => packet);
    const opened = openPackets(packets, this.#saSets);
    const masked = mask && maskPackets(packets, opened, mask);
    const frames = entries.map(({ time, direction, packet }, index) => ({
      epochTime: this.#clock.epochTime(time),
      direction,
      bytes: encodeIp(masked?.[index] ?? packet),
    }));
    const comment = commentOn({ scale, omitted: this.#count - frames.length, total: this.#count });
    const contents = entries.map(({ time, direction, packet }, index) => ({
      time,
      direction,
      esp: packet.protocol === PROTOCOL.ESP,
      segment: opened[index]?.genuine,
    }));
    return {
      files: { 'wire.pcapng': encodePcapng(frames, comment, this.#end), esp_sa: espSaTable(this.#saSets) },
      frameOf: frameFinder(contents),
    };
  }

  write(folder: string): void {
    writeCapture(folder, this.finish().files);
  }

  #keep(entry: Entry): void {
    if (this.#ueAddresses.has(peerOf(entry))) {
      this.#ueCost += cost(entry);
      if (this.#ueCost <= UE_BUDGET) this.#ue.push(entry);
      return;
    }
    this.#others.push(entry);
    this.#othersCost += cost(entry);
    if (this.#othersCost <= OTHERS_BUDGET) return;
    for (const oldest of this.#others.splice(0, this.#others.length >> 1)) this.#othersCost -= cost(oldest);
  }
}

/** By file name. */
export type CaptureFiles = Readonly<Record<string, Uint8Array | string>>;

export function writeCapture(folder: string, files: CaptureFiles): void {
  mkdirSync(folder, { recursive: true });
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
}
