// The checksums of a folder's evidence, in the format of sha256sum.
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { messageOf, UsageError } from '../errors.js';
import { count, printable } from '../text.js';
import { distinct } from './report.js';
import { writeAtomically } from './run-folder.js';

export const SEAL_FILE = 'evidence.sha256';

export interface Seal {
  /** Of `evidence.sha256`; without that file, of the list that it would hold now. */
  readonly digest: string;
  /** False if the run was killed, or is older than that file. */
  readonly recorded: boolean;
}

const sha256 = (content: string | Buffer): string => createHash('sha256').update(content).digest('hex');

function read(file: string): Buffer {
  try {
    return readFileSync(file);
  } catch (error) {
    throw new UsageError(printable(`Cannot read ${file}: ${messageOf(error)}.`));
  }
}

const namesIn = (folder: string): string[] => (existsSync(folder) ? readdirSync(folder).sort() : []);

function recordsIn(folder: string): string[] {
  const scenarios = namesIn(join(folder, 'scenarios')).filter((name) => name.endsWith('.json'));
  const merged = namesIn(join(folder, 'runs')).filter((name) => /^\d+$/.test(name));
  return [
    'run.json',
    ...scenarios.map((name) => `scenarios/${name}`),
    ...merged.flatMap((name) => recordsIn(join(folder, 'runs', name)).map((path) => `runs/${name}/${path}`)),
  ];
}

/** Only the suite's own files: Wireshark leaves others beside a capture. */
function capturesIn(folder: string): string[] {
  return namesIn(join(folder, 'captures'))
    .flatMap((key) => ['wire.pcapng', 'esp_sa'].map((name) => `captures/${key}/${name}`))
    .filter((path) => existsSync(join(folder, path)));
}

const linesFor = (folder: string, paths: readonly string[]): string[] =>
  paths.map((path) => `${sha256(read(join(folder, path)))}  ${printable(path)}`);

const listOf = (folder: string): string =>
  `${linesFor(folder, [...recordsIn(folder), ...capturesIn(folder)]).join('\n')}\n`;

export const writeSeal = (folder: string): void => writeAtomically(join(folder, SEAL_FILE), listOf(folder));

export const isSealed = (folder: string): boolean => existsSync(join(folder, SEAL_FILE));

export function sealOf(folder: string): Seal {
  const recorded = isSealed(folder);
  return { recorded, digest: sha256(recorded ? read(join(folder, SEAL_FILE)) : listOf(folder)) };
}

const pathOf = (line: string): string => line.slice(line.indexOf('  ') + 2);

/** Names the files that were changed, removed or added since the folder was sealed, if there are any. */
function changes(folder: string, kind: 'records' | 'captures'): string | undefined {
  if (!isSealed(folder)) return undefined;
  const then = read(join(folder, SEAL_FILE))
    .toString()
    .split(/\r?\n/)
    .filter((line) => line && pathOf(line).startsWith('captures/') === (kind === 'captures'));
  const now = linesFor(folder, kind === 'captures' ? capturesIn(folder) : recordsIn(folder));
  const [sealed, found] = [new Set(then), new Set(now)];
  const differing = [...then.filter((line) => !found.has(line)), ...now.filter((line) => !sealed.has(line))];
  const [first, ...others] = distinct(differing.map(pathOf));
  return first && printable(others.length > 0 ? `${first} and ${count(others.length, 'other file')}` : first);
}

/** A record that is not the run's own could turn a FAIL into a PASS. */
export function checkRecords(folder: string): void {
  const changed = changes(folder, 'records');
  if (changed === undefined) return;
  throw new UsageError(
    `The records in ${printable(folder)} no longer match ${SEAL_FILE}: ${changed} changed, went or came after the run. Restore the folder from a copy. If the change is meant, remove ${SEAL_FILE}; the test report then says that the evidence has no checksum.`,
  );
}

/** Only a warning, because a lab may take the captures out for the session keys that they hold. */
export function captureWarnings(folder: string): string[] {
  const changed = changes(folder, 'captures');
  return changed === undefined
    ? []
    : [`The captures no longer match ${SEAL_FILE}: ${changed} changed, went or came after the run.`];
}

/** A rerun seals its folder anew, and must not vouch for what the folder that it continues did not. */
export function uncheckedEvidence(folder: string): string | undefined {
  if (!isSealed(folder)) {
    return `A rerun took results from a folder without ${SEAL_FILE}, so nothing shows that they were unchanged.`;
  }
  const changed = changes(folder, 'captures');
  return changed && `A rerun took results from a folder whose captures no longer matched ${SEAL_FILE}: ${changed}.`;
}
