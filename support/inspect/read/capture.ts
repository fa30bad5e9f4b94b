// From frames to SIP messages: link layer, fragments, tunnels, ESP, then UDP or TCP.
import type { AkaKey } from '../../auth/aka.js';
import { UsageError } from '../../errors.js';
import { readEspHeader } from '../../ipsec/esp.js';
import type { Stamp } from '../../packets/capture-file.js';
import { framesOf } from '../../packets/capture-file.js';
import { GTP_U_PORT, insideGtp, LINK_LAYERS } from '../../packets/encapsulation.js';
import type { CapturedPacket } from '../../packets/fragments.js';
import { readIp, Reassembler } from '../../packets/fragments.js';
import type { Input } from '../../packets/input.js';
import type { Hosts } from '../../packets/ip.js';
import { PROTOCOL } from '../../packets/ip.js';
import type { Segment } from '../../packets/segment.js';
import { decodeSegment, UDP_HEADER } from '../../packets/segment.js';
import { count } from '../../text.js';
import type { SipMessage } from '../../sip/message.js';
import { beginsLikeSip, parseMessage } from '../../sip/parser.js';
import type { Carriage, Gap, Observation } from '../observation.js';
import { Keyring } from './keyring.js';
import { TcpStreams } from './tcp-streams.js';

const IP_IN_IP = [4, 41];
const DEEPEST_TUNNEL = 4;

class Dissector {
  readonly observations: Observation[] = [];
  readonly #keyring: Keyring;
  readonly #streams = new TcpStreams((found, segment, carriage) => this.#found(found, segment, carriage));
  /** One for each depth of tunnel. */
  readonly #reassemblers = Array.from(
    { length: DEEPEST_TUNNEL },
    (_, depth) => new Reassembler((packet, stamp) => this.#packet(packet, stamp, depth)),
  );
  /** The SAs that have given a gap since the last message. A tunnel full of other traffic then gives few. */
  readonly #unread = new Set<string>();

  constructor(akaKey?: AkaKey) {
    this.#keyring = new Keyring(akaKey);
  }

  ip(bytes: Buffer | undefined, stamp: Stamp, depth = 0): void {
    const packet = bytes && readIp(bytes);
    if (packet) this.#reassemblers[depth]?.push(packet, stamp);
  }

  end(): void {
    for (const reassembler of this.#reassemblers) reassembler.end();
    this.#streams.end();
  }

  #packet(packet: CapturedPacket, stamp: Stamp, depth: number): void {
    const { protocol, payload, partial } = packet;
    if (IP_IN_IP.includes(protocol)) {
      this.ip(payload, stamp, depth + 1);
      return;
    }
    if (protocol === PROTOCOL.ESP) {
      this.#esp(packet, stamp);
      return;
    }
    if (protocol === PROTOCOL.UDP && payload.length > UDP_HEADER) {
      const data = payload.subarray(UDP_HEADER);
      const inner = [0, 2].some((at) => payload.readUInt16BE(at) === GTP_U_PORT) ? insideGtp(data) : undefined;
      if (inner) {
        this.ip(inner, stamp, depth + 1);
        return;
      }
      if (partial && beginsLikeSip(data)) this.#gap('incomplete', packet, stamp);
    }
    // The start of a TCP segment still counts, and its stream notices the hole.
    const segment = decodeSegment(packet);
    if (segment) this.#segment(segment, stamp);
  }

  #esp(packet: CapturedPacket, stamp: Stamp): void {
    const spi = readEspHeader(packet.payload)?.spi;
    if (packet.partial) {
      this.#gap('incomplete', packet, { ...stamp, esp: spi ? { spi } : undefined });
      return;
    }
    const { esp, content } = this.#keyring.open(packet) ?? {};
    if (!esp) return;
    const segment = content && decodeSegment({ ...packet, ...content });
    if (esp.fault !== undefined && !segment?.payload.length) this.#gap('refused', packet, { ...stamp, esp });
    else if (!segment) this.#gap('encrypted', packet, { ...stamp, esp });
    if (segment) this.#segment(segment, { ...stamp, esp });
  }

  #segment(segment: Segment, carriage: Carriage): void {
    if (segment.tcp) {
      this.#streams.push(segment, segment.tcp, carriage);
      return;
    }
    const parsed = parseMessage(segment.payload);
    // A copy, or the message would hold on to a whole chunk of the file.
    const message = 'refused' in parsed ? parsed : parseMessage(Buffer.from(segment.payload));
    if (!('refused' in message)) this.#found(message, segment, carriage);
    else if (message.refused === 'oversize') this.#found('oversize', segment, carriage);
  }

  #found(found: SipMessage | Gap['cause'], { source, destination, tcp }: Segment, carriage: Carriage): void {
    if (typeof found === 'string') {
      this.#gap(found, { source: source.address, destination: destination.address }, carriage);
      return;
    }
    const { time, esp } = carriage;
    const [transport, protection] = [tcp ? 'TCP' : 'UDP', esp ? 'esp' : 'none'] as const;
    const delivery = { time, transport, source, destination, protection, spi: esp?.spi };
    const seen = { ...carriage, message: found, delivery };
    this.#keyring.learn(seen);
    this.observations.push(seen);
    this.#unread.clear();
  }

  #gap(cause: Gap['cause'], { source, destination }: Hosts, carriage: Carriage): void {
    const key = [cause, source, destination, carriage.esp?.spi].join();
    if (!this.#unread.has(key)) this.observations.push({ ...carriage, source, destination, cause });
    this.#unread.add(key);
  }
}

/** In the order of the file. */
export function readCapture(input: Input, akaKey: AkaKey | undefined, warn: (text: string) => void): Observation[] {
  const dissector = new Dissector(akaKey);
  const foreign = new Map<number, number>();
  let understood = false;
  for (const { frame, time, linkType, bytes } of framesOf(input, warn)) {
    const unwrap = LINK_LAYERS.get(linkType);
    understood ||= unwrap !== undefined;
    if (unwrap) dissector.ip(unwrap(bytes), { frame, time });
    else foreign.set(linkType, (foreign.get(linkType) ?? 0) + 1);
  }
  for (const [linkType, frames] of foreign) {
    const problem = `link type ${linkType}, which is not Ethernet, Linux cooked, loopback or raw IP`;
    if (!understood) throw new UsageError(`Its frames have ${problem}.`);
    warn(`Left out: ${count(frames, 'frame')} of ${problem}.`);
  }
  dissector.end();
  return dissector.observations.sort((a, b) => a.frame - b.frame);
}
