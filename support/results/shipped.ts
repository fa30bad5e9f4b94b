// The test cases as the suite ships them. The list is kept apart from the features, so that an edit among those shows too.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PACKAGE_ROOT } from '../package.js';
import type { ScenarioOutline } from './outline.js';
import type { ScenarioRecord } from './record.js';
import { distinct, groupBy } from './report.js';

export interface ShippedCase {
  readonly id: string;
  readonly title: string;
  readonly tags: readonly string[];
  /** The requirements that its test purposes cite. */
  readonly aims: readonly string[];
  readonly scenarios: readonly { readonly name: string; readonly steps: string }[];
}

/** One case on each line. scripts/shipped.js writes it. */
export const SHIPPED_FILE = join(PACKAGE_ROOT, 'shipped-cases.jsonl');

/** "Network initiated re-authentication", without the id that a feature's name starts with. */
export function subjectOf({ case: id, feature }: { case: string; feature: { name: string } }): string {
  return feature.name.startsWith(`${id} `) ? feature.name.slice(id.length + 1) : feature.name;
}

/** A hash of what drives the test. Names, comments and layout are no part of it. */
function fingerprintOf({ steps }: ScenarioOutline): string {
  const content = steps.map(({ preamble, text, table, docString }) => [preamble, text, table, docString]);
  return createHash('sha256').update(JSON.stringify(content)).digest('hex').slice(0, 16);
}

export function listCases(scenarios: readonly ScenarioOutline[]): string {
  const cases = [...groupBy(scenarios, (scenario) => scenario.case)].map(([id, own]): ShippedCase => ({
    id,
    title: distinct(own.map(subjectOf)).join('; '),
    tags: distinct(own.flatMap(({ tags }) => tags)).filter((tag) => !tag.includes(':')),
    aims: distinct(own.flatMap(({ feature }) => feature.purposes.flatMap(({ requirementIds }) => requirementIds))),
    scenarios: own.map((scenario) => ({ name: scenario.name, steps: fingerprintOf(scenario) })),
  }));
  return cases.map((each) => `${JSON.stringify(each)}\n`).join('');
}

let shipped: ShippedCase[] | undefined;

export function shippedCases(): readonly ShippedCase[] {
  return (shipped ??= readFileSync(SHIPPED_FILE, 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line) as ShippedCase));
}

const EDITED = 'edited: the steps differ from those that the suite ships for';

export const isEdited = ({ deviations }: ScenarioRecord): boolean => deviations.some((text) => text.startsWith(EDITED));

/**
 * The deviation of a scenario that has the id of a built-in case, but not its steps. One with a shipped name must have
 * the steps of that scenario, as it stands for it in the reports.
 */
export function editOf(scenario: ScenarioOutline): string[] {
  const builtIn = shippedCases().find(({ id }) => id.toLowerCase() === scenario.case.toLowerCase());
  if (!builtIn) return [];
  const own = fingerprintOf(scenario);
  const namesakes = builtIn.scenarios.filter(({ name }) => name === scenario.name);
  const models = namesakes.length > 0 ? namesakes : builtIn.scenarios;
  return models.some(({ steps }) => steps === own) ? [] : [`${EDITED} ${builtIn.id}`];
}
