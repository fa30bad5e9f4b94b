import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { SECURITY_MECHANISMS } from '../../support/bench/bench.js';
import { differs, equal, sameList } from '../../support/conformance/finding.js';
import { contentTable } from '../../support/conformance/tables/index.js';
import { parseMessage } from '../../support/sip/parser.js';
import { parse } from '../sip/messages.js';
import { damage, fuzz, sampleBytes } from './arbitraries.js';
import { CONVERSATION, DELIVERY, judgeAll, KNOWN_UE } from './judge.js';

const PROFILES = ['annex-a', 'ipv6-ready'];
const setting = fc.record({
  profile: fc.constantFrom(...PROFILES),
  security: fc.constantFrom(...SECURITY_MECHANISMS),
  ue: fc.constantFrom(KNOWN_UE, { ...KNOWN_UE, capabilities: [] }, { capabilities: [] }),
  delivery: fc.constantFrom(DELIVERY, { ...DELIVERY, transport: 'TCP', protection: 'none', spi: undefined }, undefined),
});

function damaged(original, change) {
  const message = parseMessage(change(original));
  return message.refused ? parse(original) : message;
}

// A capture may begin anywhere, and hold a network that is as faulty as the UE.
const turnOf = ({ ue, purpose, network }) =>
  fc.record({
    ue: fc.tuple(fc.oneof({ arbitrary: fc.constant(ue), weight: 4 }, sampleBytes), damage).map((x) => damaged(...x)),
    network: fc.option(damage, { freq: 2 }).map((change) => (change ? damaged(network, change) : parse(network))),
    purpose: fc.constant(purpose),
  });
const conversation = fc
  .tuple(fc.tuple(...CONVERSATION.map(turnOf)), fc.nat(CONVERSATION.length - 1))
  .map(([turns, start]) => turns.slice(start % 2 ? start : 0));

describe('the check tables', () => {
  it('give a bounded finding for any message after any history, and the search reaches every row', () => {
    const reached = new Set();
    const property = fc.property(conversation, setting, (turns, values) => {
      for (const { check, finding } of judgeAll(turns, values)) {
        reached.add(check.id);
        const sound = [finding.expected, finding.actual].every((text) => text.length > 0 && text.length < 1000);
        if (!sound) expect.fail(`${check.id} gave ${JSON.stringify(finding).slice(0, 2000)}`);
      }
    });
    fuzz(property, 200);
    const rows = PROFILES.flatMap((profile) =>
      ['REGISTER', 'SUBSCRIBE', '200 OK'].flatMap((kind) => contentTable(profile, kind)),
    );
    expect(rows.map(({ id }) => id).filter((id) => !reached.has(id))).toEqual([]);
  });

  it('compare the whole of a long value, though they show only its start', () => {
    const [a, b] = ['a', 'b'].map((end) => ' '.repeat(60_000) + end);
    const outcomes = (other) => [equal(a, other), sameList([a], [other]), differs(a, [other])].map((x) => x.outcome);
    expect(outcomes(a)).toEqual(['holds', 'holds', 'broken']);
    expect(outcomes(b)).toEqual(['broken', 'broken', 'holds']);
  });
});
