import { createHash } from 'node:crypto';
import { copyFileSync, existsSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { UsageError } from '../errors.js';
import { mergedRunFolder, readRuns } from './read-folder.js';
import { FORMAT_VERSION } from './record.js';
import { arrangeReport, capturesOf, groupBy, type Report, type Run } from './report.js';
import { captureFolder, claimFolder, createRunFolder, saveScenario } from './run-folder.js';
import { captureWarnings, isSealed, writeSeal } from './seal.js';

/** Equal for the copies of a run, because reading puts their fields into one order. */
const fingerprint = (run: Run): string => createHash('sha256').update(JSON.stringify(run)).digest('hex');

/**
 * Gathers the runs of `folders` in one folder, each run once. A merged folder keeps each run's records unchanged
 * under `runs/`, so that it can be merged again.
 */
export function mergeFolders(folders: readonly string[], out: string | undefined): Report {
  if (folders.length === 0) throw new UsageError('Name at least one folder that "run" wrote.');
  const sources = folders.map((folder) => ({ folder: resolve(folder), runs: readRuns(folder) }));
  const copies = groupBy(
    sources.flatMap((source) => source.runs),
    fingerprint,
  );
  const runs = [...copies.values()].flatMap((same) => same.slice(0, 1));

  const warned = (report: Report, warnings: string[]): Report => ({
    ...report,
    warnings: [...report.warnings, ...warnings],
  });
  const target = out ?? (sources.every(({ folder }) => folder === sources[0]?.folder) ? folders[0] : undefined);
  if (target && existsSync(join(target, 'run.json'))) {
    const held = sources.find(({ folder }) => folder === resolve(target))?.runs ?? readRuns(target);
    const same = held.length === runs.length && held.every((run) => copies.has(fingerprint(run)));
    if (same) return warned(arrangeReport(resolve(target), held), captureWarnings(target));
  }

  const report = arrangeReport(claimFolder(target, { formatVersion: FORMAT_VERSION, merged: runs.length }), runs);
  runs.forEach(({ run, scenarios }, index) => {
    const folder = createRunFolder(mergedRunFolder(report.folder, index), run);
    for (const scenario of scenarios) saveScenario(folder, scenario);
  });
  const keys = new Map(report.results.map(({ scenario, key }) => [scenario, key]));
  for (const source of sources.map(({ folder, runs: own }) => arrangeReport(folder, own))) {
    for (const result of source.results) {
      const key = keys.get(result.scenario);
      if (key === undefined) continue;
      for (const path of capturesOf(source, result)) {
        copyFileSync(join(source.folder, path), join(captureFolder(report.folder, key), basename(path)));
      }
    }
  }
  // New checksums must not vouch for what the old ones did not.
  const changed = sources.flatMap(({ folder }) => captureWarnings(folder));
  if (changed.length === 0 && sources.every(({ folder }) => isSealed(folder))) writeSeal(report.folder);
  return warned(report, changed);
}
