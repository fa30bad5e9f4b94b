// Writes shipped-cases.jsonl from the features. Run `npm run build` first.
import { writeFileSync } from 'node:fs';
import { listCases, SHIPPED_FILE } from '../dist/support/results/shipped.js';
import { readSuite } from '../dist/support/runner/features/suite.js';

writeFileSync(SHIPPED_FILE, listCases(readSuite().scenarios));
