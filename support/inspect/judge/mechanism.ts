// The security mechanism of a message, from the traffic. Where that leaves a choice, all are kept.
import type { Security } from '../../bench/bench.js';
import { SECURITY_MECHANISMS } from '../../bench/bench.js';
import { PANI } from '../../conformance/rules/access.js';
import type { Choice } from '../../registration/kinds.js';
import { addressOf, digestOf, optionTags } from '../../sip/fields.js';
import type { SipMessage } from '../../sip/message.js';
import { header } from '../../sip/message.js';
import { ipsecMechanismsOf } from '../../sip/security-header.js';
import { challengeIn, isAka } from '../challenges.js';
import type { SeenMessage } from '../observation.js';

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
  if (!FROM_IMSI.test(addressOf(message, 'To')?.uri ?? ''))
    return /^3GPP/i.test(access) ? ['giba', 'sip-digest'] : ['sip-digest'];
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
