export type Direction = 'in' | 'out';

export interface Frame {
  /** Milliseconds since the Unix epoch. */
  readonly epochTime: number;
  readonly direction: Direction;
  /** An IPv4 or IPv6 packet. */
  readonly bytes: Buffer;
}

export const BLOCK = { section: 0x0a0d0d0a, interface: 1, obsolete: 2, simple: 3, statistics: 5, enhanced: 6 };
export const OPTION = { end: 0, comment: 1, flags: 2, resolution: 9, offset: 14 };
export const BYTE_ORDER_MAGIC = 0x1a2b3c4d;
const VERSION_1_0 = 1;
const UNKNOWN_LENGTH = [0xffffffff, 0xffffffff];
const LINKTYPE_RAW = 101;

function words(...values: number[]): Buffer {
  const bytes = Buffer.alloc(4 * values.length);
  values.forEach((value, index) => bytes.writeUInt32LE(value, 4 * index));
  return bytes;
}

function padded(bytes: Buffer): Buffer {
  return Buffer.concat([bytes, Buffer.alloc(-bytes.length & 3)]);
}

function soleOption(code: number, value: Buffer): Buffer[] {
  return [words(value.length * 0x10000 + code), padded(value), words(OPTION.end)];
}

function block(type: number, ...body: Buffer[]): Buffer {
  const length = body.reduce((sum, part) => sum + part.length, 12);
  return Buffer.concat([words(type, length), ...body, words(length)]);
}

function timestamp(epochTime: number): number[] {
  const microseconds = Math.round(epochTime * 1000);
  return [Math.floor(microseconds / 2 ** 32), microseconds % 2 ** 32];
}

function packetBlock({ epochTime, direction, bytes }: Frame): Buffer {
  return block(
    BLOCK.enhanced,
    words(0, ...timestamp(epochTime), bytes.length, bytes.length),
    padded(bytes),
    ...soleOption(OPTION.flags, words(direction === 'in' ? 1 : 2)),
  );
}

/** A pcapng file with one interface of raw IP. `end` is the epoch time until which the capture went on. */
export function encodePcapng(frames: readonly Frame[], comment?: string, end?: number): Buffer {
  const options = comment ? soleOption(OPTION.comment, Buffer.from(comment)) : [];
  return Buffer.concat([
    block(BLOCK.section, words(BYTE_ORDER_MAGIC, VERSION_1_0, ...UNKNOWN_LENGTH), ...options),
    block(BLOCK.interface, words(LINKTYPE_RAW, 0)),
    ...frames.map(packetBlock),
    ...(end === undefined ? [] : [block(BLOCK.statistics, words(0, ...timestamp(end)))]),
  ]);
}
