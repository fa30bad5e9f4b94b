import type { SipMessage } from './message.js';
import { header, MAX_MESSAGE_BYTES } from './message.js';
import type { Refusal } from './parser.js';
import { endOfHead, parseMessage, skipLineEnds } from './parser.js';
import { parseDecimal } from './syntax.js';

/** Cuts a TCP stream into messages by Content-Length, counted in bytes (RFC 3261 18.3). */
export class Framer {
  #buffer = Buffer.alloc(0);
  #start = 0;
  #end = 0;
  /** How much of the current message has been searched for the empty line. */
  #searched = 0;
  #length: number | undefined;
  #lineEnds = 0;

  /** The bytes of a message that is not complete yet. */
  get pending(): Buffer {
    return this.#buffer.subarray(this.#start, this.#end);
  }

  /** A `keep-alive` is the double CRLF of RFC 5626 3.5.1. After `oversize` the stream cannot be framed again. */
  push(chunk: Buffer): (SipMessage | Refusal)[] {
    this.#append(chunk);
    const frames: (SipMessage | Refusal)[] = [];
    for (let frame = this.#next(); frame; frame = this.#next()) frames.push(frame);
    return frames;
  }

  // The buffer doubles, so that a message that comes byte by byte still takes linear time.
  #append(chunk: Buffer): void {
    if (this.#end + chunk.length > this.#buffer.length) {
      const { pending } = this;
      this.#buffer = Buffer.allocUnsafe(2 * pending.length + chunk.length);
      this.#start = 0;
      this.#end = pending.copy(this.#buffer);
    }
    this.#end += chunk.copy(this.#buffer, this.#end);
  }

  #next(): SipMessage | Refusal | undefined {
    const skipped = skipLineEnds(this.pending);
    this.#start += skipped;
    this.#lineEnds += skipped;
    if (this.#lineEnds >= 4) {
      this.#lineEnds = 0;
      return { refused: 'keep-alive' };
    }
    const { pending } = this;
    this.#length ??= this.#measure(pending);
    if ((this.#length ?? pending.length) > MAX_MESSAGE_BYTES) {
      this.#consume(pending.length);
      return { refused: 'oversize' };
    }
    if (this.#length === undefined || pending.length < this.#length) return undefined;
    const bytes = pending.subarray(0, this.#length);
    this.#consume(bytes.length);
    return parseMessage(bytes);
  }

  #measure(pending: Buffer): number | undefined {
    const head = endOfHead(pending, Math.max(0, this.#searched - 2));
    this.#searched = pending.length;
    if (head < 0) return undefined;
    const message = parseMessage(pending.subarray(0, head));
    // Without a usable Content-Length the message ends here, and a check reports the header.
    return head + ('refused' in message ? 0 : (parseDecimal(header(message, 'Content-Length')) ?? 0));
  }

  #consume(length: number): void {
    this.#start += length;
    this.#searched = 0;
    this.#lineEnds = 0;
    this.#length = undefined;
  }
}
