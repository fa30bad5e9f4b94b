// The path between the SS and the UE, with Linux as router, NAT and firewall.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { PATIENCE } from '../support/patience.js';
import { realBench } from './real-bench.js';
import { dissect } from './wire.js';

const MASQUERADE = ['nat', 'postrouting', 'oifname "to-ss" masquerade'];

async function ended(run, expectedStatus) {
  const { status, output, scenarios } = await run.ended;
  expect(status, output).toBe(expectedStatus);
  return scenarios.filter(({ verdict }) => verdict !== 'NOT_APPLICABLE');
}

async function expectInconclusive(run, cause) {
  for (const { verdict, reason } of await ended(run, 3)) {
    expect([verdict, reason]).toEqual(['INCONC', expect.stringMatching(cause)]);
    expect(reason).not.toContain('check K');
  }
}

describe.concurrent('a run across a router', { timeout: 400_000 }, () => {
  it.for([
    [6, 1280, 'udp'],
    [6, 1280, 'tcp'],
    [4, 576, 'udp'],
    [4, 576, 'tcp'],
  ])('passes 11.2 with GRUU over IPv%d at MTU %d, over %s', async ([family, mtu, transport], { onTestFinished }) => {
    const bench = realBench(onTestFinished, { family, transport, router: { mtu }, capabilities: ['gruu'] });
    const [scenario] = await ended(bench.start('11.2'), 0);
    const { messages } = JSON.parse(readFileSync(join(bench.out, 'scenarios', `${scenario.id}.json`), 'utf8'));
    const notifies = messages.filter(({ title }) => title === 'NOTIFY');
    expect(new Set(notifies.map((notify) => notify.transport))).toEqual(new Set([transport.toUpperCase()]));
    expect(Math.max(...notifies.map(({ text }) => text.length))).toBeGreaterThan(mtu);

    const keys = join(bench.out, 'captures', scenario.id);
    const frames = await dissect(join(keys, 'wire.pcapng'), keys);
    for (const { frame, title, text } of messages.filter(({ role }) => role === 'procedure')) {
      const { titles = [], cseqs = [] } = frames.find(({ number }) => number === frame) ?? {};
      expect(titles, `frame ${frame}`).toContain(title.split(' ')[0]);
      expect(cseqs, `frame ${frame}`).toContain(/^CSeq: (.*)/m.exec(text)[1]);
    }
  });

  it('names the fragments that the path drops', async ({ onTestFinished }) => {
    const options = { family: 6, transport: 'udp', scale: 20, router: { mtu: 1280 }, capabilities: ['gruu'] };
    const bench = realBench(onTestFinished, options);
    bench.lab.router.firewall('filter', 'forward', 'iifname "to-ss" exthdr frag exists drop');
    await expectInconclusive(bench.start('8.1'), /NOTIFY of \d+ bytes went to .* needs fragments/);
  });

  it.for([
    [4, 'udp'],
    [4, 'tcp'],
    [6, 'udp'],
  ])('names a NAT for IPv%d, over %s', async ([family, transport], { onTestFinished }) => {
    const bench = realBench(onTestFinished, { family, transport, scale: 20, router: {} });
    bench.lab.router.firewall(...MASQUERADE);
    await expectInconclusive(bench.start('8.1'), /a good ICV, but a wrong (UDP|TCP) checksum.* through a NAT/);
  });

  it('passes H.11.2 through a NAT', async ({ onTestFinished }) => {
    const bench = realBench(onTestFinished, { router: {} });
    bench.lab.router.firewall(...MASQUERADE);
    expect(await ended(bench.start('H.11.2'), 0)).toMatchObject([{ ue: { address: '198.51.100.254' } }]);
  });

  it('names a router that rejects ESP for the UE', async ({ onTestFinished }) => {
    const bench = realBench(onTestFinished, { transport: 'udp', scale: 20, router: {} });
    bench.lab.router.firewall(
      'filter',
      'forward',
      'iifname "to-ss" meta l4proto esp reject with icmpx admin-prohibited',
    );
    await expectInconclusive(bench.start('8.1'), /ICMP reports that ESP to 203.0.113.2 .*check the way back/);
  });
});

describe.concurrent("a firewall on the SS's machine", { timeout: 400_000 }, () => {
  const TUN = /firewall on the SS's machine blocks TCP on the device imsesp0/;
  const REFUSED = /refused to send to 198.51.100.2 \(EPERM\): check its firewall/;

  it.for([
    ['11.2', 'tcp', 'input', 'iifname "imsesp*" drop', TUN],
    ['8.1', 'tcp', 'input', 'iifname "imsesp*" meta l4proto tcp reject with tcp reset', TUN],
    ['8.1', 'tcp', 'output', 'oifname "imsesp*" drop', TUN],
    ['8.1', 'tcp', 'output', 'meta l4proto esp drop', REFUSED],
    ['8.1', 'udp', 'output', 'meta l4proto esp drop', REFUSED],
    ['8.1', 'udp', 'output', 'udp sport 5060 drop', REFUSED],
  ])('is named in %s over %s, for %s %s', async ([testCase, transport, hook, rule, cause], { onTestFinished }) => {
    const bench = realBench(onTestFinished, { transport, scale: 20 });
    bench.lab.ss.firewall('filter', hook, rule);
    await expectInconclusive(bench.start(testCase), cause);
  });

  it('is named if it closes on a connection that stands', async ({ onTestFinished }) => {
    const bench = realBench(onTestFinished, { transport: 'tcp', scale: 3 });
    const run = bench.start('11.2');
    await vi.waitFor(() => expect(run.output()).toContain('step 2:'), PATIENCE);
    bench.lab.ss.firewall('filter', 'input', 'iifname "imsesp*" drop');
    await expectInconclusive(run, TUN);
  });
});
