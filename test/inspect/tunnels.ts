// Headers that carry an IP packet in an IP packet, from their RFCs.
import { encodeIp } from '../../support/packets/ip.js';

const behind = (header) => (packet) => Buffer.concat([Buffer.from(header.replaceAll(' ', ''), 'hex'), packet]);
const MACS = '020000000002 020000000001';
const ETHERNET = `${MACS} 0800`;
const LABELS = '00014040 0001e140';

export const inIp = (protocol, header) => (packet) =>
  encodeIp({ source: '192.0.2.1', destination: '192.0.2.2', protocol, payload: behind(header)(packet) });

export const inUdp = (port, header) => (packet) => {
  const datagram = behind(`c350 0000 0000 0000 ${header}`)(packet);
  datagram.writeUInt16BE(port, 2);
  datagram.writeUInt16BE(datagram.length, 4);
  return inIp(17, '')(datagram);
};

export const TUNNELS = {
  VXLAN: inUdp(4789, `08000000 00000500 ${ETHERNET}`),
  "VXLAN on Linux's port, with a VLAN tag": inUdp(8472, `08000000 00000500 ${MACS} 8100 0004 0800`),
  'VXLAN-GPE': inUdp(4790, '0c000001 00000500'),
  'Geneve with an option': inUdp(6081, `02006558 00000100 01028001 00000001 ${ETHERNET}`),
  'GRE with a checksum, key and sequence number': inIp(47, 'b0000800 00000000 00000007 00000001'),
  'ERSPAN I': inIp(47, `000088be ${ETHERNET}`),
  'ERSPAN II': inIp(47, `100088be 00000001 10000001 00000000 ${ETHERNET}`),
  'ERSPAN III with a subheader': inIp(47, `000022eb 20000001 00000000 00000001 0000000000000000 ${ETHERNET}`),
  'MPLS in GRE': inIp(47, `00008847 ${LABELS}`),
  'an MPLS pseudowire': inUdp(6635, `${LABELS} 00000001 ${ETHERNET}`),
  'GTP-U with an extension': inUdp(2152, '34ff0000 00000001 00000085 01100500'),
};
