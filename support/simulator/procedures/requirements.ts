// The tables of checks that a test requirement refers to.
import type { TestEvent } from '../../conformance/check-log.js';
import type { Check, Profile, Subject } from '../../conformance/check.js';
import { judge } from '../../conformance/check.js';
import type { ContentRow } from '../../conformance/exceptions.js';
import { withExceptions } from '../../conformance/exceptions.js';
import { isProtected, wasChallenged } from '../../conformance/rules/addressing.js';
import { answersBye } from '../../conformance/rules/call.js';
import type { MessageKind } from '../../conformance/tables/index.js';
import { contentTable, kindOf } from '../../conformance/tables/index.js';
import { FeatureError } from '../../errors.js';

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

const generic = (name: string, kind: MessageKind, fits?: NamedTable['fits']): NamedTable => ({
  name,
  kind,
  profile: 'ipv6-ready',
  fits,
});

const unchallenged =
  (purpose: Subject['purpose']) =>
  (subject: Subject): boolean =>
    subject.purpose === purpose && !wasChallenged(subject);

export const NAMED_TABLES: readonly NamedTable[] = [
  ...['A1', 'A2', 'A3', 'A14', 'A15'].map((condition): NamedTable => ({
    name: `default message A.1.1, condition ${condition}`,
    profile: 'annex-a',
    kind: 'REGISTER',
    fits: (subject) => conditionOf(subject) === condition,
  })),
  {
    name: 'default message A.1.1 for an initial registration',
    profile: 'annex-a',
    kind: 'REGISTER',
    fits: unchallenged('initial'),
  },
  { name: 'default message A.1.4', profile: 'annex-a', kind: 'SUBSCRIBE' },
  { name: 'default message A.3.1', profile: 'annex-a', kind: '200 OK' },
  generic('generic_REGISTER', 'REGISTER', unchallenged('initial')),
  generic('generic_re_REGISTER', 'REGISTER', unchallenged('refresh')),
  generic('generic_re_REGISTER without TS24229-5.1-187', 'REGISTER', unchallenged('refusal')),
  generic('generic_Auth_REGISTER', 'REGISTER', wasChallenged),
  generic('generic_de_REGISTER', 'REGISTER', unchallenged('deregistration')),
  generic('generic_SUBSCRIBE', 'SUBSCRIBE', ({ dialog }) => !dialog),
  generic('generic_re_SUBSCRIBE', 'SUBSCRIBE', ({ dialog }) => !!dialog),
  generic('generic_200-NOTIFY', '200 OK', (subject) => !answersBye(subject)),
  generic('generic_INVITE', 'INVITE'),
  generic('generic_ACK', 'ACK'),
  generic('generic_BYE', 'BYE'),
  generic('generic_200-BYE', '200 OK', answersBye),
];

export function tableNamed(name: string): NamedTable {
  const table = NAMED_TABLES.find((candidate) => candidate.name === name);
  if (table) return table;
  throw new FeatureError(`There is no table "${name}", only: ${NAMED_TABLES.map((each) => each.name).join('; ')}.`);
}

export function checksOfTable(table: NamedTable, rows: readonly ContentRow[]): Check[] {
  return withExceptions(contentTable(table.profile, table.kind), rows);
}

export function demandFit({ subject, place }: TestEvent, table: NamedTable): void {
  const kind = kindOf(subject.message);
  if (table.kind !== kind || table.profile !== subject.profile || table.fits?.(subject) === false) {
    throw new FeatureError(`The ${kind} of step ${place.step} does not fall under ${table.name}.`);
  }
}

/** The rows of the default message on one header field. At least one of them applies. */
export function checksOnHeader({ subject, place }: TestEvent, name: string): Check[] {
  const kind = kindOf(subject.message);
  const checks = contentTable(subject.profile, kind).filter(
    ({ header }) => header?.toLowerCase() === name.toLowerCase(),
  );
  if (checks.some((check) => judge(check, subject))) return checks;
  // If there are rows, it may depend on the UE whether one applies.
  const Fault = checks.length === 0 ? FeatureError : Error;
  throw new Fault(`No check applies to ${name} in the ${kind} of step ${place.step}.`);
}
