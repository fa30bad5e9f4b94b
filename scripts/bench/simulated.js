// Speed and scaling on the simulated clock.
import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { folderWith, measureRun, medianRun, quantile } from './tools.js';

const SOURCE_CASES = ['8.2', '11.1', '11.2', 'H.11.2', 'UE-RG-B-3-AKA'];
const REGISTERED =
  'Given the UE has discovered the P-CSCF and registered for 120 seconds with IMS security by the generic procedure of Annex C.2';
const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const CUCUMBER = join(ROOT, 'node_modules/@cucumber/cucumber');
/** Only a step that ends in a colon has a table or a text below it. */
const EMPTY_STEPS = `const { defineStep } = require(${JSON.stringify(CUCUMBER)});
  defineStep(/[^:]$/, () => {});
  defineStep(/:$/, (below) => {});`;

function bareCucumber() {
  const names = readdirSync(join(ROOT, 'features'), { recursive: true }).filter((name) =>
    SOURCE_CASES.some((id) => basename(name).startsWith(`${id}-`)),
  );
  const args = [...names.map((name) => join(ROOT, 'features', name)), '--require', 'steps.cjs'];
  const cwd = folderWith({ 'steps.cjs': EMPTY_STEPS });
  const start = performance.now();
  const output = execFileSync(process.execPath, [join(CUCUMBER, 'bin/cucumber.js'), ...args], {
    cwd,
    encoding: 'utf8',
  });
  if (!output.includes('8 scenarios (8 passed)')) throw new Error(`Bare Cucumber said:\n${output}`);
  return (performance.now() - start) / 1000;
}

export async function speed() {
  const pairs = [];
  while (pairs.length < 11) pairs.push([(await measureRun(SOURCE_CASES, { memory: false })).seconds, bareCucumber()]);
  const [ours, bare] = [0, 1].map((side) =>
    quantile(
      pairs.map((pair) => pair[side]),
      0.5,
    ),
  );
  const text = `${(ours / bare).toFixed(2)} times bare Cucumber (${ours.toFixed(2)} s against ${bare.toFixed(2)} s)`;
  return [['Five source cases, simulated', text, ours / bare <= 2.5]];
}

function labRun(scenarios, refreshes) {
  const steps = Array.from(
    { length: refreshes },
    (_, index) => `When step ${2 * index + 1}: the UE sends a REGISTER 60 seconds after the last 200 OK for REGISTER
      And step ${2 * index + 2}: the SS responds to the REGISTER with a valid 200 OK that gives the registration a new expiration time of 120 seconds`,
  );
  const blocks = Array.from({ length: scenarios }, (_, index) =>
    [`Scenario: ${index}`, REGISTERED, ...steps].join('\n'),
  );
  return medianRun(3, ['LAB', '--features', folderWith({ 'LAB.feature': ['Feature: Load', ...blocks].join('\n') })]);
}

function growth(name, small, large) {
  const [time, memory] = [large.seconds / small.seconds, large.megabytes / small.megabytes];
  const figures = (unit, digits) => `${small[unit].toFixed(digits)} to ${large[unit].toFixed(digits)}`;
  const text = `time ×${time.toFixed(1)} (${figures('seconds', 1)} s), memory ×${memory.toFixed(1)} (${figures('megabytes', 0)} MB)`;
  return [name, text, time <= 10 && memory <= 10];
}

export async function scaling() {
  return [
    growth('50 to 500 scenarios', await labRun(50, 1), await labRun(500, 1)),
    growth('200 to 2000 messages in a scenario', await labRun(1, 96), await labRun(1, 996)),
  ];
}
