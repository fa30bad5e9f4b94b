// npm run bench [-- speed latency scaling parsing memory inspection]. docs/performance.md gives the method.
import { availableParallelism, cpus } from 'node:os';
import { inspection } from './inspection.js';
import { latency } from './latency.js';
import { memory } from './memory.js';
import { parsing } from './parsing.js';
import { scaling, speed } from './simulated.js';

const MEASURES = { speed, latency, scaling, parsing, memory, inspection };
const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(MEASURES);

console.log(`Node ${process.version}, ${availableParallelism()} cores of ${cpus()[0].model}`);
for (const name of names) {
  try {
    if (!Object.hasOwn(MEASURES, name)) throw new Error(`choose from ${Object.keys(MEASURES).join(', ')}`);
    for (const [measure, result, met] of await MEASURES[name]()) {
      console.log(`${(met ? 'met' : 'MISSED').padEnd(8)}${measure}: ${result}`);
      if (!met) process.exitCode = 1;
    }
  } catch (error) {
    console.error(`Cannot measure ${name}: ${error.message}`);
    process.exitCode = 2;
  }
}
