// A lab's own step definitions and hooks, which the commands load as cucumber-js would.
import type { IRunConfiguration } from '@cucumber/cucumber/api';
import { loadConfiguration } from '@cucumber/cucumber/api';
import { existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { messageOf, UsageError } from '../../errors.js';
import { printable } from '../../text.js';
import { literal, supportCode } from './api.js';
import { stepDefinitions } from './definitions.js';
import { matchNatively } from './native-matching.js';

const CONFIGURATIONS = ['js', 'cjs', 'mjs', 'json', 'yaml', 'yml'].map((extension) => `cucumber.${extension}`);

/** That of a project which uses Cucumber for something else is left alone. */
async function configuration(): Promise<IRunConfiguration | undefined> {
  const file = CONFIGURATIONS.find((name) => existsSync(name));
  if (file === undefined || !readFileSync(file, 'utf8').includes('ims-conformance')) return undefined;
  try {
    return (await loadConfiguration({ file })).runConfiguration;
  } catch (error) {
    throw new UsageError(printable(`Cannot load ${file}: ${messageOf((error as Error).cause ?? error)}`));
  }
}

/** Loads the suite's step definitions and the lab's. Resolves to the world parameters that are the lab's own. */
export async function loadStepDefinitions(imports: readonly string[] = []): Promise<object> {
  const missing = imports.find((path) => !existsSync(path));
  if (missing !== undefined) throw new UsageError(`--import: ${printable(missing)} does not exist.`);
  const { support, runtime } = (await configuration()) ?? {};
  const importPaths = [...(support?.importPaths ?? []), ...imports.map((path) => literal(resolve(path)))];
  await supportCode({ ...support, importPaths });
  for (const { expression, phrase } of await stepDefinitions()) if (phrase) matchNatively(expression);
  const entries = Object.entries(runtime?.worldParameters ?? {});
  return Object.fromEntries(entries.filter(([key]) => !['bench', 'fault', 'out'].includes(key)));
}
