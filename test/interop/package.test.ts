// The package as a lab gets it: installed into a project of its own.
import { execFile } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { expect, it } from 'vitest';
import { verdictsIn } from '../support/command.js';
import { scratchFolder, suite } from '../support/run.js';

/** As from a new shell: what `npm run` has set would point at this checkout. */
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(npm_(package|lifecycle|config_local_prefix)|NODE_ENV|INIT_CWD)/.test(name),
  ),
);
const sh = async (cwd, file, ...args) => (await promisify(execFile)(file, args, { cwd, env })).stdout;

/** The files of the working tree that git would keep, with nothing built or installed. */
async function cleanCopy(folder) {
  const listed = await sh('.', 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard');
  for (const file of listed.split('\0').filter(existsSync)) cpSync(file, join(folder, file));
  return folder;
}

async function fromTarball(folder) {
  await sh('.', 'npm', 'pack', '--ignore-scripts', '--pack-destination', folder);
  return join(
    folder,
    readdirSync(folder).find((name) => name.endsWith('.tgz')),
  );
}

async function fromGit(folder) {
  const source = await cleanCopy(join(folder, 'source'));
  await sh(source, 'git', 'init', '-q');
  await sh(source, 'git', 'add', '-A');
  await sh(source, 'git', '-c', 'user.name=test', '-c', 'user.email=test@example.invalid', 'commit', '-qm', 'Copy');
  return `git+file://${source}`;
}

it.each([
  ['an npm pack tarball', fromTarball],
  ['a local git URL', fromGit],
])('installed from %s, it runs 11.2 and reports under the current folder', { timeout: 900_000 }, async (_, source) => {
  const folder = scratchFolder();
  const lab = join(folder, 'lab');
  mkdirSync(lab);
  writeFileSync(join(lab, 'package.json'), '{ "private": true }');
  await sh(lab, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', await source(folder));

  const output = await sh(lab, 'npx', '--no-install', 'ims-conformance', 'run', '11.2');
  const [run] = readdirSync(join(lab, 'reports')).map((name) => join(lab, 'reports', name));
  expect(output).toContain(`Reports: ${run}`);
  expect(verdictsIn(run).map(({ verdict }) => verdict)).toEqual(['PASS', 'PASS']);
  expect(existsSync(join(run, 'allure-report/index.html'))).toBe(true);

  // Each file that the manual has a lab write begins with its name.
  const manual = ['cucumber', 'writing-a-scenario'].map((page) => readFileSync(`docs/${page}.md`, 'utf8')).join('');
  for (const [, content, name] of manual.matchAll(/```\w+\n((?:\/\/|#) (\S+\.(?:mjs|feature))\n[^]*?)```/g)) {
    mkdirSync(dirname(join(lab, name)), { recursive: true });
    writeFileSync(join(lab, name), content);
  }
  const cucumber = (...args) => sh(lab, 'npx', '--no-install', 'cucumber-js', ...args);
  expect(await cucumber()).toContain(`${suite.scenarios.length + 2} scenarios (${suite.scenarios.length + 2} passed)`);
  expect(await cucumber('features/LAB-2.feature')).toContain('1 scenario (1 passed)');
  expect(await sh(lab, 'npx', '--no-install', 'ims-conformance', 'run', 'features', '--no-html')).toContain('2 PASS');
  expect(existsSync(join(lab, 'node_modules/ims-conformance/reports'))).toBe(false);
});
