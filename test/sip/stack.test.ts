import { describe, expect, it } from 'vitest';
import { SimulatedClock } from '../../support/network/simulated/clock.js';
import { LATENCY, SimulatedNetwork } from '../../support/network/simulated/network.js';
import { responseTo, serialise } from '../../support/sip/draft.js';
import { SipStack } from '../../support/sip/stack.js';
import { FIXED_TIMERS, RADIO_TIMERS } from '../../support/sip/timers.js';
import { responsePath } from '../../support/sip/traffic.js';
import { Inbox, saSetOf } from '../network/fixtures.js';
import { register, registerText } from './messages.js';

const [SS, UE] = ['198.51.100.1', '198.51.100.2'];
const identity = ({ branch = 'z9hG4bK1', cseq = 1 } = {}) => [
  `Via: SIP/2.0/UDP ue.example;branch=${branch}`,
  'Call-ID: a',
  `CSeq: ${cseq} REGISTER`,
  'Content-Length: 0',
];
const request = (values?) => Buffer.from(registerText(...identity(values)));
const response = (status, values?) => Buffer.from([`SIP/2.0 ${status} R`, ...identity(values), '', ''].join('\r\n'));
const pathFrom = (from, to, transport = 'UDP', port = 5060) => ({
  transport,
  local: { address: from, port: transport === 'UDP' ? 5060 : 0 },
  remote: { address: to, port },
});

/** A stack at the SS, and a bare link as its peer. */
async function rig(timers = FIXED_TIMERS) {
  const clock = new SimulatedClock();
  const network = new SimulatedNetwork(clock);
  const [link, peer] = [SS, UE].map((address) => network.link(address, { ipsec: 'esp' }));
  const heard = { requests: [], repeats: [], refusals: [] };
  const stack = new SipStack(link, clock, timers, {
    request(traffic) {
      heard.requests.push(traffic);
      stack.serve(traffic);
    },
    observed: ({ direction }, retransmission) => retransmission && heard.repeats.push(direction),
    refused: (_, { refused }) => heard.refusals.push(refused),
  });
  const { arrivals } = new Inbox(peer);
  await Promise.all([link.listen(5060), peer.listen(5060)]);
  const wait = (delay) => clock.until(new Promise((resolve) => clock.after(delay, resolve)));
  return {
    ...heard,
    ...{ clock, stack, arrivals, wait },
    sendingTimes: () => arrivals.map(({ time }) => time - LATENCY),
    start: (...paths) => clock.until(stack.request(paths.map((path) => ({ bytes: request(), path })))),
    async receive(bytes, transport = 'UDP') {
      await clock.until(peer.send(Buffer.from(bytes), pathFrom(UE, SS, transport)));
      await wait(4 * LATENCY);
    },
  };
}

describe('a client transaction', () => {
  it.each([
    [FIXED_TIMERS, [0, 0.5, 1.5, 3.5, 7.5, 11.5, 15.5, 19.5, 23.5, 27.5, 31.5], 32],
    [RADIO_TIMERS, [0, 2, 6, 14, 30, 46, 62, 78, 94, 110, 126], 128],
  ])('retransmits over UDP until Timer F, with %j', async (timers, seconds, timeout) => {
    const { clock, start, wait, sendingTimes } = await rig(timers);
    expect(await clock.until((await start(pathFrom(SS, UE))).outcome)).toBeUndefined();
    expect(clock.now()).toBe(timeout * 1000);
    await wait(60_000);
    expect(sendingTimes()).toEqual(seconds.map((time) => time * 1000));
  });

  it('sends once over TCP', async () => {
    const { clock, start, arrivals } = await rig();
    const transaction = await start(pathFrom(SS, UE, 'TCP'));
    expect(await clock.until(transaction.outcome)).toBeUndefined();
    expect(clock.now() - transaction.request.time).toBe(32_000);
    expect(arrivals).toHaveLength(1);
  });

  it('sends once more, and only once, if the peer ends the connection before it has answered', async () => {
    const { start, wait, arrivals, repeats } = await rig();
    await start(pathFrom(SS, UE, 'TCP'), pathFrom(SS, UE));
    for (const index of [0, 1]) {
      await wait(100);
      arrivals[index].connection.abort();
    }
    await wait(60_000);
    expect(arrivals).toMatchObject([0, 1].map(() => ({ bytes: request(), path: { transport: 'TCP' } })));
    expect(repeats).toEqual(['out']);
  });

  it('does not send again if the peer ends the connection after it has answered', async () => {
    const { start, receive, wait, arrivals } = await rig();
    await start(pathFrom(SS, UE, 'TCP'));
    await receive(response(200));
    arrivals[0].connection.abort();
    await wait(60_000);
    expect(arrivals).toHaveLength(1);
  });

  it('slows to T2 after a provisional response, ends with the final one, and absorbs its copy', async () => {
    const { start, receive, wait, sendingTimes, repeats } = await rig();
    const transaction = await start(pathFrom(SS, UE));
    await receive(response(100));
    await wait(9000);
    await receive(response(200));
    await receive(response(500));
    await wait(60_000);
    expect(sendingTimes()).toEqual([0, 500, 4500, 8500]);
    expect((await transaction.outcome).message.status).toBe(200);
    expect(repeats).toEqual(['out', 'out', 'out', 'in']);
  });

  it("ignores another request's response, but takes its own with a wrong branch", async () => {
    const { start, receive } = await rig();
    const transaction = await start(pathFrom(SS, UE));
    await receive(response(481, { branch: 'other', cseq: 2 }));
    await receive(response(200, { branch: 'other' }));
    expect((await transaction.outcome).message.status).toBe(200);
  });

  it('falls back to UDP if TCP is refused, and names the cause if nothing is left', async () => {
    const { start } = await rig();
    const refused = pathFrom(SS, UE, 'TCP', 5999);
    expect((await start(refused, pathFrom(SS, UE))).request.path.transport).toBe('UDP');
    await expect(start(refused)).rejects.toThrow('198.51.100.2:5999 was refused');
  });

  it('ends when its stack closes', async () => {
    const { stack, start, wait, arrivals } = await rig();
    const transaction = await start(pathFrom(SS, UE));
    stack.close();
    expect(await transaction.outcome).toBeUndefined();
    await wait(60_000);
    expect(arrivals).toHaveLength(1);
  });
});

describe('a server transaction', () => {
  it('absorbs copies, and repeats its response until Timer J', async () => {
    const { stack, receive, wait, requests, arrivals } = await rig();
    await receive(request());
    await receive(request());
    expect([requests.length, arrivals.length]).toEqual([1, 0]);
    const [first] = requests;
    const bytes = serialise(responseTo(first.message, first.path.remote, true, { status: 200 }));
    await stack.respond(first, bytes, responsePath(first));
    await wait(31_900);
    await receive(request());
    expect(arrivals.map((arrival) => arrival.bytes)).toEqual([bytes, bytes]);
    await wait(100);
    await receive(request());
    expect([requests.length, arrivals.length]).toEqual([2, 2]);
  });

  it.each([{ cseq: 2 }, { branch: 'z9hG4bK2' }])('does not absorb a request with another %j', async (values) => {
    const { receive, requests } = await rig();
    await receive(request());
    await receive(request(values));
    expect(requests).toHaveLength(2);
  });
});

describe('the transport layer', () => {
  it('answers a keep-alive over TCP only', async () => {
    const { receive, refusals, arrivals } = await rig();
    for (const transport of ['UDP', 'TCP']) await receive('\r\n\r\n', transport);
    expect(refusals).toEqual(['keep-alive', 'keep-alive']);
    expect(arrivals).toMatchObject([{ path: { transport: 'TCP' }, bytes: Buffer.from('\r\n') }]);
  });

  it('shows a message that has stalled, until it is complete', async () => {
    const { stack, receive, requests } = await rig();
    await receive(request().subarray(0, 40), 'TCP');
    expect(stack.unfinished()).toMatchObject([{ bytes: request().subarray(0, 40) }]);
    await receive(request().subarray(40), 'TCP');
    expect([stack.unfinished(), requests.length]).toEqual([[], 1]);
  });

  it('resets a connection after an oversize message, and serves the next', async () => {
    const { receive, refusals, requests } = await rig();
    await receive(request(), 'TCP');
    await receive(registerText('l: 99999999'), 'TCP');
    await receive(request({ cseq: 2 }), 'TCP');
    expect(refusals).toEqual(['oversize']);
    expect(requests[1].path.remote.port).not.toBe(requests[0].path.remote.port);
  });

  const saSet = saSetOf(SS, UE);
  it.each([
    ['UDP', ':5070', undefined, 5100, 5070],
    ['UDP', '', undefined, 5100, 5060],
    ['UDP', ':5070;rport', undefined, 5100, 5121],
    ['TCP', ':5070', undefined, 5100, 5121],
    ['UDP', ':5070;rport', saSet, saSet.local.portC, saSet.remote.portS],
    ['TCP', ':5070', saSet, 5100, 5121],
  ])('routes the response to a request over %s with Via host%s (%#)', (transport, rest, set, from, to) => {
    const path = { transport, local: { address: SS, port: 5100 }, remote: { address: UE, port: 5121 }, saSet: set };
    expect(responsePath({ message: register(`Via: SIP/2.0/${transport} host${rest}`), path })).toEqual({
      ...path,
      local: { address: SS, port: from },
      remote: { address: UE, port: to },
    });
  });
});
