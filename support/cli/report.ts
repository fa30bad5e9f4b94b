import { buildReports } from '../reporting/build-reports.js';
import { close } from './closing.js';
import type { Screen } from './terminal.js';
import { Terminal } from './terminal.js';

/** Resolves to the exit status that one run with all these scenarios would have had. */
export async function report(
  folders: readonly string[],
  options: { out?: string; html: boolean },
  screen: Screen,
): Promise<number> {
  const built = await buildReports(folders, options);
  const terminal = new Terminal(screen);
  terminal.summary(built.scenarios);
  return close(terminal, built, options.html);
}
