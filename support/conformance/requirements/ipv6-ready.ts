// The ids are those of the IPv6 Ready IMS UE test profile. An id names its clause, but for TS 24.229 only roughly.
import type { RegisterPurpose } from '../../registration/history.js';
import type { Requirement, RequirementScope } from '../requirement.js';

const ID = /^(TS|RFC)(\d+)-([\d.]+)-\d+$/;

export const isIpv6ReadyId = (id: string): boolean => ID.test(id);

function clauseOf(id: string): string {
  const [, series = '', number = '', clause = ''] = ID.exec(id) ?? [];
  return `${series} ${series === 'TS' ? `${number.slice(0, 2)}.${number.slice(2)}` : number} ${clause}`;
}

/** The requirements whose ids begin with `prefix`, by the rest of the id. */
export function group(prefix: string, texts: Record<string, string>, scope: Partial<Requirement> = {}): Requirement[] {
  return Object.entries(texts).map(([suffix, text]) => {
    const id = `${prefix}-${suffix}`;
    return { id, clause: clauseOf(id), text, ...scope };
  });
}

export const ts24229 = (clause: string, texts: Record<string, string>, scope: RequirementScope = {}): Requirement[] =>
  group('TS24229-5.1', texts, { clause: `TS 24.229 ${clause}`, ...scope });

/** Scopes: for a REGISTER with one of these purposes, in either variant of the suite or in one. Without any, for every message. */
export const both = (...purposes: RegisterPurpose[]): RequirementScope => (purposes.length > 0 ? { purposes } : {});
export const aka = (...purposes: RegisterPurpose[]): RequirementScope => ({
  ...both(...purposes),
  security: ['ims-aka'],
});
export const dip = (...purposes: RegisterPurpose[]): RequirementScope => ({
  ...both(...purposes),
  security: ['sip-digest'],
});
