// Sorts the messages of a capture by UE. Several UEs, and the network too, may share one address.
import type { Endpoint } from '../packets/address.js';
import type { Delivery, Seen } from '../registration/history.js';
import { offerOf } from '../registration/history.js';
import { continues } from '../registration/kinds.js';
import { addressesOf, addressOf, boundContact, cseqOf, digestOf, eventOf, instanceOf, topVia } from '../sip/fields.js';
import type { SipMessage } from '../sip/message.js';
import { header, headerList } from '../sip/message.js';
import { DEFAULT_SIP_PORT } from '../sip/traffic.js';
import { parseSipUri } from '../sip/uri.js';
import type { Observation, SeenMessage } from './observation.js';
import { isMessage } from './observation.js';

export interface UeEvent {
  readonly observation: Observation;
  readonly fromUe: boolean;
}

export interface UeTraffic {
  /** Absent for a message that was saved as text. */
  readonly address?: string;
  readonly events: UeEvent[];
}

interface Ue extends UeTraffic {
  /** To of its first REGISTER. */
  registers?: string;
  /** Of the latest response to a REGISTER. */
  status?: number;
  impi?: string;
  instance?: string;
  readonly identities: Set<string>;
  readonly callIds: Set<string>;
  readonly ports: Set<number>;
}

/** Only the network adds these, and a P-CSCF removes them from what it sends to a UE. */
const CORE_HEADERS = ['P-Charging-Vector', 'P-Charging-Function-Addresses', 'P-Visited-Network-ID'];
const PROXY_HEADERS = ['Path', 'Record-Route', 'P-Asserted-Identity'];

const has = (message: SipMessage, names: readonly string[]): boolean =>
  names.some((name) => header(message, name) !== undefined);
export const callIdOf = (message: SipMessage): string => header(message, 'Call-ID') ?? '';
export const hops = (message: SipMessage): number => headerList(message, 'Via').length;
const uriOf = (message: SipMessage, name: string): string | undefined => addressOf(message, name)?.uri;

/** One spelling of a public identity. Comparing URIs in pairs would be too slow for many UEs behind one address. */
export function identityKey(text = ''): string {
  const uri = parseSipUri(text);
  return uri ? `${uri.user ?? ''}@${uri.host}` : text;
}

export const isReg = (message: SipMessage, method: 'SUBSCRIBE' | 'NOTIFY'): boolean =>
  message.method === method && eventOf(message).toLowerCase() === 'reg';

/** Whether a REGISTER or SUBSCRIBE shows by itself that a node of the network sent it. */
export function isCoreLeg(message: SipMessage, source?: string): boolean {
  if (has(message, ['Security-Client', 'Security-Verify']) && hops(message) === 1) return false;
  if (has(message, [...CORE_HEADERS, ...PROXY_HEADERS])) return true;
  const contact = parseSipUri(boundContact(message)?.uri);
  if (hops(message) > 1) return contact?.host !== (source ?? topVia(message)?.host);
  // A third-party REGISTER, or the subscription of a P-CSCF or an application server: From names a server.
  const [from, to] = ['From', 'To'].map((name) => parseSipUri(uriOf(message, name)));
  return from !== undefined && from.user === undefined && to?.user !== undefined;
}

/**
 * A UE may register several identities under one Call-ID (RFC 3261 10.2). `status` answered the latest REGISTER of that
 * Call-ID: after a refusal, another identity is the same registration's second try, as in a fallback to GIBA.
 */
export function beginsAnother(
  seen: Pick<Seen, 'message' | 'esp'>,
  registers: string | undefined,
  status: number | undefined,
): boolean {
  const [from, to] = ['From', 'To'].map((name) => identityKey(uriOf(seen.message, name)));
  const refused = status !== undefined && status >= 300 && status !== 401;
  return registers !== undefined && to !== registers && from === to && !refused && !continues(seen);
}

function inCall(ues: readonly Ue[], message: SipMessage): Ue | undefined {
  const callId = callIdOf(message);
  const sharing = ues.filter(({ callIds }) => callIds.has(callId));
  if (sharing.length < 2) return sharing[0];
  const to = identityKey(uriOf(message, 'To'));
  return sharing.findLast(({ registers }) => registers === to) ?? sharing.at(-1);
}

class Sorter {
  readonly ues: Ue[] = [];
  leftOut = 0;
  readonly #byAddress = new Map<string | undefined, Ue[]>();
  /** Where UEs send their requests, and where the core's come from. */
  readonly #network = new Set<string>();
  /** The first observation of each request of a UE. */
  readonly #origins = new Map<string, SeenMessage>();

  add(observation: Observation): void {
    if (!isMessage(observation)) {
      for (const ue of this.#at(observation.source)) ue.events.push({ observation, fromUe: true });
      if (observation.source === observation.destination) return;
      for (const ue of this.#at(observation.destination)) ue.events.push({ observation, fromUe: false });
      return;
    }
    const { message, delivery } = observation;
    if (!delivery) return;
    const originates = message.method === 'REGISTER' || isReg(message, 'SUBSCRIBE');
    const sender = originates ? this.#originator(observation, delivery) : this.#owner(delivery.source, message);
    const receiver = originates ? undefined : this.#receiver(message, delivery);
    // On one address, a response to what only UEs send is the network's, whatever its ports.
    const inward = receiver && (!sender || message.method === 'NOTIFY' || /REGISTER|SUBSCRIBE/.test(methodOf(message)));
    const ue = inward ? receiver : sender;
    if (!ue) {
      this.leftOut++;
      return;
    }
    ue.events.push({ observation, fromUe: !inward });
    ue.callIds.add(callIdOf(message));
    if (methodOf(message) === 'REGISTER') ue.status = message.status;
    if (inward) for (const { uri } of addressesOf(message, 'P-Associated-URI')) ue.identities.add(identityKey(uri));
  }

  #at(address: string): Ue[] {
    return this.#byAddress.get(address) ?? [];
  }

  #create(address: string): Ue {
    const ue: Ue = { address, events: [], identities: new Set(), callIds: new Set(), ports: new Set() };
    this.ues.push(ue);
    this.#byAddress.set(address, [...this.#at(address), ue]);
    return ue;
  }

  #owner({ address, port }: Endpoint, message: SipMessage): Ue | undefined {
    const here = this.#at(address);
    const onPort = here.filter(({ ports }) => ports.has(port));
    const candidates = onPort.length > 0 || this.#network.has(address) ? onPort : here;
    return inCall(candidates, message) ?? candidates.at(-1);
  }

  /** A capture may begin with the NOTIFY. Its last hop has passed a proxy, and goes where the Request-URI says. */
  #receiver(message: SipMessage, { destination, protection }: Delivery): Ue | undefined {
    const known = this.#owner(destination, message);
    if (known || !isReg(message, 'NOTIFY') || has(message, ['Route', ...CORE_HEADERS])) return known;
    const target = parseSipUri(message.uri);
    const arrived = target?.host === destination.address && (target.port ?? DEFAULT_SIP_PORT) === destination.port;
    if (protection === 'none' && (!arrived || hops(message) < 2 || this.#network.has(destination.address))) return;
    const ue = this.#create(destination.address);
    ue.ports.add(destination.port);
    return ue;
  }

  /** Whether a proxy or a NAT has passed on a request that the capture has already shown. */
  #isRelayed(seen: SeenMessage, { source }: Delivery): boolean {
    const { message } = seen;
    const key = [callIdOf(message), header(message, 'CSeq'), uriOf(message, 'To')].join();
    const origin = this.#origins.get(key);
    if (!origin) this.#origins.set(key, seen);
    if (!origin?.delivery) return false;
    if (hops(message) > hops(origin.message)) return true;
    if (source.address === origin.delivery.source.address) return false;
    return (
      source.address === origin.delivery.destination.address || header(message, 'Via') === header(origin.message, 'Via')
    );
  }

  #originator(seen: SeenMessage, delivery: Delivery): Ue | undefined {
    const { message } = seen;
    const { source, destination } = delivery;
    if (isCoreLeg(message, source.address)) {
      this.#network.add(destination.address);
      return undefined;
    }
    if (this.#isRelayed(seen, delivery)) return undefined;
    const here = this.#at(source.address);
    if (message.method !== 'REGISTER' && here.length === 0 && this.#network.has(source.address)) return undefined;
    this.#network.add(destination.address);

    const [to, instance] = [identityKey(uriOf(message, 'To')), instanceOf(message)];
    const contactPort = parseSipUri(boundContact(message)?.uri)?.port;
    const sameDevice = here.filter((ue) => !instance || !ue.instance || ue.instance === instance);
    let ue = inCall(here, message);
    if (message.method === 'REGISTER') {
      const earlier = ue && beginsAnother(seen, ue.registers, ue.status) ? ue : undefined;
      if (earlier) ue = undefined;
      ue ??= sameDevice.findLast(({ registers }) => registers === undefined || registers === to);
      // One private identity, or one set of security associations, may register several public ones.
      const impi = digestOf(message)?.get('username');
      const shares = (other: Ue): boolean =>
        other.ports.has(source.port) && (seen.esp !== undefined || (impi !== undefined && other.impi === impi));
      if (earlier?.status !== 401) ue ??= sameDevice.findLast(shares);
      ue ??= this.#create(source.address);
      ue.impi ??= impi;
      ue.registers ??= to;
      ue.instance ??= instance;
      ue.identities.add(to);
    } else {
      const named = here.filter(({ identities }) => identities.has(to));
      const onPort = ({ ports }: Ue): boolean => ports.has(source.port) || ports.has(contactPort ?? 0);
      ue ??= named.findLast(onPort) ?? named.at(-1) ?? here.findLast(onPort);
      ue ??= (here.length === 1 ? here[0] : undefined) ?? this.#create(source.address);
    }
    const offer = offerOf(message);
    const shared = source.address === destination.address;
    ue.ports.add(source.port);
    for (const port of [contactPort, topVia(message)?.port, offer?.portC, offer?.portS]) {
      if (port !== undefined && !(shared && port === destination.port)) ue.ports.add(port);
    }
    return ue;
  }
}

export const methodOf = (message: SipMessage): string => message.method ?? cseqOf(message)?.method ?? '';

/** `leftOut` counts the messages that no UE sent or received. */
export function sortByUe(observations: readonly Observation[]): { ues: UeTraffic[]; leftOut: number } {
  const sorter = new Sorter();
  for (const observation of observations) sorter.add(observation);
  return sorter;
}
