import { createHash } from 'node:crypto';
import { mkdtempSync, readdirSync, readFileSync, realpathSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { messageOf, UsageError } from '../../errors.js';
import { PACKAGE_ROOT } from '../../package.js';
import { decodeText } from '../../text.js';

export interface FeatureFile {
  /** Absolute, and without symbolic links. */
  readonly path: string;
  /** As reports show it: the same on every machine. */
  readonly name: string;
  /** As an error names it, so that it can be opened from the current folder. */
  readonly shown: string;
  readonly text: string;
  /** What Cucumber is given: the file itself, or a copy that it can read. */
  readonly readable: string;
}

export const OWN_FOLDER = join(PACKAGE_ROOT, 'features');
/** No quoting makes Cucumber's globs take these for themselves. Only a wildcard matches them. */
export const UNQUOTABLE = /[{\\]/g;
let copies: string | undefined;

/** 8.2 comes before 11.1. Intl.Collator would do, but takes longer to start than the files take to read. */
function byClause(a: string, b: string): number {
  const [first = '', second = ''] = [a, b].map(
    (name) => `${name.toLowerCase().replace(/\d+/g, (digits) => digits.padStart(12, '0'))} ${name}`,
  );
  return first < second ? -1 : 1;
}

/** A folder's own files come before those of its subfolders. */
function filesIn(folder: string): string[] {
  const names = readdirSync(folder).filter((name) => !name.startsWith('.') && name !== 'node_modules');
  const paths = names.sort(byClause).map((name) => join(folder, name));
  const folders = paths.filter((path) => statSync(path, { throwIfNoEntry: false })?.isDirectory());
  return [...paths.filter((path) => /\.feature$/i.test(path) && !folders.includes(path)), ...folders.flatMap(filesIn)];
}

function copyOf(path: string, text: string): string {
  if (copies === undefined) {
    const folder = (copies = mkdtempSync(join(tmpdir(), 'ims-features-')));
    process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
  }
  const copy = join(mkdtempSync(join(copies, 'copy-')), basename(path));
  writeFileSync(copy, text);
  return copy;
}

/**
 * Cucumber reads only UTF-8, a no-break space would hide why a step is undefined, and a wildcard in the path could match
 * a neighbour too. It gets a copy of such a file.
 */
function readFeature(given: string, name: string): FeatureFile {
  const near = relative('', given);
  const shown = near.startsWith('..') || isAbsolute(near) ? given : near;
  if (!given.endsWith('.feature')) throw new UsageError(`${shown}: the name of a feature file must end in .feature.`);
  const path = realpathSync(given);
  const bytes = readFileSync(path);
  const text = decodeText(bytes).replaceAll('\u00a0', ' ');
  const line = text.split('\n').findIndex((content) => content.includes('\ufffd') || content.includes('\0')) + 1;
  if (line > 0) throw new UsageError(`${shown}:${line}: A character here is not UTF-8. Save the file as UTF-8.`);
  const plain = text === bytes.toString().replace(/^\ufeff|\r(?=\n)/g, '') && path.endsWith('.feature');
  const quotable = path.split(sep).every((part) => part.search(UNQUOTABLE) < 0);
  return { path, name, shown, text, readable: plain && quotable ? path : copyOf(given, text) };
}

/** Whether the file at this path may be left out if it has an error. */
export type Dispensable = (path: string) => boolean;

export function readOrSkip<T>(path: string, dispensable: Dispensable | undefined, read: () => T): T[] {
  try {
    return [read()];
  } catch (error) {
    if (dispensable?.(path)) return [];
    throw error;
  }
}

/** The files of a folder, or the one file. */
export function featureFilesAt(given: string, dispensable?: Dispensable): FeatureFile[] {
  const place = resolve(given);
  try {
    const paths = statSync(place).isDirectory() ? filesIn(place) : [place];
    if (paths.length === 0) throw new UsageError(`${given} holds no file that ends in .feature.`);
    return paths.flatMap((path) =>
      readOrSkip(path, dispensable, () => readFeature(path, join(basename(place), relative(place, path)))),
    );
  } catch (error) {
    throw error instanceof UsageError
      ? error
      : new UsageError(`Cannot read the features in ${given}: ${messageOf(error)}`);
  }
}

/** The suite's own, then those of each place of a lab. */
export function featureFiles(labPlaces: readonly string[], dispensable?: Dispensable): FeatureFile[] {
  const files = new Map<string, FeatureFile>();
  for (const file of [OWN_FOLDER, ...labPlaces].flatMap((place) => featureFilesAt(place, dispensable))) {
    if (!files.has(file.path)) files.set(file.path, file);
  }
  return [...files.values()];
}

export function hashOf(files: readonly FeatureFile[]): string {
  const hash = createHash('sha256');
  for (const { name, text } of files) hash.update(`${name}\0${text}\0`);
  return hash.digest('hex');
}
