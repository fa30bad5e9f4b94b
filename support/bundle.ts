// The command starts from a CommonJS bundle of the compiled modules, because Node 20 can cache no ES module's code.
import { statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { cacheCompiledCode } from './code-cache.js';
import { PACKAGE_ROOT } from './package.js';

const DIST = join(PACKAGE_ROOT, 'dist');
const BUNDLE = join(DIST, 'bundle');

const modified = (file: string): number => statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;

let bundled = false;

/** Does nothing if `tsc` has run since the bundle was made. `use` names one of several caches. */
export function useBundle(use: string): void {
  bundled = modified(join(BUNDLE, 'support/cli/program.cjs')) > modified(join(DIST, '.tsbuildinfo'));
  if (bundled) cacheCompiledCode(join(BUNDLE, `${use}-${process.version}-${process.arch}.cache`));
}

/** scripts/build.js lists the same entries. */
export function loadEntry(entry: 'support/cli/program' | 'step-definitions/phrases'): unknown {
  return createRequire(import.meta.url)(bundled ? join(BUNDLE, `${entry}.cjs`) : join(DIST, `${entry}.js`));
}
