import type { AuthenticationCentre } from '../auth/authentication-centre.js';
import type { Bench, Security } from '../bench/bench.js';
import type { Profile } from '../conformance/check.js';
import { timersUnder } from '../conformance/timing.js';
import type { IntegrityAlgorithm } from '../ipsec/sa-set.js';
import type { SipTimers } from '../sip/timers.js';
import { RADIO_TIMERS, transactionTimeout } from '../sip/timers.js';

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

/** In real milliseconds. Under scaled time, copies that queue up while the SS is busy must not pass for new requests. */
const SHORTEST_TIMER_J = 5000;

export function timersOf({ bench, security, profile }: SimulatorSettings): SipTimers {
  const timers = timersUnder(security, profile);
  // Under IPv6 Ready a UE may have either T1, and repeats its request for as long as its own Timer F runs.
  const j = transactionTimeout(profile === 'ipv6-ready' ? RADIO_TIMERS : timers);
  return { ...timers, j: Math.max(j, SHORTEST_TIMER_J * bench.timing.scale) };
}
