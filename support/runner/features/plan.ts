// Which scenarios a command takes.
import { existsSync } from 'node:fs';
import { UsageError } from '../../errors.js';
import { printable, suggestion } from '../../text.js';
import { keyOf, keysWithTags } from '../cucumber/api.js';
import { featureFilesAt } from './feature-files.js';
import type { Suite, SuiteScenario } from './suite.js';
import { readSuite } from './suite.js';

export interface Selection {
  /** Each is a case, or PATH[:LINE]. None means all. */
  readonly cases?: readonly string[];
  readonly tags?: string;
  /** Part of a scenario's name. */
  readonly name?: string;
  readonly shard?: string;
}

const casesOf = ({ scenarios }: Suite): string[] => [...new Set(scenarios.map((scenario) => scenario.case))];

function caseNamed(typed: string, suite: Suite): string | undefined {
  const known = casesOf(suite);
  return known.find((id) => id === typed) ?? known.find((id) => id.toLowerCase() === typed.toLowerCase());
}

const pathOf = (typed: string): string => typed.replace(/(:\d+)+$/, '');

/** A case wins over a folder of the same name. */
function isPath(typed: string, suite: Suite): boolean {
  return caseNamed(typed, suite) === undefined && (/\/|\.feature$/.test(pathOf(typed)) || existsSync(pathOf(typed)));
}

/** The suite's own features, those of `--features`, and those that the arguments name by their path. */
export function suiteFor(typed: readonly string[], labFolders: readonly string[] = []): Suite {
  const suite = readSuite(labFolders);
  const paths = typed.filter((each) => isPath(each, suite)).map(pathOf);
  return paths.length > 0 ? readSuite([...labFolders, ...paths]) : suite;
}

function scenariosAt(typed: string, suite: Suite): SuiteScenario[] {
  const path = pathOf(typed);
  const files = featureFilesAt(path).map((file) => file.path);
  const there = suite.scenarios.filter(({ file }) => files.includes(file.path));
  const wanted = typed.slice(path.length).split(':').slice(1).map(Number);
  const astray = wanted.find((line) => !there.some(({ lines }) => lines.includes(line)));
  if (astray !== undefined) {
    const choices = [...new Set(there.flatMap(({ lines }) => lines))].join(', ');
    throw new UsageError(
      `${printable(path)} has no scenario or row of examples at line ${astray}. It has them at line ${choices}.`,
    );
  }
  return there.filter(({ lines }) => wanted.length === 0 || lines.some((line) => wanted.includes(line)));
}

function scenariosNamed(typed: string, suite: Suite): SuiteScenario[] {
  if (isPath(typed, suite)) return scenariosAt(typed, suite);
  const id = caseNamed(typed, suite);
  if (id !== undefined) return suite.scenarios.filter((scenario) => scenario.case === id);
  const hint = suggestion(typed, casesOf(suite));
  throw new UsageError(`There is no test case "${printable(typed)}".${hint} "ims-conformance list" shows them all.`);
}

/** In the suite's order. */
export async function planRun(
  suite: Suite,
  { cases = [], tags, name = '', shard }: Selection,
): Promise<SuiteScenario[]> {
  const named = new Set(cases.length > 0 ? cases.flatMap((typed) => scenariosNamed(typed, suite)) : suite.scenarios);
  const candidates = suite.scenarios.filter((scenario) => named.has(scenario) && scenario.name.includes(name));
  const tagged = tags ? await keysWithTags(candidates, tags) : undefined;
  const [index = 1, total = 1] = shard?.split('/').map(Number) ?? [];
  return candidates
    .filter((scenario) => tagged?.has(keyOf(scenario)) ?? true)
    .filter((_, place) => place % total === index - 1);
}
