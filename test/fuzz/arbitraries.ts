import fc from 'fast-check';
import { SAMPLES } from '../sip/messages.js';

/** FUZZ_SEED and FUZZ_FACTOR give another or a longer search. */
export function fuzz(property, numRuns: number) {
  const { FUZZ_SEED = 1, FUZZ_FACTOR = 1 } = process.env;
  return fc.assert(property, { seed: Number(FUZZ_SEED), numRuns: numRuns * Number(FUZZ_FACTOR) });
}

export const bytes = (maxLength: number) =>
  fc.uint8Array({ maxLength, size: 'max' }).map((array) => Buffer.from(array));

const WORDS = [
  ...' \t\r\n\0"\\<>[]:;,=@?&%*/.-+0aé\u2028',
  ...['\r\n', '\r\n ', '\r\n\r\n', '%ff', '%00', '65536', '4294967296', '9'.repeat(30), '-1', '1e3', '0x10'],
  ...['__proto__', 'constructor', 'sip:', 'tel:', 'sip:a@b', '<sip:a@b>', '?a=b', '[::1]', '[::ffff:1.2.3.4]'],
  ...['[fe80::1%a]', '::1', '127.0.0.1', 'SIP/2.0/UDP ', 'Digest ', 'nonce=', 'response=', ',auts="AA=="', 'qop='],
  ...[';expires=0', ';tag=', ';lr', ';gr', ';rport', ';received=', 'ipsec-3gpp', ';spi-c=', ';port-s=', ';mediasec'],
];

/** Strings of SIP's own punctuation and keywords. */
export const soup = (maxLength: number) =>
  fc.array(fc.constantFrom(...WORDS), { maxLength, size: 'max' }).map((words) => words.join(''));

const onLines = (change) => (text) => {
  const lines = text.split('\r\n');
  return change(lines).join('\r\n');
};

const place = fc.noBias(fc.nat(9999));
const edit = fc.oneof(
  fc.tuple(place, fc.nat(12), soup(3)).map(([at, length, insert]) => (text) => {
    const start = at % (text.length + 1);
    return text.slice(0, start) + insert + text.slice(start + length);
  }),
  place.map((at) => onLines((lines) => lines.toSpliced(at % lines.length, 1))),
  place.map((at) => onLines((lines) => lines.toSpliced(1, 0, lines[at % lines.length]))),
  fc
    .tuple(place, soup(8))
    .map(([at, value]) =>
      onLines((lines) => lines.with(at % lines.length, `${lines[at % lines.length].split(':')[0]}: ${value}`)),
    ),
);

/** A function that damages a message in a few places. */
export const damage = fc
  .array(edit, { maxLength: 6 })
  .map((edits) => (original) => Buffer.from(edits.reduce((text, next) => next(text), original.toString())));

export const sampleBytes = fc.constantFrom(...SAMPLES.map((sample) => sample.bytes));
export const damagedSample = fc.tuple(sampleBytes, damage).map(([original, change]) => change(original));
