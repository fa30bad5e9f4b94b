import type { DataTable } from '@cucumber/cucumber';
import type { Check } from '../support/conformance/check.js';
import { withExceptions } from '../support/conformance/exceptions.js';
import { contentTable } from '../support/conformance/tables/index.js';
import type { MessageKind } from '../support/conformance/tables/index.js';
import { UNPROTECTED } from '../support/conformance/tables/protection.js';
import { demand } from '../support/runner/phrases.js';
import type { WrittenStep } from '../support/runner/phrases.js';
import {
  checksOnHeaders,
  requireHeaders,
  requireProtection,
  requireTable,
} from '../support/simulator/procedures/requirements.js';
import type { NamedTable } from '../support/simulator/procedures/requirements.js';
import { ASSOCIATIONS, TABLES } from './parameter-types.js';
import { contentRows } from './tables.js';

const MESSAGE = 'the {message} of step(s) {steps}';

demand(
  `${MESSAGE} came over the {associations} security associations`,
  {
    meaning: 'The SPI and the ports of the packet decide.',
    advice: 'Write existing, newly established, new, temporary, or "old or the new".',
    checks: ({ values }) => [ASSOCIATIONS.get(values[2] ?? '') ?? []].flat(),
  },
  (trial, kind: MessageKind, steps: string[], check: Check) => requireProtection(trial, { kind, steps }, check),
);

demand(
  `${MESSAGE} came without security associations`,
  { meaning: 'The message came in the clear, to the unprotected port of the SS.', checks: [UNPROTECTED] },
  (trial, kind: MessageKind, steps: string[]) => requireProtection(trial, { kind, steps }, UNPROTECTED),
);

function checksOfTable({ values, table: cells }: WrittenStep): readonly Check[] {
  const table = TABLES.get(values[2] ?? '');
  const checks = table ? contentTable(table.profile, table.kind) : [];
  try {
    return cells.length > 0 ? withExceptions(checks, contentRows(cells)) : checks;
  } catch {
    // The run names what is wrong with the table.
    return checks;
  }
}

demand(
  `${MESSAGE} matches {table}`,
  {
    meaning: 'Every row of that table whose condition holds is checked.',
    advice:
      'Write "default message" and A.1.4, A.3.1 or "A.1.1, condition" with A1, A2, A3, A14 or A15; or a name of IPv6 Ready, such as generic_re_REGISTER.',
    checks: checksOfTable,
  },
  (trial, kind: MessageKind, steps: string[], table: NamedTable) => requireTable(trial, { kind, steps }, table, []),
);

demand(
  `${MESSAGE} matches {table}, except for:`,
  { meaning: 'The rows of the table below stand in for those of the default message.', checks: checksOfTable },
  (trial, kind: MessageKind, steps: string[], table: NamedTable, exceptions: DataTable) =>
    requireTable(trial, { kind, steps }, table, contentRows(exceptions.raw())),
);

const headersIn = (cells: readonly (readonly string[])[]): string[] => cells.slice(1).map(([name = '']) => name);

demand(
  `${MESSAGE} has the right contents in:`,
  {
    meaning: 'The table has a heading, and then one header field a row. The default checks on each of them run.',
    checks: ({ values, table, profile }) => checksOnHeaders(profile, values[0] as MessageKind, headersIn(table)),
  },
  (trial, kind: MessageKind, steps: string[], table: DataTable) =>
    requireHeaders(trial, { kind, steps }, headersIn(table.raw())),
);
