import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { UsageError } from '../../support/errors.js';
import { examine } from '../../support/inspect/examine.js';
import { Reassembler } from '../../support/packets/fragments.js';
import { Input } from '../../support/packets/input.js';
import { outlineOf } from '../../support/inspect/outline.js';
import { render } from '../../support/inspect/render.js';
import { TcpStreams } from '../../support/inspect/read/tcp-streams.js';
import { encodePcapng } from '../../support/packets/pcapng.js';
import { AKA_UE, load } from '../bench/files.js';
import { captureOf, inspectBytes, judgedIn, registration, WHOLE } from './conversation.js';

const RUNS = { seed: 34229, numRuns: 300 };
const CAPTURES = ['UDP', 'TCP'].map((transport) => captureOf(registration({ transport })));

/** Undefined for a file that is refused. */
async function examined(bytes, bench) {
  try {
    const inspection = await examine(new Input(bytes), { bench, profile: 'annex-a' });
    expect(render(outlineOf(inspection, { full: false, safe: String })).at(-1)).toMatch(
      /failed check|Nothing was judged/,
    );
    return inspection;
  } catch (error) {
    if (error instanceof UsageError) return undefined;
    throw error;
  }
}

describe('a capture', () => {
  it('that is cut off is judged as far as it goes, with a warning', async () => {
    const { ues, status, warnings } = await inspectBytes(CAPTURES[0].subarray(0, -100));
    expect([ues.map(judgedIn), status]).toEqual([[WHOLE.slice(0, 3)], 0]);
    expect(warnings).toEqual(['The capture is cut off after frame 7. It is judged as far as it goes.']);
  });

  it('may be compressed', async () => {
    expect((await inspectBytes(gzipSync(CAPTURES[0]))).ues.map(judgedIn)).toEqual([WHOLE]);
  });

  it('of an unknown link type is refused', async () => {
    const radio = Buffer.from(CAPTURES[0]);
    radio.writeUInt16LE(127, 36);
    await expect(inspectBytes(radio)).rejects.toThrow(/link type 127/);
  });

  it('never fails a check for being cut off', async () => {
    const bench = load(AKA_UE);
    const cut = fc.asyncProperty(fc.constantFrom(...CAPTURES), fc.nat(), async (bytes, at) => {
      expect((await examined(bytes.subarray(0, at % bytes.length), bench))?.summary.fail ?? 0).toBe(0);
    });
    await fc.assert(cut, RUNS);
  });

  it('with corrupt bytes is judged or refused', async () => {
    const bench = load(AKA_UE);
    // Half of the damage goes to the headers of the file and of its first packet.
    const place = fc.oneof(fc.nat(120), fc.nat(CAPTURES[0].length - 1));
    const damage = fc.array(fc.tuple(place, fc.nat(255)), { minLength: 1, maxLength: 12 });
    const corrupt = fc.asyncProperty(fc.constantFrom(...CAPTURES), damage, async (original, changes) => {
      const bytes = Buffer.from(original);
      for (const [at, value] of changes) bytes[at] = value;
      await examined(bytes, bench);
    });
    await fc.assert(corrupt, RUNS);
  });

  it('of nested headers with arbitrary contents is read to its end', async () => {
    const ipv4 = (protocol, flags = '0000') => `450000000000${flags}40${protocol}0000c6336402c6336401`;
    const ipv6 = (protocol) => `600000000000${protocol}40${'20010db8'.padEnd(32, '0').repeat(2)}`;
    const protocols = ['00', '04', '06', '11', '29', '2c', '32'];
    const gtp = ['30ff000000000001', '34ff00000000000100000085'].map(
      (header) => `${ipv4('11')}0868086800000000${header}`,
    );
    const layer = fc.oneof(
      fc.constantFrom(...gtp, ...protocols.flatMap((p) => [ipv4(p), ipv4(p, '2000'), ipv4(p, '0001'), ipv6(p)])),
      fc.uint8Array({ maxLength: 40 }).map((bytes) => Buffer.from(bytes).toString('hex')),
    );
    const packet = fc.array(layer, { maxLength: 7 }).map((layers) => Buffer.from(layers.join(''), 'hex'));
    const nested = fc.asyncProperty(fc.array(packet, { minLength: 1, maxLength: 30, size: 'max' }), async (packets) => {
      const file = encodePcapng(packets.map((bytes) => ({ bytes, epochTime: 0, direction: 'in' })));
      expect((await examined(file)).ues).toEqual([]);
    });
    await fc.assert(nested, RUNS);
  });
});

describe('reassembly', () => {
  const texts = Object.values(registration()).map(({ text }) => text);
  const bytes = Buffer.from(texts.join(''));
  const endpoint = { address: '198.51.100.1', port: 5060 };
  /** Pieces that cover `length` in multiples of `unit`, in any order, some of them twice. */
  const pieces = (length, unit) =>
    fc.uniqueArray(fc.integer({ min: 1, max: Math.floor(length / unit) - 1 }), { maxLength: 20 }).chain((cuts) => {
      const edges = [0, ...cuts.map((cut) => cut * unit).sort((a, b) => a - b), length];
      const all = edges.slice(1).map((end, index) => [edges[index], end]);
      const sent = [...all, ...all.filter((_, index) => index % 3 === 0)];
      return fc.shuffledSubarray(sent, { minLength: sent.length });
    });

  function throughTcp(order, first, syn) {
    const found = [];
    const streams = new TcpStreams((message) => found.push(message.bytes?.toString() ?? message));
    const push = (payload, sequence, flags, frame) =>
      streams.push({ source: endpoint, destination: endpoint, payload }, { sequence, flags }, { frame, time: 0 });
    if (syn) push(Buffer.alloc(0), (first - 1) >>> 0, 2, 0);
    order.forEach(([start, end], index) => push(bytes.subarray(start, end), (first + start) >>> 0, 16, index + 1));
    streams.end();
    return found;
  }

  it('gives each message of a TCP stream once, also where its numbers wrap round', () => {
    const stream = fc.property(pieces(bytes.length, 1), fc.constantFrom(7, 2 ** 32 - 2000), (order, first) => {
      expect(throughTcp(order, first, true)).toEqual(texts);
    });
    fc.assert(stream, RUNS);
  });

  it('joins a TCP stream in the middle of a message, and again after a hole', () => {
    const third = texts[0].length + texts[1].length;
    const order = [
      [100, third + 100],
      [third + 200, bytes.length],
    ];
    expect(throughTcp(order, 7, false)).toEqual(['incomplete', texts[1], 'incomplete', ...texts.slice(3)]);
  });

  it('gives a fragmented datagram once', () => {
    const datagram = fc.property(pieces(bytes.length, 8), (order) => {
      const found = [];
      const reassembler = new Reassembler(({ payload, partial }) => found.push([payload.equals(bytes), partial]));
      for (const [offset, end] of order) {
        const fragment = { id: 1, offset, last: end === bytes.length };
        const packet = { source: 'a', destination: 'b', protocol: 17, payload: bytes.subarray(offset, end), fragment };
        reassembler.push(packet, { frame: 1, time: 0 });
      }
      reassembler.end();
      expect(found).toEqual([[true, false]]);
    });
    fc.assert(datagram, RUNS);
  });
});
