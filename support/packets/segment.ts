import type { Endpoint } from './address.js';
import { addressBytes, checksum, familyOf, PROTOCOL, type IpPacket } from './ip.js';

export const TCP_FLAG = { FIN: 0x01, SYN: 0x02, RST: 0x04, PSH: 0x08, ACK: 0x10 } as const;

export interface TcpFields {
  readonly sequence: number;
  readonly acknowledgment: number;
  readonly flags: number;
}

/** A TCP segment, or without `tcp` a UDP datagram. */
export interface Segment {
  readonly source: Endpoint;
  readonly destination: Endpoint;
  readonly payload: Buffer;
  readonly tcp?: TcpFields;
}

export const NO_BYTES = Buffer.alloc(0);

/** Leaves room for IPv6, TCP and the largest ESP overhead within the IPv6 minimum MTU of 1280. */
export const MSS = 1160;

export const UDP_HEADER = 8;
const TCP_HEADER = 20;
const MSS_OPTION = Buffer.from([2, 4, MSS >> 8, MSS & 0xff]);

function segmentChecksum({ source, destination, protocol, payload }: IpPacket): number {
  return checksum([addressBytes(source), addressBytes(destination), payload], protocol + payload.length);
}

/** Sets the UDP or TCP checksum, in place, to suit the packet's addresses and content. */
export function writeChecksum(packet: IpPacket): IpPacket {
  const udp = packet.protocol === PROTOCOL.UDP;
  const offset = udp ? 6 : 16;
  packet.payload.writeUInt16BE(0, offset);
  const sum = segmentChecksum(packet);
  packet.payload.writeUInt16BE(udp && sum === 0 ? 0xffff : sum, offset);
  return packet;
}

/** For a packet that `decodeSegment` accepts. UDP over IPv4 may go without a checksum (RFC 768). */
export function hasValidChecksum(packet: IpPacket): boolean {
  if (packet.protocol === PROTOCOL.UDP && packet.payload.readUInt16BE(6) === 0) return familyOf(packet.source) === 4;
  return segmentChecksum(packet) === 0;
}

function tcpHeader({ sequence, acknowledgment, flags }: TcpFields): Buffer {
  const header = Buffer.concat([Buffer.alloc(TCP_HEADER), flags & TCP_FLAG.SYN ? MSS_OPTION : NO_BYTES]);
  header.writeUInt32BE(sequence >>> 0, 4);
  header.writeUInt32BE(acknowledgment >>> 0, 8);
  header[12] = (header.length / 4) << 4;
  header[13] = flags;
  header.writeUInt16BE(flags & TCP_FLAG.RST ? 0 : 0xffff, 14);
  return header;
}

function udpHeader(payload: Buffer): Buffer {
  if (UDP_HEADER + payload.length > 0xffff) throw new Error(`${payload.length} bytes do not fit in a UDP datagram.`);
  const header = Buffer.alloc(UDP_HEADER);
  header.writeUInt16BE(UDP_HEADER + payload.length, 4);
  return header;
}

export function encodeSegment({ source, destination, payload, tcp }: Segment): IpPacket {
  const header = tcp ? tcpHeader(tcp) : udpHeader(payload);
  header.writeUInt16BE(source.port, 0);
  header.writeUInt16BE(destination.port, 2);
  return writeChecksum({
    source: source.address,
    destination: destination.address,
    protocol: tcp ? PROTOCOL.TCP : PROTOCOL.UDP,
    payload: Buffer.concat([header, payload]),
  });
}

/** Undefined unless the packet holds well-formed UDP or TCP. The checksum is not examined. */
export function decodeSegment(packet: IpPacket): Segment | undefined {
  const bytes = packet.payload;
  if (bytes.length < UDP_HEADER) return undefined;
  const source = { address: packet.source, port: bytes.readUInt16BE(0) };
  const destination = { address: packet.destination, port: bytes.readUInt16BE(2) };
  if (packet.protocol === PROTOCOL.UDP) {
    const end = bytes.readUInt16BE(4);
    if (end < UDP_HEADER || end > bytes.length) return undefined;
    return { source, destination, payload: bytes.subarray(UDP_HEADER, end) };
  }
  if (packet.protocol !== PROTOCOL.TCP || bytes.length < TCP_HEADER) return undefined;
  const start = (bytes.readUInt8(12) >> 4) * 4;
  if (start < TCP_HEADER || start > bytes.length) return undefined;
  const tcp = { sequence: bytes.readUInt32BE(4), acknowledgment: bytes.readUInt32BE(8), flags: bytes.readUInt8(13) };
  return { source, destination, payload: bytes.subarray(start), tcp };
}

/** Cuts a TCP write into the given sizes, then the rest, with no piece above the MSS. */
export function cutIntoSegments(bytes: Buffer, sizes: readonly number[] = []): Buffer[] {
  const pieces: Buffer[] = [];
  for (let at = 0; at < bytes.length;) {
    const size = Math.min(Math.max(sizes[pieces.length] ?? MSS, 1), MSS);
    pieces.push(bytes.subarray(at, at + size));
    at += size;
  }
  return pieces;
}
