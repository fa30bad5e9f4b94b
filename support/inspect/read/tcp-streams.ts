// SIP messages out of TCP segments that may be repeated, out of order, missing, or from the middle of a connection.
import type { Endpoint } from '../../packets/address.js';
import type { Segment, TcpFields } from '../../packets/segment.js';
import { NO_BYTES, TCP_FLAG } from '../../packets/segment.js';
import { Framer } from '../../sip/framer.js';
import type { SipMessage } from '../../sip/message.js';
import { beginsLikeSip } from '../../sip/parser.js';
import { DEFAULT_SIP_PORT } from '../../sip/traffic.js';
import type { Carriage, Gap } from '../observation.js';
import { isPartOfSip } from './contents.js';

export type StreamSink = (found: SipMessage | Gap['cause'], segment: Segment, carriage: Carriage) => void;

interface Piece {
  readonly sequence: number;
  readonly segment: Segment;
  readonly carriage: Carriage;
}

const START_LINE = /[A-Z]{3,16} [a-z]{3,4}:\S{1,1024} SIP\/2\.0\r?\n|SIP\/2\.0 \d{3} /;
const OPEN_STREAMS = 8192;
/** Segments kept behind a hole, and kept while no message has begun. */
const HELD = { behindHole: 256, adrift: 4 };

/** Sequence numbers wrap round. */
const distance = (from: number, to: number): number => (to - from) | 0;

function startOfMessage(payload: Buffer): number {
  return payload.includes('SIP/2.0') ? payload.toString('latin1').search(START_LINE) : -1;
}

const expectsSip = ({ source, destination }: Segment, { esp }: Carriage): boolean =>
  esp?.nonce !== undefined || source.port === DEFAULT_SIP_PORT || destination.port === DEFAULT_SIP_PORT;

// A host that ends ESP may show each segment twice, once in the clear.
const keyOf = (from: Endpoint, to: Endpoint, { esp }: Carriage): string =>
  `${from.address} ${from.port} ${to.address} ${to.port} ${!esp}`;

/** One direction of one connection. */
class Stream {
  /** Undefined while adrift: until a message is seen to begin. */
  #next: number | undefined;
  #held: Piece[] = [];
  #framer = new Framer();
  /** The segment that came last in the file, of those that the current message needed. */
  #latest: Piece | undefined;
  #carriesSip = false;
  /** The furthest that the other side has acknowledged, as if it were a segment of this side. */
  #acknowledged: Piece | undefined;
  #reportedPart = false;
  readonly #sink: StreamSink;

  constructor(
    sink: StreamSink,
    readonly syn?: number,
  ) {
    this.#sink = sink;
    this.#next = syn === undefined ? undefined : syn + 1;
  }

  push(piece: Piece): void {
    const after = this.#held.findLastIndex(({ sequence }) => distance(sequence, piece.sequence) >= 0);
    this.#held.splice(after + 1, 0, piece);
    if (this.#next === undefined) this.#anchor([piece]);
    this.#drain();
    if (this.#next === undefined) this.#discard(this.#held.splice(0, this.#held.length - HELD.adrift));
    else if (this.#held.length > HELD.behindHole) this.#skipHole();
  }

  acknowledge(sequence: number, ack: Segment, carriage: Carriage): void {
    if (!this.#carriesSip && !expectsSip(ack, carriage)) return;
    if (this.#acknowledged && distance(this.#acknowledged.sequence, sequence) <= 0) return;
    const { source, destination, ...rest } = ack;
    const segment = { ...rest, source: destination, destination: source, payload: NO_BYTES };
    this.#acknowledged = { sequence, segment, carriage: { frame: carriage.frame, time: carriage.time } };
  }

  end(): void {
    while (this.#next !== undefined && this.#held.length > 0) this.#skipHole();
    this.#discard(this.#held);
    const acknowledged = this.#acknowledged;
    if (this.#latest && beginsLikeSip(this.#framer.pending)) this.#report('incomplete', this.#latest);
    // A FIN counts as one byte.
    else if (acknowledged && distance(this.#next ?? acknowledged.sequence, acknowledged.sequence) > 1) {
      this.#report('incomplete', acknowledged);
    }
  }

  /** Segments of a message whose start the capture lacks. */
  #discard(pieces: readonly Piece[]): void {
    if (this.#reportedPart) return;
    const part = pieces.find(({ segment, carriage }) => isPartOfSip(segment.payload, expectsSip(segment, carriage)));
    if (part) this.#report('incomplete', part);
    this.#reportedPart = part !== undefined;
  }

  #report(found: SipMessage | Gap['cause'], { segment, carriage }: Piece): void {
    this.#sink(found, segment, carriage);
  }

  #anchor(candidates: readonly Piece[]): void {
    const piece = candidates.find(({ segment }) => startOfMessage(segment.payload) >= 0);
    this.#next = piece && piece.sequence + startOfMessage(piece.segment.payload);
    this.#framer = new Framer();
    this.#latest = undefined;
  }

  #skipHole(): void {
    const [first] = this.#held;
    const wasSip = this.#carriesSip || beginsLikeSip(this.#framer.pending);
    this.#anchor(this.#held);
    if (first && (wasSip || this.#next !== undefined)) {
      this.#report('incomplete', first);
      this.#reportedPart = true;
    }
    this.#drain();
  }

  #drain(): void {
    for (let piece = this.#held[0]; piece && this.#next !== undefined; piece = this.#held[0]) {
      const seen = distance(piece.sequence, this.#next);
      if (seen < 0) return;
      this.#held.shift();
      const bytes = piece.segment.payload.subarray(seen);
      if (!this.#latest && seen > 0) {
        this.#discard([{ ...piece, segment: { ...piece.segment, payload: piece.segment.payload.subarray(0, seen) } }]);
      }
      if (bytes.length === 0) continue;
      this.#next += bytes.length;
      const latest = this.#latest && this.#latest.carriage.frame > piece.carriage.frame ? this.#latest : piece;
      this.#latest = latest;
      for (const frame of this.#framer.push(bytes)) {
        if (!('refused' in frame)) {
          this.#carriesSip = true;
          this.#reportedPart = false;
          this.#report(frame, latest);
        } else if (frame.refused !== 'keep-alive') {
          if (this.#carriesSip && frame.refused === 'oversize') this.#report('oversize', latest);
          if (!this.#carriesSip || frame.refused === 'oversize') this.#anchor(this.#held);
        }
      }
    }
  }
}

export class TcpStreams {
  /** The least recently used first. */
  readonly #streams = new Map<string, Stream>();
  readonly #sink: StreamSink;

  constructor(sink: StreamSink) {
    this.#sink = sink;
  }

  push(segment: Segment, { sequence, acknowledgment, flags }: TcpFields, carriage: Carriage): void {
    const { source, destination, payload } = segment;
    const syn = flags & TCP_FLAG.SYN ? sequence : undefined;
    if (flags & TCP_FLAG.RST) return;
    if (flags & TCP_FLAG.ACK && acknowledgment && syn === undefined) {
      this.#streams.get(keyOf(destination, source, carriage))?.acknowledge(acknowledgment, segment, carriage);
    }
    if (syn === undefined && payload.length === 0) return;
    const key = keyOf(source, destination, carriage);
    let stream = this.#streams.get(key);
    this.#streams.delete(key);
    if (!stream || (syn !== undefined && syn !== stream.syn)) {
      stream?.end();
      stream = new Stream(this.#sink, syn);
    }
    this.#streams.set(key, stream);
    if (this.#streams.size > OPEN_STREAMS) this.#close(this.#streams.keys().next().value ?? '');
    if (payload.length === 0) return;
    const copy = { ...segment, payload: Buffer.from(payload) };
    stream.push({ sequence: syn === undefined ? sequence : sequence + 1, segment: copy, carriage });
  }

  end(): void {
    for (const key of this.#streams.keys()) this.#close(key);
  }

  #close(key: string): void {
    this.#streams.get(key)?.end();
    this.#streams.delete(key);
  }
}
