// Reads the table of a step that spells out what a NOTIFY reports.
import { parseDecimal } from '../sip/syntax.js';
import { parseSipUri } from '../sip/uri.js';
import type { Binding } from './binding.js';
import { reportedIdentities } from './reginfo.js';
import type { ContactReport } from './reginfo.js';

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

function identitiesOf(binding: Binding): Map<string, string | undefined> {
  const [first, ...others] = reportedIdentities(binding);
  const [second, third] = others.filter((uri) => parseSipUri(uri));
  return new Map([
    ['default public identity', first],
    ['associated tel URI', others.find((uri) => !parseSipUri(uri))],
    ['second public identity', second],
    ['third public identity', third],
  ]);
}

function choice<T extends string>(column: string, value: string | undefined, choices: readonly T[]): T {
  const found = choices.find((candidate) => candidate === value);
  if (found === undefined)
    throw new Error(`${column} cannot be "${value ?? ''}". Write one of: ${choices.join(', ')}.`);
  return found;
}

export function readStateTable(rows: readonly Readonly<Record<string, string>>[], binding: Binding): ContactReport[] {
  const identities = identitiesOf(binding);
  const reports = rows.map((row): ContactReport => {
    for (const column of Object.keys(row)) choice('A column', column, COLUMNS);
    const name = choice('Identity', row.Identity, [...identities.keys()]);
    const identity = identities.get(name);
    if (identity === undefined) throw new Error(`This registration has no ${name}.`);
    const event = choice('Event', row.Event, EVENTS);
    const expires = parseDecimal(row.Expires);
    if (expires === undefined && (row.Expires || event === 'shortened')) {
      throw new Error(`Expires of the ${name} must be a number of seconds.`);
    }
    return {
      identity,
      event,
      expires,
      registration: choice('Registration', row.Registration, STATES),
      own: choice('Contact of', row['Contact of'] ?? 'this UE', ['this UE', 'another UE']) === 'this UE',
      state: choice('Contact', row.Contact, STATES),
    };
  });
  if (reports.some((a) => reports.some((b) => a.identity === b.identity && a.registration !== b.registration))) {
    throw new Error('The rows of one identity must agree on the state of its registration.');
  }
  return reports;
}
