// A capture that shows a flaw of its own holds nothing against the UE that the flaw may explain.
import { describe, expect, it } from 'vitest';
import { again, edited, inspectSteps, registration, responseTo } from './conversation.js';

const flow = registration();
const REFRESH = 'timing.refresh.not-late';
const rowsOf = async (steps, id) =>
  (await inspectSteps(steps)).rows.filter((row) => row.id === id).map(({ result, actual }) => `${result}: ${actual}`);
const open = (reason) => [expect.stringMatching(new RegExp(`^not-judged: .*${reason}`))];
const FAILED = [expect.stringMatching(/^fail: /)];

/** Granted at 3 s, and so due at 53 s. */
const granted = Object.values({ ...flow, registered: edited(flow.registered, 'Expires: 3600', 'Expires: 100') });
const refreshAt = (at, more) => ({ ...flow.answer, text: again(flow.answer.text), at, ...more });
const noiseAt = (at) => ({ hosts: ['192.0.2.8', '192.0.2.9'], ports: [53, 53], text: 'noise', at });
const noise = (from, to) => Array.from({ length: to - from }, (_, second) => noiseAt(from + second));

describe('a clock that jumps', () => {
  it('makes no refresh late, and gives a warning', async () => {
    const steps = [...granted, refreshAt(1e8)];
    expect(await rowsOf(steps, REFRESH)).toEqual(open('clock jumps'));
    expect((await inspectSteps(steps)).warnings).toEqual([expect.stringContaining('jumps at frame 9')]);
  });

  it('makes no late refresh timely', async () => {
    expect(await rowsOf([...granted, noiseAt(40), noiseAt(20), refreshAt(53)], REFRESH)).toEqual(open('clock jumps'));
  });

  it('does not prolong the capture by one stray timestamp', async () => {
    const steps = [noiseAt(0), noiseAt(5000), ...granted];
    expect(await rowsOf(steps, REFRESH)).toEqual(open('ends before the deadline'));
  });

  it('breaks no Retry-After', async () => {
    const refusal = { ...flow.challenge, text: responseTo(flow.initial.text, '503 Busy', 'Retry-After: 30') };
    const retry = { ...flow.initial, text: again(flow.initial.text), at: -3560 };
    expect(await rowsOf([flow.initial, refusal, retry], 'silence.register-retry-after')).toEqual(open('clock jumps'));
  });

  it('excuses nothing that lies wholly before or behind it', async () => {
    expect(await rowsOf([noiseAt(-1e8), ...granted, refreshAt(70), noiseAt(0)], REFRESH)).toEqual(FAILED);
    expect(await rowsOf([...granted, ...noise(8, 70), noiseAt(1e8)], REFRESH)).toEqual(FAILED);
  });
});

describe('a pause in steady traffic', () => {
  it('may hide a refresh', async () => {
    expect(await rowsOf([...granted, ...noise(8, 40), ...noise(70, 90)], REFRESH)).toEqual(open('paused'));
  });

  it('excuses nothing if it begins after the deadline', async () => {
    expect(await rowsOf([...granted, ...noise(8, 65), ...noise(100, 120)], REFRESH)).toEqual(FAILED);
  });
});

describe('a lost packet', () => {
  const { subscribe, subscribed, notify, notified, ...registered } = flow;
  const before = Object.values(registered);

  it("shows in the UE's ESP sequence numbers", async () => {
    expect(await rowsOf([...granted, refreshAt(70, { sequence: 5 })], REFRESH)).toEqual(open('sequence numbers'));
  });

  it('shows in a response or a NOTIFY without its SUBSCRIBE', async () => {
    const rowsAfter = (...steps) => rowsOf([...before, ...steps, noiseAt(200)], 'arrival.subscribe');
    expect(await rowsAfter()).toEqual(FAILED);
    expect(await rowsAfter(subscribed)).toEqual(open('gap'));
    expect(await rowsAfter(notify, notified)).toEqual(open('SUBSCRIBE that the file lacks'));
  });

  it('shows in the acknowledgment of a TCP segment', async () => {
    const { notify, notified, ...subscribed } = registration({ transport: 'TCP' });
    const opened = [...Object.values(subscribed), { ...notified, text: '', flags: 0x12 }, notify];
    const rowsAfter = (acknowledgment) =>
      rowsOf([...opened, { ...notify, text: '', acknowledgment }, noiseAt(200)], 'arrival.response');
    expect(await rowsAfter(1)).toEqual(FAILED);
    expect(await rowsAfter(1 + notified.text.length)).toEqual(open('gap'));
  });

  it('shows in a subscription that is granted although the challenge has no answer', async () => {
    const steps = [flow.initial, flow.challenge, subscribe, subscribed, refreshAt(1800)];
    expect(await rowsOf(steps, 'arrival.answer')).toEqual(open('gap'));
  });

  it('shows in an accepted answer to a challenge that the file lacks', async () => {
    const anew = (step) => edited(edited(step, /Call-ID: /, '$&2'), /nonce="I/, 'nonce="J');
    const moved = (step) => edited(anew(step), /58367/g, '58369');
    const { failed } = await inspectSteps([
      ...Object.values(flow),
      ...[flow.answer, flow.registered, subscribe].map(moved),
    ]);
    expect(failed).toEqual([]);
  });

  it('shows in a NOTIFY over UDP that the network does not repeat', async () => {
    const rowsAfter = (...copies) =>
      rowsOf([...before, subscribe, subscribed, notify, ...copies, noiseAt(200)], 'arrival.response');
    expect(await rowsAfter()).toEqual(open('did not repeat'));
    expect(await rowsAfter(notify, notify)).toEqual(FAILED);
  });
});

describe('a UE that registers at another address', () => {
  const moved = (at) => ({ ...registration({ ue: '198.51.100.7' }).initial, at });
  const anew = (at) => edited(moved(at), /Call-ID: /, '$&2');

  it('owes no refresh at the old one', async () => {
    expect(await rowsOf([...granted, anew(30), noiseAt(200)], REFRESH)).toEqual(open('another address'));
  });

  it('is late if it does so only after the deadline', async () => {
    expect(await rowsOf([...granted, anew(90), noiseAt(200)], REFRESH)).toEqual(FAILED);
  });

  it('is no excuse for another subscriber', async () => {
    const other = edited(anew(30), /001010123456789/g, '001010000000002');
    expect(await rowsOf([...granted, other, noiseAt(200)], REFRESH)).toEqual(FAILED);
  });
});
