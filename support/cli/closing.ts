import { join } from 'node:path';
import { exitStatus } from '../conformance/verdict.js';
import type { BuiltReports } from '../reporting/build-reports.js';
import { printable } from '../text.js';
import type { Terminal } from './terminal.js';

/** Says where the reports are, and returns the exit status. */
export function close(terminal: Terminal, { out, scenarios, warnings }: BuiltReports, html: boolean): number {
  for (const warning of warnings) terminal.line(`Warning: ${printable(warning)}`);
  terminal.line(`Reports: ${printable(out)}`);
  const files = html
    ? ['allure-report/index.html', 'test-report.html', 'traceability.html', 'verdicts.json']
    : ['verdicts.json', 'junit.xml'];
  for (const file of files) terminal.line(`  ${printable(join(out, file))}`);
  const status = exitStatus(scenarios.map(({ verdict }) => verdict));
  if (status === 2) terminal.line('Nothing was tested: no selected scenario applies to this bench.');
  return status;
}
