import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { suite } from '../support/run.js';
import { realBench } from './real-bench.js';
import { dissect, messagesOf } from './wire.js';

const CASES = suite.scenarios.filter(({ tags }) => tags.includes('@ipv6-ready')).map((scenario) => scenario.case);

describe.concurrent('between namespaces over IPv6', () => {
  it.for(CASES)('%s passes', async (caseId, { onTestFinished }) => {
    // The unit tests judge the windows. Here they are wide, so that a busy machine has 3 s of real time to spare.
    const bench = realBench(onTestFinished, { family: 6, transport: 'udp', operated: true, tolerance: 0.5 });
    const { scenarios, output } = await bench.start(caseId).ended;
    expect(scenarios, output).toMatchObject([{ case: caseId, verdict: 'PASS' }]);

    const keys = join(bench.out, 'captures', scenarios[0].id);
    const frames = await dissect(join(keys, 'wire.pcapng'), keys);
    expect(frames.filter(({ sound }) => !sound)).toEqual([]);
    const registers = messagesOf(frames).filter(({ title }) => title === 'REGISTER');
    expect(registers.length).toBeGreaterThan(1);
    expect(registers.some(({ spi }) => spi)).toBe(caseId.endsWith('-AKA'));
  });
});
