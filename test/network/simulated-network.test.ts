import { describe, expect, it } from 'vitest';
import { encodeIp } from '../../support/packets/ip.js';
import { encodeSegment, MSS, TCP_FLAG } from '../../support/packets/segment.js';
import { SimulatedClock } from '../../support/network/simulated/clock.js';
import { SimulatedNetwork } from '../../support/network/simulated/network.js';
import { Inbox, mirror, requestPath, saSetOf, sipMessage } from './fixtures.js';
import { describeLink } from './link-contract.js';

function rig(ipsec, ss, ue, conditions?) {
  const clock = new SimulatedClock();
  const network = new SimulatedNetwork(clock, conditions);
  return { clock, network, ss: network.link(ss, { ipsec }), ue: network.link(ue, { ipsec }), base: 5100 };
}

describeLink('the simulated link, ESP over IPv4', async () => rig('esp', '198.51.100.1', '198.51.100.2'));
describeLink('the simulated link, ESP over IPv6', async () => rig('esp', '2001:db8::1', '2001:db8::2'));
describeLink('the simulated link under ports-only', async () => rig('ports-only', '198.51.100.1', '198.51.100.2'));

describe('the simulated network', () => {
  async function secured(conditions?) {
    const parts = rig('esp', '198.51.100.1', '198.51.100.2', conditions);
    const atSs = saSetOf(parts.ss.address, parts.ue.address);
    const atUe = mirror(atSs);
    await Promise.all([parts.ss.install(atSs), parts.ue.install(atUe)]);
    const send = (transport, bytes = sipMessage()) =>
      parts.clock.until(parts.ue.send(bytes, requestPath(atUe, transport)));
    const settle = () => parts.clock.until(new Promise((resolve) => parts.clock.after(1000, () => resolve(0))));
    return { ...parts, atSs, atUe, send, settle, inbox: new Inbox(parts.ss) };
  }

  it('loses, delays and repeats datagrams as told, and ESP refuses the repeat', async () => {
    const fates = [[], [30, 70]];
    const { send, settle, inbox } = await secured({ datagram: () => fates.shift() });
    await send('UDP', Buffer.from('lost'));
    await send('UDP', Buffer.from('twice'));
    await settle();
    expect(inbox.arrivals.map(({ time, bytes }) => [time, bytes.toString()])).toEqual([[30, 'twice']]);
    expect(inbox.discards).toMatchObject([{ time: 70, cause: 'replay' }]);
  });

  it('cuts a TCP write as told, and then by the MSS', async () => {
    const { send, settle, inbox } = await secured({ segments: () => [1, 7], datagram: () => [] });
    await send('TCP', Buffer.alloc(8 + MSS + 3));
    await settle();
    expect(inbox.arrivals.map(({ bytes }) => bytes.length)).toEqual([1, 7, MSS, 3]);
  });

  it('gives up a connection after 8 s', async () => {
    const { send, ss, clock } = await secured();
    await ss.close();
    await expect(send('TCP')).rejects.toThrow('got no answer');
    expect(clock.now()).toBe(8000);
  });

  it('joins two ends that connect at the same moment', async () => {
    const { clock, ss, ue, atSs, atUe, inbox, settle } = await secured();
    const atUeInbox = new Inbox(ue);
    const path = requestPath(atUe, 'TCP');
    const back = { ...path, saSet: atSs, local: path.remote, remote: path.local };
    await clock.until(Promise.all([ue.send(Buffer.from('up'), path), ss.send(Buffer.from('down'), back)]));
    await settle();
    expect([...inbox.arrivals, ...atUeInbox.arrivals].map(({ bytes }) => bytes.toString())).toEqual(['up', 'down']);
  });

  it('discards a clear segment inside a protected connection', async () => {
    const { send, settle, inbox, network, atUe } = await secured();
    await send('TCP');
    await settle();
    const { local: source, remote: destination } = requestPath(atUe, 'TCP');
    const tcp = { sequence: 1, acknowledgment: 1, flags: TCP_FLAG.ACK };
    const payload = Buffer.from('SIP/2.0 200 OK');
    network.inject(encodeIp(encodeSegment({ source, destination, payload, tcp })), destination.address);
    await settle();
    expect(inbox.arrivals).toHaveLength(1);
    expect(inbox.discards).toMatchObject([{ cause: 'unprotected', payload }]);
  });

  it('reports a message on a deleted set, but not a last acknowledgment', async () => {
    const { send, settle, inbox, ss, atSs } = await secured();
    await send('TCP');
    await settle();
    await ss.send(sipMessage(), inbox.arrivals[0].path);
    ss.remove(atSs);
    await settle();
    expect(inbox.discards).toEqual([]);
    await send('TCP');
    await settle();
    expect(inbox.discards).toMatchObject([{ cause: 'unknown-spi', payload: sipMessage() }]);
    await expect(ss.send(sipMessage(), inbox.arrivals[0].path)).rejects.toThrow('SA set 1 is deleted');
  });
});
