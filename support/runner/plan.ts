import { UsageError } from '../errors.js';
import { printable, suggestion } from '../text.js';
import type { Sources } from './cucumber.js';
import { CASE_TAG } from './labels.js';
import type { Suite, SuiteScenario } from './suite.js';
import { keyOf, survey } from './survey.js';

export interface Selection {
  /** None means all. */
  readonly cases?: readonly string[];
  readonly tags?: string;
  /** Part of a scenario's name. */
  readonly name?: string;
  readonly shard?: string;
}

export interface Plan {
  readonly sources: Sources;
  readonly scenarios: readonly SuiteScenario[];
}

function knownCase(typed: string, known: readonly string[]): string {
  const found = known.find((id) => id === typed) ?? known.find((id) => id.toLowerCase() === typed.toLowerCase());
  if (found !== undefined) return found;
  throw new UsageError(
    `There is no test case "${printable(typed)}".${suggestion(typed, known)} "ims-conformance list" shows them all.`,
  );
}

export async function planRun(suite: Suite, { cases = [], tags, name, shard }: Selection): Promise<Plan> {
  const known = [...new Set(suite.scenarios.map((scenario) => scenario.case))];
  const wanted = cases.length > 0 ? cases.map((typed) => knownCase(typed, known)) : known;
  const candidates = suite.scenarios.filter((scenario) => wanted.includes(scenario.case));
  const files = [...new Set(candidates.map(({ path }) => path))];
  // A file may hold several cases, and a scenario may have a case of its own inside its feature's.
  const tagsOf = (ids: readonly string[]): string =>
    ids.map((id) => CASE_TAG + id.replace(/[\\() ]/g, '\\$&')).join(' or ');
  const others = suite.scenarios.filter((scenario) => files.includes(scenario.path) && !wanted.includes(scenario.case));
  const ofCases = others.length > 0 && `not (${tagsOf(others.map((scenario) => scenario.case))}) or ${tagsOf(wanted)}`;
  const sources: Sources = {
    files,
    shard,
    tags: ofCases ? [ofCases, tags].flatMap((part) => (part ? `(${part})` : [])).join(' and ') : tags,
    names: name === undefined ? [] : [name.replace(/[^\w ]/g, '\\$&')],
  };
  if (!sources.tags && name === undefined && shard === undefined) return { sources, scenarios: candidates };
  const keys = new Set((await survey(sources)).testCases.map(({ pickle }) => keyOf(pickle)));
  return { sources, scenarios: suite.scenarios.filter(({ key }) => keys.has(key)) };
}
