// The folder in which a run keeps its records.
import { closeSync, existsSync, mkdirSync, openSync, renameSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { messageOf, UsageError } from '../errors.js';
import { printableJson } from '../text.js';
import type { RunRecord, ScenarioRecord } from './record.js';

const OUTPUTS = [
  'run.json',
  'runs',
  'scenarios',
  'captures',
  'verdicts.json',
  'junit.xml',
  'allure-results',
  'allure-report',
  'traceability.csv',
  'traceability.html',
  'test-report.html',
  'evidence.sha256',
];

const alreadyThere = (error: unknown): boolean => (error as NodeJS.ErrnoException).code === 'EEXIST';

function taken(folder: string, name: string): UsageError {
  return new UsageError(
    `${folder} already holds the results of another run (${name}). Name a new folder with --out, or remove that one.`,
  );
}

function newTimedFolder(): string {
  mkdirSync('reports', { recursive: true });
  const stamp = new Date().toISOString().slice(0, 19).replace('T', '_').replaceAll(':', '-');
  for (let attempt = 1; ; attempt++) {
    const folder = resolve('reports', attempt === 1 ? stamp : `${stamp}_${attempt}`);
    try {
      mkdirSync(folder);
      return folder;
    } catch (error) {
      if (!alreadyThere(error)) throw error;
    }
  }
}

/** Whoever creates run.json owns the folder, so of two runs that start together one is refused. */
export function claimFolder(out: string | undefined, content: object): string {
  if (out === '') throw new UsageError('--out is empty. Name a folder, or leave --out away.');
  try {
    const folder = out === undefined ? newTimedFolder() : resolve(out);
    mkdirSync(folder, { recursive: true });
    const found = OUTPUTS.find((name) => existsSync(join(folder, name)));
    if (found !== undefined) throw taken(folder, found);
    try {
      writeFileSync(join(folder, 'run.json'), `${printableJson(content, 2)}\n`, { flag: 'wx' });
    } catch (error) {
      throw alreadyThere(error) ? taken(folder, 'run.json') : error;
    }
    return folder;
  } catch (error) {
    if (error instanceof UsageError) throw error;
    throw new UsageError(
      `Cannot write to ${resolve(out ?? 'reports')}: ${messageOf(error)}. Name a writable folder with --out.`,
    );
  }
}

/** Returns the folder's absolute path. */
export function createRunFolder(out: string | undefined, run: RunRecord): string {
  const folder = claimFolder(out, run);
  mkdirSync(join(folder, 'scenarios'));
  return folder;
}

/** A reader sees the old content or the new, even if this process is killed. A long content comes in parts. */
export function writeAtomically(file: string, content: string | Iterable<string>): void {
  const draft = `${file}.${process.pid}.tmp`;
  const descriptor = openSync(draft, 'w');
  try {
    for (const part of typeof content === 'string' ? [content] : content) writeFileSync(descriptor, part);
  } finally {
    closeSync(descriptor);
  }
  renameSync(draft, file);
}

/** All at once, so that a run which is killed leaves either its whole plan or none of it. */
export function savePlan(folder: string, records: readonly ScenarioRecord[]): void {
  const draft = join(folder, 'scenarios.tmp');
  mkdirSync(draft);
  for (const record of records) writeFileSync(join(draft, `${record.id}.json`), printableJson(record));
  renameSync(draft, join(folder, 'scenarios'));
}

export function saveScenario(folder: string, record: ScenarioRecord): void {
  writeAtomically(join(folder, 'scenarios', `${record.id}.json`), printableJson(record));
}

export const capturePath = (folder: string, id: string): string => join(folder, 'captures', id);

/** Creates the folder for a scenario's capture, and returns it. */
export function captureFolder(folder: string, id: string): string {
  const path = capturePath(folder, id);
  mkdirSync(path, { recursive: true });
  return path;
}
