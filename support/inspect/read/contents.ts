// Names the traffic that gives no SIP message, so that a capture with nothing to judge can say what it holds.
import type { Segment } from '../../packets/segment.js';
import { count } from '../../text.js';

const SIP_FIELD = /^(Call-ID|Max-Forwards|Security-[a-z]+|P-Access-Network-Info) ?:|^CSeq: \d+ [A-Z]|<sip:|z9hG4bK/im;
const HEADER_END = /\r\n(Content-Length|l) ?: ?\d+\r\n\r\n$/i;
// eslint-disable-next-line no-control-regex
const BINARY = /[\x00-\x08\x0e-\x1f]/;

/** Whether bytes from the middle of a stream or datagram are of a SIP message. Where SIP is `expected`, any text is. */
export function isPartOfSip(bytes: Buffer, expected: boolean): boolean {
  const text = bytes.toString('latin1', 0, 2048);
  if (BINARY.test(text.slice(0, 64))) return false;
  return expected ? /\S/.test(text) : SIP_FIELD.test(text) || (HEADER_END.test(text) && !text.includes('HTTP/'));
}

const PROTOCOLS = new Map([
  [1, 'ICMP'],
  [47, 'GRE with a payload that is not read'],
  [51, 'AH'],
  [58, 'ICMPv6'],
  [132, 'SCTP'],
]);
const UDP_SERVICES = new Map([
  [53, 'DNS'],
  [500, 'IKE'],
  [1701, 'L2TP'],
  [4729, 'GSMTAP (radio signalling)'],
]);
const NAT_TRAVERSAL_PORT = 4500;
const NAMED_KINDS = 6;
const COUNTED_KINDS = 256;

export const protocolName = (protocol: number): string => PROTOCOLS.get(protocol) ?? `IP protocol ${protocol}`;

export const isTls = ({ payload, tcp }: Segment): boolean =>
  tcp !== undefined && payload.length > 4 && payload.readUInt8(0) >> 2 === 5 && payload[1] === 3;

export function datagramName({ source, destination, payload }: Segment): string {
  if (source.port === NAT_TRAVERSAL_PORT || destination.port === NAT_TRAVERSAL_PORT) {
    // RFC 3948 2.2: IKE begins with four zero bytes where ESP has its SPI.
    return payload.length >= 4 && payload.readUInt32BE(0) === 0 ? 'IKE' : 'ESP in UDP (a tunnel, as of VoWiFi)';
  }
  const service = UDP_SERVICES.get(destination.port) ?? UDP_SERVICES.get(source.port);
  return service ?? `UDP on port ${Math.min(source.port, destination.port)}`;
}

export class Contents {
  readonly #packets = new Map<string, number>();
  /** The kinds in which SIP shows, though it cannot be read. */
  readonly wrappers = new Set<string>();

  add(kind: string, bytes?: Buffer): void {
    const name = this.#packets.has(kind) || this.#packets.size < COUNTED_KINDS ? kind : 'other traffic';
    this.#packets.set(name, (this.#packets.get(name) ?? 0) + 1);
    // An ICMP error quotes a packet that the capture has shown already.
    if (!kind.startsWith('ICMP') && bytes?.includes('SIP/2.0/')) this.wrappers.add(name);
  }

  /** What may hide SIP comes first, then the most frequent. */
  list(): string[] {
    const rank = (kind: string): number => Number(this.wrappers.has(kind) || /^(TLS|IKE|ESP)/.test(kind));
    const kinds = [...this.#packets].sort(([a, some], [b, others]) => rank(b) - rank(a) || others - some);
    const rest = kinds.splice(NAMED_KINDS).reduce((sum, [, packets]) => sum + packets, 0);
    const named = kinds.map(([kind, packets]) => `${count(packets, 'packet')} of ${kind}`);
    return rest > 0 ? [...named, count(rest, 'other packet')] : named;
  }
}
