import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { basename, join, relative, resolve } from 'node:path';
import { messageOf, UsageError } from '../errors.js';
import { PACKAGE_ROOT } from '../package.js';

export interface FeatureFile {
  readonly path: string;
  /** As reports show it: the same on every machine. */
  readonly name: string;
}

const OWN_FOLDER = join(PACKAGE_ROOT, 'features');
const byClause = new Intl.Collator('en', { numeric: true }).compare;

/** A folder's own files come before those of its subfolders. */
function filesIn(folder: string): string[] {
  const names = readdirSync(folder).filter((name) => !name.startsWith('.') && name !== 'node_modules');
  const paths = names.sort(byClause).map((name) => join(folder, name));
  const folders = paths.filter((path) => statSync(path, { throwIfNoEntry: false })?.isDirectory());
  return [...paths.filter((path) => /\.feature$/i.test(path) && !folders.includes(path)), ...folders.flatMap(filesIn)];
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
    // Cucumber reads UTF-8 only, and would show such a file as a screenful of syntax errors.
    if (readFileSync(path).includes(0)) throw new UsageError(`${name} is not in UTF-8. Save it as UTF-8 text.`);
    return { path, name };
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
