// Writes docs/images/ladder-failure.svg from a run of 11.2 against a faulty reference UE. Run `npm run build` first.
import { mkdirSync, writeFileSync } from 'node:fs';
import { faultNamed } from '../dist/support/reference-ue/faults/index.js';
import { renderLadder } from '../dist/support/reporting/ladder-svg.js';
import { planRun } from '../dist/support/runner/features/plan.js';
import { runSuite } from '../dist/support/runner/cucumber/run-suite.js';
import { readSuite } from '../dist/support/runner/features/suite.js';

const plan = await planRun(readSuite(), { cases: ['11.2'], name: 'without GRUU' });
const [scenario] = await runSuite(plan, { simulation: { fault: faultNamed('answer-on-old-sas') } });
if (scenario.verdict !== 'FAIL') throw new Error(`11.2 gave ${scenario.verdict}, not FAIL. ${scenario.reason}`);

const folder = new URL('../docs/images/', import.meta.url);
mkdirSync(folder, { recursive: true });
writeFileSync(new URL('ladder-failure.svg', folder), renderLadder(scenario).source);
