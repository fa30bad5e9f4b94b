import { execFileSync } from 'node:child_process';
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, it } from 'vitest';
import { scratchFolder } from '../support/scratch.js';

function project() {
  const folder = scratchFolder();
  const [cache, module] = ['code.cache', 'module.cjs'].map((name) => join(folder, name));
  const script = `import { cacheCompiledCode } from '${pathToFileURL(resolve('dist/support/code-cache.js'))}';
    cacheCompiledCode(${JSON.stringify(cache)});
    console.log((await import('${pathToFileURL(module)}')).default());`;
  const run = (word) => {
    writeFileSync(module, `module.exports = () => '${word}';`);
    return execFileSync(process.execPath, ['--input-type=module', '--eval', script], { encoding: 'utf8' }).trim();
  };
  return { cache, run };
}

it('writes the cache once, and never runs the old code of a file that has changed', () => {
  const { cache, run } = project();
  expect(run('PASS')).toBe('PASS');
  const { ino } = statSync(cache);
  expect(run('PASS')).toBe('PASS');
  expect(statSync(cache).ino).toBe(ino);
  expect(run('FAIL')).toBe('FAIL');
});

it('ignores a damaged cache', () => {
  const { cache, run } = project();
  run('FAIL');
  const bytes = readFileSync(cache, 'latin1');
  expect(bytes).toContain('FAIL');
  writeFileSync(cache, bytes.replace('FAIL', 'PASS'), 'latin1');
  expect(run('FAIL')).toBe('FAIL');
});
