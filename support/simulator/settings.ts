import type { AuthenticationCentre } from '../auth/authentication-centre.js';
import type { Bench, Security } from '../bench/bench.js';
import type { Profile } from '../conformance/check.js';
import type { IntegrityAlgorithm } from '../ipsec/sa-set.js';
import { FIXED_TIMERS, RADIO_TIMERS } from '../sip/timers.js';
import type { SipTimers } from '../sip/timers.js';

/** How the SS behaves in one scenario. */
export interface SimulatorSettings {
  readonly bench: Bench;
  readonly security: Security;
  readonly profile: Profile;
  /** Present if the bench has IMS AKA. */
  readonly centre?: AuthenticationCentre;
  /** The integrity algorithm that a test case asks for. */
  readonly alg?: IntegrityAlgorithm;
  /** The SS's SPIs in this run, by which it knows packets left over from an earlier scenario. */
  readonly usedSpis: Set<number>;
}

export const SECURITY_NAMES: Readonly<Record<Security, string>> = {
  'ims-aka': 'IMS security',
  'sip-digest': 'SIP Digest',
  giba: 'GIBA',
};

export function timersOf({ security, profile }: SimulatorSettings): SipTimers {
  return security === 'sip-digest' || profile === 'ipv6-ready' ? FIXED_TIMERS : RADIO_TIMERS;
}
