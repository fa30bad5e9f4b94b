import { once } from 'node:events';
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { RealClock } from '../../support/network/host/clock.js';
import { mirror, requestPath, saSetOf, sipMessage } from '../network/fixtures.js';
import { describeLink } from '../network/link-contract.js';
import { PATIENCE } from '../support/patience.js';
import { ADDRESSES, createNamespaces } from './namespaces.js';
import { RemoteLink } from './remote-link.js';

let lab;
beforeAll(() => {
  lab = createNamespaces();
});
afterAll(() => lab.close());

async function rig(ueSide, addresses, ipsec = 'esp') {
  const links = [new RemoteLink(lab.ss, addresses.ss, ipsec), new RemoteLink(lab[ueSide], addresses.ue, ipsec)];
  const [ss, ue] = await Promise.all(links.map((link) => link.open()));
  return { clock: new RealClock(), ss, ue, base: 5100 };
}

describeLink('the host link, ESP over IPv4', () => rig('ue', ADDRESSES[4]));
describeLink('the host link, ESP over IPv6', () => rig('ue', ADDRESSES[6]));
describeLink('the host link, ESP between two processes on one address', () =>
  rig('ss', { ss: '127.0.0.1', ue: '127.0.0.1' }),
);
describeLink('the host link, ports-only over IPv6', () => rig('ue', ADDRESSES[6], 'ports-only'));

describe('the host link and its machine', () => {
  const NOBODY = 65534;
  const state = () => [lab.ss.devices(), lab.ss.ip('rule'), lab.ss.ip('-4', 'route', 'show', 'table', 'all')];

  it.each(['close', 'SIGKILL'])('leaves no device, rule or route after %s', async (end) => {
    const before = state();
    const { ss, ue } = await rig('ue', ADDRESSES[4]);
    const saSet = saSetOf(ss.address, ue.address);
    await Promise.all([ss.install(saSet), ue.install(mirror(saSet))]);
    await ss.send(sipMessage(), requestPath(saSet, 'TCP'));
    expect(lab.ss.devices()).toContain('imsesp0');
    if (end === 'close') await ss.call('close');
    else await Promise.all([once(ss.child, 'exit'), ss.child.kill('SIGKILL')]);
    await vi.waitFor(() => expect(state()).toEqual(before), PATIENCE);
    await ue.close();

    const next = await rig('ue', ADDRESSES[4]);
    await Promise.all([next.ss.install(saSet), next.ue.install(mirror(saSet))]);
    expect((await next.ss.send(sipMessage(), requestPath(saSet, 'TCP'))).spi).toBe(saSet.remote.spiS);
    await lab.ss.killChildren();
    await next.ue.close();
  });

  it('binds only its own address, and that of its TUN device', async () => {
    const link = await new RemoteLink(lab.ss, ADDRESSES[4].ss).open();
    await link.listen(5060);
    await link.install(saSetOf(link.address, ADDRESSES[4].ue));
    const { stdout } = await lab.ss.run('ss', ['--no-header', '--numeric', '--listening', '--tcp', '--udp', '--raw']);
    await link.close();
    const [tun] = /198\.19\.0\.\d+/.exec(stdout);
    const bound = stdout
      .trim()
      .split('\n')
      .map((line) => line.split(/\s+/)[4].replace(/:\d+$/, ''));
    expect(new Set(bound)).toEqual(new Set([link.address, tun]));
  });

  it.each([
    ['CAP_NET_RAW', [], NOBODY],
    ['CAP_NET_ADMIN', ['setpriv', '--bounding-set=-net_admin'], undefined],
  ])('names the missing %s, and holds nothing open', async (capability, prefix, user) => {
    const link = new RemoteLink(lab.ss, ADDRESSES[4].ss, 'esp', prefix);
    const message = expect.stringMatching(new RegExp(`${capability}.*sudo.*ports-only`));
    await expect(link.open(user)).rejects.toMatchObject({ name: 'UsageError', message });
    await link.close();
  });

  it('needs no privileges under ports-only, but for a low port', async () => {
    const link = await new RemoteLink(lab.ss, ADDRESSES[4].ss, 'ports-only').open(NOBODY);
    await link.install(saSetOf(link.address, ADDRESSES[4].ue));
    await expect(link.listen(506)).rejects.toThrow('choose a port above 1023');
    await link.close();
  });

  it('gives up a protected connection that nobody answers, naming the real peer', async () => {
    const link = await new RemoteLink(lab.ss, ADDRESSES[6].ss).open();
    const saSet = saSetOf(link.address, ADDRESSES[6].ue);
    await link.install(saSet);
    await expect(link.send(sipMessage(), requestPath(saSet, 'TCP'))).rejects.toThrow(
      '[2001:db8::2]:5120 got no answer',
    );
    await link.close();
  });
});
