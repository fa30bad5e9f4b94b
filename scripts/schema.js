// Writes bench.schema.json from the compiled loader. Run `npm run build` first.
import { writeFileSync } from 'node:fs';
import { benchJsonSchema } from '../dist/support/bench/schema.js';

writeFileSync(new URL('../bench.schema.json', import.meta.url), `${JSON.stringify(benchJsonSchema(), null, 2)}\n`);
