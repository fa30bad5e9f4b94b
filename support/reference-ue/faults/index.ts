import { UsageError } from '../../errors.js';
import { printable, suggestion } from '../../text.js';
import { AUTHENTICATION_FAULTS } from './authentication.js';
import { CALL_FAULTS } from './call.js';
import type { Fault } from './fault.js';
import { INITIAL_REGISTRATION_FAULTS } from './initial-registration.js';
import { IPV6_READY_FAULTS } from './ipv6-ready.js';
import { LIFETIME_FAULTS } from './lifetimes.js';
import { MESSAGE_FAULTS } from './message.js';
import { PROCEDURE_FAULTS } from './procedure.js';
import { RECOVERY_FAULTS } from './recovery.js';
import { REGISTRATION_FAULTS } from './registration.js';
import { SECURITY_FAULTS } from './security.js';
import { SUBSCRIPTION_FAULTS } from './subscription.js';

export type { Expectation, Fault } from './fault.js';

export const FAULTS: readonly Fault[] = [
  ...PROCEDURE_FAULTS,
  ...RECOVERY_FAULTS,
  ...SECURITY_FAULTS,
  ...AUTHENTICATION_FAULTS,
  ...REGISTRATION_FAULTS,
  ...SUBSCRIPTION_FAULTS,
  ...MESSAGE_FAULTS,
  ...INITIAL_REGISTRATION_FAULTS,
  ...CALL_FAULTS,
  ...IPV6_READY_FAULTS,
  ...LIFETIME_FAULTS,
];

export function faultNamed(name: string): Fault {
  const fault = FAULTS.find((candidate) => candidate.name === name);
  if (fault) return fault;
  const hint = suggestion(
    name,
    FAULTS.map((candidate) => candidate.name),
  );
  throw new UsageError(`There is no fault "${printable(name)}".${hint} "ims-conformance list faults" shows them all.`);
}
