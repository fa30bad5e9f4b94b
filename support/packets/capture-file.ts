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

export interface CaptureFacts {
  readonly comments: readonly string[];
  /** The file says that the capture dropped packets. */
  readonly dropped: boolean;
  /** The time of the latest frame, or of the statistics that close the file. */
  readonly end: number;
}

interface Reading {
  /** The header of the file has been read. */
  begun: boolean;
  dropped: boolean;
  /** The epoch time of the statistics with which a capture ends. */
  closed?: number;
  readonly comments: string[];
  readonly frame: (epochTime: number, linkType: number, bytes: Buffer) => void;
}

/** The rest of the file cannot be read. */
class Broken extends Error {}

const LARGEST_RECORD = 2 ** 24;
const KEPT_COMMENTS = 100;
/** The options epb_dropcount, and isb_ifdrop and isb_osdrop. */
const DROP_COUNTERS = { packet: [4], statistics: [5, 7] };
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

const padded = (length: number): number => 4 * Math.ceil(length / 4);

async function exactly(input: Input, length: number): Promise<Buffer> {
  if (length > LARGEST_RECORD) throw new Broken('damaged');
  const bytes = await input.take(length);
  if (bytes.length < length) throw new Broken('cut off');
  return bytes;
}

async function readPcap(input: Input, reading: Reading): Promise<void> {
  const head = await exactly(input, 24);
  const { u32 } = numbers(PCAP_FORMS.has(head.readUInt32LE(0)));
  const { ticks = 1, header = 16 } = PCAP_FORMS.get(u32(head, 0)) ?? {};
  const linkType = u32(head, 20) & 0xffff;
  reading.begun = true;
  for (let record = await input.peek(header); record.length > 0; record = await input.peek(header)) {
    if (record.length < header) throw new Broken('cut off');
    if (u32(record, 8) > LARGEST_RECORD) throw new Broken('damaged');
    await input.peek(header + u32(record, 8));
    const { held } = input;
    let at = 0;
    while (at + header <= held.length) {
      const length = u32(held, at + 8);
      const end = at + header + length;
      if (length > LARGEST_RECORD || end > held.length) break;
      reading.frame(1000 * (u32(held, at) + u32(held, at + 4) / ticks), linkType, held.subarray(at + header, end));
      at = end;
    }
    if (at === 0) throw new Broken('cut off');
    await input.take(at);
  }
}

interface Interface {
  readonly linkType: number;
  /** Per second. */
  ticks: number;
  /** Seconds. */
  offset: number;
}

function optionsOf(bytes: Buffer, little: boolean): [code: number, value: Buffer][] {
  const { u16 } = numbers(little);
  const options: [number, Buffer][] = [];
  for (let at = 0; at + 4 <= bytes.length; at += 4 + padded(u16(bytes, at + 2))) {
    options.push([u16(bytes, at), bytes.subarray(at + 4, at + 4 + u16(bytes, at + 2))]);
  }
  return options;
}

function interfaceOf(body: Buffer, little: boolean): Interface {
  if (body.length < 8) throw new Broken('damaged');
  const found = { linkType: numbers(little).u16(body, 0), ticks: 1e6, offset: 0 };
  for (const [code, value] of optionsOf(body.subarray(8), little)) {
    if (code === OPTION.resolution && value.length === 1) {
      const exponent = value.readUInt8(0);
      found.ticks = exponent & 0x80 ? 2 ** (exponent & 0x7f) : 10 ** exponent;
    } else if (code === OPTION.offset && value.length === 8) {
      found.offset = Number(little ? value.readBigInt64LE() : value.readBigInt64BE());
    }
  }
  return found;
}

async function readPcapng(input: Input, reading: Reading): Promise<void> {
  let little = true;
  let interfaces: Interface[] = [];
  let time = 0;
  const note = (options: Buffer, dropCounters: readonly number[]): void => {
    for (const [code, value] of optionsOf(options, little)) {
      if (code === OPTION.comment && reading.comments.length < KEPT_COMMENTS) reading.comments.push(value.toString());
      reading.dropped ||= dropCounters.includes(code) && value.some((byte) => byte > 0);
    }
  };
  for (let head = await input.peek(12); head.length > 0; head = await input.peek(12)) {
    if (head.length < 12) throw new Broken('cut off');
    if (head.readUInt32LE(0) === BLOCK.section) {
      little = head.readUInt32LE(8) === BYTE_ORDER_MAGIC;
      if (!little && head.readUInt32BE(8) !== BYTE_ORDER_MAGIC) throw new Broken('damaged');
      interfaces = [];
    }
    const { u16, u32 } = numbers(little);
    const [type, length] = [u32(head, 0), u32(head, 4)];
    if (length < 12) throw new Broken('damaged');
    const block = await exactly(input, length);
    if (u32(block, length - 4) !== length) throw new Broken('damaged');
    const body = block.subarray(8, -4);
    reading.begun = true;
    if (type === BLOCK.section) note(body.subarray(16), []);
    const timeOn = ({ offset, ticks }: Interface): number =>
      1000 * (offset + (u32(body, 4) * 2 ** 32 + u32(body, 8)) / ticks);
    if (type === BLOCK.statistics) {
      const source = body.length >= 12 && interfaces[u32(body, 0)];
      if (source) reading.closed = timeOn(source);
      note(body.subarray(12), DROP_COUNTERS.statistics);
    }
    if (type === BLOCK.interface) interfaces.push(interfaceOf(body, little));
    if (type === BLOCK.enhanced || type === BLOCK.obsolete) {
      const source = body.length >= 20 && interfaces[type === BLOCK.enhanced ? u32(body, 0) : u16(body, 0)];
      if (!source || 20 + u32(body, 12) > body.length) throw new Broken('damaged');
      time = timeOn(source);
      note(body.subarray(20 + padded(u32(body, 12))), DROP_COUNTERS.packet);
      reading.frame(time, source.linkType, body.subarray(20, 20 + u32(body, 12)));
    } else if (type === BLOCK.simple) {
      if (!interfaces[0] || body.length < 4) throw new Broken('damaged');
      reading.frame(time, interfaces[0].linkType, body.subarray(4, 4 + u32(body, 0)));
    }
  }
}

async function readerFor(input: Input): Promise<typeof readPcap | undefined> {
  const magic = await input.peek(4);
  if (magic.length < 4) return undefined;
  if (magic.readUInt32LE(0) === BLOCK.section) return readPcapng;
  return PCAP_FORMS.has(magic.readUInt32LE(0)) || PCAP_FORMS.has(magic.readUInt32BE(0)) ? readPcap : undefined;
}

export const isCapture = async (input: Input): Promise<boolean> => (await readerFor(input)) !== undefined;

/** Ends with a warning where the file is cut off or damaged. Throws if not even its header can be read. */
export async function readFrames(
  input: Input,
  visit: (frame: CapturedFrame) => void,
  warn: (text: string) => void,
): Promise<CaptureFacts> {
  let [frame, end] = [0, 0];
  let start: number | undefined;
  const reading: Reading = {
    begun: false,
    comments: [],
    dropped: false,
    frame: (time, linkType, bytes) => {
      start ??= time;
      end = Math.max(end, time - start);
      visit({ frame: ++frame, time: time - start, linkType, bytes });
    },
  };
  try {
    await (
      await readerFor(input)
    )?.(input, reading);
  } catch (error) {
    if (!(error instanceof Broken)) throw error;
    if (!reading.begun) throw new UsageError(`The header of the capture is ${error.message}.`);
    if (frame === 0) throw new UsageError(`The capture is ${error.message} before the end of its first frame.`);
    warn(`The capture is ${error.message} after frame ${frame}. It is judged as far as it goes.`);
  }
  return {
    comments: reading.comments,
    dropped: reading.dropped,
    end: Math.max(end, (reading.closed ?? 0) - (start ?? Infinity)),
  };
}
