import { UsageError } from '../../errors.js';
import { printable, suggestion } from '../../text.js';
import type { Fault } from './fault.js';

export type { Fault } from './fault.js';

export const FAULTS: readonly Fault[] = [
  {
    name: 'late-refresh',
    description: 'Refreshes its registration a quarter later than it should.',
    case: '8.2',
    verdict: 'FAIL',
    checks: ['timing.refresh.not-late'],
    conduct: () => ({ wait: (delay, reason) => (['refresh', 'shortened'].includes(reason) ? delay * 1.25 : delay) }),
  },
  {
    name: 'ignores-shortened',
    description: 'Answers the NOTIFY that shortens its registration, but keeps the old expiry.',
    case: '11.2',
    verdict: 'FAIL',
    checks: ['timing.shortened.not-late'],
    conduct: () => ({ contacts: (contacts) => contacts.filter(({ event }) => event !== 'shortened') }),
  },
  {
    name: 'registers-after-rejected',
    description: 'Registers again after the network has rejected its registration.',
    case: '11.1',
    verdict: 'FAIL',
    checks: ['silence.rejected'],
    conduct: () => ({ contacts: (contacts) => contacts.map((contact) => ({ ...contact, event: 'deactivated' })) }),
  },
];

export function faultNamed(name: string): Fault {
  const fault = FAULTS.find((candidate) => candidate.name === name);
  if (fault) return fault;
  const hint = suggestion(
    name,
    FAULTS.map((candidate) => candidate.name),
  );
  throw new UsageError(`There is no fault "${printable(name)}".${hint} "ims-conformance list faults" shows them all.`);
}
