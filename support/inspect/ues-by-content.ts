// Sorts messages by UE where the file has no addresses. The messages themselves tell who sent them.
import { addressesOf, addressOf, boundContact, digestOf, instanceOf, topVia } from '../sip/fields.js';
import type { SipMessage } from '../sip/message.js';
import { header } from '../sip/message.js';
import { parseSipUri } from '../sip/uri.js';
import type { Observation } from './observation.js';
import { isMessage } from './observation.js';
import type { UeTraffic } from './ues.js';
import { beginsAnother, callIdOf, hops, identityKey, isCoreLeg, isReg, methodOf } from './ues.js';

export const hasAddresses = (observation: Observation): boolean =>
  isMessage(observation) ? observation.delivery !== undefined : observation.source !== '';

/** Who began a transaction, and how many Vias it has on the UE's own hop. */
interface Transaction {
  readonly ue: UeTraffic;
  readonly byUe: boolean;
  readonly hops: number;
}

const messageOf = (observation: Observation): SipMessage | undefined =>
  isMessage(observation) ? observation.message : observation.remains;
const transactionKey = (message: SipMessage): string => `${callIdOf(message)} ${header(message, 'CSeq') ?? ''}`;

class ContentSorter {
  readonly ues: UeTraffic[] = [];
  leftOut = 0;
  /** By anything that names a UE: a Call-ID, an identity on a device, a host. */
  readonly #known = new Map<string, UeTraffic>();
  readonly #transactions = new Map<string, Transaction>();
  /** A proxy logs a request as it comes and as it goes. The UE got the one with the most Vias. */
  readonly #mostHops = new Map<string, number>();
  readonly #answered = new Set<string>();
  /** To of each UE's first REGISTER, and the response to its latest. */
  readonly #registrations = new Map<UeTraffic, { readonly registers: string; status?: number }>();
  #latest: UeTraffic | undefined;

  constructor(messages: readonly SipMessage[]) {
    for (const message of messages) {
      const key = transactionKey(message);
      if (message.method !== undefined) this.#mostHops.set(key, Math.max(hops(message), this.#mostHops.get(key) ?? 0));
    }
  }

  add(observation: Observation): void {
    const message = messageOf(observation);
    const isRequest = message?.method !== undefined;
    const transaction = message && (isRequest ? this.#request(message) : this.#response(message));
    if (!transaction) {
      if (isMessage(observation)) this.leftOut++;
      else this.#latest?.events.push({ observation, fromUe: isRequest });
      return;
    }
    const { ue, byUe } = transaction;
    if (isRequest) this.#transactions.set(transactionKey(message), transaction);
    ue.events.push({ observation, fromUe: byUe === isRequest });
    this.#known.set(`call ${callIdOf(message)}`, ue);
    for (const { uri } of addressesOf(message, 'P-Associated-URI')) this.#known.set(`user ${identityKey(uri)}`, ue);
    const registration = methodOf(message) === 'REGISTER' ? this.#registrations.get(ue) : undefined;
    if (registration) registration.status = message.status;
    this.#latest = ue;
  }

  #find(...names: string[]): UeTraffic | undefined {
    return names.map((name) => this.#known.get(name)).find(Boolean);
  }

  #create(): UeTraffic {
    const ue = { events: [] };
    this.ues.push(ue);
    return ue;
  }

  #originator(message: SipMessage): UeTraffic {
    const to = identityKey(addressOf(message, 'To')?.uri);
    const [call, user] = [`call ${callIdOf(message)}`, `user ${to}`];
    const hosts = [topVia(message), parseSipUri(boundContact(message)?.uri)].flatMap((at) =>
      at ? `host ${at.host}` : [],
    );
    if (message.method !== 'REGISTER') return this.#find(call, `${user} ${hosts[0]}`, user, ...hosts) ?? this.#create();
    const device = instanceOf(message) ?? hosts[0];
    const impi = digestOf(message)?.get('username');
    const names = [`${user} ${device}`, ...(impi ? [`impi ${impi} ${device}`] : [])];
    const inCall = this.#find(`${call} ${user}`, call);
    const { registers, status } = (inCall && this.#registrations.get(inCall)) ?? {};
    const another = beginsAnother({ message }, registers, status);
    const ue =
      (another ? this.#find(...names.slice(0, status === 401 ? 1 : 2)) : (inCall ?? this.#find(...names))) ??
      this.#create();
    this.#registrations.set(ue, { registers: this.#registrations.get(ue)?.registers ?? to });
    for (const name of [...names, `${call} ${user}`, `${user} ${hosts[0]}`, user, ...hosts]) this.#known.set(name, ue);
    return ue;
  }

  #request(message: SipMessage): Transaction | undefined {
    const own = { byUe: true, hops: hops(message) };
    if (message.method === 'REGISTER' || isReg(message, 'SUBSCRIBE')) {
      const relayed = own.hops > (this.#transactions.get(transactionKey(message))?.hops ?? Infinity);
      return relayed || isCoreLeg(message) ? undefined : { ...own, ue: this.#originator(message) };
    }
    const notify = isReg(message, 'NOTIFY');
    const sender = own.hops === 1 && !notify ? this.#find(`host ${topVia(message)?.host}`) : undefined;
    if (sender) return { ...own, ue: sender };
    if (own.hops !== this.#mostHops.get(transactionKey(message))) return undefined;
    const target = `host ${parseSipUri(message.uri)?.host}`;
    const ue = notify ? this.#find(`call ${callIdOf(message)}`, target) : this.#find(target);
    if (ue) return { ...own, ue, byUe: false };
    // A text may begin with the NOTIFY. Among registrations, one that no UE subscribed to is for a server.
    return notify && this.ues.length === 0 ? { ...own, ue: this.#create(), byUe: false } : undefined;
  }

  #response(message: SipMessage): Transaction | undefined {
    const key = transactionKey(message);
    const [transaction, method] = [this.#transactions.get(key), methodOf(message)];
    const most = this.#mostHops.get(key);
    if (transaction) {
      // A UE that drops a Via has still answered, unless the file shows a proxy at work.
      const proxied = transaction.byUe ? hops(message) > transaction.hops : this.#answered.has(key);
      if (hops(message) === transaction.hops) this.#answered.add(key);
      return hops(message) !== transaction.hops && proxied ? undefined : transaction;
    }
    if (most !== undefined) return undefined;
    const byUe = method === 'REGISTER' || method === 'SUBSCRIBE';
    let ue = byUe || method === 'NOTIFY' ? this.#find(`call ${callIdOf(message)}`) : undefined;
    if (method === 'NOTIFY' && this.ues.length === 0) ue = this.#create();
    return ue && (!byUe || hops(message) === 1) ? { ue, byUe, hops: hops(message) } : undefined;
  }
}

/** `leftOut` counts the messages that no UE sent or received. */
export function sortByContent(observations: readonly Observation[]): { ues: UeTraffic[]; leftOut: number } {
  const sorter = new ContentSorter(observations.flatMap((observation) => messageOf(observation) ?? []));
  for (const observation of observations) sorter.add(observation);
  return sorter;
}
