// The state of one UE's registration, derived from the messages alone, so that it serves a run and a capture alike.
import type { IpsecMode } from '../ipsec/path.js';
import type { SaParameters } from '../ipsec/sa-set.js';
import type { Endpoint, Transport } from '../packets/address.js';
import { cseqOf, digestOf, isDeregistration } from '../sip/fields.js';
import type { SipMessage } from '../sip/message.js';
import { header } from '../sip/message.js';
import { ipsecMechanismsOf, saParametersOf } from '../sip/security-header.js';
import { parseDecimal } from '../sip/syntax.js';
import type { Agreement } from './agreement.js';
import { agreementOf } from './agreement.js';

/** Why the UE sends a REGISTER. An `answer` follows a 401; a `refusal` follows a 401 that the UE finds invalid. */
export type RegisterPurpose = 'initial' | 'answer' | 'refusal' | 'refresh' | 'deregistration';

export interface Delivery {
  /** Milliseconds. */
  readonly time: number;
  readonly transport: Transport;
  readonly source: Endpoint;
  readonly destination: Endpoint;
  readonly protection: IpsecMode | 'none';
  readonly spi?: number;
}

export interface Observed {
  readonly message: SipMessage;
  /** Absent for a message that was saved as text. */
  readonly delivery?: Delivery;
}

export interface Exchange {
  readonly request: Observed;
  readonly response: Observed;
}

export interface History {
  /** The REGISTER that began this registration. */
  readonly first?: Observed;
  /** The latest REGISTER, and its final response once there is one. */
  readonly previous?: Observed;
  readonly response?: Observed;
  /** The latest REGISTER that held a digest. */
  readonly credentials?: Observed;
  /** What the UE has offered in this registration, oldest first. */
  readonly offers: readonly SaParameters[];
  /** The latest 401. */
  readonly challenge?: Exchange;
  /** The 401 of the last successful authentication, and of the one before it. */
  readonly authenticated?: Exchange;
  readonly superseded?: Exchange;
  /** The latest 200 OK that granted a registration. */
  readonly registered?: Exchange;
  /** Whether that 200 OK renewed a registration that was already there. */
  readonly refreshed?: boolean;
  /** `pending` until a 200 OK follows the 423. */
  readonly minExpires?: { readonly seconds: number; readonly pending: boolean };
  /** The latest SUBSCRIBE that has had its final response. */
  readonly subscription?: Exchange;
}

export const NO_HISTORY: History = { offers: [] };
const KEPT_OFFERS = 16;

export function offerOf(message: SipMessage): SaParameters | undefined {
  return ipsecMechanismsOf(message, 'Security-Client').map(saParametersOf).find(Boolean);
}

/** Some rules ask once for each mechanism of an offer. */
const agreements = new WeakMap<Exchange, Agreement | undefined>();

export function agreementIn(challenge: Exchange | undefined): Agreement | undefined {
  if (challenge && !agreements.has(challenge))
    agreements.set(challenge, agreementOf(challenge.request.message, challenge.response.message));
  return challenge && agreements.get(challenge);
}

export function afterRegister(history: History, register: Observed, purpose: RegisterPurpose): History {
  const base = purpose === 'initial' && history.response?.message.status !== 423 ? NO_HISTORY : history;
  const digest = digestOf(register.message);
  const offer = offerOf(register.message);
  return {
    ...base,
    first: purpose === 'initial' ? register : base.first,
    previous: register,
    response: undefined,
    credentials: digest?.get('response') && !digest.has('auts') ? register : base.credentials,
    offers: offer ? [...base.offers, offer].slice(-KEPT_OFFERS) : base.offers,
  };
}

/** `exchange` holds a request of the UE and the network's final response. */
export function afterResponse(history: History, exchange: Exchange): History {
  const { request, response } = exchange;
  const method = request.message.method ?? cseqOf(response.message)?.method;
  if (method === 'SUBSCRIBE') return { ...history, subscription: exchange };
  if (method !== 'REGISTER') return history;

  const next = { ...history, response };
  const { status } = response.message;
  if (status === 401) return { ...next, challenge: exchange };
  if (status === 423) {
    const seconds = parseDecimal(header(response.message, 'Min-Expires'));
    return seconds === undefined ? next : { ...next, minExpires: { seconds, pending: true } };
  }
  if (status !== 200) return next;
  const renewed = history.challenge !== history.authenticated;
  return {
    ...next,
    registered: isDeregistration(request.message) ? undefined : exchange,
    refreshed: history.registered !== undefined,
    authenticated: history.challenge,
    superseded: renewed ? history.authenticated : history.superseded,
    minExpires: history.minExpires && { ...history.minExpires, pending: false },
  };
}
