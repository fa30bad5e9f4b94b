// Both edges of each window, to the millisecond. Over UDP the SS measures the UE's wait plus one round trip.
import { describe, expect, it } from 'vitest';
import { LATENCY } from '../../dist/support/network/simulated/network.js';
import { faultNamed } from '../../dist/support/reference-ue/faults/index.js';
import { ReferenceUe } from '../../dist/support/reference-ue/index.js';
import { runScenario, tripped } from '../support/run.js';

const ROUND_TRIP = 2 * LATENCY;
const PASS = ['PASS'];

/** Resolves to the verdict, followed by the checks that did not pass. */
async function outcome(caseId, name, { timing, ...options }) {
  const record = await runScenario(caseId, {
    name,
    settings: { transport: 'UDP' },
    bench: (bench) => ({ ...bench, ss: { ...bench.ss, transport: 'udp' }, timing: { ...bench.timing, ...timing } }),
    ...options,
  });
  return [record.verdict, ...tripped(record)];
}

/** A UE whose wait of `due` seconds ends when the SS has counted `measured` milliseconds. */
const waiting = (reason, due, measured) => () => ({
  wait: (delay, kind) => (kind === reason && delay === due * 1000 ? measured - ROUND_TRIP : delay),
});

/** A UE that holds back its `nth` message of one occasion. */
function holding(occasion, nth, delay, behaviour = {}) {
  return ({ link, clock, settings }) => {
    const messages = [];
    const send = link.send.bind(link);
    link.send = async (bytes, path) => {
      if (bytes === messages[nth - 1]) await new Promise((resolve) => clock.after(delay, resolve));
      return send(bytes, path);
    };
    const bytes = (written, outgoing) => {
      if (outgoing.occasion === occasion) messages.push(written);
      return written;
    };
    return new ReferenceUe(link, clock, { ...settings, transport: 'UDP' }, { ...behaviour, bytes });
  };
}

const REFRESHES = [
  ...[60, 600, 1200].flatMap((due) => [
    ['8.2', undefined, 'refresh', due],
    ['OWN-9', 'Digest', 'refresh', due],
    ['OWN-9', 'GIBA', 'refresh', due],
  ]),
  ['11.2', 'with GRUU', 'shortened', 30],
  ['H.11.2', 'with GRUU', 'shortened', 30],
  ['OWN-4', 'shortened', 'refresh', 120],
  ['OWN-5', '900', 'shortened', 450],
  ['OWN-5', '1800', 'shortened', 1200],
  ['OWN-5', 'to 120', 'shortened', 60],
];

describe.each([
  ['inconclusive', 'INCONC'],
  ['pass', 'PASS'],
  ['fail', 'FAIL'],
])('with timing.early at %s', (early, verdict) => {
  it.each(REFRESHES)('%s (%s): the %s REGISTER is due within 10 percent of %i s', async (caseId, name, reason, due) => {
    const at = (measured) => outcome(caseId, name, { timing: { early }, behaviour: waiting(reason, due, measured) });
    expect(await at(due * 900 - 1)).toEqual(early === 'pass' ? PASS : [verdict, `timing.${reason}.not-early`]);
    expect(await at(due * 900)).toEqual(PASS);
    expect(await at(due * 1000 + 3000)).toEqual(PASS);
    expect(await at(due * 1100)).toEqual(due > 30 ? [...PASS, 'timing.deadline'] : PASS);
    expect(await at(due * 1100 + 1)).toEqual(['FAIL', `timing.${reason}.not-late`]);
  });

  it('UE-RG-B-3-AKA has an upper bound, and only warns of a lower one', async () => {
    const at = (measured) =>
      outcome('UE-RG-B-3-AKA', undefined, { timing: { early }, behaviour: waiting('shortened', 30, measured) });
    expect(await at(26_999)).toEqual(early === 'pass' ? PASS : [...PASS, 'timing.shortened.premature']);
    expect(await at(27_000)).toEqual(PASS);
    expect(await at(33_000)).toEqual(PASS);
    expect(await at(33_001)).toEqual(['FAIL', 'timing.shortened.not-late']);
  });
});

it('takes the width of a window from timing.tolerance', async () => {
  const at = (measured) =>
    outcome('11.2', 'with GRUU', { timing: { tolerance: 0.02 }, behaviour: waiting('shortened', 30, measured) });
  expect([await at(29_399), await at(29_400), await at(30_600), await at(30_601)].map(([verdict]) => verdict)).toEqual([
    'INCONC',
    'PASS',
    'PASS',
    'FAIL',
  ]);
});

describe('a message that is due by a deadline', () => {
  it.each([
    ['8.1', 'SHA-1', 'subscribe', 1, 128, 'arrival.subscribe'],
    ['8.1', 'SHA-1', 'notify-response', 1, 128, 'arrival.response'],
    ['9.2', undefined, 'refusal', 1, 128, 'arrival.answer'],
    ['OWN-1', undefined, 'subscribe', 2, 128, 'arrival.subscribe'],
    ['OWN-6', 'first', 'initial', 2, 128, 'arrival.retry'],
  ])('%s (%s): %s number %i has %i s', async (caseId, name, occasion, nth, seconds, check) => {
    const at = (measured) => outcome(caseId, name, { ue: holding(occasion, nth, measured - ROUND_TRIP) });
    expect(await at(seconds * 1000 - 1)).toEqual(PASS);
    expect(await at(seconds * 1000 + 1)).toEqual(['FAIL', check]);
  });

  it("8.1: the first answer has 128 s, and its absence may be the bench file's fault", async () => {
    const at = (measured) => outcome('8.1', 'SHA-1', { ue: holding('answer', 1, measured - ROUND_TRIP) });
    expect(await at(127_999)).toEqual(PASS);
    expect(await at(128_001)).toEqual(['INCONC', 'arrival.answer']);
  });

  it('H.11.2: the second answer has what is left of the 60 s', async () => {
    const at = (measured) =>
      outcome('H.11.2', 'with GRUU', { ue: holding('answer', 2, measured - 30_000 - 2 * ROUND_TRIP) });
    expect(await at(59_999)).toEqual(PASS);
    expect(await at(60_001)).toEqual(['FAIL', 'arrival.answer']);
  });

  it('OWN-1: the new registration has 180 s', async () => {
    const at = (measured) => outcome('OWN-1', undefined, { ue: holding('initial', 2, measured - ROUND_TRIP) });
    expect(await at(179_999)).toEqual(PASS);
    expect(await at(180_001)).toEqual(['FAIL', 'arrival.initial']);
  });

  it('UE-RG-B-3-AKA: a response after more than T1 draws a warning', async () => {
    const at = (measured) => outcome('UE-RG-B-3-AKA', undefined, { behaviour: waiting('response', 0, measured) });
    expect(await at(500)).toEqual(PASS);
    expect(await at(501)).toEqual(['PASS', 'v6.200.prompt']);
  });

  it('OWN-3: the SAs may last for Timer J and a tenth more', async () => {
    const at = (lifetime) => outcome('OWN-3', 'rejected', { behaviour: waiting('sa-deletion', 128, lifetime) });
    expect(await at(141_000)).toEqual(PASS);
    expect(await at(141_100)).toEqual(['FAIL', 'sa.deleted']);
  });
});

describe('a silence', () => {
  it.each([
    ['11.1', 'IMS security', 60],
    ['11.1', 'GIBA', 60],
    ['OWN-2', 'rejected', 120],
  ])('%s (%s) lasts from the 200 OK for %i s', async (caseId, name, seconds) => {
    const at = (delay) =>
      outcome(caseId, name, { ue: holding('initial', 2, delay, faultNamed('registers-after-rejected').behaviour()) });
    expect(await at(0)).toEqual(['FAIL', 'silence.rejected']);
    expect(await at(seconds * 1000 - 1)).toEqual(['FAIL', 'silence.rejected']);
    expect(await at(seconds * 1000 + 1)).toEqual(PASS);
  });

  it.each(['IMS security', 'GIBA'])(
    '10.1 (%s) lasts for Retry-After, and the SUBSCRIBE then has 128 s',
    async (name) => {
      const at = (measured) => outcome('10.1', name, { behaviour: waiting('retry-after', 60, measured) });
      expect(await at(59_999)).toEqual(['FAIL', 'silence.retry-after']);
      expect(await at(60_001)).toEqual(PASS);
      expect(await at(187_999)).toEqual(PASS);
      expect(await at(188_001)).toEqual(['FAIL', 'arrival.subscribe']);
    },
  );
});
