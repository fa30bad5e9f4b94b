// Whatever a file holds, it is judged or refused with a cause.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { UsageError } from '../../support/errors.js';
import { examine } from '../../support/inspect/examine.js';
import { Input } from '../../support/packets/input.js';
import { captureOf, registration } from '../inspect/conversation.js';
import { TUNNELS } from '../inspect/tunnels.js';

const RUNS = { seed: 34229, numRuns: 300 };
const FOLDER = join(import.meta.dirname, '../fixtures/inspect');
const files = (pattern) =>
  readdirSync(FOLDER).flatMap((name) => (pattern.test(name) ? [readFileSync(join(FOLDER, name))] : []));

async function expectAnAnswer(bytes) {
  const result = await examine(new Input(bytes), { profile: 'annex-a' }).catch((error) => error);
  if (result instanceof UsageError) return;
  if (result instanceof Error) throw result;
  expect(result.ues.some(({ checks }) => checks.length > 0) || result.warnings.at(-1)).toBeTruthy();
}

/** What makes a reader of some form take a line for its own. */
const MARKS = [
  ...['\n', '\r', '\n\n', '\n ', '\n> ', '\\r\\n', '#015#012', '..', '"', '<', '\0', '\x1b[0m', '```\n', '=\n'],
  ...['\nSIP/2.0 200 OK\n', '\nREGISTER sip:a SIP/2.0\n', '\nCSeq: 1 NOTIFY\n', '\nl: 99999999999\n', '\nTo: &lt;sip'],
  ...[
    'branch=3Dz9hG4bK',
    '&#99999;',
    '\n{"log":[1,{},-1]}\n',
    '\n{"log":"SIP/2.0 200 OK\\n"}\n',
    '\\u12',
    '\nTo: \\<sip',
  ],
  ...['\n0000  53 49 50 2f 32 2e 30 20 32 30 30\n', '\nRequest-Line: ', '\n    Message Header\n', ' [truncated]'],
  ...[
    '\n#\nT 10.0.0.1:1 -> 10.0.0.2:2 [AP]\n  ',
    '\nIP a.1 > b.2: Flags [P.], seq 1:1, length 0\nE',
    '2026-13-45 25:61:61.00 ',
  ],
];

it('a text with marks of any tool, and with parts lost, gets an answer', async () => {
  const insert = fc.oneof({ arbitrary: fc.constantFrom(...MARKS), weight: 4 }, fc.string({ unit: 'binary' }));
  const edits = fc.array(fc.tuple(fc.noBias(fc.nat()), fc.nat(60), insert), { maxLength: 12, size: 'max' });
  const property = fc.asyncProperty(fc.constantFrom(...files(/\.txt$/).map(String)), edits, (original, changes) => {
    const edit = (text, [at, lost, added]) =>
      text.slice(0, at % (text.length + 1)) + added + text.slice((at % (text.length + 1)) + lost);
    return expectAnAnswer(Buffer.from(changes.reduce(edit, original)));
  });
  await fc.assert(property, RUNS);
});

const corrupted = (original, changes) => {
  const bytes = Buffer.from(original);
  for (const [at, value] of changes) bytes[at] = value;
  return bytes;
};
const changesUpTo = (end) => fc.array(fc.tuple(fc.noBias(fc.nat(end)), fc.nat(255)), { maxLength: 8 });

it('tunnels in tunnels, with corrupt headers and cut anywhere, get an answer', async () => {
  const { initial, challenge } = registration();
  const tunnels = fc.array(fc.constantFrom(...Object.values(TUNNELS)), { minLength: 1, maxLength: 8 });
  const length = fc.oneof(fc.nat(160), fc.constant(Infinity));
  const property = fc.asyncProperty(tunnels, changesUpTo(120), length, (layers, changes, end) => {
    const wrap = (packet) => layers.reduce((inner, tunnel) => tunnel(inner), packet);
    return expectAnAnswer(
      captureOf([initial, challenge], (packet) => corrupted(wrap(packet), changes).subarray(0, end)),
    );
  });
  await fc.assert(property, RUNS);
});

it("SCAT's, Apple's and Wireshark's formats with corrupt headers get an answer", async () => {
  const property = fc.asyncProperty(fc.constantFrom(...files(/^0[25].*\.pcap$/)), changesUpTo(180), (file, changes) =>
    expectAnAnswer(
      corrupted(
        file,
        changes.map(([at, value]) => [40 + at, value]),
      ),
    ),
  );
  await fc.assert(property, RUNS);
});
