// Installs the dependencies when the lock file is newer than them, then compiles.
import { spawnSync } from 'node:child_process';
import { chmodSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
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
