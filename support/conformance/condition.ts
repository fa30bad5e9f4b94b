// When a row of a table applies, as data that can be both evaluated and printed.
import type { RegisterPurpose } from '../registration/history.js';
import type { Check, Subject } from './check.js';
import { Undecidable } from './finding.js';

export type Predicate = (subject: Subject) => boolean;

interface Term {
  readonly kind: 'term';
  /** Empty for a guard. */
  readonly name: string;
  /** Only a condition that Annex A numbers has one. */
  readonly meaning?: string;
  readonly test: Predicate;
  /** Whether another conformant UE could make `test` come out otherwise, in the same kind of message. */
  readonly varies: Predicate;
}

export type Condition =
  | Term
  | { readonly kind: 'all' | 'any'; readonly parts: readonly Condition[] }
  | { readonly kind: 'not'; readonly part: Condition };

export const always: Predicate = () => true;
const never: Predicate = () => false;

/** What the security mechanism, the kind of message or the network settles. */
export const fact = (name: string, test: Predicate): Term => ({ kind: 'term', name, test, varies: never });

/** What is up to the UE, wherever `varies` holds: a capability, the transport, or optional content. */
export const choice = (name: string, test: Predicate, varies = always): Term => ({ kind: 'term', name, test, varies });

/** Is not printed: it keeps one fault to one finding, or the description of the rule already says it. */
export const guard = (test: Predicate, varies = never): Term => choice('', test, varies);

/** Annex A's numbers are local to each table, so only a table gives one. */
export const numbered = (number: number, term: Term): Term => ({ ...term, name: `A${number}`, meaning: term.name });

export const all = (...parts: Condition[]): Condition => ({
  kind: 'all',
  parts: parts.flatMap((part) => (part.kind === 'all' ? part.parts : part)),
});

export const any = (...parts: Condition[]): Condition => ({ kind: 'any', parts });

export const not = (part: Condition): Condition => ({ kind: 'not', part });

const PURPOSES: Record<RegisterPurpose, string> = {
  initial: 'in an initial REGISTER',
  answer: 'in the answer to a 401',
  refusal: 'in the refusal of a 401',
  refresh: 'in a refresh',
  deregistration: 'in a de-registration',
};

export const sentAs = (wanted: RegisterPurpose): Term => fact(PURPOSES[wanted], ({ purpose }) => purpose === wanted);

/** Goes from left to right and stops early, so that a part may rely on those before it. */
export function holds(condition: Condition, subject: Subject): boolean {
  if (condition.kind === 'term') return condition.test(subject);
  if (condition.kind === 'not') return !holds(condition.part, subject);
  const settles = condition.kind === 'any';
  const { parts } = condition;
  // This runs for every row of every message, and an index is much cheaper than an iterator or a closure.
  for (let at = 0, part = parts[0]; part; part = parts[++at]) if (holds(part, subject) === settles) return settles;
  return !settles;
}

/** What is left to decide for any message that shares the facts of `partial`, whose other facts are undecidable. */
export function remainderOf(condition: Condition, partial: Subject): Condition | boolean {
  try {
    return holds(condition, partial);
  } catch (error) {
    if (!(error instanceof Undecidable)) throw error;
  }
  if (!('parts' in condition)) return condition;
  // A part that comes out as the whole would without it can go. One that settles the whole has to wait for its turn.
  const neutral = condition.kind === 'all';
  const parts = condition.parts.filter((part) => remainderOf(part, partial) !== neutral);
  return parts.length === 1 && parts[0] ? parts[0] : { kind: condition.kind, parts };
}

/** Whether the condition could come out as `wanted`, for this UE or another. */
function mayBe(wanted: boolean, condition: Condition, subject: Subject): boolean {
  if (condition.kind === 'not') return mayBe(!wanted, condition.part, subject);
  if (condition.kind !== 'term') {
    const partMayBe = (part: Condition): boolean => mayBe(wanted, part, subject);
    const needsEveryPart = condition.kind === (wanted ? 'all' : 'any');
    return needsEveryPart ? condition.parts.every(partMayBe) : condition.parts.some(partMayBe);
  }
  try {
    return condition.varies(subject) || condition.test(subject) === wanted;
  } catch (error) {
    if (!(error instanceof Undecidable)) throw error;
    return true;
  }
}

/** Whether the row applies to this message, or would with other capabilities, transport or legal content. */
export function mayApply({ when }: Check, subject: Subject): boolean {
  return when === undefined || mayBe(true, when, subject);
}

function numberedIn(condition: Condition): Term[] {
  if (condition.kind === 'term') return condition.meaning === undefined ? [] : [condition];
  return condition.kind === 'not' ? numberedIn(condition.part) : condition.parts.flatMap(numberedIn);
}

function nameOf(condition: Condition): string {
  if (condition.kind === 'term') return condition.name;
  if (condition.kind === 'not') {
    const name = bracketed(condition.part);
    return name.startsWith('if ') ? name.replace('if', 'unless') : `not ${name}`;
  }
  if (condition.kind === 'any') return condition.parts.map(bracketed).join(' or ');
  const rank = (part: Condition): number => (numberedIn(part).length > 0 ? 0 : 1);
  const names = [...condition.parts].sort((a, b) => rank(a) - rank(b)).map(nameOf);
  return names.filter(Boolean).join(', ');
}

const bracketed = (part: Condition): string => ('parts' in part ? `(${nameOf(part)})` : nameOf(part));

/** Such as "A1 or A3, over UDP": all that commas separate must hold. Empty for a row that always applies. */
export function describeCondition({ when }: Check): string {
  return when ? nameOf(when) : '';
}

/** The numbered conditions that the rows of one table name, in numeric order. */
export function legendOf(checks: readonly Check[]): { name: string; meaning: string }[] {
  return [...new Set(checks.flatMap(({ when }) => (when ? numberedIn(when) : [])))]
    .map(({ name, meaning = '' }) => ({ name, meaning }))
    .sort((a, b) => Number(a.name.slice(1)) - Number(b.name.slice(1)));
}
