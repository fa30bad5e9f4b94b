// Wireshark's "Export PDUs to File": tags that say where a PDU came from, then the PDU.
import type { Endpoint, Transport } from './address.js';
import { addressText } from './ip.js';

export const EXPORTED_PDU_LINK_TYPE = 252;

const TAG = { end: 0, dissector: 12, ipv4: 20, ipv6: 22, portType: 24, port: 25 };
const TRANSPORTS = new Map<number | undefined, Transport>([
  [2, 'TCP'],
  [3, 'UDP'],
]);

export interface ExportedPdu {
  /** Wireshark's name for the protocol, such as `sip` or `ip`. Empty for the bare payload of UDP or TCP. */
  readonly dissector: string;
  readonly transport?: Transport;
  readonly source?: Endpoint;
  readonly destination?: Endpoint;
  readonly payload: Buffer;
}

export function readExportedPdu(frame: Buffer): ExportedPdu {
  const tags = new Map<number, Buffer>();
  let at = 0;
  while (at + 4 <= frame.length && !tags.has(TAG.end)) {
    const end = at + 4 + frame.readUInt16BE(at + 2);
    tags.set(frame.readUInt16BE(at), frame.subarray(at + 4, end));
    at = end;
  }
  const sized = (tag: number, length: number): Buffer | undefined =>
    tags.get(tag)?.length === length ? tags.get(tag) : undefined;
  // The tag of a destination follows that of its source.
  const [source, destination] = [0, 1].map((side) => {
    const address = sized(TAG.ipv4 + side, 4) ?? sized(TAG.ipv6 + side, 16);
    const port = sized(TAG.port + side, 4);
    return address && port && { address: addressText(address), port: port.readUInt16BE(2) };
  });
  return {
    dissector: tags.get(TAG.dissector)?.toString('latin1').replaceAll('\0', '') ?? '',
    transport: TRANSPORTS.get(sized(TAG.portType, 4)?.readUInt32BE()),
    source,
    destination,
    payload: frame.subarray(at),
  };
}
