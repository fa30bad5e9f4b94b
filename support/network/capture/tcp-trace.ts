import { randomInt } from 'node:crypto';
import type { Path } from '../../ipsec/path.js';
import type { Direction } from '../../packets/pcapng.js';
import { encodeSegment, TCP_FLAG } from '../../packets/segment.js';
import { sequenceAfter, TcpSender } from '../tcp.js';
import type { Capture } from './capture.js';

const { SYN, ACK, PSH, FIN, RST } = TCP_FLAG;
const OPPOSITE = { in: 'out', out: 'in' } as const;

/** Far above the MSS, so that a message stays whole for the capture's mask. */
const LARGEST_SEGMENT = 60_000;

/** A socket shows only its byte stream; this makes up the segments around it for the capture. */
export class TcpTrace {
  readonly #senders: Record<Direction, TcpSender>;
  readonly #capture: Capture;

  constructor(capture: Capture, { local, remote }: Path, opened: Direction, time: number) {
    this.#capture = capture;
    this.#senders = {
      in: new TcpSender(remote, local, randomInt(2 ** 32)),
      out: new TcpSender(local, remote, randomInt(2 ** 32)),
    };
    this.#record(time, opened, SYN);
    this.#record(time, OPPOSITE[opened], SYN | ACK);
    this.#record(time, opened, ACK);
  }

  data(time: number, direction: Direction, bytes: Buffer): void {
    for (let at = 0; at < bytes.length; at += LARGEST_SEGMENT) {
      this.#record(time, direction, PSH | ACK, bytes.subarray(at, at + LARGEST_SEGMENT));
      this.#record(time, OPPOSITE[direction], ACK);
    }
  }

  closedByPeer(time: number, answeredByReset: boolean): void {
    this.#record(time, 'in', FIN | ACK);
    if (answeredByReset) return this.reset(time, 'out');
    this.#record(time, 'out', FIN | ACK);
    this.#record(time, 'in', ACK);
  }

  reset(time: number, direction: Direction): void {
    this.#record(time, direction, RST | ACK);
  }

  #record(time: number, direction: Direction, flags: number, payload?: Buffer): void {
    const segment = this.#senders[direction].segment(flags, payload);
    this.#senders[OPPOSITE[direction]].expected = sequenceAfter(segment);
    this.#capture.packet(time, direction, encodeSegment(segment));
  }
}
