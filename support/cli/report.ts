import { checkHistory } from '../reporting/allure/history.js';
import type { ReportOptions } from '../reporting/build-reports.js';
import { buildReports } from '../reporting/build-reports.js';
import { close } from './closing.js';
import type { Screen } from './terminal.js';
import { Terminal } from './terminal.js';

/** Resolves to the exit status that one run with all these scenarios would have had. */
export async function report(
  folders: readonly string[],
  options: ReportOptions & { out?: string },
  screen: Screen,
): Promise<number> {
  checkHistory(options);
  const built = await buildReports(folders, options);
  const terminal = new Terminal(screen);
  terminal.summary(built.scenarios);
  return close(terminal, built, options.html);
}
