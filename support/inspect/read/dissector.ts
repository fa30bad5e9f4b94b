// From frames to SIP messages: link layer, fragments, tunnels, ESP, then UDP or TCP.
import type { AkaKey } from '../../auth/aka.js';
import { readEspHeader } from '../../ipsec/esp.js';
import type { Stamp } from '../../packets/capture-file.js';
import { IP_TUNNELS, LINK_LAYERS, SCAT_PORT, UDP_TUNNELS } from '../../packets/encapsulation.js';
import type { ExportedPdu } from '../../packets/exported-pdu.js';
import type { CapturedPacket } from '../../packets/fragments.js';
import { readIp, Reassembler } from '../../packets/fragments.js';
import type { Hosts } from '../../packets/ip.js';
import { PROTOCOL } from '../../packets/ip.js';
import type { Segment } from '../../packets/segment.js';
import { decodeSegment, UDP_HEADER } from '../../packets/segment.js';
import type { SipMessage } from '../../sip/message.js';
import { beginsLikeSip, endOfHead, parseMessage, skipLineEnds } from '../../sip/parser.js';
import type { Carriage, Gap, Observation } from '../observation.js';
import { Contents, datagramName, isPartOfSip, isTls, protocolName } from './contents.js';
import { EspSkips } from './esp-skips.js';
import { Keyring } from './keyring.js';
import { TcpStreams } from './tcp-streams.js';

const DEEPEST_TUNNEL = 6;
/** The link type of an exported PDU that is a whole packet, by the name of its dissector. */
const EXPORTED_LINK_TYPES = new Map(Object.entries({ ip: 101, ipv6: 101, eth: 1, eth_withoutfcs: 1, eth_maybefcs: 1 }));

/** SCAT puts each SIP message of a Qualcomm modem in a datagram between these ends. Its other packets are real. */
const isMadeUp = ({ source, destination, tcp }: Segment): boolean =>
  !tcp &&
  [source, destination].every(({ address, port }) => /^10\.0\.0\.[12]$/.test(address) && [5060, 50600].includes(port));

export class Dissector {
  readonly contents = new Contents();
  modemLog = false;
  readonly observations: Observation[] = [];
  readonly skips = new EspSkips();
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

  /** `packet` is what the link layer found in the frame. */
  frame(bytes: Buffer, packet: Buffer | undefined, stamp: Stamp): void {
    if (!this.#ip(packet, stamp, 0)) this.contents.add('a protocol other than IP', bytes);
  }

  exported({ dissector, transport, source, destination, payload }: ExportedPdu, stamp: Stamp): void {
    const carriage = { ...stamp, espLost: true };
    const unwrap = LINK_LAYERS.get(EXPORTED_LINK_TYPES.get(dissector) ?? -1);
    if (unwrap) this.frame(payload, unwrap(payload), carriage);
    else if (!source || !destination || !transport) this.#logged(payload, stamp, 'exported PDUs');
    else if (transport === 'UDP') this.#segment({ source, destination, payload }, carriage);
    else {
      const segment = { source, destination, payload, tcp: { sequence: 0, acknowledgment: 0, flags: 0 } };
      if (dissector === 'sip') this.#whole(segment, carriage);
      else {
        // An export of TCP's payloads has no sequence numbers and may repeat bytes, so each is a stream of its own.
        this.#segment(segment, carriage);
        this.#streams.end();
      }
    }
  }

  end(): void {
    for (const reassembler of this.#reassemblers) reassembler.end();
    this.#streams.end();
  }

  #ip(bytes: Buffer | undefined, carriage: Carriage, depth: number): boolean {
    const packet = bytes && depth < DEEPEST_TUNNEL ? readIp(bytes) : undefined;
    if (packet) this.#reassemblers[depth]?.push(packet, carriage);
    return packet !== undefined;
  }

  #packet(packet: CapturedPacket, carriage: Carriage, depth: number): void {
    const { protocol, payload, partial } = packet;
    if (packet.fragment) {
      if (protocol === PROTOCOL.ESP || isPartOfSip(payload, false)) this.#gap('incomplete', packet, carriage);
      else this.contents.add('IP fragments without their first');
      return;
    }
    if (protocol === PROTOCOL.ESP) {
      this.#esp(packet, carriage);
      return;
    }
    if (this.#ip(IP_TUNNELS.get(protocol)?.(payload), carriage, depth + 1)) return;
    if (protocol === PROTOCOL.UDP && payload.length > UDP_HEADER) {
      if (this.#tunnelled(payload, carriage, depth)) return;
      if (partial && beginsLikeSip(payload.subarray(UDP_HEADER))) {
        this.#gap('incomplete', packet, carriage);
        return;
      }
    }
    // The start of a TCP segment still counts, and its stream notices the hole.
    const segment = decodeSegment(packet);
    if (!segment)
      this.contents.add(partial ? 'which the capture kept only the start' : protocolName(protocol), payload);
    else if (carriage.espLost && isMadeUp(segment)) this.#logged(segment.payload, carriage, "a modem's log");
    else this.#segment(segment, carriage);
  }

  #tunnelled(datagram: Buffer, carriage: Carriage, depth: number): boolean {
    const port = [datagram.readUInt16BE(2), datagram.readUInt16BE(0)].find((each) => UDP_TUNNELS.has(each));
    const data = datagram.subarray(UDP_HEADER);
    // A UE may happen to use the port of a tunnel.
    if (port === undefined || beginsLikeSip(data)) return false;
    const scat = port === SCAT_PORT;
    const found = this.#ip(UDP_TUNNELS.get(port)?.(data), scat ? { ...carriage, espLost: true } : carriage, depth + 1);
    this.modemLog ||= found && scat;
    return found;
  }

  /** A message of which only the bytes and the time are real. A modem may log only its start. */
  #logged(payload: Buffer, { frame, time }: Stamp, kind: string): void {
    const message = parseMessage(Buffer.from(payload.subarray(0, payload.at(-1) === 0 ? -1 : undefined)));
    if ('refused' in message) this.contents.add(kind, payload);
    else if (endOfHead(message.bytes) >= 0) this.observations.push({ frame, time, message });
    else this.observations.push({ frame, time, source: '', destination: '', cause: 'incomplete', remains: message });
  }

  #esp(packet: CapturedPacket, stamp: Stamp): void {
    const header = readEspHeader(packet.payload);
    const spi = header?.spi;
    if (header) this.skips.see(packet, header, stamp);
    if (packet.partial) {
      this.#gap('incomplete', packet, { ...stamp, esp: spi ? { spi } : undefined });
      return;
    }
    const { esp, content } = this.#keyring.open(packet) ?? {};
    if (!esp) return;
    const segment = content && decodeSegment({ ...packet, ...content });
    if (esp.fault !== undefined && !segment?.payload.length) this.#gap('refused', packet, { ...stamp, esp });
    else if (!segment) this.#gap('encrypted', packet, { ...stamp, esp });
    if (!segment) this.contents.add('ESP without its keys');
    if (segment) this.#segment(segment, { ...stamp, esp });
  }

  #segment(segment: Segment, carriage: Carriage): void {
    if (!segment.tcp) {
      this.#whole(segment, carriage);
      return;
    }
    this.contents.add(isTls(segment) ? 'TLS' : 'TCP');
    this.#streams.push(segment, segment.tcp, carriage);
  }

  #whole(segment: Segment, carriage: Carriage): void {
    // A copy, or the message would hold on to a whole chunk of the file.
    const { payload } = segment;
    const message = parseMessage(
      beginsLikeSip(payload.subarray(skipLineEnds(payload))) ? Buffer.from(payload) : payload,
    );
    if (!('refused' in message)) this.#found(message, segment, carriage);
    else if (message.refused === 'oversize') this.#found('oversize', segment, carriage);
    else this.contents.add(datagramName(segment), segment.payload);
  }

  #found(found: SipMessage | Gap['cause'], { source, destination, tcp }: Segment, carriage: Carriage): void {
    if (typeof found === 'string') {
      this.#gap(found, { source: source.address, destination: destination.address }, carriage);
      return;
    }
    const { frame, time, esp, espLost } = carriage;
    const [transport, protection] = [tcp ? 'TCP' : 'UDP', esp ? 'esp' : 'none'] as const;
    const delivery = { time, transport, source, destination, protection, spi: esp?.spi };
    const seen = { frame, time, esp, espLost, message: found, delivery };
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
