import type { Place } from '../../conformance/check-log.js';
import type { MessageRecord } from '../../conformance/record.js';
import type { Discard } from '../../ipsec/path.js';
import type { FrameFinder } from '../../network/capture/frames.js';
import type { Arrival, Passage } from '../../network/link.js';
import { formatEndpoint } from '../../packets/address.js';
import { branchOf } from '../../sip/fields.js';
import type { SipMessage } from '../../sip/message.js';
import { header, titleOf } from '../../sip/message.js';
import type { Refusal } from '../../sip/parser.js';
import type { Traffic } from '../../sip/traffic.js';
import { otherProtocolOf } from './other-protocols.js';

export interface LogEntry {
  readonly id: number;
  readonly time: number;
  readonly direction: 'in' | 'out';
  /** The address at the far end. */
  readonly peer: string;
  readonly title: string;
  readonly bytes: Buffer;
  readonly passage?: Passage;
  readonly traffic?: Traffic;
  readonly discard?: Discard;
  readonly refused?: Refusal['refused'];
  role: MessageRecord['role'];
  place?: Place;
  /** From another device, even if it shares the UE's address. */
  foreign?: boolean;
}

/** Of traffic that no step asked for. A step's own messages are always kept. */
const LIMITS = { ue: 2000, others: 100, bytes: 4 * 2 ** 20 };
const SHOWN_JUNK_BYTES = 200;

const REFUSALS: Record<Refusal['refused'], string> = {
  'keep-alive': 'keep-alive',
  'not-sip': 'data that is no SIP message',
  oversize: 'a message beyond the size limits',
};

/** Everything that crossed the link in one scenario, up to a limit that a flood cannot pass. */
export class MessageLog {
  readonly #entries = new Set<LogEntry>();
  readonly #byTraffic = new WeakMap<Traffic, LogEntry>();
  readonly #kept = { ue: { count: 0, bytes: 0 }, others: { count: 0, bytes: 0 } };
  #count = 0;
  readonly #ownAddress: string;
  readonly #isUeAddress: (address: string) => boolean;

  constructor(ownAddress: string, isUeAddress: (address: string) => boolean) {
    this.#ownAddress = ownAddress;
    this.#isUeAddress = isUeAddress;
  }

  /** How many packets were not kept. */
  get omitted(): number {
    return this.#count - this.#entries.size;
  }

  message(traffic: Traffic, retransmission: boolean): LogEntry {
    const { time, direction, path, message } = traffic;
    const entry = this.#add({
      time,
      direction,
      traffic,
      passage: traffic,
      peer: path.remote.address,
      title: titleOf(message),
      bytes: message.bytes,
      role: retransmission ? 'retransmission' : 'background',
    });
    this.#byTraffic.set(traffic, entry);
    return entry;
  }

  refusal({ bytes, time, path, spi }: Arrival, { refused }: Refusal): LogEntry {
    return this.#add({
      time,
      refused,
      direction: 'in',
      passage: { time, path, spi },
      peer: path.remote.address,
      title: (refused === 'not-sip' ? otherProtocolOf(bytes) : undefined) ?? REFUSALS[refused],
      // Cut at a line end, where no secret can be cut in two before it is masked.
      bytes: bytes.subarray(
        0,
        bytes.length > SHOWN_JUNK_BYTES ? bytes.lastIndexOf('\n', SHOWN_JUNK_BYTES) + 1 : undefined,
      ),
      role: refused === 'keep-alive' ? 'background' : 'discarded',
    });
  }

  discard(discard: Discard): LogEntry {
    const { time, source, description, payload = Buffer.alloc(0) } = discard;
    return this.#add({
      time,
      discard,
      direction: 'in',
      peer: source,
      title: description,
      bytes: payload,
      role: 'discarded',
    });
  }

  /** Makes a message part of a step, and returns its id. */
  claim(traffic: Traffic, place: Place): number {
    const entry = this.#byTraffic.get(traffic) ?? this.message(traffic, false);
    this.#entries.add(Object.assign(entry, { role: 'procedure', place }));
    return entry.id;
  }

  disown(traffic: Traffic): void {
    const entry = this.#byTraffic.get(traffic);
    if (entry) entry.foreign = true;
  }

  /** The retransmissions of a message, in either direction. */
  copiesOf(message: SipMessage): Traffic[] {
    const same = (other: SipMessage): boolean =>
      other.startLine === message.startLine &&
      branchOf(other) === branchOf(message) &&
      header(other, 'CSeq') === header(message, 'CSeq');
    const copies = [...this.#entries].filter(({ role }) => role === 'retransmission');
    return copies.flatMap(({ traffic }) => (traffic && same(traffic.message) ? traffic : []));
  }

  since(time: number): LogEntry[] {
    return [...this.#entries].filter((entry) => entry.time >= time);
  }

  /** What has come in since `time` and belongs to no step. */
  strays(time: number): LogEntry[] {
    return [...this.#entries].filter((entry) => entry.direction === 'in' && entry.time >= time && !entry.place);
  }

  records(frameOf?: FrameFinder): MessageRecord[] {
    return [...this.#entries]
      .sort((a, b) => a.time - b.time || a.id - b.id)
      .map((entry) => ({
        ...this.#record(entry),
        frame: entry.traffic && frameOf?.(entry.bytes, entry.direction, entry.traffic),
      }));
  }

  #add(content: Omit<LogEntry, 'id'>): LogEntry {
    const entry = { ...content, id: ++this.#count };
    const party = this.#isUeAddress(entry.peer) ? 'ue' : 'others';
    const kept = this.#kept[party];
    if (kept.count < LIMITS[party] && kept.bytes < LIMITS.bytes) {
      kept.count++;
      kept.bytes += entry.bytes.length;
      this.#entries.add(entry);
    }
    return entry;
  }

  #record({
    id,
    time,
    direction,
    peer,
    title,
    bytes,
    passage,
    discard,
    role,
    place,
    foreign,
  }: LogEntry): MessageRecord {
    const path = passage?.path;
    const [near, far] = path ? [formatEndpoint(path.local), formatEndpoint(path.remote)] : [this.#ownAddress, peer];
    const fromUe = place !== undefined || (this.#isUeAddress(peer) && !foreign);
    return {
      id,
      role,
      title,
      time: Math.round(time * 1000) / 1e6,
      text: bytes.toString(),
      ...(direction === 'out'
        ? { from: 'SS', source: near, destination: far }
        : { from: fromUe ? 'UE' : 'other', source: far, destination: near }),
      transport: path?.transport,
      saSet: path?.saSet?.number,
      spi: passage?.spi ?? discard?.spi,
      step: place?.step,
      stepIndex: place?.stepIndex,
    };
  }
}
