// Checks outside the tables of a message, for which only a finding gives a row.
import type { Waiver } from '../../bench/bench.js';
import type { Subject } from '../../conformance/check.js';
import { cite, judge } from '../../conformance/check.js';
import { renewalOf } from '../../conformance/rules/renewal.js';
import { NR_CELL } from '../../conformance/tables/initial-registration.js';
import { agreementIn } from '../../registration/history.js';
import type { RegisterKind } from '../../registration/kinds.js';
import type { Result, Standing } from '../behaviour/expectation.js';
import type { InspectedCheck } from '../inspection.js';
import { rowOf } from './message.js';

/** A refresh for another contact, or an answer without IMS security, may follow a change of address. */
function renewal(
  subject: Subject,
  { binding, registered, history }: Standing,
  kind: RegisterKind | undefined,
): Result[] {
  if (!binding || !registered) return [];
  const secured = agreementIn(history.authenticated) !== undefined;
  const renews =
    subject.purpose === 'answer'
      ? secured &&
        history.previous &&
        renewalOf(history.previous.message, binding, true)[0]?.finding.outcome === 'holds'
      : subject.purpose === 'refresh' && kind === 'refresh';
  return renews ? renewalOf(subject.message, binding, secured) : [];
}

/** A file does not show whether the UE is on NR, but only whether it says so. */
function nrCell(subject: Subject): Result[] {
  if (subject.profile !== 'annex-a' || subject.message.method !== 'REGISTER') return [];
  const finding = judge(NR_CELL, subject);
  return finding ? [{ check: NR_CELL, finding }] : [];
}

/** `kind` is the likeliest kind of the latest REGISTER. */
export function findingRows(
  id: number,
  [subject, ...others]: readonly Subject[],
  before: Standing,
  kind: RegisterKind | undefined,
  waivers: readonly Waiver[],
): InspectedCheck[] {
  if (!subject) return [];
  return [...(others.length === 0 ? renewal(subject, before, kind) : []), ...nrCell(subject)]
    .filter(({ finding }) => finding.outcome === 'broken')
    .map(({ check, finding }) => rowOf(id, check, finding, cite(check.requirements, subject), waivers));
}
