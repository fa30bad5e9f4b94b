// Reads the table of a step that spells out what a NOTIFY reports.
import { FeatureError } from '../../errors.js';
import { parseDecimal } from '../../sip/syntax.js';
import type { GruuBinding } from '../registrar/binding.js';
import type { ContactReport } from './reginfo.js';
import { namedIdentities } from './reginfo.js';

const COLUMNS = ['Identity', 'Registration', 'Contact of', 'Contact', 'Event', 'Expires'];
const STATES = ['active', 'terminated'] as const;
/** RFC 3680 5.1. */
const EVENTS = [
  'registered',
  'created',
  'refreshed',
  'shortened',
  'expired',
  'deactivated',
  'probation',
  'unregistered',
  'rejected',
];

const IDENTITIES = {
  'default public identity': 'first',
  'associated tel URI': 'tel',
  'second public identity': 'second',
  'third public identity': 'third',
} as const;
type IdentityName = keyof typeof IDENTITIES;

/** A row of the table. Its identity is still a name. */
type StateRow = ContactReport & { readonly identity: IdentityName };

function readRow(row: Readonly<Record<string, string>>, line: number): StateRow {
  const choice = <T extends string>(column: string, value: string | undefined, choices: readonly T[]): T => {
    const found = choices.find((candidate) => candidate === value);
    if (found !== undefined) return found;
    throw new FeatureError(`${column} cannot be "${value ?? ''}". Write one of: ${choices.join(', ')}.`, line);
  };
  for (const column of Object.keys(row)) choice('A column', column, COLUMNS);
  const identity = choice('Identity', row.Identity, Object.keys(IDENTITIES) as IdentityName[]);
  const event = choice('Event', row.Event, EVENTS);
  const expires = parseDecimal(row.Expires);
  if (expires === undefined && (row.Expires || event === 'shortened')) {
    throw new FeatureError(`Expires of the ${identity} must be a number of seconds.`, line);
  }
  return {
    identity,
    event,
    expires,
    registration: choice('Registration', row.Registration, STATES),
    own: choice('Contact of', row['Contact of'] ?? 'this UE', ['this UE', 'another UE']) === 'this UE',
    state: choice('Contact', row.Contact, STATES),
  };
}

export function readStateTable(table: readonly Readonly<Record<string, string>>[]): StateRow[] {
  const rows = table.map((row, index) => readRow(row, index + 2));
  if (rows.some((a) => rows.some((b) => a.identity === b.identity && a.registration !== b.registration))) {
    throw new FeatureError('The rows of one identity must agree on the state of its registration.');
  }
  return rows;
}

export function contactsOf(rows: readonly StateRow[], binding: GruuBinding): ContactReport[] {
  return rows.map((row) => {
    const identity = namedIdentities(binding)[IDENTITIES[row.identity]];
    if (identity === undefined) throw new FeatureError(`This registration has no ${row.identity}.`);
    return { ...row, identity };
  });
}
