// Hides secrets in captured packets: also inside ESP, which `esp_sa` opens, and across the segments of a TCP stream.
import { openEsp, readEspHeader, sealEsp } from '../../ipsec/esp.js';
import { expandKeys, type EspKeys } from '../../ipsec/keys.js';
import type { SaSet } from '../../ipsec/sa-set.js';
import { PROTOCOL, type IpPacket } from '../../packets/ip.js';
import { decodeSegment, writeChecksum, type Segment } from '../../packets/segment.js';

/** Rewrites a payload, keeping its length. */
export type Mask = (payload: Buffer) => Buffer;

interface Opened {
  /** As it crossed the link. Absent if its ESP is not authentic. */
  readonly genuine?: Segment;
  /** A view of a copy, to be changed in place. */
  readonly segment: Segment;
  /** The packet with those changes, or the original if there are none. */
  readonly close: () => IpPacket;
}

const SHORTEST_ICV = 12;

function openClear(
  packet: IpPacket,
  original = packet,
  wrap = (inner: IpPacket): IpPacket => inner,
): Opened | undefined {
  const copy = { ...packet, payload: Buffer.from(packet.payload) };
  const segment = decodeSegment(copy);
  const close = (): IpPacket => (copy.payload.equals(packet.payload) ? original : wrap(writeChecksum(copy)));
  return segment && { genuine: decodeSegment(packet), segment, close };
}

function openProtected(packet: IpPacket, keysBySpi: ReadonlyMap<number, readonly EspKeys[]>): Opened | undefined {
  const header = readEspHeader(packet.payload);
  const tries = ((header && keysBySpi.get(header.spi)) ?? []).map((keys) => ({
    keys,
    ...openEsp(keys, packet.payload),
  }));
  const best = tries.find(({ cause }) => !cause) ?? tries.find(({ content }) => content);
  if (!header || !best?.content) return undefined;
  const opened = openClear({ ...packet, ...best.content }, packet, (inner) => {
    const payload = sealEsp(best.keys, header, inner);
    // A bad ICV is evidence, and stays bad.
    if (best.cause) packet.payload.subarray(-SHORTEST_ICV).copy(payload, payload.length - SHORTEST_ICV);
    return { ...packet, payload };
  });
  return opened && best.cause ? { ...opened, genuine: undefined } : opened;
}

/** `segments` are one direction of a connection, in any order and with repeats. */
function maskStream(segments: readonly Segment[], mask: Mask): void {
  const origin = segments[0]?.tcp?.sequence ?? 0;
  const pieces = segments
    .map(({ tcp, payload }) => ({ start: ((tcp?.sequence ?? 0) - origin) | 0, at: 0, payload }))
    .sort((a, b) => a.start - b.start);
  // Gaps are closed up, so that the buffer is no larger than the payloads.
  let [end, length] = [-Infinity, 0];
  for (const piece of pieces) {
    piece.at = length - Math.max(end - piece.start, 0);
    end = Math.max(end, piece.start + piece.payload.length);
    length = Math.max(length, piece.at + piece.payload.length);
  }
  const stream = Buffer.alloc(length);
  for (const { at, payload } of pieces) payload.copy(stream, at);
  const masked = mask(stream);
  if (masked.equals(stream)) return;
  for (const { at, payload } of pieces) {
    if (payload.equals(stream.subarray(at, at + payload.length))) masked.copy(payload, 0, at, at + payload.length);
  }
}

/** One entry for each packet; none for a packet that holds neither UDP nor TCP. */
export function openPackets(packets: readonly IpPacket[], saSets: readonly SaSet[]): (Opened | undefined)[] {
  const keysBySpi = new Map<number, EspKeys[]>();
  for (const { algorithms, ck, ik, local, remote } of saSets) {
    const keys = expandKeys(algorithms, ck, ik);
    for (const spi of [local.spiC, local.spiS, remote.spiC, remote.spiS])
      keysBySpi.set(spi, [...(keysBySpi.get(spi) ?? []), keys]);
  }
  return packets.map((packet) =>
    packet.protocol === PROTOCOL.ESP ? openProtected(packet, keysBySpi) : openClear(packet),
  );
}

export function maskPackets(
  packets: readonly IpPacket[],
  opened: readonly (Opened | undefined)[],
  mask: Mask,
): IpPacket[] {
  const segments = opened.flatMap((each) => (each?.segment.payload.length ? each.segment : []));
  const streams = new Map<string, Segment[]>();
  for (const segment of segments) {
    mask(segment.payload).copy(segment.payload);
    if (!segment.tcp) continue;
    const ends = JSON.stringify([segment.source, segment.destination]);
    const stream = streams.get(ends) ?? [];
    stream.push(segment);
    streams.set(ends, stream);
  }
  for (const stream of streams.values()) maskStream(stream, mask);
  return packets.map((packet, index) => opened[index]?.close() ?? packet);
}
