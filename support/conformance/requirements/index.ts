import type { Requirement } from '../requirement.js';
import { IMS_REQUIREMENTS } from './ims.js';
import { IPV6_READY_REQUIREMENTS } from './ipv6-ready.js';
import { PROCEDURE_REQUIREMENTS } from './procedures.js';

export const REQUIREMENTS: readonly Requirement[] = [
  ...IMS_REQUIREMENTS,
  ...PROCEDURE_REQUIREMENTS,
  ...IPV6_READY_REQUIREMENTS,
];

const BY_ID = new Map(REQUIREMENTS.map((requirement) => [requirement.id, requirement]));

export function requirementOf(id: string): Requirement {
  const requirement = BY_ID.get(id);
  if (!requirement) throw new Error(`The requirement catalogue has no ${id}`);
  return requirement;
}
