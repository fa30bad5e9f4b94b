import { ipaddr } from './address.js';

export const PROTOCOL = { TCP: 6, UDP: 17, ESP: 50 } as const;

export interface Hosts {
  readonly source: string;
  readonly destination: string;
}

export interface IpPacket extends Hosts {
  readonly protocol: number;
  readonly payload: Buffer;
}

const HOP_LIMIT = 64;
const CACHED_ADDRESSES = 1024;
const addressCache = new Map<string, Buffer>();

/** The 4 or 16 bytes of an address. The buffer is shared: do not change it. */
export function addressBytes(address: string): Buffer {
  let bytes = addressCache.get(address);
  if (!bytes) {
    if (addressCache.size >= CACHED_ADDRESSES) addressCache.clear();
    bytes = Buffer.from(ipaddr.parse(address).toByteArray());
    addressCache.set(address, bytes);
  }
  return bytes;
}

export const ipv4Text = (bytes: Buffer, at: number): string =>
  `${bytes[at] ?? 0}.${bytes[at + 1] ?? 0}.${bytes[at + 2] ?? 0}.${bytes[at + 3] ?? 0}`;

/** The canonical form of 4 or 16 bytes. */
export function addressText(bytes: Buffer): string {
  return bytes.length === 4 ? ipv4Text(bytes, 0) : new ipaddr.IPv6([...bytes]).toRFC5952String();
}

export function familyOf(address: string): 4 | 6 {
  return address.includes(':') ? 6 : 4;
}

/** RFC 1071. Only the last part may have an odd length. Gives 0 over data that includes its correct checksum. */
export function checksum(parts: readonly Buffer[], initial = 0): number {
  let sum = initial;
  for (const part of parts) {
    for (let at = 0; at < part.length; at += 2) sum += ((part[at] ?? 0) << 8) | (part[at + 1] ?? 0);
  }
  while (sum > 0xffff) sum = (sum % 0x10000) + Math.floor(sum / 0x10000);
  return sum ^ 0xffff;
}

export function encodeIp({ source, destination, protocol, payload }: IpPacket): Buffer {
  const from = addressBytes(source);
  const to = addressBytes(destination);
  if (from.length !== to.length) throw new Error(`${source} cannot reach ${destination}: their IP versions differ.`);
  const header = Buffer.alloc(from.length === 4 ? 20 : 40);
  const length = payload.length + (from.length === 4 ? header.length : 0);
  if (length > 0xffff) throw new Error(`${payload.length} bytes do not fit in an IP packet.`);
  if (from.length === 4) {
    header[0] = 0x45;
    header.writeUInt16BE(length, 2);
    header[6] = 0x40; // Don't Fragment, so that the identification may be 0 (RFC 6864)
    header[8] = HOP_LIMIT;
    header[9] = protocol;
    from.copy(header, 12);
    to.copy(header, 16);
    header.writeUInt16BE(checksum([header]), 10);
  } else {
    header[0] = 0x60;
    header.writeUInt16BE(length, 4);
    header[6] = protocol;
    header[7] = HOP_LIMIT;
    from.copy(header, 8);
    to.copy(header, 24);
  }
  return Buffer.concat([header, payload]);
}

/** Undefined for anything but a whole packet: IPv4 fragments are refused, and IPv6 extension headers not followed. */
export function decodeIp(bytes: Buffer): IpPacket | undefined {
  if (bytes.length < 20) return undefined;
  const version = bytes.readUInt8(0) >> 4;
  if (version === 4) {
    const start = (bytes.readUInt8(0) & 0x0f) * 4;
    const end = bytes.readUInt16BE(2);
    const fragment = (bytes.readUInt16BE(6) & 0x3fff) !== 0;
    if (start < 20 || start > end || end > bytes.length || fragment) return undefined;
    return {
      source: addressText(bytes.subarray(12, 16)),
      destination: addressText(bytes.subarray(16, 20)),
      protocol: bytes.readUInt8(9),
      payload: bytes.subarray(start, end),
    };
  }
  const end = 40 + bytes.readUInt16BE(4);
  if (version !== 6 || end > bytes.length) return undefined;
  return {
    source: addressText(bytes.subarray(8, 24)),
    destination: addressText(bytes.subarray(24, 40)),
    protocol: bytes.readUInt8(6),
    payload: bytes.subarray(40, end),
  };
}
