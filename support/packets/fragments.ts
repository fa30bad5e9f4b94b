// IP as a capture shows it: with extension headers, in fragments, and sometimes short of its end.
import type { Stamp } from './capture-file.js';
import type { IpPacket } from './ip.js';
import { addressText, ipv4Text } from './ip.js';

export interface CapturedPacket extends IpPacket {
  /** The capture lacks the end of the payload. */
  readonly partial: boolean;
  readonly fragment?: { readonly id: number; readonly offset: number; readonly last: boolean };
}

const OPTION_HEADERS = [0, 43, 60];
const FRAGMENT_HEADER = 44;

function readIpv4(bytes: Buffer): CapturedPacket | undefined {
  const start = (bytes.readUInt8(0) & 0x0f) * 4;
  // Segmentation offload leaves the length at 0.
  const end = bytes.readUInt16BE(2) || bytes.length;
  if (start < 20 || start > end) return undefined;
  const flags = bytes.readUInt16BE(6);
  return {
    source: ipv4Text(bytes, 12),
    destination: ipv4Text(bytes, 16),
    protocol: bytes.readUInt8(9),
    payload: bytes.subarray(start, end),
    partial: end > bytes.length,
    fragment:
      flags & 0x3fff ? { id: bytes.readUInt16BE(4), offset: 8 * (flags & 0x1fff), last: !(flags & 0x2000) } : undefined,
  };
}

function withoutExtensions(packet: CapturedPacket): CapturedPacket {
  let { protocol, payload, fragment } = packet;
  while (!fragment && payload.length >= 8 && (protocol === FRAGMENT_HEADER || OPTION_HEADERS.includes(protocol))) {
    if (protocol === FRAGMENT_HEADER) {
      const field = payload.readUInt16BE(2);
      fragment = { id: payload.readUInt32BE(4), offset: field & 0xfff8, last: !(field & 1) };
    }
    protocol = payload.readUInt8(0);
    payload = payload.subarray(fragment ? 8 : 8 * (payload.readUInt8(1) + 1));
  }
  return { ...packet, protocol, payload, fragment };
}

export function readIp(bytes: Buffer): CapturedPacket | undefined {
  const version = (bytes[0] ?? 0) >> 4;
  if (version === 4 && bytes.length >= 20) return readIpv4(bytes);
  if (version !== 6 || bytes.length < 40) return undefined;
  const end = 40 + (bytes.readUInt16BE(4) || bytes.length - 40);
  return withoutExtensions({
    source: addressText(bytes.subarray(8, 24)),
    destination: addressText(bytes.subarray(24, 40)),
    protocol: bytes.readUInt8(6),
    payload: bytes.subarray(40, end),
    partial: end > bytes.length,
  });
}

interface Datagram {
  readonly pieces: Map<number, CapturedPacket>;
  stamp: Stamp;
  held: number;
  length?: number;
  done?: boolean;
}

const OPEN_DATAGRAMS = 1024;
/** RFC 8200 4.5, in milliseconds. */
const REASSEMBLY_TIME = 60_000;

/** As much as there is without a hole, from the first byte on. */
function joined({ pieces, length }: Datagram): CapturedPacket | undefined {
  const first = pieces.get(0);
  if (!first) return undefined;
  const parts: Buffer[] = [];
  let end = 0;
  for (const [offset, { payload }] of [...pieces].sort(([a], [b]) => a - b)) {
    if (offset > end) break;
    parts.push(payload.subarray(end - offset));
    end = Math.max(end, offset + payload.length);
  }
  const packet = { ...first, payload: Buffer.concat(parts), partial: end !== length, fragment: undefined };
  return first.source.includes(':') ? withoutExtensions(packet) : packet;
}

/**
 * Delivers each datagram once: whole, or `partial` when its other fragments can no longer come. Without its first
 * fragment, a later one stands for it, and still has `fragment`.
 */
export class Reassembler {
  readonly #datagrams = new Map<string, Datagram>();
  readonly #deliver: (packet: CapturedPacket, stamp: Stamp) => void;

  constructor(deliver: (packet: CapturedPacket, stamp: Stamp) => void) {
    this.#deliver = deliver;
  }

  push(packet: CapturedPacket, stamp: Stamp): void {
    if (!packet.fragment) {
      this.#deliver(packet, stamp);
      return;
    }
    const { id, offset, last } = packet.fragment;
    const key = [packet.source, packet.destination, packet.protocol, id].join();
    let datagram = this.#datagrams.get(key);
    if (datagram) {
      const earlier = datagram.pieces.get(offset);
      const fresh = Math.abs(stamp.time - datagram.stamp.time) < REASSEMBLY_TIME;
      if (fresh && earlier?.payload.equals(packet.payload)) return;
      // Another interface may cut the same datagram elsewhere; other bytes mean that the id is in use again.
      const shared = Math.min(earlier?.payload.length ?? 0, packet.payload.length);
      const agrees = !earlier || earlier.payload.compare(packet.payload, 0, shared, 0, shared) === 0;
      if (!fresh || !agrees || datagram.done) {
        this.#close(key);
        datagram = undefined;
      } else if (earlier && earlier.payload.length > shared) return;
    }
    if (!datagram) {
      if (this.#datagrams.size >= OPEN_DATAGRAMS) this.#close(this.#datagrams.keys().next().value ?? '');
      this.#datagrams.set(key, (datagram = { pieces: new Map(), stamp, held: 0 }));
    }
    datagram.pieces.set(offset, { ...packet, payload: Buffer.from(packet.payload) });
    datagram.stamp = stamp;
    datagram.held += packet.payload.length;
    if (last && !packet.partial) datagram.length = offset + packet.payload.length;
    const whole = datagram.held >= (datagram.length ?? Infinity) ? joined(datagram) : undefined;
    if (!whole || whole.partial) return;
    datagram.done = true;
    this.#deliver(whole, stamp);
  }

  end(): void {
    for (const key of this.#datagrams.keys()) this.#close(key);
  }

  #close(key: string): void {
    const datagram = this.#datagrams.get(key);
    this.#datagrams.delete(key);
    if (!datagram || datagram.done) return;
    const packet = joined(datagram) ?? datagram.pieces.values().next().value;
    if (packet) this.#deliver(packet, datagram.stamp);
  }
}
