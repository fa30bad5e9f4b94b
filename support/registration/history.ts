// The earlier messages of the registration under test, with which the checks compare a new one.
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
  /** UDP in ESP without a checksum. */
  readonly unchecked?: true;
}

export interface Observed {
  readonly message: SipMessage;
  /** Absent for a message that was saved as text. */
  readonly delivery?: Delivery;
}

/** A message as the model is fed it. */
export interface Seen extends Observed {
  /** Milliseconds. */
  readonly time: number;
  /** Present if security associations carried it. `nonce` is that of the challenge which keyed them. */
  readonly esp?: { readonly nonce?: string };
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
  /** Whether this registration began because a refresh of the last one had failed. */
  readonly restarted?: boolean;
  /** How many challenges in a row the UE has refused. */
  readonly refusals?: number;
  /** `pending` until a 200 OK follows the 423. */
  readonly minExpires?: { readonly seconds: number; readonly pending: boolean };
  /** The latest SUBSCRIBE that has had its final response. */
  readonly subscription?: Exchange;
}

// With every key, all histories have one shape in V8, which makes them much quicker to copy and to read.
export const NO_HISTORY: History = {
  offers: [],
  first: undefined,
  previous: undefined,
  response: undefined,
  credentials: undefined,
  challenge: undefined,
  authenticated: undefined,
  superseded: undefined,
  registered: undefined,
  refreshed: undefined,
  restarted: undefined,
  refusals: undefined,
  minExpires: undefined,
  subscription: undefined,
};
const KEPT_OFFERS = 16;

const NOTHING = Buffer.alloc(0);
const UNSEEN_MESSAGE = { bytes: NOTHING, startLine: '', version: '', headers: [], body: NOTHING, defects: [] };

/** An authentication that took place, but not in a file. Every rule that looks into it finds itself undecidable. */
export const UNSEEN: Exchange = { request: { message: UNSEEN_MESSAGE }, response: { message: UNSEEN_MESSAGE } };

/** What must have gone before a message with which a file begins. */
export function midway(history: History, { message, esp }: Seen, purpose?: RegisterPurpose): History {
  if (purpose === 'initial') return history;
  const unprotected = purpose === 'refusal' && !esp && header(message, 'Security-Verify') === undefined;
  return { ...history, challenge: UNSEEN, authenticated: unprotected ? undefined : UNSEEN };
}

export const sameCallId = (message: SipMessage, { previous }: History): boolean =>
  previous !== undefined && header(message, 'Call-ID') === header(previous.message, 'Call-ID');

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

/** Whether the last authentication is known to have set up no security associations. */
export const lacksAgreement = ({ authenticated }: History): boolean =>
  authenticated?.response.message.status === 401 &&
  header(authenticated.response.message, 'Security-Server') === undefined;

/** After these responses to a refresh, the UE has to register afresh (TS 24.229 5.1.1.4.1). */
export const FAILS_REFRESH: readonly number[] = [408, 500, 504];

/** Whether the latest REGISTER has had no response, or one that leaves the UE nothing to follow up. */
export const hasFailed = ({ previous, response }: History): boolean =>
  previous !== undefined && ![200, 401, 423].includes(response?.message.status ?? 0);

/** After a failure, a UE may begin its initial registration over the old SAs (TS 24.229 5.1.1.5.1). */
export const restartsOverSas = (history: History, { delivery }: Observed): boolean =>
  hasFailed(history) && history.authenticated !== undefined && (delivery?.protection ?? 'none') !== 'none';

/** What an initial REGISTER keeps of the registration before it. */
function inherited(history: History, register: Observed): History {
  const authenticated = restartsOverSas(history, register) ? history.authenticated : undefined;
  return {
    ...NO_HISTORY,
    authenticated,
    challenge: authenticated,
    restarted: history.registered && FAILS_REFRESH.includes(history.response?.message.status ?? 0),
    // A UE may remember a minimum from an earlier registration.
    minExpires: history.minExpires && { ...history.minExpires, pending: false },
  };
}

export function afterRegister(history: History, register: Observed, purpose: RegisterPurpose): History {
  const begins = purpose === 'initial' && history.response?.message.status !== 423;
  const base = begins ? inherited(history, register) : history;
  const digest = digestOf(register.message);
  const offer = offerOf(register.message);
  return {
    ...base,
    first: purpose === 'initial' ? register : base.first,
    previous: register,
    refusals: purpose === 'refusal' ? (base.refusals ?? 0) + 1 : undefined,
    response: undefined,
    credentials: digest?.get('response') && !digest.has('auts') ? register : base.credentials,
    offers: offer ? [...base.offers, offer].slice(-KEPT_OFFERS) : base.offers,
  };
}

/** Any other REGISTER of the UE counts only where it shares a counter: CSeq by its Call-ID, and nc by its nonce. */
export function afterSideRegister(history: History, register: Observed): History {
  const [digest, last] = [digestOf(register.message), history.credentials && digestOf(history.credentials.message)];
  const sharesNonce = digest?.get('response') && digest.get('nonce') === last?.get('nonce');
  const numberOf = (observed: Observed | undefined): number => (observed && cseqOf(observed.message)?.number) ?? 0;
  const latest = sameCallId(register.message, history) && numberOf(register) > numberOf(history.previous);
  return {
    ...history,
    previous: latest ? register : history.previous,
    credentials: sharesNonce ? register : history.credentials,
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
