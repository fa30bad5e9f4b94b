#!/usr/bin/env node
import { setFlagsFromString } from 'node:v8';
import { loadEntry, useBundle } from '../bundle.js';
import type * as Program from './program.js';

const [command = '', ...options] = process.argv.slice(2);
const realNetwork = command === 'run' && options.some((option) => /^--bench(=|$)/.test(option));
const repeats = command === 'run' && options.some((option) => /^--repeat(=|$)/.test(option));
const brief = command === 'inspect' || (command === 'run' && !realNetwork && !repeats);

// Under a flood, V8 would let its young generation grow by more than 100 MB, all of it garbage.
if (realNetwork || repeats) setFlagsFromString('--semi-space-growth-factor=1');
// Nor need the old generation grow to four times the records of a long run.
if (repeats) setFlagsFromString('--heap-growing-percent=50');
// `inspect` ends before inlined code has paid for its compilation, and it keeps most of what it allocates.
if (command === 'inspect') setFlagsFromString('--no-turbo-inlining --semi-space-growth-factor=8');
// Node 20 has no middle tier, and optimises much that is soon done with. Later versions lack this flag.
if (brief && process.version.startsWith('v20.')) setFlagsFromString('--interrupt-budget=1000000');
// V8 takes compiled code back only under the flags with which it made it.
useBundle(repeats ? 'repeat' : realNetwork ? 'real-network' : ['run', 'inspect'].includes(command) ? command : 'other');

await (loadEntry('support/cli/program') as typeof Program).main();
