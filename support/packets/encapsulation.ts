// What lies round an IP packet: link layers and tunnels. Each function gives the IP packet within, if there is one.

type Unwrap = (bytes: Buffer) => Buffer | undefined;

const ETHER_TYPE = { ipv4: 0x0800, ipv6: 0x86dd, pppoe: 0x8864, ethernet: 0x6558, erspan2: 0x88be, erspan3: 0x22eb };
const VLAN_TYPES = [0x8100, 0x88a8, 0x9100];
const MPLS_TYPES = [0x8847, 0x8848];
const PPPOE_HEADER = 8;
/** Ethernet may carry MPLS that carries Ethernet. */
const DEEPEST_PSEUDOWIRE = 2;

const u16 = (bytes: Buffer, at: number): number => (at + 2 <= bytes.length ? bytes.readUInt16BE(at) : 0);

function byEtherType(first: number, bytes: Buffer, depth = 0): Buffer | undefined {
  let [type, at] = [first, 0];
  for (; VLAN_TYPES.includes(type); at += 4) type = u16(bytes, at + 2);
  if (type === ETHER_TYPE.ipv4 || type === ETHER_TYPE.ipv6) return bytes.subarray(at);
  if (type === ETHER_TYPE.pppoe) return bytes.subarray(at + PPPOE_HEADER);
  return MPLS_TYPES.includes(type) ? mpls(bytes.subarray(at), depth) : undefined;
}

const ethernet = (frame: Buffer, depth = 0): Buffer | undefined =>
  byEtherType(u16(frame, 12), frame.subarray(14), depth);

/** RFC 3032. Nothing names the payload: it is IP, or Ethernet with or without the control word of RFC 4448. */
function mpls(bytes: Buffer, depth = 0): Buffer | undefined {
  let at = 4;
  while (at < bytes.length && !(u16(bytes, at - 2) & 0x100)) at += 4;
  const payload = bytes.subarray(at);
  const version = (payload[0] ?? 0) >> 4;
  const isIp = version === 4 || version === 6;
  const length = version === 4 ? u16(payload, 2) : 40 + u16(payload, 4);
  if (depth >= DEEPEST_PSEUDOWIRE || (isIp && length === payload.length)) return payload;
  const behindControlWord = version === 0 ? ethernet(payload.subarray(4), depth + 1) : undefined;
  return behindControlWord ?? ethernet(payload, depth + 1) ?? (isIp ? payload : undefined);
}

const ethernetOr = (type: number, bytes: Buffer): Buffer | undefined =>
  type === ETHER_TYPE.ethernet ? ethernet(bytes) : byEtherType(type, bytes);

const raw: Unwrap = (frame) => frame;
const loopback: Unwrap = (frame) => frame.subarray(4);

const PKTAP_TYPES = [149, 258];

/** Apple's header gives its own length, and the link type of the frame behind it. */
function pktap(frame: Buffer): Buffer | undefined {
  if (frame.length < 12) return undefined;
  const linkType = frame.readUInt32LE(8);
  return PKTAP_TYPES.includes(linkType)
    ? undefined
    : LINK_LAYERS.get(linkType)?.(frame.subarray(frame.readUInt32LE(0)));
}

/** By LINKTYPE number. */
export const LINK_LAYERS: ReadonlyMap<number, Unwrap> = new Map<number, Unwrap>([
  [0, loopback],
  [1, ethernet],
  [12, raw],
  [14, raw],
  [101, raw],
  [108, loopback],
  [113, (frame) => byEtherType(u16(frame, 14), frame.subarray(16))], // Linux cooked
  [219, mpls],
  [228, raw],
  [229, raw],
  [276, (frame) => byEtherType(u16(frame, 0), frame.subarray(20))], // Linux cooked, version 2
  ...PKTAP_TYPES.map((type) => [type, pktap] as const),
]);

const GRE_FLAG = { checksum: 0x8000, key: 0x2000, sequence: 0x1000 };

/** RFC 2890. ERSPAN type I has no sequence number and no header; type III may have a subheader. */
function gre(bytes: Buffer): Buffer | undefined {
  const [flags, type] = [u16(bytes, 0), u16(bytes, 2)];
  const payload = bytes.subarray(4 + 4 * Object.values(GRE_FLAG).filter((flag) => flags & flag).length);
  if (type === ETHER_TYPE.erspan2) return ethernet(payload.subarray(flags & GRE_FLAG.sequence ? 8 : 0));
  if (type !== ETHER_TYPE.erspan3) return ethernetOr(type, payload);
  const mirrored = payload.subarray(u16(payload, 10) & 1 ? 20 : 12);
  const frameType = (u16(payload, 10) >> 10) & 0x1f;
  return frameType === 2 ? mirrored : ethernet(mirrored);
}

const G_PDU = 0xff;

/** The user's packet in a G-PDU (TS 29.281 5). */
function gtp(bytes: Buffer): Buffer | undefined {
  const flags = bytes[0] ?? 0;
  if (flags >> 4 !== 0b0011 || bytes[1] !== G_PDU) return undefined;
  let at = flags & 0b111 ? 12 : 8;
  // Each extension header ends with the type of the next.
  while (flags & 0b100 && bytes[at - 1]) {
    const words = bytes[at];
    if (!words) return undefined;
    at += 4 * words;
  }
  return bytes.subarray(at);
}

/** RFC 7348. The generic protocol extension may name IPv4 or IPv6 in place of Ethernet. */
function vxlan(bytes: Buffer): Buffer | undefined {
  const carriesIp = u16(bytes, 0) & 0x400 && (bytes[3] === 1 || bytes[3] === 2);
  return carriesIp ? bytes.subarray(8) : ethernet(bytes.subarray(8));
}

/** RFC 8926. */
const geneve: Unwrap = (bytes) => ethernetOr(u16(bytes, 2), bytes.subarray(8 + 4 * ((bytes[0] ?? 0) & 0x3f)));

/** By IP protocol. */
export const IP_TUNNELS: ReadonlyMap<number, Unwrap> = new Map<number, Unwrap>([
  [4, raw],
  [41, raw],
  [47, gre],
  [137, mpls],
]);

/** SCAT writes the IP packets of a modem's diagnostic log to this port. */
export const SCAT_PORT = 47290;

/** By UDP port. */
export const UDP_TUNNELS: ReadonlyMap<number, Unwrap> = new Map<number, Unwrap>([
  [2152, gtp],
  [4754, gre],
  [4789, vxlan],
  [4790, vxlan],
  [6081, geneve],
  [6635, mpls],
  [8472, vxlan], // Linux's default
  [SCAT_PORT, raw],
]);
