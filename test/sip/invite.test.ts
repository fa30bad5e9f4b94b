import { describe, expect, it } from 'vitest';
import { SimulatedClock } from '../../support/network/simulated/clock.js';
import { LATENCY, SimulatedNetwork } from '../../support/network/simulated/network.js';
import { cancelOf } from '../../support/sip/invite.js';
import { SipStack } from '../../support/sip/stack.js';
import { FIXED_TIMERS } from '../../support/sip/timers.js';
import { Inbox } from '../network/fixtures.js';

const [NEAR, FAR] = ['198.51.100.1', '198.51.100.2'];
const text = (startLine, method, { branch = 'z9hG4bK1', toTag = '' } = {}) =>
  [
    startLine,
    `Via: SIP/2.0/UDP a.example;branch=${branch}`,
    'From: <sip:a@example>;tag=1',
    `To: <sip:b@example>${toTag}`,
    'Call-ID: call',
    `CSeq: 7 ${method}`,
    'Content-Length: 0\r\n\r\n',
  ].join('\r\n');
const request = (method, values?) => Buffer.from(text(`${method} sip:b@example SIP/2.0`, method, values));
const response = (status, method = 'INVITE') => Buffer.from(text(`SIP/2.0 ${status} R`, method, { toTag: ';tag=2' }));

/** A stack, and a bare link as its peer. */
async function peers(transport = 'UDP') {
  const clock = new SimulatedClock();
  const network = new SimulatedNetwork(clock);
  const [link, peer] = [NEAR, FAR].map((address) => network.link(address, { ipsec: 'esp' }));
  const requests = [];
  const stack = new SipStack(link, clock, FIXED_TIMERS, {
    request: (traffic) => stack.serve(requests[requests.push(traffic) - 1]),
  });
  const { arrivals } = new Inbox(peer);
  for (const each of [link, peer]) await each.listen(5060);
  const path = (from, to) => ({
    transport,
    local: { address: from, port: transport === 'UDP' ? 5060 : 0 },
    remote: { address: to, port: 5060 },
  });
  const wait = (delay) => clock.until(new Promise((resolve) => clock.after(delay, resolve)));
  return {
    ...{ clock, stack, requests, wait },
    out: path(NEAR, FAR),
    sent: () => arrivals.map(({ bytes }) => /^(?:SIP\/2.0 )?(\w+)/.exec(bytes.toString())[1]),
    last: () => arrivals.at(-1).bytes.toString(),
    seconds: () => arrivals.map(({ time }) => (time - arrivals[0].time) / 1000),
    respond: (status) => clock.until(stack.respond(requests[0], response(status), requests[0].path)),
    receive: (bytes) => clock.until(peer.send(bytes, path(FAR, NEAR))).then(() => wait(4 * LATENCY)),
  };
}

describe('an INVITE client transaction', () => {
  async function inviting(transport?) {
    const rig = await peers(transport);
    return { ...rig, invite: await rig.clock.until(rig.stack.request([{ bytes: request('INVITE'), path: rig.out }])) };
  }

  it.each([
    ['UDP', [0, 0.5, 1.5, 3.5, 7.5, 15.5, 31.5]],
    ['TCP', [0]],
  ])('runs Timers A and B over %s', async (transport, times) => {
    const { clock, invite, seconds } = await inviting(transport);
    expect(await clock.until(invite.outcome)).toBeUndefined();
    expect([seconds(), clock.now() - invite.request.time]).toEqual([times, 32_000]);
  });

  it('rings for any time, and repeats the ACK of its user for each copy of the 2xx', async () => {
    const { clock, stack, out, invite, receive, wait, sent } = await inviting();
    await receive(response(180));
    await wait(600_000);
    await receive(response(200));
    expect([(await invite.firstResponse).message.status, invite.response.message.status]).toEqual([180, 200]);
    await clock.until(stack.acknowledge(invite, { bytes: request('ACK', { branch: 'z9hG4bK2' }), path: out }));
    await receive(response(200));
    expect(sent()).toEqual(['INVITE', 'ACK', 'ACK']);
  });

  it('tells the response to its CANCEL from its own, and acknowledges each copy of a refusal', async () => {
    const { clock, stack, out, invite, receive, sent, last } = await inviting();
    await receive(response(180));
    const cancel = await clock.until(stack.request([{ bytes: cancelOf(invite.request.message), path: out }]));
    for (const bytes of [response(487), response(200, 'CANCEL'), response(487)]) await receive(bytes);
    expect([invite, cancel].map((each) => each.response.message.status)).toEqual([487, 200]);
    expect(sent()).toEqual(['INVITE', 'CANCEL', 'ACK', 'ACK']);
    expect(last()).toMatch(/branch=z9hG4bK1\r\n[^]*To: <sip:b@example>;tag=2\r\n[^]*CSeq: 7 ACK/);
  });
});

describe('an INVITE server transaction', () => {
  const DOUBLING = [0, 0.5, 1.5, 3.5, 7.5, 11.5, 15.5, 19.5, 23.5, 27.5, 31.5];

  it.each([
    [200, 'UDP', DOUBLING],
    [200, 'TCP', DOUBLING],
    [486, 'UDP', DOUBLING],
    [486, 'TCP', [0]],
  ])('repeats %i over %s as RFC 3261 says, while no ACK comes', async (status, transport, times) => {
    const { receive, respond, wait, seconds } = await peers(transport);
    await receive(request('INVITE'));
    await respond(status);
    await wait(60_000);
    expect(seconds()).toEqual(times);
  });

  it('answers a copy with its provisional response, however long the call rings', async () => {
    const { receive, respond, wait, sent, requests } = await peers();
    await receive(request('INVITE'));
    await respond(180);
    await wait(600_000);
    await receive(request('INVITE'));
    expect([sent(), requests.length]).toEqual([['180', '180'], 1]);
  });

  it.each([
    [200, 'z9hG4bK2', ['INVITE', 'ACK']],
    [486, 'z9hG4bK1', ['INVITE']],
  ])('stops at the ACK for %i, and passes on only that for a 2xx, once', async (status, branch, passed) => {
    const { receive, respond, wait, sent, requests } = await peers();
    await receive(request('INVITE'));
    await respond(status);
    for (let copy = 0; copy < 2; copy++) await receive(request('ACK', { branch, toTag: ';tag=2' }));
    await wait(60_000);
    expect([sent(), requests.map(({ message }) => message.method)]).toEqual([[String(status)], passed]);
  });
});
