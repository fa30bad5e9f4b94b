// Checks on how the UE recovers from an error response, or from a challenge that it cannot use.
import type { Security } from '../../bench/bench.js';
import { header } from '../../sip/message.js';
import type { Check, CheckInfo } from '../check.js';
import { known, satisfies } from '../finding.js';

/** What obliges the UE to begin an initial registration, by the last thing that the network did. */
const RESTART_REQUIREMENTS = {
  'failed refresh': ['REREG-32'],
  'unusable challenge': ['AUTH-16', 'TS24229-5.1-219'],
  forbidden: ['AUTH-18', 'TS24229-5.1-243'],
  unanswered: ['TS33203-7.4-9'],
} as const;
export type RestartCause = keyof typeof RESTART_REQUIREMENTS;

// prettier-ignore
export const RECOVERY_CHECKS = {
  restartArrives: { id: 'arrival.restart', description: 'After the failure, the next REGISTER begins an initial registration.', requirements: Object.values(RESTART_REQUIREMENTS).flat() },
  waitsToRegister: { id: 'silence.register-retry-after', description: 'The UE sends no REGISTER before Retry-After has passed.', requirements: ['REG-31'] },
  leavesChallenge: { id: 'silence.third-challenge', description: 'The UE does not respond to a third invalid challenge in a row.', requirements: ['AUTH-24'] },
  // TS 24.229 5.1.1.5.12 may allow an attempt after a time of the UE's own choosing. We have not read that sentence.
  pausesAttempts: { id: 'silence.new-attempt', description: 'After a third invalid challenge, the UE does not begin another attempt at once.', requirements: ['AUTH-24'], should: true },
  stopsAttempts: { id: 'v6.silence.third-challenge', description: 'After a third invalid challenge, the UE sends no REGISTER.', requirements: ['AUTH-24', 'TS24229-5.1-273'] },
  leavesRegistration: { id: 'silence.forbidden', description: 'After 403, the UE sends no request that needs a registration, and nothing over the temporary security associations.', requirements: ['AUTH-18', 'AUTH-23', 'TS24229-5.1-261'] },
  staysForbidden: { id: 'v6.silence.forbidden', description: 'After 403, the UE sends no REGISTER, and no request that needs a registration.', requirements: ['AUTH-23', 'TS24229-5.1-261', 'RFC3261-21.4-3'] },
} as const satisfies Record<string, CheckInfo>;

export function restartCheck(cause: RestartCause, security: Security): CheckInfo {
  const check = { ...RECOVERY_CHECKS.restartArrives, requirements: RESTART_REQUIREMENTS[cause] };
  if (cause === 'forbidden') return { ...check, citesIfHeld: ['RFC3261-21.4-1'] };
  if (security === 'ims-aka') return check;
  // Here a refresh can look the same, so only the SUBSCRIBE that follows shows the requirement.
  return { ...check, requirements: [], citesIfBroken: check.requirements, citesIfHeld: ['REG-2'] };
}

export const NEW_CALL_ID: Check = {
  id: 'restart.call-id',
  header: 'Call-ID',
  description: 'Call-ID differs from that of the REGISTER whose authentication the UE has given up.',
  requirements: RESTART_REQUIREMENTS['unusable challenge'],
  judge: ({ message, history }) => {
    const earlier = header(known(history.previous, 'the previous REGISTER').message, 'Call-ID');
    const own = header(message, 'Call-ID');
    return satisfies(`a Call-ID other than ${earlier ?? 'none'}`, own, own !== earlier);
  },
};

export const ALL_RECOVERY_CHECKS: readonly CheckInfo[] = [...Object.values(RECOVERY_CHECKS), NEW_CALL_ID];
