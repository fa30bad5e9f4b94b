// A lab's project, and cucumber-js in it.
import { execFile } from 'node:child_process';
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { CUCUMBER } from './command.js';
import { scratchFolder } from './scratch.js';

/** A project that has the package, with these files under features/. */
export function project(files = {}, configured = true) {
  const cwd = scratchFolder();
  for (const name of ['features', 'node_modules']) mkdirSync(join(cwd, name));
  symlinkSync(resolve('.'), join(cwd, 'node_modules/ims-conformance'));
  for (const name of ['@cucumber', 'expect'])
    symlinkSync(resolve('node_modules', name), join(cwd, 'node_modules', name));
  if (configured) writeFileSync(join(cwd, 'cucumber.mjs'), "export { default } from 'ims-conformance/cucumber';");
  for (const [name, content] of Object.entries(files)) writeFileSync(join(cwd, 'features', name), content);
  return cwd;
}

export function cucumber(cwd, args, parameters = {}) {
  return new Promise<{ status: number; stdout: string; stderr: string }>((done) => {
    const all = [CUCUMBER, ...args, '--world-parameters', JSON.stringify(parameters)];
    execFile(process.execPath, all, { cwd }, (error, stdout, stderr) =>
      done({ status: Number(error?.code ?? 0), stdout, stderr }),
    );
  });
}
