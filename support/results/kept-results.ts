// What the folder of a rerun takes over from the folder that it continues.
import { copyFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { RunRecord, ScenarioRecord } from './record.js';
import type { Report } from './report.js';
import { capturesOf } from './report.js';
import { captureFolder } from './run-folder.js';

export const earlierRunsOf = ({ runs }: Report): RunRecord[] => runs.map((run) => ({ ...run, earlierRuns: undefined }));

/** Copies the captures, and returns the records. A result that `plan` now repeats stands for its first repetition. */
export function keepResults(
  earlier: Report,
  folder: string,
  plan: readonly Pick<ScenarioRecord, 'id' | 'repetition'>[],
): ScenarioRecord[] {
  const firsts = new Map(
    plan.flatMap((each) => (each.repetition?.number === 1 ? [[each.repetition.scenario, each]] : [])),
  );
  return earlier.results.map((result) => {
    const { scenario, run } = result;
    const { id, repetition } = firsts.get(scenario.id) ?? scenario;
    for (const path of capturesOf(earlier, result)) {
      copyFileSync(join(earlier.folder, path), join(captureFolder(folder, id), basename(path)));
    }
    return { ...scenario, id, repetition, keptFrom: earlier.runs.indexOf(run) };
  });
}
