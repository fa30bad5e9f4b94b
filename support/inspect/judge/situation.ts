// The security mechanism and the purpose of a message, from the traffic. Where that leaves a choice, all are kept.
import type { AkaKey } from '../../auth/aka.js';
import { openChallenge } from '../../auth/aka.js';
import type { Security } from '../../bench/bench.js';
import { SECURITY_MECHANISMS } from '../../bench/bench.js';
import { PANI } from '../../conformance/rules/access.js';
import type { History, RegisterPurpose } from '../../registration/history.js';
import { agreementIn, offerOf } from '../../registration/history.js';
import {
  addressesOf,
  addressOf,
  boundContact,
  digestOf,
  expiryOf,
  isDeregistration,
  optionTags,
} from '../../sip/fields.js';
import type { SipMessage } from '../../sip/message.js';
import { header } from '../../sip/message.js';
import { ipsecMechanismsOf } from '../../sip/security-header.js';
import { FIXED_TIMERS, transactionTimeout } from '../../sip/timers.js';
import { sameUri } from '../../sip/uri.js';
import { challengeIn, isAka } from '../challenges.js';
import type { SeenMessage } from '../observation.js';

export type Choice<T> = readonly [likeliest: T, ...others: T[]];

/** TS 23.003 13.3 and 13.4B. */
const FROM_IMSI = /^(sip:)?\d{6,15}@ims\.mnc\d{3}\.mcc\d{3}\.3gppnetwork\.org$/i;

export const namesAgreement = (message: SipMessage): boolean =>
  ipsecMechanismsOf(message, 'Security-Client').length + ipsecMechanismsOf(message, 'Security-Verify').length > 0;

function byOwnEvidence({ message, esp }: SeenMessage, response: SipMessage | undefined): Choice<Security> {
  const [digest, challenge] = [digestOf(message), challengeIn(response)];
  if (digest?.get('response') && !esp && !isAka(digest) && !namesAgreement(message)) return ['sip-digest'];
  if (esp ?? (namesAgreement(message) || isAka(digest) || isAka(challenge))) return ['ims-aka'];
  if (challenge) return ['sip-digest'];
  if (optionTags(message, 'Require').includes('sec-agree')) return ['ims-aka'];
  if (message.method !== 'REGISTER') return SECURITY_MECHANISMS;
  const access = header(message, PANI) ?? '';
  if (digest) {
    // SIP Digest is not for 3GPP access (TS 33.203 N.1), and an identity from an IMSI means a USIM.
    const mobile = access ? /^3GPP/i.test(access) : FROM_IMSI.test(digest.get('username') ?? '');
    return mobile ? ['ims-aka'] : ['sip-digest'];
  }
  if (!FROM_IMSI.test(addressOf(message, 'To')?.uri ?? '')) return ['sip-digest'];
  return response?.status === 200 ? ['giba'] : ['giba', 'sip-digest'];
}

/** `supported` is the bench file's list. The traffic chooses within it, and only a challenge overrules it. */
export function securityOf(
  seen: SeenMessage,
  response: SipMessage | undefined,
  supported: Choice<Security> | undefined,
): Choice<Security> {
  const evident = byOwnEvidence(seen, response);
  if (!supported) return evident;
  const [first, ...others] = evident.filter((security) => supported.includes(security));
  if (first) return [first, ...others];
  const challenge = challengeIn(response);
  return challenge ? [isAka(challenge) ? 'ims-aka' : 'sip-digest'] : supported;
}

/** What a file has shown of the registration: nothing, that there is none, or that one is held or under way. */
export type Standing = 'unknown' | 'unregistered' | 'known';

export interface Circumstances {
  readonly history: History;
  readonly standing: Standing;
  /** Of the registration so far, or else as this message suggests. */
  readonly security: Security;
  /** Only if the traffic has proved it. */
  readonly akaKey?: AkaKey;
}

const sameCallId = (message: SipMessage, { previous }: History): boolean =>
  previous !== undefined && header(message, 'Call-ID') === header(previous.message, 'Call-ID');

/** Whether a REGISTER leans on an earlier authentication. */
export function continues({ message, esp }: SeenMessage): boolean {
  const digest = digestOf(message);
  if (esp ?? digest?.get('nonce')) return true;
  return digest?.get('response') !== '' && ipsecMechanismsOf(message, 'Security-Verify').length > 0;
}

function afterChallenge(seen: SeenMessage, { history, security, akaKey }: Circumstances): Choice<RegisterPurpose> {
  const { message, time } = seen;
  const digest = digestOf(message);
  const prompt = time - (history.response?.delivery?.time ?? 0) < transactionTimeout(FIXED_TIMERS);
  const follows = prompt && sameCallId(message, history);
  if (security !== 'ims-aka') return continues(seen) || digest?.get('response') || follows ? ['answer'] : ['initial'];

  const nonce = challengeIn(history.response?.message)?.get('nonce') ?? '';
  const macValid = akaKey && openChallenge(akaKey, nonce)?.macValid;
  if (digest?.has('auts') || (macValid === false && (prompt || continues(seen)))) return ['refusal'];
  // A refusal for the SQN may hold a response too (RFC 3310 3.4), but it makes a new offer and takes up no new SAs.
  const offersAnew = JSON.stringify(offerOf(message)) !== JSON.stringify(history.offers.at(-1));
  const unsecured = !seen.esp && header(message, 'Security-Verify') === undefined;
  const refuses = offersAnew && unsecured && agreementIn(history.challenge) !== undefined;
  if (digest?.get('response')) return refuses ? ['refusal'] : ['answer'];
  const overNewSas = seen.esp?.nonce === nonce || (!history.authenticated && header(message, 'Security-Verify'));
  if (overNewSas) return ['answer'];
  if (continues(seen)) return ['refusal'];
  return follows && macValid === undefined ? ['refusal', 'initial'] : ['initial'];
}

/** After an error, a silence or the expiry, a UE may begin again under its old Call-ID. */
function stillStands({ registered, response }: History, time: number): boolean {
  if (!registered || ![200, 423].includes(response?.message.status ?? 0)) return false;
  const { message, delivery } = registered.response;
  const bound = boundContact(registered.request.message)?.uri;
  const granted = expiryOf(
    message,
    addressesOf(message, 'Contact').find(({ uri }) => sameUri(uri, bound)),
  );
  return time - (delivery?.time ?? 0) < 1000 * (granted ?? Infinity);
}

export function purposeOf(seen: SeenMessage, circumstances: Circumstances): Choice<RegisterPurpose> {
  const { history, standing, security } = circumstances;
  const { message } = seen;
  if (isDeregistration(message)) return ['deregistration'];
  if (standing === 'unregistered') return ['initial'];
  if (history.response?.message.status === 401) return afterChallenge(seen, circumstances);

  const digest = digestOf(message);
  if (continues(seen)) {
    if (history.registered) return ['refresh'];
    if (security === 'ims-aka' && (digest?.has('auts') || (digest?.get('nonce') && !digest.get('response')))) {
      return ['refusal'];
    }
    return Number.parseInt(digest?.get('nc') ?? '', 16) > 1 ? ['refresh'] : ['answer', 'refresh'];
  }
  if (!history.registered) return ['initial'];
  // A UE that has restarted registers anew while its old registration stands.
  if (security === 'ims-aka' && history.authenticated) return ['initial'];
  return sameCallId(message, history) && stillStands(history, seen.time) ? ['refresh'] : ['initial', 'refresh'];
}
