// Opens ESP with what the capture itself shows: the agreement, the challenge, or the absence of encryption.
import type { AkaKey } from '../../auth/aka.js';
import { openChallenge } from '../../auth/aka.js';
import type { EspContent } from '../../ipsec/esp.js';
import { openEsp, readEspHeader } from '../../ipsec/esp.js';
import { expandKeys } from '../../ipsec/keys.js';
import { ALGORITHM_PAIRS } from '../../ipsec/sa-set.js';
import type { IpPacket } from '../../packets/ip.js';
import { PROTOCOL } from '../../packets/ip.js';
import { decodeSegment, hasValidChecksum } from '../../packets/segment.js';
import type { Agreement } from '../../registration/agreement.js';
import { agreementOf } from '../../registration/agreement.js';
import type { SipMessage } from '../../sip/message.js';
import { header } from '../../sip/message.js';
import type { SessionKeys } from '../challenges.js';
import { challengeIn, sessionKeysIn } from '../challenges.js';
import type { EspCarriage, SeenMessage } from '../observation.js';

interface KnownSet extends Agreement {
  readonly nonce: string;
  readonly keys?: SessionKeys;
  /** False if the MAC of the challenge does not vouch for the keys. */
  readonly certain: boolean;
  /** The ICV of each authentic packet, which tells a copy from a replay. */
  readonly icvs: Map<string, string>;
}

export interface Opened {
  readonly esp: EspCarriage;
  readonly content?: EspContent;
}

const SETS_PER_PAIR = 64;
const SETS_TRIED_BLINDLY = 3;
/** The IV and ICV of null encryption: with an HMAC-96, with AES-GMAC, and with HMAC-SHA-256-128. */
const NULL_LAYOUTS = [
  [0, 12],
  [8, 16],
  [0, 16],
] as const;

const pairOf = (a: string, b: string): string => [a, b].sort().join();
const transactionOf = (ue: string, message: SipMessage): string =>
  [ue, header(message, 'Call-ID'), header(message, 'CSeq')].join();
const spisOf = ({ ue, network }: Agreement): number[] => [ue.spiC, ue.spiS, network.spiC, network.spiS];

function isIntact(packet: IpPacket, content: EspContent | undefined): boolean {
  const inner = content && { ...packet, ...content };
  return inner !== undefined && decodeSegment(inner) !== undefined && hasValidChecksum(inner);
}

/** The heuristics of RFC 5879. A wrong checksum is let pass only with the usual ICV, and exact padding. */
function unencrypted(packet: IpPacket): EspContent | undefined {
  const readings = NULL_LAYOUTS.map(([iv, icv]) => {
    const body = packet.payload.subarray(8 + iv, -icv);
    const [padding = Infinity, protocol = 0] = body.subarray(-2);
    const end = body.length - 2 - padding;
    if (end < 0) return undefined;
    const content = { protocol, payload: body.subarray(0, end) };
    if (isIntact(packet, content)) return { content, intact: true };
    const padded = body.subarray(end, -2).every((byte, index) => byte === index + 1);
    const segment = padded ? decodeSegment({ ...packet, ...content }) : undefined;
    const fits = segment && (protocol === PROTOCOL.TCP || segment.payload.length + 8 === end);
    return fits ? { content, intact: false } : undefined;
  });
  return (readings.find((reading) => reading?.intact) ?? readings[0])?.content;
}

function strayFault({ ue, network }: Agreement, spi: number, packet: IpPacket): string | undefined {
  const ports = new Map([
    [network.spiS, [ue.portC, network.portS]],
    [network.spiC, [ue.portS, network.portC]],
  ]).get(spi);
  const segment = decodeSegment(packet);
  if (!ports) return [ue.spiC, ue.spiS].includes(spi) ? undefined : 'an SPI that was not agreed';
  const [from, to] = [segment?.source.port, segment?.destination.port];
  return !segment || (from === ports[0] && to === ports[1]) ? undefined : `ports ${from} to ${to}, which its SA lacks`;
}

function replayFault({ icvs }: KnownSet, { source, payload }: IpPacket): string | undefined {
  const [key, icv] = [source + payload.toString('hex', 0, 8), payload.subarray(-12).toString('hex')];
  if (!icvs.has(key)) icvs.set(key, icv);
  return icvs.get(key) === icv ? undefined : `the replayed sequence number ${payload.readUInt32BE(4)}`;
}

export class Keyring {
  readonly #offers = new Map<string, SipMessage>();
  /** By nonce, from the 401 that an S-CSCF sends to a P-CSCF. */
  readonly #disclosed = new Map<string, SessionKeys>();
  /** By pair of hosts, the newest first. */
  readonly #sets = new Map<string, KnownSet[]>();
  readonly #akaKey: AkaKey | undefined;

  constructor(akaKey?: AkaKey) {
    this.#akaKey = akaKey;
  }

  learn({ message, delivery }: SeenMessage): void {
    if (!delivery) return;
    if (message.method === 'REGISTER' && header(message, 'Security-Client') !== undefined) {
      this.#offers.set(transactionOf(delivery.source.address, message), message);
    }
    const challenge = challengeIn(message);
    if (!challenge) return;
    const nonce = challenge.get('nonce') ?? '';
    const disclosed = this.#disclosed.get(nonce) ?? sessionKeysIn(challenge);
    if (disclosed) this.#disclosed.set(nonce, disclosed);

    const register = this.#offers.get(transactionOf(delivery.destination.address, message));
    const agreement = register && agreementOf(register, message);
    if (!agreement) return;
    const pair = pairOf(delivery.source.address, delivery.destination.address);
    const sets = this.#sets.get(pair) ?? [];
    if (sets.some((set) => set.nonce === nonce && spisOf(set).join() === spisOf(agreement).join())) return;
    const opened = this.#akaKey && openChallenge(this.#akaKey, nonce);
    const certain = disclosed !== undefined || opened?.macValid === true;
    const set = { ...agreement, nonce, keys: disclosed ?? opened, certain, icvs: new Map<string, string>() };
    this.#sets.set(pair, [set, ...sets].slice(0, SETS_PER_PAIR));
  }

  open(packet: IpPacket): Opened | undefined {
    const spi = readEspHeader(packet.payload)?.spi;
    if (spi === undefined) return undefined;
    const sets = this.#sets.get(pairOf(packet.source, packet.destination)) ?? [];
    const owners = sets.filter((set) => spisOf(set).includes(spi));
    const candidates = [...new Set([...owners, ...sets.slice(0, SETS_TRIED_BLINDLY)])];
    let unverified: EspContent | undefined;
    for (const set of candidates) {
      if (!set.keys || !set.algorithms) continue;
      const { cause, content } = openEsp(expandKeys(set.algorithms, set.keys.ck, set.keys.ik), packet.payload);
      if (cause && isIntact(packet, content)) unverified ??= content;
      if (cause || !decodeSegment({ ...packet, ...content })) continue;
      const fault = strayFault(set, spi, { ...packet, ...content }) ?? replayFault(set, packet);
      return { content, esp: { spi, nonce: set.nonce, fault } };
    }
    for (const { keys, nonce } of candidates) {
      if (!keys) continue;
      for (const pair of ALGORITHM_PAIRS) {
        const { cause, content } = openEsp(expandKeys(pair, keys.ck, keys.ik), packet.payload);
        if (cause || !isIntact(packet, content)) continue;
        return { content, esp: { spi, nonce, fault: `${pair.alg} and ${pair.ealg}, which were not agreed` } };
      }
    }
    const [owner] = owners;
    const fault = owner?.certain && owner.algorithms ? 'a bad ICV' : undefined;
    return { content: unverified ?? unencrypted(packet), esp: { spi, nonce: owner?.nonce, fault } };
  }
}
