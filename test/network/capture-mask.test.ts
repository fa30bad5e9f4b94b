import { expect, it } from 'vitest';
import { openEsp, sealEsp } from '../../support/ipsec/esp.js';
import { expandKeys } from '../../support/ipsec/keys.js';
import { ALGORITHM_PAIRS } from '../../support/ipsec/sa-set.js';
import { maskPackets, openPackets } from '../../support/network/capture/mask.js';
import { PROTOCOL } from '../../support/packets/ip.js';
import { encodeSegment } from '../../support/packets/segment.js';
import { saSetOf } from './fixtures.js';

const [SS, UE] = ['198.51.100.1', '198.51.100.2'];
const mask = (payload) => Buffer.from(payload.toString('latin1').replaceAll('secret', '******'), 'latin1');
const packet = (text, sequence) =>
  encodeSegment({
    source: { address: UE, port: 5121 },
    destination: { address: SS, port: 5100 },
    payload: Buffer.from(text),
    tcp: sequence === undefined ? undefined : { sequence, acknowledgment: 1, flags: 16 },
  });

const hide = (packets, saSets) => maskPackets(packets, openPackets(packets, saSets), mask);

it('masks a secret that TCP cut up, reordered and repeated, where its numbers wrap', () => {
  const stream = (...pieces) => pieces.map(([text, offset]) => packet(text, 2 ** 32 - 3 + offset));
  expect(hide(stream(['et!', 6], ['a se', 0], ['cr', 4], ['a sec', 0], ['far', 1e9]), [])).toEqual(
    stream(['**!', 6], ['a **', 0], ['**', 4], ['a ***', 0], ['far', 1e9]),
  );
});

it.each(ALGORITHM_PAIRS)(
  'masks inside $alg with $ealg, and changes no other packet and no ICV verdict',
  (algorithms) => {
    const saSet = saSetOf(SS, UE, 1, 5100, algorithms);
    const keys = expandKeys(algorithms, saSet.ck, saSet.ik);
    const [good, bad, plain] = ['a secret', 'a secret', 'a word'].map((text) => ({
      ...packet(text),
      protocol: PROTOCOL.ESP,
      payload: sealEsp(keys, { spi: saSet.local.spiS, sequence: 7 }, packet(text)),
    }));
    bad.payload[bad.payload.length - 1] ^= 1;
    const masked = hide([good, bad, plain], [saSet]);
    const content = { protocol: PROTOCOL.UDP, payload: packet('a ******').payload };
    expect(masked.slice(0, 2).map(({ payload }) => openEsp(keys, payload))).toEqual([
      { content },
      { cause: 'bad-icv', content },
    ]);
    expect(masked[0].payload.subarray(0, 8)).toEqual(good.payload.subarray(0, 8));
    expect(masked[2]).toBe(plain);
  },
);
