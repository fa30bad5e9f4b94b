import type { AkaKey } from '../auth/aka.js';
import type { Capability, Identities, Security } from '../bench/bench.js';
import type { History, Observed, RegisterPurpose } from '../registration/history.js';
import type { Condition } from './condition.js';
import { all, holds } from './condition.js';
import type { Finding } from './finding.js';
import { Undecidable } from './finding.js';
import { requirementOf } from './requirements/index.js';
import { isIpv6ReadyId } from './requirements/ipv6-ready.js';

export type Profile = 'annex-a' | 'ipv6-ready';

/** What is known of the UE. A capture may be judged without identities and secrets. */
export interface UeFacts {
  readonly identities?: Identities;
  readonly capabilities: readonly Capability[];
  readonly akaKey?: AkaKey;
  readonly password?: string;
}

/** What decides which of its requirements a check cites. */
export interface Scope {
  readonly profile: Profile;
  readonly security: Security;
  /** Of a REGISTER. */
  readonly purpose?: RegisterPurpose;
}

/** A message of the UE, with all that a check may look at. */
export interface Subject extends Observed, Scope {
  /** As it stood before this message. */
  readonly history: History;
  readonly ue: UeFacts;
  /** The request that a response answers. */
  readonly request?: Observed;
}

export interface CheckInfo {
  readonly id: string;
  readonly header?: string;
  /** What the check demands, in plain words. */
  readonly description: string;
  readonly requirements: readonly string[];
  /** A SHOULD, which gives only a warning. */
  readonly should?: boolean;
}

/** A demand on a message. Tables give it an id and requirements, so that two profiles can share it. */
export interface Rule {
  readonly header?: string;
  readonly description: string;
  readonly when?: Condition;
  readonly judge: (subject: Subject) => Finding;
}

export interface Check extends CheckInfo, Rule {
  /** Requirements that it shows only in some situations. */
  readonly alsoCites?: (subject: Subject) => readonly string[];
}

export function row(id: string, rule: Rule, requirements: readonly string[], when?: Condition): Check {
  const conditions = [rule.when, when].filter((condition) => condition !== undefined);
  return { ...rule, id, requirements, when: all(...conditions) };
}

export const should = (check: Check): Check => ({ ...check, should: true });

/** Undefined if the check's condition does not hold. */
export function judge(check: Check, subject: Subject): Finding | undefined {
  try {
    return !check.when || holds(check.when, subject) ? check.judge(subject) : undefined;
  } catch (error) {
    if (!(error instanceof Undecidable)) throw error;
    return { outcome: 'undecidable', expected: check.description, actual: `no way to tell without ${error.message}` };
  }
}

export interface Citation {
  readonly requirements: string[];
  readonly requirementIds: string[];
}

export function cite(ids: readonly string[], { profile, security, purpose }: Scope): Citation {
  const cited = [...new Set(ids)]
    .map(requirementOf)
    .filter(({ id }) => profile === 'ipv6-ready' || !isIpv6ReadyId(id))
    .filter((requirement) => requirement.security?.includes(security) ?? true)
    .filter(({ purposes }) => !purposes || (purpose !== undefined && purposes.includes(purpose)));
  const requirementIds = cited.map(({ id }) => id);
  return {
    requirements: [...new Set(cited.map(({ clause }) => clause)), ...requirementIds.filter(isIpv6ReadyId)],
    requirementIds,
  };
}

export function citationFor(check: Check, subject: Subject): Citation {
  return cite([...check.requirements, ...(check.alsoCites?.(subject) ?? [])], subject);
}
