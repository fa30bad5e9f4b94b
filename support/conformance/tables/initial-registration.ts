// Checks of the suite's own scenarios on an initial registration, and on a change of capabilities.
import type { Check, CheckInfo } from '../check.js';
import { row, should } from '../check.js';
import { hasAccessInfo, nrCell } from '../rules/access.js';
import { contactPort, viaPort } from '../rules/unprotected-port.js';

// prettier-ignore
export const INITIAL_CHECKS = {
  // A warning, as we have not read the sentence of TS 24.229 that demands it.
  fallsBack: { id: 'arrival.fall-back', description: 'After 420 to its request for a security agreement, the UE registers under GIBA.', requirements: ['AUTH-21'], should: true },
  distrusts: { id: 'silence.rspauth', description: 'After a 200 OK with a wrong rspauth, the UE does not subscribe, nor send another request that needs a registration.', requirements: ['AUTH-22'] },
  waitsForResponse: { id: 'silence.pending', description: 'While a REGISTER has no response, the UE sends no other.', requirements: ['REG-21'] },
  updateArrives: { id: 'arrival.capability', description: 'After a capability is switched, the UE re-registers with its new feature tags.', requirements: ['REREG-25'] },
} as const satisfies Record<string, CheckInfo>;

export const UNPROTECTED_PORTS: readonly Check[] = [
  should(row('C.2b.via.port', viaPort, ['REG-37'])),
  should(row('C.2b.contact.port', contactPort, ['REG-37'])),
];

/** A missing header is for the default message to report. */
export const NR_CELL = row('5gs.access-network', nrCell, ['REG-38'], hasAccessInfo);

export const ALL_INITIAL_CHECKS: readonly CheckInfo[] = [
  ...Object.values(INITIAL_CHECKS),
  ...UNPROTECTED_PORTS,
  NR_CELL,
];
