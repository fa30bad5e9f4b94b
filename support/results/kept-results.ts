// What the folder of a rerun takes over from the folder that it continues.
import { copyFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { RunRecord, ScenarioRecord } from './record.js';
import type { Report } from './report.js';
import { capturesOf } from './report.js';
import { captureFolder } from './run-folder.js';

export const earlierRunsOf = ({ runs }: Report): RunRecord[] => runs.map((run) => ({ ...run, earlierRuns: undefined }));

/** Copies the captures of all but the `replaced` results, and returns their records. */
export function keepResults(
  earlier: Report,
  folder: string,
  replaced: ReadonlySet<string | undefined>,
): ScenarioRecord[] {
  return earlier.results
    .filter(({ scenario }) => !replaced.has(scenario.id))
    .map((result) => {
      const { scenario, run } = result;
      for (const path of capturesOf(earlier, result)) {
        copyFileSync(join(earlier.folder, path), join(captureFolder(folder, scenario.id), basename(path)));
      }
      return { ...scenario, keptFrom: earlier.runs.indexOf(run) };
    });
}
