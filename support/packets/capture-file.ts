// The frames of a pcap or pcapng file.
import { UsageError } from '../errors.js';
import type { Input } from './input.js';
import { BLOCK, BYTE_ORDER_MAGIC, OPTION } from './pcapng.js';

/** Where in a capture something was seen. */
export interface Stamp {
  /** Counts from 1, as Wireshark does. */
  readonly frame: number;
  /** Milliseconds since the first frame. */
  readonly time: number;
}

export interface CapturedFrame extends Stamp {
  readonly linkType: number;
  readonly bytes: Buffer;
}

type RawFrame = Omit<CapturedFrame, 'frame'>;

/** The rest of the file cannot be read. */
class Broken extends Error {}

const LARGEST_RECORD = 2 ** 24;
/** By magic number: microseconds, nanoseconds, and the longer records of a patched tcpdump. */
const PCAP_FORMS = new Map([
  [0xa1b2c3d4, { ticks: 1e6, header: 16 }],
  [0xa1b23c4d, { ticks: 1e9, header: 16 }],
  [0xa1b2cd34, { ticks: 1e6, header: 24 }],
]);

const numbers = (little: boolean): Record<'u16' | 'u32', (bytes: Buffer, at: number) => number> => ({
  u16: (bytes, at) => (little ? bytes.readUInt16LE(at) : bytes.readUInt16BE(at)),
  u32: (bytes, at) => (little ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at)),
});

function exactly(input: Input, length: number): Buffer {
  if (length > LARGEST_RECORD) throw new Broken('damaged');
  const bytes = input.take(length);
  if (bytes.length < length) throw new Broken('cut off');
  return bytes;
}

function* pcapFrames(input: Input): Generator<RawFrame | undefined> {
  const head = exactly(input, 24);
  const { u32 } = numbers(PCAP_FORMS.has(head.readUInt32LE(0)));
  const { ticks = 1, header = 16 } = PCAP_FORMS.get(u32(head, 0)) ?? {};
  const linkType = u32(head, 20) & 0xffff;
  yield undefined;
  while (input.peek(1).length > 0) {
    const record = exactly(input, header);
    const time = 1000 * (u32(record, 0) + u32(record, 4) / ticks);
    yield { time, linkType, bytes: exactly(input, u32(record, 8)) };
  }
}

interface Interface {
  readonly linkType: number;
  /** Per second. */
  ticks: number;
  /** Seconds. */
  offset: number;
}

function interfaceOf(body: Buffer, little: boolean): Interface {
  const { u16 } = numbers(little);
  if (body.length < 8) throw new Broken('damaged');
  const found = { linkType: u16(body, 0), ticks: 1e6, offset: 0 };
  for (let at = 8; at + 4 <= body.length; at += 4 + ((u16(body, at + 2) + 3) & ~3)) {
    const value = body.subarray(at + 4, at + 4 + u16(body, at + 2));
    if (u16(body, at) === OPTION.resolution && value.length === 1) {
      const exponent = value.readUInt8(0);
      found.ticks = exponent & 0x80 ? 2 ** (exponent & 0x7f) : 10 ** exponent;
    } else if (u16(body, at) === OPTION.offset && value.length === 8) {
      found.offset = Number(little ? value.readBigInt64LE() : value.readBigInt64BE());
    }
  }
  return found;
}

function* pcapngFrames(input: Input): Generator<RawFrame | undefined> {
  let little = true;
  let interfaces: Interface[] = [];
  let time = 0;
  for (let head = input.peek(12); head.length > 0; head = input.peek(12)) {
    if (head.length < 12) throw new Broken('cut off');
    if (head.readUInt32LE(0) === BLOCK.section) {
      little = head.readUInt32LE(8) === BYTE_ORDER_MAGIC;
      if (!little && head.readUInt32BE(8) !== BYTE_ORDER_MAGIC) throw new Broken('damaged');
      interfaces = [];
    }
    const { u16, u32 } = numbers(little);
    const [type, length] = [u32(head, 0), u32(head, 4)];
    if (length < 12) throw new Broken('damaged');
    const block = exactly(input, length);
    if (u32(block, length - 4) !== length) throw new Broken('damaged');
    const body = block.subarray(8, -4);
    if (type === BLOCK.interface) interfaces.push(interfaceOf(body, little));
    if (type === BLOCK.enhanced || type === BLOCK.obsolete) {
      const source = body.length >= 20 && interfaces[type === BLOCK.enhanced ? u32(body, 0) : u16(body, 0)];
      if (!source || 20 + u32(body, 12) > body.length) throw new Broken('damaged');
      time = 1000 * (source.offset + (u32(body, 4) * 2 ** 32 + u32(body, 8)) / source.ticks);
      yield { time, linkType: source.linkType, bytes: body.subarray(20, 20 + u32(body, 12)) };
    } else if (type === BLOCK.simple) {
      if (!interfaces[0] || body.length < 4) throw new Broken('damaged');
      yield { time, linkType: interfaces[0].linkType, bytes: body.subarray(4, 4 + u32(body, 0)) };
    } else yield undefined;
  }
}

function readerFor(input: Input): typeof pcapFrames | undefined {
  const magic = input.peek(4);
  if (magic.length < 4) return undefined;
  if (magic.readUInt32LE(0) === BLOCK.section) return pcapngFrames;
  return PCAP_FORMS.has(magic.readUInt32LE(0)) || PCAP_FORMS.has(magic.readUInt32BE(0)) ? pcapFrames : undefined;
}

export const isCapture = (input: Input): boolean => readerFor(input) !== undefined;

/** Ends with a warning where the file is cut off or damaged. Throws if not even its header can be read. */
export function* framesOf(input: Input, warn: (text: string) => void): Generator<CapturedFrame> {
  let frame = 0;
  let start: number | undefined;
  let begun = false;
  try {
    // A reader yields undefined for a part of the file that is no frame.
    for (const raw of readerFor(input)?.(input) ?? []) {
      begun = true;
      if (!raw) continue;
      start ??= raw.time;
      yield { frame: ++frame, time: raw.time - start, linkType: raw.linkType, bytes: raw.bytes };
    }
  } catch (error) {
    if (!(error instanceof Broken)) throw error;
    if (!begun) throw new UsageError(`The header of the capture is ${error.message}.`);
    if (frame === 0) throw new UsageError(`The capture is ${error.message} before the end of its first frame.`);
    warn(`The capture is ${error.message} after frame ${frame}. It is judged as far as it goes.`);
  }
}
