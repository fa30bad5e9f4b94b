import type { AkaKey } from '../auth/aka.js';
import type { Capability, Identities, Security } from '../bench/bench.js';
import type { Exchange, History, Observed, RegisterPurpose } from '../registration/history.js';
import type { Condition, Predicate } from './condition.js';
import { all, holds } from './condition.js';
import type { Finding } from './finding.js';
import { Undecidable } from './finding.js';
import type { Requirement, SubscribePurpose } from './requirement.js';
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
  readonly history?: History;
}

/** A message of the UE, with all that a check may look at. */
export interface Subject extends Observed, Scope {
  /** As it stood before this message. */
  readonly history: History;
  readonly ue: UeFacts;
  /** The request that a response answers. */
  readonly request?: Observed;
  /** Of a request that continues a dialog of the UE. */
  readonly dialog?: UeDialog;
}

export interface UeDialog {
  /** The UE's request that began it, and the 2xx. */
  readonly setUp: Exchange;
  /** The UE's latest request in it that took a CSeq number. */
  readonly previous: Observed;
}

export interface CheckInfo {
  readonly id: string;
  readonly header?: string;
  /** What the check demands, in plain words. */
  readonly description: string;
  readonly requirements: readonly string[];
  /** Further requirements, which a UE can break and still pass this check. It can fail them, but not show them. */
  readonly citesIfBroken?: readonly string[];
  /** Further requirements, which a UE can meet and still fail this check. It can show them, but not fail them. */
  readonly citesIfHeld?: readonly string[];
  /** A SHOULD, or a demand whose source we have not read. It gives only a warning. */
  readonly should?: boolean;
}

/** A demand on a message. Tables give it an id and requirements, so that two profiles can share it. */
export interface Rule {
  readonly header?: string;
  readonly description: string;
  readonly when?: Condition;
  readonly judge: (subject: Subject) => Finding;
  /** Whether the fault that this rule has found is also why `other` is broken. `other` then gives no finding. */
  readonly explains?: (other: CheckInfo, subject: Subject) => boolean;
}

type ByRequirement = Readonly<Record<string, Predicate>>;

export interface Check extends CheckInfo, Rule {
  /** Requirements that it cites only for some messages, whatever its result. */
  readonly concerns?: ByRequirement;
  /** Requirements that only some of its findings break. */
  readonly breaks?: ByRequirement;
}

export function row(id: string, rule: Rule, requirements: readonly string[], when?: Condition): Check {
  const conditions = [rule.when, when].filter((condition) => condition !== undefined);
  return { ...rule, id, requirements, when: all(...conditions) };
}

/** Says more exactly which requirements a row cites. */
export const citing = (
  check: Check,
  citations: Pick<Check, 'concerns' | 'breaks' | 'citesIfBroken' | 'citesIfHeld'>,
): Check => ({ ...check, ...citations });

/** One predicate for several requirements, in `concerns` or `breaks`. */
export const alike = (ids: readonly string[], predicate: Predicate): ByRequirement =>
  Object.fromEntries(ids.map((id) => [id, predicate]));

export const should = (check: Check): Check => ({ ...check, should: true });

export type Judgeable = Pick<Rule, 'description' | 'when' | 'judge'>;

/** Undefined if the check's condition does not hold. */
export function judge(check: Judgeable, subject: Subject): Finding | undefined {
  try {
    return !check.when || holds(check.when, subject) ? check.judge(subject) : undefined;
  } catch (error) {
    if (!(error instanceof Undecidable)) throw error;
    return { outcome: 'undecidable', expected: check.description, actual: `no way to tell without ${error.message}` };
  }
}

/** Whether `judge` would give a finding. */
export function applies({ when }: Judgeable, subject: Subject): boolean {
  try {
    return !when || holds(when, subject);
  } catch (error) {
    if (!(error instanceof Undecidable)) throw error;
    return true;
  }
}

export interface Citation {
  readonly requirements: string[];
  readonly requirementIds: string[];
}

function subscribePurpose({ history }: Scope): SubscribePurpose {
  const status = history?.subscription?.response.message.status;
  if (status === undefined) return 'first';
  if (status === 481) return 'recovery';
  return status < 300 ? 'renewal' : 'retry';
}

/** IPv6 Ready judges any answer to a 401 by one set, and the refusal of a registered UE by that of a refresh too. */
function ipv6ReadyPurposes({ purpose, history }: Scope): (RegisterPurpose | undefined)[] {
  if (purpose === 'deregistration' && history?.response?.message.status === 401) return ['answer'];
  return purpose === 'refusal' && history?.authenticated ? [purpose, 'refresh'] : [purpose];
}

function isInScope(requirement: Requirement, scope: Scope): boolean {
  const ipv6Ready = isIpv6ReadyId(requirement.id);
  if (ipv6Ready && scope.profile !== 'ipv6-ready') return false;
  // That suite has no variant for GIBA.
  const security = ipv6Ready && scope.security === 'giba' ? 'ims-aka' : scope.security;
  const purposes = ipv6Ready ? ipv6ReadyPurposes(scope) : [scope.purpose];
  return (
    (requirement.security?.includes(security) ?? true) &&
    (requirement.subscription ?? subscribePurpose(scope)) === subscribePurpose(scope) &&
    (requirement.purposes?.some((purpose) => purposes.includes(purpose)) ?? true)
  );
}

// There are only so many rows and scopes, and a run cites each of them many times.
interface Citations {
  readonly byIds: Map<string, Citation>;
  /** Of the rows that cite the same, whatever the message holds. */
  readonly ifBroken: WeakMap<Check, Citation>;
  readonly ifHeld: WeakMap<Check, Citation>;
}
const byScope = new Map<string, Citations>();
let latest: { scope: Scope; citations: Citations } | undefined;

function citationsIn(scope: Scope): Citations {
  if (latest?.scope === scope) return latest.citations;
  const key = `${scope.profile} ${scope.security} ${scope.purpose ?? ''} ${ipv6ReadyPurposes(scope).join()} ${subscribePurpose(scope)}`;
  const citations = byScope.get(key) ?? { byIds: new Map(), ifBroken: new WeakMap(), ifHeld: new WeakMap() };
  byScope.set(key, citations);
  latest = { scope, citations };
  return citations;
}

export function cite(ids: readonly string[], scope: Scope): Citation {
  const [{ byIds }, key] = [citationsIn(scope), ids.join()];
  const citation = byIds.get(key) ?? citationOf(ids, scope);
  byIds.set(key, citation);
  return citation;
}

function citationOf(ids: readonly string[], scope: Scope): Citation {
  const cited = [...new Set(ids)].map(requirementOf).filter((requirement) => isInScope(requirement, scope));
  const requirementIds = cited.map(({ id }) => id);
  return {
    requirements: [...new Set(cited.map(({ clause }) => clause)), ...requirementIds.filter(isIpv6ReadyId)],
    requirementIds,
  };
}

/** The requirements that a result bears on, before the message narrows them. */
export function requirementsAt(check: CheckInfo, outcome: Finding['outcome']): string[] {
  const further = outcome === 'broken' ? check.citesIfBroken : check.citesIfHeld;
  return [...check.requirements, ...(further ?? [])];
}

export function citationFor(check: Check, subject: Subject, outcome: Finding['outcome'] = 'holds'): Citation {
  const known = citationsIn(subject)[outcome === 'broken' ? 'ifBroken' : 'ifHeld'];
  return known.get(check) ?? narrowedCitation(check, subject, outcome, known);
}

function narrowedCitation(
  check: Check,
  subject: Subject,
  outcome: Finding['outcome'],
  known: WeakMap<Check, Citation>,
): Citation {
  const admits = (predicate: Predicate | undefined): boolean => {
    try {
      return predicate?.(subject) ?? true;
    } catch (error) {
      if (!(error instanceof Undecidable)) throw error;
      return outcome === 'undecidable';
    }
  };
  const ids = requirementsAt(check, outcome).filter(
    (id) => admits(check.concerns?.[id]) && (outcome !== 'broken' || admits(check.breaks?.[id])),
  );
  const citation = cite(ids, subject);
  const narrowed = Object.keys({ ...check.concerns, ...(outcome === 'broken' && check.breaks) });
  if (narrowed.every((id) => !isInScope(requirementOf(id), subject))) known.set(check, citation);
  return citation;
}
