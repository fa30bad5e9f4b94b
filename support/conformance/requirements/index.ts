import type { Requirement } from '../requirement.js';
import { IMS_REQUIREMENTS } from './ims.js';
import { CALL_REQUIREMENTS } from './ipv6-ready/call.js';
import { DEREGISTRATION_REQUIREMENTS } from './ipv6-ready/deregistration.js';
import { RECOVERY_REQUIREMENTS } from './ipv6-ready/recovery.js';
import { REGISTRATION_REQUIREMENTS } from './ipv6-ready/registration.js';
import { SIP_REQUIREMENTS } from './ipv6-ready/sip.js';
import { SUBSCRIPTION_REQUIREMENTS } from './ipv6-ready/subscription.js';
import { PROCEDURE_REQUIREMENTS } from './procedures.js';

export const REQUIREMENTS: readonly Requirement[] = [
  ...IMS_REQUIREMENTS,
  ...PROCEDURE_REQUIREMENTS,
  ...SIP_REQUIREMENTS,
  ...REGISTRATION_REQUIREMENTS,
  ...SUBSCRIPTION_REQUIREMENTS,
  ...DEREGISTRATION_REQUIREMENTS,
  ...RECOVERY_REQUIREMENTS,
  ...CALL_REQUIREMENTS,
];

const BY_ID = new Map(REQUIREMENTS.map((requirement) => [requirement.id, requirement]));

export function requirementOf(id: string): Requirement {
  const requirement = BY_ID.get(id);
  if (!requirement) throw new Error(`The requirement catalogue has no ${id}`);
  return requirement;
}
