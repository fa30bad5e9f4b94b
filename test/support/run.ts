// Runs scenarios in this process, on the simulated clock. It needs a build: Cucumber loads the compiled steps.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeCapture } from '../../dist/support/network/capture/capture.js';
import { ReferenceUe } from '../../dist/support/reference-ue/index.js';
import { planRun } from '../../dist/support/runner/features/plan.js';
import { runSuite } from '../../dist/support/runner/cucumber/run-suite.js';
import { readSuite } from '../../dist/support/runner/features/suite.js';
import { scratchFolder } from './scratch.js';

export { scratchFolder };
export const suite = readSuite();

/**
 * Resolves to the records of the scenarios of `caseId` whose name holds `options.name`. Other options:
 * - `behaviour`: makes the reference UE's behaviour for each scenario; `settings`: overrides its settings
 * - `fault`, `conditions`, `bench`, `ue`: see Simulation in support/runner/run-context.ts
 * - `folder`: gets captures/<id>/; `finished`: hears the id and the capture files of each scenario
 * - `signal`: interrupts; `from`: another suite than the built-in one
 */
export async function runScenarios(caseId, options = {}) {
  const { name, behaviour, settings: overrides, folder, finished, signal, from = suite, ...simulation } = options;
  const ue = ({ link, clock, settings }) =>
    new ReferenceUe(link, clock, { ...settings, ...overrides }, behaviour?.() ?? simulation.fault?.behaviour());
  const plan = await planRun(from, { cases: [caseId], name });
  if (plan.length === 0) throw new Error(`${caseId} has no scenario with "${name}" in its name`);
  const scenarioFinished = ({ id }, capture) => {
    finished?.(id, capture);
    return folder && capture && writeCapture(join(folder, 'captures', id), capture);
  };
  return runSuite(plan, { signal, simulation: { ue, ...simulation } }, { scenarioFinished });
}

/** As `runScenarios`, for a selection of exactly one. */
export async function runScenario(caseId, options = {}) {
  const records = await runScenarios(caseId, options);
  if (records.length !== 1) throw new Error(`${records.length} scenarios of ${caseId} match; give a name`);
  return records[0];
}

/** Runs the one scenario of a feature that is given as text. */
export async function runFeature(text, options = {}) {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'LAB.feature'), text.replace(/@case:\S+/, '@case:LAB'));
  return runScenario('LAB', { ...options, from: readSuite([folder]) });
}

/** The ids of the checks that did not pass, sorted and without repeats. */
export function tripped(record) {
  return [...new Set(record.checks.filter(({ result }) => result !== 'pass').map(({ id }) => id))].sort();
}
