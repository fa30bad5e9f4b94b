// What a REGISTER is. Where the traffic leaves a choice, all kinds are given, the likeliest first.
import type { AkaKey } from '../auth/aka.js';
import { openChallenge } from '../auth/aka.js';
import type { Security } from '../bench/bench.js';
import { addressesOf, boundContact, boundContacts, cseqOf, digestOf, isDeregistration } from '../sip/fields.js';
import type { SipMessage } from '../sip/message.js';
import { header } from '../sip/message.js';
import { ipsecMechanismsOf } from '../sip/security-header.js';
import { FIXED_TIMERS, transactionTimeout } from '../sip/timers.js';
import { sameUri } from '../sip/uri.js';
import type { Binding } from './bindings.js';
import { expiryTime, identityOf, isEmergency, removes, sameContact } from './bindings.js';
import type { History, RegisterPurpose, Seen } from './history.js';
import { agreementIn, hasFailed, lacksAgreement, offerOf, sameCallId } from './history.js';
import type { RegistrationState } from './states.js';
import { isChallenged } from './states.js';

export type Choice<T> = readonly [likeliest: T, ...others: T[]];

/** A REGISTER that leaves the registration under test as it is. */
const SIDE_KINDS = ['query', 'removal', 'other-contact', 'other-identity', 'emergency'] as const;
export type SideKind = (typeof SIDE_KINDS)[number];
export type RegisterKind = RegisterPurpose | SideKind;

export const isSideKind = (kind: RegisterKind): kind is SideKind => (SIDE_KINDS as readonly string[]).includes(kind);
export const isPurpose = (kind: RegisterKind): kind is RegisterPurpose => !isSideKind(kind);

export interface Circumstances {
  readonly state: RegistrationState;
  readonly history: History;
  /** The binding under test, and the UE's others. */
  readonly binding?: Binding;
  readonly others: readonly Binding[];
  readonly subscribed: boolean;
  readonly security: Security;
  /** Only if it is known to be the card's. */
  readonly akaKey?: AkaKey;
}

const isSecured = ({ security, history }: Circumstances): boolean => security === 'ims-aka' && !lacksAgreement(history);

/** Whether a REGISTER leans on an earlier authentication. */
export function continues({ message, esp }: Pick<Seen, 'message' | 'esp'>): boolean {
  const digest = digestOf(message);
  if (esp ?? digest?.get('nonce')) return true;
  return digest?.get('response') !== '' && ipsecMechanismsOf(message, 'Security-Verify').length > 0;
}

/** Whether a REGISTER belongs to this registration, and not to one of the past or to a new one. */
export function belongs({ message, esp }: Seen, history: History): boolean {
  const nonce = digestOf(message)?.get('nonce');
  return (
    (history.previous !== undefined && esp !== undefined) ||
    sameCallId(message, history) ||
    (!!nonce && nonce === nonceOf(history))
  );
}

const nonceOf = ({ challenge }: History): string | undefined =>
  challenge && digestOf(challenge.response.message, 'WWW-Authenticate')?.get('nonce');

/** After an error response, a REGISTER without credentials is an initial one, even if it names a new contact. */
const startsAfresh = ({ message }: Seen, history: History): boolean =>
  hasFailed(history) && history.response !== undefined && !digestOf(message)?.get('nonce');

const raisesCseq = (message: SipMessage, { previous }: History): boolean =>
  previous !== undefined && cseqOf(message)?.number === (cseqOf(previous.message)?.number ?? NaN) + 1;

function afterChallenge(seen: Seen, { history, security, akaKey }: Circumstances): Choice<RegisterPurpose> {
  const { message, time } = seen;
  const digest = digestOf(message);
  const prompt = time - (history.challenge?.response.delivery?.time ?? 0) < transactionTimeout(FIXED_TIMERS);
  const follows = prompt && (sameCallId(message, history) || raisesCseq(message, history));
  if (security !== 'ims-aka') return continues(seen) || digest?.get('response') || follows ? ['answer'] : ['initial'];

  const nonce = nonceOf(history) ?? '';
  const macValid = akaKey && openChallenge(akaKey, nonce)?.macValid;
  if (digest?.has('auts') || (macValid === false && (follows || continues(seen)))) return ['refusal'];
  // A refusal for the SQN may hold a response too (RFC 3310 3.4), but it makes a new offer and takes up no new SAs.
  const offersAnew = JSON.stringify(offerOf(message)) !== JSON.stringify(history.offers.at(-1));
  const unsecured = !seen.esp && header(message, 'Security-Verify') === undefined;
  const refuses = offersAnew && unsecured && agreementIn(history.challenge) !== undefined;
  if (digest?.get('response')) return refuses ? ['refusal'] : ['answer'];
  const overNewSas = seen.esp?.nonce === nonce || (!history.authenticated && header(message, 'Security-Verify'));
  if (overNewSas) return ['answer'];
  if (continues(seen)) return ['refusal'];
  // A UE gives up a challenge without a usable Security-Server under a new Call-ID (TS 24.229 5.1.1.5.1).
  if (!agreementIn(history.challenge) && !sameCallId(message, history)) return ['initial'];
  return follows && macValid === undefined ? ['refusal', 'initial'] : ['initial'];
}

function purposeOf(seen: Seen, circumstances: Circumstances): Choice<RegisterPurpose> {
  const { state, history, binding, security, subscribed } = circumstances;
  const { message } = seen;
  // A UE that still has its subscription may have overlooked that the network has ended its registration.
  if (state === 'unregistered')
    return history.registered && subscribed && continues(seen) ? ['initial', 'refresh'] : ['initial'];
  if (isChallenged(state)) return afterChallenge(seen, circumstances);

  const digest = digestOf(message);
  if (continues(seen)) {
    if (hasFailed(history) && digest?.get('nonce') === '' && seen.esp) return ['initial', 'refresh'];
    if (history.registered) return ['refresh'];
    if (security === 'ims-aka' && (digest?.has('auts') || (digest?.get('nonce') && !digest.get('response')))) {
      return ['refusal'];
    }
    return Number.parseInt(digest?.get('nc') ?? '', 16) > 1 ? ['refresh'] : ['answer', 'refresh'];
  }
  if (!history.registered) return ['initial'];
  // A UE that has restarted registers anew while its old registration stands.
  if (isSecured(circumstances) && history.authenticated) return ['initial'];
  // After an error, a silence or the expiry, a UE may begin again under its old Call-ID.
  const stands =
    binding && seen.time < expiryTime(binding) && [200, 423].includes(history.response?.message.status ?? 0);
  return stands && sameCallId(message, history) ? ['refresh'] : ['initial', 'refresh'];
}

/** A side kind comes first where a REGISTER is either that, or the awaited one with a fault in To or Contact. */
function removalKinds(seen: Seen, circumstances: Circumstances): Choice<RegisterKind> {
  const { state, history, binding, others } = circumstances;
  const { message } = seen;
  if (state === 'unknown') return ['deregistration'];
  const identity = identityOf(message);
  const own = sameUri(identity, binding?.identity ?? (history.first && identityOf(history.first.message)));
  if (!own && others.some((other) => sameUri(other.identity, identity))) return ['removal'];
  // The identities of one implicit set are de-registered together (TS 24.229 5.1.1.6.1).
  const named = own || binding?.associated.some((uri) => sameUri(uri, identity)) === true;
  const contact = binding ?? (history.first && boundContact(history.first.message));
  // A de-registration that is left over from an earlier registration goes on with the CSeq of that one.
  const current =
    belongs(seen, history) ||
    ((!isSecured(circumstances) || state === 'unregistered') && cseqOf(message)?.number === 1);
  return named && contact && removes(message, contact) && current ? ['deregistration'] : ['removal', 'deregistration'];
}

function sideKindOf(seen: Seen, circumstances: Circumstances): SideKind | undefined {
  const { state, history, binding } = circumstances;
  const { message } = seen;
  const tested = [binding?.identity, history.first && identityOf(history.first.message)].filter(Boolean);
  const answers = isChallenged(state) && digestOf(message)?.get('nonce') === nonceOf(history);
  if (tested.length === 0 || answers || (state === 'unregistered' && !history.registered)) return undefined;
  if (!tested.some((identity) => sameUri(identityOf(message), identity))) {
    return isChallenged(state) && sameCallId(message, history) ? undefined : 'other-identity';
  }
  if (!binding || !history.registered || boundContacts(message).some((contact) => sameContact(contact, binding)))
    return undefined;
  if ((isChallenged(state) && sameCallId(message, history)) || removes(message, binding)) return undefined;
  if (startsAfresh(seen, history)) return undefined;
  // Without security associations, a UE that has restarted looks like one that adds a contact.
  return continues(seen) || (!isSecured(circumstances) && state !== 'unregistered') ? 'other-contact' : undefined;
}

export function kindsOf(seen: Seen, circumstances: Circumstances): Choice<RegisterKind> {
  const { message } = seen;
  const contacts = addressesOf(message, 'Contact');
  if (contacts.length > 0 && contacts.every(isEmergency)) return ['emergency'];
  if (isDeregistration(message)) return removalKinds(seen, circumstances);
  const purposes = purposeOf(seen, circumstances);
  const side = contacts.length === 0 ? 'query' : sideKindOf(seen, circumstances);
  if (!side) return purposes;
  const mistakable =
    side === 'other-contact' || !circumstances.history.previous || sameCallId(message, circumstances.history);
  if (mistakable) return [side, ...purposes];
  return side === 'other-identity' && (!continues(seen) || purposes[0] === 'initial') ? [side, 'initial'] : [side];
}
