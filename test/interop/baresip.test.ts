import { once } from 'node:events';
import { expect, it } from 'vitest';
import { copyOfExample, loopbackOnly, runCase, runOnBench } from './command.js';

/** Listens where the example's configuration puts the DNS server. */
const DNS_TRAP = `require('dgram').createSocket('udp4')
  .on('message', () => console.log('query')).bind(9, '127.0.0.1', () => console.log('ready'))`;

/** Also holds that baresip asks no DNS server, and tries no address but loopback, to which there is no route. */
async function run(caseId, edit, ...options) {
  const namespace = loopbackOnly();
  const trap = namespace.spawn(process.execPath, ['-e', DNS_TRAP]);
  let heard = '';
  trap.stdout.on('data', (chunk) => (heard += chunk));
  await once(trap.stdout, 'data');
  const result = await runCase(namespace, caseId, copyOfExample('baresip/bench.yaml', edit), ...options);
  expect(heard).toBe('ready\n');
  const { stdout } = await namespace.run('nstat', ['-asz', 'IpOutNoRoutes', 'Ip6OutNoRoutes']);
  expect([...stdout.matchAll(/OutNoRoutes +(\d+)/g)].map(([, count]) => count)).toEqual(['0', '0']);
  return result;
}

it('baresip registers with SIP Digest, and gets INCONC in H.11.2 because it never subscribes', async () => {
  const slower = (bench) => bench.replace('x100', 'x10').replace('scale: 100', 'scale: 10');
  const { status, scenario, messages } = await run('H.11.2', slower, '--no-html');
  expect([scenario.verdict, status]).toEqual(['INCONC', 3]);
  expect(scenario.ue.userAgent).toMatch(/^baresip /);
  const flow = messages.filter(({ role }) => role === 'procedure').map(({ title }) => title);
  expect(flow).toEqual(['REGISTER', '401 Unauthorized', 'REGISTER', '200 OK']);
  expect(scenario.checks).toContainEqual(
    expect.objectContaining({ id: 'A.1.1.authorization.response', result: 'pass' }),
  );
  expect(scenario.reason).toMatch(/^preamble step C.2b\/6: expected a SUBSCRIBE/);
  expect(scenario.reason).toContain('Route: expected no Route header; found <sip:127.0.0.1:5060;lr>');
  expect(scenario.reason).toContain('Supported: expected a list with path; found none');
});

it('baresip fails OWN-9, as it refreshes after 90 % of the time granted', async () => {
  const { status, stdout, scenario, read } = await run('OWN-9', undefined);
  expect([scenario.verdict, status], scenario.reason).toEqual(['FAIL', 1]);
  expect(scenario.deviations).toEqual(['scaled time (×100)']);
  const late = scenario.checks.filter(({ id }) => id === 'timing.refresh.not-late');
  expect(late.map(({ result, timing }) => [result, timing.due])).toEqual([
    ['fail', 60],
    ['fail', 600],
    ['fail', 1200],
  ]);
  const reports = [stdout, ...['junit.xml', 'traceability.csv', 'traceability.html'].map(read)];
  for (const [index, seconds] of [108, 1080, 1620].entries()) {
    const { measured } = late[index].timing;
    // 10 s are 100 ms of real time.
    expect(Math.abs(measured - seconds)).toBeLessThan(10);
    for (const report of reports) expect(report).toContain(`a REGISTER after ${measured} s`);
  }
});

it('with waivers, baresip gets PASS or FAIL in every SIP Digest scenario that needs no NOTIFY', async () => {
  const { ran, read } = await runOnBench(loopbackOnly(), copyOfExample('baresip/waived.yaml'), '--quick', '--no-html');
  const hindered = ran.filter(({ reason }) => reason.startsWith('It needs a subscription'));
  const judged = ran.filter((scenario) => !hindered.includes(scenario));
  expect(judged.filter(({ verdict }) => verdict === 'INCONC').map(({ id, reason }) => `${id}: ${reason}`)).toEqual([]);
  // Each of the others has a NOTIFY as its stimulus, or tells by a SUBSCRIBE whether the UE counts itself registered.
  const casesOf = (scenarios) => [...new Set(scenarios.map((scenario) => scenario.case))].join(' ');
  expect(casesOf(judged)).toBe('OWN-8 OWN-9 OWN-16 OWN-26 OWN-27 OWN-28');
  expect(casesOf(hindered)).toBe('H.11.2 OWN-11 OWN-15 OWN-18 OWN-19 OWN-23 OWN-25 OWN-29');
  for (const { id, verdict } of hindered) {
    const { messages } = JSON.parse(read(`scenarios/${id}.json`));
    expect([verdict, messages], id).toEqual(['INCONC', []]);
  }
});
