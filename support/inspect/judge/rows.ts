// The rows that a message is judged by. What the mechanism and the capabilities settle in their conditions is worked out once.
import type { Capability } from '../../bench/bench.js';
import { CAPABILITIES } from '../../bench/bench.js';
import type { Check, Judgeable, Subject, UeFacts } from '../../conformance/check.js';
import type { Condition } from '../../conformance/condition.js';
import { remainderOf } from '../../conformance/condition.js';
import { known } from '../../conformance/finding.js';
import { contentTable, kindOf, leadingChecks } from '../../conformance/tables/index.js';

export const EVERY_CAPABILITY = Object.keys(CAPABILITIES) as Capability[];

export interface Row {
  readonly check: Check;
  /** The check for this UE. Absent if it never applies. */
  readonly own?: Judgeable;
  /** The check for a UE with every capability. Absent if the capabilities are known, or it never applies. */
  readonly able?: Judgeable;
}

const tables = new Map<string, readonly Row[]>();

/** To ask for any other fact is undecidable. */
const only = <T extends object>(facts: Partial<T>): T =>
  new Proxy(facts, { get: (_, name) => known(facts[name as keyof T], 'the message') }) as T;

function narrowed(check: Check, { profile, security }: Subject, ue: Partial<UeFacts>): Judgeable | undefined {
  const { description, judge } = check;
  const anyMessage = only<Subject>({ profile, security, ue: only(ue) });
  const when: Condition | boolean = check.when ? remainderOf(check.when, anyMessage) : true;
  return when === false ? undefined : { description, judge, when: when === true ? undefined : when };
}

function rowOf(check: Check, subject: Subject): Row {
  const { capabilities, identities } = subject.ue;
  const own = narrowed(check, subject, { capabilities });
  const able = identities ? undefined : narrowed(check, subject, { capabilities: EVERY_CAPABILITY });
  return { check, own, able };
}

export function rowsFor(subject: Subject): readonly Row[] {
  const { profile, security, message, ue } = subject;
  const [kind, first] = [kindOf(message), leadingChecks(subject)];
  const capabilities = `${ue.identities ? 'just' : 'at least'} ${ue.capabilities.join()}`;
  const key = `${profile} ${security} ${kind} ${capabilities} ${first.map(({ id }) => id).join()}`;
  let rows = tables.get(key);
  if (!rows) {
    rows = [...first, ...contentTable(profile, kind)].map((check) => rowOf(check, subject));
    tables.set(key, (rows = rows.filter(({ own, able }) => own ?? able)));
  }
  return rows;
}
