import { once } from 'node:events';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { PATIENCE } from '../support/patience.js';
import { ADDRESSES } from './namespaces.js';
import { realBench } from './real-bench.js';
import { dissect, messagesOf, record } from './wire.js';

const REGISTRATION = ['REGISTER', '401', 'REGISTER', '200', 'SUBSCRIBE', '200', 'NOTIFY', '200'];
const REAUTHENTICATION = ['NOTIFY', '200', 'REGISTER', '401', 'REGISTER', '200'];

/** Runs a case to PASS. Gives, for each scenario, the SIP messages that tshark finds on the veth. */
async function pass(onTestFinished, testCase, options, start = (bench) => bench.start(testCase)) {
  const bench = realBench(onTestFinished, options);
  const before = bench.state();
  const veth = join(bench.folder, 'veth.pcapng');
  const stopRecording = await record(bench.lab.ue, veth);
  const { status, output, scenarios } = await start(bench).ended;
  await stopRecording();
  expect(status, output).toBe(0);
  expect(bench.state()).toEqual(before);

  const passed = [];
  for (const [index, scenario] of scenarios.entries()) {
    if (scenario.verdict !== 'PASS') continue;
    const keys = join(bench.out, 'captures', scenario.id);
    const [from, to] = [scenario, scenarios[index + 1]].map((each) => (each ? Date.parse(each.startedAt) : Infinity));
    const frames = (await dissect(veth, keys)).filter(({ time }) => time >= from && time < to);
    const own = await dissect(join(keys, 'wire.pcapng'), keys);
    expect([...frames, ...own].filter(({ sound }) => !sound)).toEqual([]);
    expect(new Set(messagesOf(own))).toEqual(new Set(messagesOf(frames)));
    passed.push({ ...scenario, messages: messagesOf(frames) });
  }
  expect(passed.length).toBeGreaterThan(0);
  return passed;
}

const titles = (messages) => messages.map(({ title }) => title);
const inClear = (messages) => titles(messages.filter(({ spi }) => !spi));

function expectReauthentication({ messages }, after = []) {
  expect(titles(messages)).toEqual([...REGISTRATION, ...REAUTHENTICATION, ...after]);
  expect(inClear(messages)).toEqual(['REGISTER', '401']);
  const oldSpis = messages.slice(2, 12).map(({ spi }) => spi);
  for (const { spi } of messages.slice(12, 14)) expect(oldSpis).not.toContain(spi);
}

describe.concurrent('a run against the reference UE in another namespace', { timeout: 400_000 }, () => {
  it('passes 8.2 over ESP', async ({ onTestFinished }) => {
    for (const { messages } of await pass(onTestFinished, '8.2', { scale: 10 })) {
      expect(titles(messages)).toEqual([...REGISTRATION, ...Array(3).fill(['REGISTER', '200']).flat()]);
      expect(inClear(messages)).toEqual(['REGISTER', '401']);
    }
  });

  it('passes 11.2 in real time, with AES-GCM', async ({ onTestFinished }) => {
    const options = { family: 6, scale: 1, ss: { alg: 'null', ealg: 'aes-gcm' } };
    for (const scenario of await pass(onTestFinished, '11.2', options)) {
      expectReauthentication(scenario);
      expect(scenario.deviations).toEqual(['reference UE']);
      expect(scenario.duration).toBeGreaterThan(27);
    }
  });

  it.for([
    ['udp', 4, []],
    ['udp', 6, ['gruu']],
    ['tcp', 4, ['gruu']],
    ['tcp', 6, []],
  ])(
    'passes 11.2 over %s and IPv%d, with the capabilities %j',
    async ([transport, family, capabilities], { onTestFinished }) => {
      for (const scenario of await pass(onTestFinished, '11.2', { transport, family, capabilities })) {
        expectReauthentication(scenario);
        expect(scenario.messages.filter((message) => message.transport !== transport)).toEqual([]);
      }
    },
  );

  it('passes 11.2 over ESP through cucumber-js', async ({ onTestFinished }) => {
    const passed = await pass(onTestFinished, '11.2', {}, (bench) => bench.cucumber('--tags', '@case:11.2'));
    expect(passed).toHaveLength(1);
    expectReauthentication(passed[0]);
  });

  it('passes 11.1, over ESP and under GIBA', async ({ onTestFinished }) => {
    const passed = await pass(onTestFinished, '11.1', {});
    expect(passed.map(({ messages }) => inClear(messages))).toEqual([
      ['REGISTER', '401'],
      ['REGISTER', '200', 'SUBSCRIBE', '200', 'NOTIFY', '200', 'NOTIFY', '200'],
    ]);
    expect(titles(passed[0].messages)).toEqual([...REGISTRATION, 'NOTIFY', '200']);
  });

  it('passes H.11.2, without ESP', async ({ onTestFinished }) => {
    for (const { messages } of await pass(onTestFinished, 'H.11.2', {}))
      expect(inClear(messages)).toEqual([...REGISTRATION, ...REAUTHENTICATION]);
  });

  it('passes UE-RG-B-3-AKA over ESP', async ({ onTestFinished }) => {
    for (const scenario of await pass(onTestFinished, 'UE-RG-B-3-AKA', { family: 6 }))
      expectReauthentication(scenario, ['NOTIFY', '200']);
  });

  it.for(
    [
      ['notify-answer-in-clear', /^step 2: .*found plaintext.*in the clear/],
      ['answer-on-old-sas', /^step 5: .*found the old \(existing\) security associations/],
      ['wrong-ik', /^step 5: .*ESP with SPI \d+ and a bad ICV/],
    ].flatMap(([fault, cause]) => ['udp', 'tcp'].map((transport) => [fault, transport, cause])),
  )('fails 11.2 for %s over %s, and names the cause', async ([fault, transport, cause], { onTestFinished }) => {
    const bench = realBench(onTestFinished, { transport, ueOptions: ['--fault', fault] });
    const { status, output, scenarios } = await bench.start('11.2').ended;
    expect(status, output).toBe(1);
    expect(scenarios.filter(({ verdict }) => verdict !== 'NOT_APPLICABLE')).toMatchObject([
      { verdict: 'FAIL', reason: expect.stringMatching(cause) },
    ]);
  });

  it.for(['SIGINT', 'SIGKILL'])('leaves nothing behind after %s', async (signal, { onTestFinished }) => {
    const bench = realBench(onTestFinished, { transport: 'tcp', scale: 1 });
    const before = bench.state();
    const run = bench.start('11.2');
    await vi.waitFor(() => expect(run.output()).toContain('step 2:'), PATIENCE);
    for (const { devices } of bench.state()) expect(devices).toContain('imsesp0');
    run.child.kill(signal);
    const { status, output, scenarios } = await run.ended;
    if (signal === 'SIGKILL') return vi.waitFor(() => expect(bench.state()).toEqual(before), PATIENCE);
    expect(bench.state()).toEqual(before);
    expect(status, output).toBe(3);
    expect(scenarios[0]).toMatchObject({ verdict: 'INCONC', reason: expect.stringMatching(/interrupt/i) });
  });

  async function expectRefusal(bench, prefix, remedy) {
    const before = bench.state();
    const { status, output } = await bench.start('11.2', prefix).ended;
    expect(status, output).toBe(2);
    expect(output).toMatch(remedy);
    expect(output).not.toMatch(/^\s+at /m);
    expect(bench.state()).toEqual(before);
  }

  it.for(['net_raw', 'net_admin'])('exits 2 without %s, with the remedy', (capability, { onTestFinished }) =>
    expectRefusal(
      realBench(onTestFinished),
      ['setpriv', `--bounding-set=-${capability}`],
      new RegExp(`CAP_${capability.toUpperCase()}.*sudo.*ports-only`, 's'),
    ),
  );

  it.for([5060, 5062, 5070])('exits 2 if port %d is in use, with the remedy', async (port, { onTestFinished }) => {
    const bench = realBench(onTestFinished);
    const script = `net.createServer().listen(${port}, '${ADDRESSES[4].ss}', () => console.log('listening'))`;
    await once(bench.lab.ss.spawn(process.execPath, ['-e', script]).stdout, 'data');
    await expectRefusal(bench, [], new RegExp(`:${port} is in use.*Stop the program`, 's'));
  });
});
