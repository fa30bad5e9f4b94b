import { createHash } from 'node:crypto';
import { mkdtempSync, readdirSync, readFileSync, realpathSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join, relative, resolve } from 'node:path';
import { messageOf, UsageError } from '../errors.js';
import { PACKAGE_ROOT } from '../package.js';
import { decodeText } from '../text.js';

export interface FeatureFile {
  readonly path: string;
  /** As reports show it: the same on every machine. */
  readonly name: string;
}

const OWN_FOLDER = join(PACKAGE_ROOT, 'features');
let copies: string | undefined;
const byClause = new Intl.Collator('en', { numeric: true }).compare;

/** A folder's own files come before those of its subfolders. */
function filesIn(folder: string): string[] {
  const names = readdirSync(folder).filter((name) => !name.startsWith('.') && name !== 'node_modules');
  const paths = names.sort(byClause).map((name) => join(folder, name));
  const folders = paths.filter((path) => statSync(path, { throwIfNoEntry: false })?.isDirectory());
  return [...paths.filter((path) => /\.feature$/i.test(path) && !folders.includes(path)), ...folders.flatMap(filesIn)];
}

/** Cucumber reads only UTF-8, and a no-break space would hide why a step is undefined. It gets a copy of such a file. */
function readableByCucumber(path: string, name: string): string {
  const bytes = readFileSync(path);
  const text = decodeText(bytes).replaceAll('\u00a0', ' ');
  const line = text.split('\n').findIndex((content) => content.includes('\ufffd') || content.includes('\0')) + 1;
  if (line > 0) throw new UsageError(`${name}:${line}: A character here is not UTF-8. Save the file as UTF-8.`);
  if (text === bytes.toString().replace(/^\ufeff|\r(?=\n)/g, '')) return path;
  if (copies === undefined) {
    const folder = (copies = mkdtempSync(join(tmpdir(), 'ims-features-')));
    process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
  }
  const copy = join(mkdtempSync(join(copies, 'copy-')), basename(path));
  writeFileSync(copy, text);
  return copy;
}

function labFiles(given: string): FeatureFile[] {
  const place = resolve(given);
  let paths: string[];
  try {
    paths = statSync(place).isDirectory() ? filesIn(place) : [place];
  } catch (error) {
    throw new UsageError(`Cannot read the features in ${given}: ${messageOf(error)}`);
  }
  if (paths.length === 0) throw new UsageError(`${given} holds no file that ends in .feature.`);
  return paths.map((path) => {
    const name = join(basename(place), relative(place, path));
    if (!path.endsWith('.feature')) throw new UsageError(`${name}: the name of a feature file must end in .feature.`);
    return { path: readableByCucumber(path, name), name };
  });
}

/** The suite's own, then those of each folder of a lab. */
export function featureFiles(labFolders: readonly string[]): FeatureFile[] {
  const own = filesIn(OWN_FOLDER).map((path) => ({ path, name: relative(PACKAGE_ROOT, path) }));
  const files = new Map<string, FeatureFile>();
  for (const file of [...own, ...labFolders.flatMap(labFiles)]) {
    const real = realpathSync(file.path);
    if (!files.has(real)) files.set(real, file);
  }
  return [...files.values()];
}

export function hashOf(files: readonly FeatureFile[]): string {
  const hash = createHash('sha256');
  for (const { name, path } of files) hash.update(`${name}\0${readFileSync(path, 'utf8').replaceAll('\r\n', '\n')}\0`);
  return hash.digest('hex');
}
