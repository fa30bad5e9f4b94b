import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { ZodType } from 'zod';
import { decides } from '../conformance/verdict.js';
import { messageOf, UsageError } from '../errors.js';
import { printable } from '../text.js';
import { byPlace, isOpen } from './campaign.js';
import { recordSchemas } from './record-schema.js';
import { FORMAT_VERSION } from './record.js';
import type { Run } from './report.js';
import { checkRecords } from './seal.js';

function damaged(file: string, why: string): UsageError {
  return new UsageError(`${printable(`${file} is damaged: ${why}`)}. Restore it from a copy, or repeat the run.`);
}

function readJson(file: string): unknown {
  try {
    return JSON.parse(readFileSync(file, 'utf8'));
  } catch (error) {
    if (error instanceof SyntaxError) throw damaged(file, error.message);
    throw new UsageError(`Cannot read ${file}: ${messageOf(error)}.`);
  }
}

function validate<T>(file: string, content: unknown, schema: ZodType<T>): T {
  const parsed = schema.safeParse(content);
  if (parsed.success) return parsed.data;
  const [issue] = parsed.error.issues;
  throw damaged(file, [issue?.path.join('.'), issue?.message].filter(Boolean).join(': '));
}

function readHead(folder: string): object {
  const file = join(folder, 'run.json');
  if (!existsSync(file)) {
    const why = existsSync(folder) ? 'is not the folder of a run: it has no run.json' : 'does not exist';
    throw new UsageError(`${folder} ${why}. Name a folder that "run" wrote, such as one under reports/.`);
  }
  const head = readJson(file);
  if (typeof head !== 'object' || head === null) throw damaged(file, 'it holds no object');
  if ('formatVersion' in head && typeof head.formatVersion === 'number' && head.formatVersion > FORMAT_VERSION) {
    throw new UsageError(
      `${file} has formatVersion ${head.formatVersion}, and this version reads ${FORMAT_VERSION}. Update ims-conformance.`,
    );
  }
  return head;
}

export function readRunFolder(folder: string): Run {
  const run = validate(join(folder, 'run.json'), readHead(folder), recordSchemas().run);
  const records = join(folder, 'scenarios');
  const names = existsSync(records) ? readdirSync(records).filter((name) => name.endsWith('.json')) : [];
  if (names.length === 0) {
    throw new UsageError(`${folder} holds no results: ${records} is empty or missing. Copy a run's folder whole.`);
  }
  const scenarios = names.map((name) => {
    const file = join(records, name);
    const scenario = validate(file, readJson(file), recordSchemas().scenario);
    if (name !== `${scenario.id}.json`) throw damaged(file, `it holds the scenario ${scenario.id}`);
    const broken = isOpen(scenario) ? undefined : scenario.checks.find(decides);
    if (broken) throw damaged(file, `its verdict is ${scenario.verdict}, but the check ${broken.id} did not hold`);
    return scenario;
  });
  return { run, scenarios: scenarios.sort(byPlace) };
}

export const mergedRunFolder = (folder: string, index: number): string => join(folder, 'runs', String(index + 1));

function runsIn(folder: string): Run[] {
  const head = readHead(folder);
  if (!('merged' in head)) return [readRunFolder(folder)];
  const { merged } = validate(join(folder, 'run.json'), head, recordSchemas().merged);
  const runs: Run[] = [];
  while (runs.length < merged) runs.push(readRunFolder(mergedRunFolder(folder, runs.length)));
  return runs;
}

/** The one run of a run's folder, or all those of a merged folder. */
export function readRuns(folder: string): Run[] {
  const runs = runsIn(folder);
  checkRecords(folder);
  return runs;
}
