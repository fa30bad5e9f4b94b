// The test requirements: checks on messages that earlier steps have taken.
import { judge } from '../../conformance/check.js';
import type { Check, Profile, Subject } from '../../conformance/check.js';
import { withExceptions } from '../../conformance/exceptions.js';
import type { ContentRow } from '../../conformance/exceptions.js';
import type { Exhibit } from '../../conformance/ledger.js';
import { isProtected } from '../../conformance/rules/addressing.js';
import { contentTable, kindOf } from '../../conformance/tables/index.js';
import type { MessageKind } from '../../conformance/tables/index.js';
import type { Trial } from './trial.js';

/** The messages that a test requirement speaks of. */
export interface Reference {
  readonly kind: MessageKind;
  readonly steps: readonly string[];
}

/** A table of checks, by the name that its source gives it. */
export interface NamedTable {
  readonly name: string;
  readonly profile: Profile;
  readonly kind: MessageKind;
  readonly fits?: (subject: Subject) => boolean;
}

function conditionOf(subject: Subject): string {
  if (subject.security === 'giba') return 'A3';
  if (subject.security === 'sip-digest') return subject.purpose === 'initial' ? 'A14' : 'A15';
  return isProtected(subject) ? 'A2' : 'A1';
}

const generic = (name: string, kind: MessageKind, purpose?: Subject['purpose']): NamedTable => ({
  name,
  kind,
  profile: 'ipv6-ready',
  fits: (subject) => subject.purpose === purpose,
});

export const NAMED_TABLES: readonly NamedTable[] = [
  ...['A1', 'A2', 'A3', 'A14', 'A15'].map((condition): NamedTable => ({
    name: `default message A.1.1, condition ${condition}`,
    profile: 'annex-a',
    kind: 'REGISTER',
    fits: (subject) => conditionOf(subject) === condition,
  })),
  { name: 'default message A.1.4', profile: 'annex-a', kind: 'SUBSCRIBE' },
  { name: 'default message A.3.1', profile: 'annex-a', kind: '200 OK' },
  generic('generic_REGISTER', 'REGISTER', 'initial'),
  generic('generic_re_REGISTER', 'REGISTER', 'refresh'),
  generic('generic_Auth_REGISTER', 'REGISTER', 'answer'),
  generic('generic_SUBSCRIBE', 'SUBSCRIBE'),
  generic('generic_200-NOTIFY', '200 OK'),
];

function exhibitsOf(trial: Trial, { kind, steps }: Reference): Exhibit[] {
  return steps.map((step) => {
    const exhibit = trial.exhibitOf(step);
    if (!exhibit || kindOf(exhibit.subject.message) !== kind)
      throw new Error(`The UE sends no ${kind} in step ${step}.`);
    return exhibit;
  });
}

export function requireTable(trial: Trial, reference: Reference, table: NamedTable, rows: readonly ContentRow[]): void {
  const checks = withExceptions(contentTable(table.profile, table.kind), rows);
  for (const exhibit of exhibitsOf(trial, reference)) {
    const { subject, place } = exhibit;
    if (table.kind !== reference.kind || table.profile !== subject.profile || table.fits?.(subject) === false) {
      throw new Error(`The ${reference.kind} of step ${place.step} does not fall under ${table.name}.`);
    }
    trial.ledger.judge(exhibit, checks, trial.place.stepIndex);
  }
}

export function checksOnHeaders(profile: Profile, kind: MessageKind, headers: readonly string[]): Check[] {
  const names = headers.map((name) => name.toLowerCase());
  return contentTable(profile, kind).filter(
    ({ header }) => header !== undefined && names.includes(header.toLowerCase()),
  );
}

export function requireHeaders(trial: Trial, reference: Reference, headers: readonly string[]): void {
  for (const exhibit of exhibitsOf(trial, reference)) {
    for (const name of headers) {
      const checks = checksOnHeaders(exhibit.subject.profile, reference.kind, [name]);
      if (!checks.some((check) => judge(check, exhibit.subject))) {
        throw new Error(`No check applies to ${name} in the ${reference.kind} of step ${exhibit.place.step}.`);
      }
      trial.ledger.judge(exhibit, checks, trial.place.stepIndex);
    }
  }
}

export function requireProtection(trial: Trial, reference: Reference, check: Check): void {
  for (const exhibit of exhibitsOf(trial, reference)) trial.ledger.judge(exhibit, [check], trial.place.stepIndex);
}
