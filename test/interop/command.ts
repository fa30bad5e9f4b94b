// Runs the built command on one of the examples, in a namespace that has only loopback.
import { spawnSync } from 'node:child_process';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';
import { scratchFolder } from '../support/scratch.js';
import { Namespace } from './namespaces.js';

const ROOT = join(import.meta.dirname, '../..');

/**
 * Runs a command that cannot wait for the processor, as under scaled time. A nice value does little for the UE,
 * which setsid puts in a scheduling group of its own, so it serves only where real-time priority is refused.
 */
export const PRIORITY =
  spawnSync('chrt', ['--rr', '1', 'true']).status === 0 ? ['chrt', '--rr', '1'] : ['nice', '-n', '-15'];

export function loopbackOnly() {
  const namespace = new Namespace('loopback');
  onTestFinished(() => namespace.close());
  return namespace;
}

/** Copies the folder of a bench file in examples/, and returns the path of that file's edited copy. */
export function copyOfExample(bench: string, edit = (text: string) => text) {
  const folder = scratchFolder();
  cpSync(join(ROOT, 'examples', dirname(bench)), folder, { recursive: true });
  const file = join(folder, basename(bench));
  writeFileSync(file, edit(readFileSync(file, 'utf8')));
  return file;
}

/** `ran` has the scenarios that the bench allows. `read` gives a file of the run's folder. */
export async function runOnBench(namespace: Namespace, bench: string, ...options: string[]) {
  const out = join(scratchFolder(), 'run');
  const command = [process.execPath, join(ROOT, 'dist/support/cli/main.js'), 'run', '--bench', bench];
  const [program, ...priority] = PRIORITY;
  const outcome = await namespace.run(program, [...priority, ...command, '--out', out, ...options]);
  if (![0, 1, 3].includes(outcome.status)) throw new Error(`Exit status ${outcome.status}: ${outcome.stderr}`);
  const read = (name: string) => readFileSync(join(out, name), 'utf8');
  const ran = JSON.parse(read('verdicts.json')).scenarios.filter(({ verdict }) => verdict !== 'NOT_APPLICABLE');
  return { outcome: { ...outcome, out }, read, ran };
}

/** For a case of which the bench allows one scenario. */
export async function runCase(namespace: Namespace, caseId: string, bench: string, ...options: string[]) {
  const { outcome, read, ran } = await runOnBench(namespace, bench, caseId, ...options);
  if (ran.length !== 1) throw new Error(`${ran.length} scenarios ran:\n${outcome.stdout}`);
  const [scenario] = ran;
  const { messages } = JSON.parse(read(`scenarios/${scenario.id}.json`));
  return { ...outcome, read, scenario, messages };
}
