import { describe, expect, it } from 'vitest';
import { captureOf, inspectBytes, judgedIn, registration, WHOLE } from './conversation.js';
import { inIp, inUdp, TUNNELS } from './tunnels.js';

const STEPS = registration();

describe('a registration is judged as it is without', () => {
  const nested = (packet) => TUNNELS['ERSPAN II'](TUNNELS.VXLAN(packet));

  it.each([...Object.entries(TUNNELS), ['one tunnel in another', nested]])('%s', async (_, tunnel) => {
    const { ues, warnings } = await inspectBytes(captureOf(STEPS, tunnel));
    expect([ues.map(judgedIn), warnings]).toEqual([[WHOLE], []]);
    expect(ues).toEqual((await inspectBytes(captureOf(STEPS))).ues);
  });
});

it('a capture of a response alone does not claim to hold its request', async () => {
  expect((await inspectBytes(captureOf([STEPS.challenge]))).warnings.at(-1)).toContain('(response to REGISTER)');
});

it.each([
  [inUdp(1701, '0002 0001 0001 ff03 0021'), /SIP inside L2TP.*8 packets of L2TP/],
  [inUdp(14789, '08000000 00000500'), /SIP inside UDP on port 14789/],
  [() => inUdp(500, 'aa'.repeat(28))(Buffer.alloc(0)), /8 packets of IKE/],
  [() => inUdp(4500, 'aa'.repeat(64))(Buffer.alloc(0)), /8 packets of ESP in UDP/],
  [() => inIp(50, 'aa'.repeat(64))(Buffer.alloc(0)), /8 packets of ESP without its keys/],
  [() => inIp(6, 'c350 13c5 00000001 00000001 5018 2000 00000000 170303 0001 aa')(Buffer.alloc(0)), /8 packets of TLS/],
])('a capture with nothing to judge says what it holds (%#)', async (replace, holds) => {
  const { ues, warnings } = await inspectBytes(captureOf(STEPS, replace));
  expect([ues, warnings.join(' ')]).toEqual([[], expect.stringMatching(holds)]);
});
