// What lies round an IP packet: link layers, and GTP-U.

const ETHER_TYPE = { ipv4: 0x0800, ipv6: 0x86dd, pppoe: 0x8864 };
const VLAN_TYPES = [0x8100, 0x88a8, 0x9100];
const PPPOE_HEADER = 8;

type Unwrap = (frame: Buffer) => Buffer | undefined;

const byEtherType =
  (typeAt: number, payloadAt: number): Unwrap =>
  (frame) => {
    for (let [type, payload] = [typeAt, payloadAt]; payload <= frame.length; type = payload + 2, payload += 4) {
      const value = frame.readUInt16BE(type);
      if (value === ETHER_TYPE.ipv4 || value === ETHER_TYPE.ipv6) return frame.subarray(payload);
      if (value === ETHER_TYPE.pppoe) return frame.subarray(payload + PPPOE_HEADER);
      if (!VLAN_TYPES.includes(value)) break;
    }
    return undefined;
  };

const raw: Unwrap = (frame) => frame;
const loopback: Unwrap = (frame) => frame.subarray(4);

/** By LINKTYPE number. Each gives the IP packet of a frame, if it has one. */
export const LINK_LAYERS: ReadonlyMap<number, Unwrap> = new Map([
  [0, loopback],
  [1, byEtherType(12, 14)], // Ethernet
  [12, raw],
  [14, raw],
  [101, raw],
  [108, loopback],
  [113, byEtherType(14, 16)], // Linux cooked
  [228, raw],
  [229, raw],
  [276, byEtherType(0, 20)], // Linux cooked, version 2
]);

export const GTP_U_PORT = 2152;
const G_PDU = 0xff;

/** The user's packet in a G-PDU (TS 29.281 5). */
export function insideGtp(bytes: Buffer): Buffer | undefined {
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
