import { expect, it } from 'vitest';
import { copyOfExample, loopbackOnly, runCase } from './command.js';

const faster = (bench) => bench.replace(/(scale:?) 1\b/g, '$1 5');
const run = (caseId, bench, edit = (text) => text, ...options) =>
  runCase(
    loopbackOnly(),
    caseId,
    copyOfExample(`sipp/${bench}.yaml`, (text) => edit(faster(text))),
    '--no-html',
    ...options,
  );
const flow = (messages) => messages.filter(({ role }) => role === 'procedure');
const titles = (messages) => flow(messages).map(({ title }) => title.split(' ')[0]);
const resultsOf = ({ checks }, id) => checks.filter((check) => check.id === id).map(({ result }) => result);

const CHALLENGED = ['REGISTER', '401', 'REGISTER', '200'];
const SUBSCRIBED_AND_NOTIFIED = ['SUBSCRIBE', '200', 'NOTIFY', '200', 'NOTIFY', '200'];

it.each(['UDP', 'TCP'])('SIPp passes H.11.2 over %s', async (transport) => {
  const { status, scenario, messages } = await run('H.11.2', `digest-${transport.toLowerCase()}`);
  expect([scenario.verdict, scenario.reason, status]).toEqual(['PASS', '', 0]);
  expect(titles(messages)).toEqual([...CHALLENGED, ...SUBSCRIBED_AND_NOTIFIED, ...CHALLENGED]);
  expect(new Set(messages.map((message) => message.transport))).toEqual(new Set([transport]));
  expect(resultsOf(scenario, 'A.1.1.authorization.response')).toEqual(['pass', 'pass', 'pass']);
  expect(resultsOf(scenario, 'timing.shortened.not-early')).toEqual(['pass']);
});

it('SIPp passes 11.1 under GIBA', async () => {
  const { status, scenario, messages } = await run('11.1', 'giba');
  expect([scenario.verdict, scenario.reason, status]).toEqual(['PASS', '', 0]);
  expect(titles(messages)).toEqual(['REGISTER', '200', ...SUBSCRIBED_AND_NOTIFIED]);
  expect(resultsOf(scenario, 'silence.rejected')).toEqual(['pass']);
});

it('SIPp accepts the challenge of the SS, the SS its AKA response, and 11.1 passes on the protected ports', async () => {
  const { status, scenario, messages } = await run('11.1', 'aka');
  expect([scenario.verdict, scenario.reason, status]).toEqual(['PASS', '', 0]);
  expect(scenario.deviations).toContain('ports-only');
  expect(titles(messages)).toEqual([...CHALLENGED, ...SUBSCRIBED_AND_NOTIFIED]);
  const [, , answer, ok] = flow(messages);
  expect(answer.text).toMatch(/response="[0-9a-f]{32}".*algorithm=AKAv1-MD5/);
  expect([answer.destination, ok.source]).toEqual(['127.0.0.1:5062', '127.0.0.1:5063']);
  expect(resultsOf(scenario, 'A.1.1.authorization.response')).toEqual(['pass', 'pass']);
});

it('SIPp passes 8.1 without a security agreement under ss.ipsec none, and fails it without that key', async () => {
  const { status, scenario, messages } = await run('8.1', 'aka-none', undefined, '--name', 'SHA-1');
  expect([scenario.verdict, scenario.reason, status]).toEqual(['PASS', '', 0]);
  expect(scenario.deviations).toContain('no security agreement (ss.ipsec none)');
  expect(titles(messages)).toEqual([...CHALLENGED, ...SUBSCRIBED_AND_NOTIFIED.slice(0, 4)]);
  expect(flow(messages)[2].text).toMatch(/response="[0-9a-f]{32}".*algorithm=AKAv1-MD5/);
  expect(resultsOf(scenario, 'A.1.1.authorization.response')).toEqual(['pass', 'pass']);

  const strict = await run(
    '8.1',
    'aka-none',
    (bench) => bench.replace('ipsec: none', 'ipsec: ports-only'),
    '--name',
    'SHA-1',
  );
  expect([strict.scenario.verdict, resultsOf(strict.scenario, 'A.1.1.security-client.offer')]).toEqual([
    'FAIL',
    ['fail'],
  ]);
});

it('the SS refuses SIPp if the bench file has another password', async () => {
  const edit = (bench) => bench.replace('password: example-password', 'password: another-password');
  const { status, scenario, messages } = await run('H.11.2', 'digest-udp', edit);
  expect([scenario.verdict, status]).toEqual(['INCONC', 3]);
  expect(scenario.reason).toContain('[A.1.1.authorization.response]');
  expect(titles(messages)).toEqual(['REGISTER', '401', 'REGISTER', '403']);
});

it('SIPp fails H.11.2 if it waits for 40 s', async () => {
  const { status, scenario } = await run('H.11.2', 'digest-udp', (bench) => bench.replace('scale 5', 'scale 3.75'));
  expect([scenario.verdict, status]).toEqual(['FAIL', 1]);
  expect(scenario.reason).toMatch(/^step 3: .* found a REGISTER after (39|4\d)[.\d]* s \[timing.shortened.not-late\]$/);
});
