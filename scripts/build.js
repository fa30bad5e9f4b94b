// Installs the dependencies when the lock file is newer than them, then compiles and bundles.
import { spawnSync } from 'node:child_process';
import { chmodSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { isAbsolute } from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

function run(command, args) {
  const { status } = spawnSync(command, args, { stdio: 'inherit' });
  if (status !== 0) process.exit(status ?? 1);
}

const modified = (file) => statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const installed = modified('node_modules/.package-lock.json');

if (!process.argv.includes('--installed') && (installed === 0 || installed < modified('package-lock.json'))) {
  run('npm', ['install', '--include=dev', '--ignore-scripts', '--no-save', '--no-audit', '--no-fund']);
}
run(process.execPath, [createRequire(import.meta.url).resolve('typescript/bin/tsc')]);
chmodSync('dist/support/cli/main.js', 0o755);

const GETTER =
  /^Object\.defineProperty\(exports, ["']([\w$]+)["'], {\s*enumerable: true,\s*get: function ?\(\) {\s*return ([\w$]+);\s*}\s*}\);$/gm;

/** Rolldown exports through getters, so each use from another chunk is a call. Only a `let` needs that. */
const plainExports = {
  name: 'plain-exports',
  renderChunk: (code) =>
    code.replace(GETTER, (getter, name, local) =>
      code.includes(`\nlet ${local} `) || code.includes(`\nlet ${local};`) ? getter : `exports.${name} = ${local};`,
    ),
};

// support/bundle.ts says why, and loads it.
const entries = ['support/cli/program', 'step-definitions/phrases'];
if (
  modified(`dist/bundle/${entries[0]}.cjs`) <= Math.max(modified('dist/.tsbuildinfo'), modified('scripts/build.js'))
) {
  const { build } = await import('rolldown');
  await build({
    input: Object.fromEntries(entries.map((entry) => [entry, `./dist/${entry}.js`])),
    platform: 'node',
    plugins: [plainExports],
    external: (id) => !id.startsWith('.') && !isAbsolute(id),
    output: {
      dir: 'dist/bundle',
      cleanDir: true,
      format: 'cjs',
      strict: true,
      dynamicImportInCjs: false,
      entryFileNames: '[name].cjs',
      chunkFileNames: '[name].cjs',
    },
  });
}
