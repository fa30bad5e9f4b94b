import { closest, distance } from 'fastest-levenshtein';
import { isUtf8 } from 'node:buffer';

/** Spells out control and direction characters, so that foreign text cannot drive a terminal or break XML. */
export function printable(text: string): string {
  // eslint-disable-next-line no-control-regex
  return text.replace(/[\x00-\x08\x0a-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ufffe\uffff]/g, (character) => {
    const code = character.charCodeAt(0);
    return code < 0x100 ? `\\x${code.toString(16).padStart(2, '0')}` : `\\u${code.toString(16)}`;
  });
}

/** As `printable`, but line ends stay line ends. */
export function printableLines(text: string): string {
  return text.split(/\r?\n/).map(printable).join('\n');
}

/** ` Did you mean "x"?` when one of `known` is close to `typed`, else nothing. */
export function suggestion(typed: string, known: readonly string[]): string {
  if (known.length === 0) return '';
  const lower = known.map((name) => name.toLowerCase());
  const best = closest(typed.toLowerCase(), lower);
  const near = distance(typed.toLowerCase(), best) <= Math.max(2, best.length / 3);
  return near ? ` Did you mean "${known[lower.indexOf(best)] ?? best}"?` : '';
}

/** By the byte-order mark, or else by the zero bytes that ASCII characters have in UTF-16. */
function utf16Of(bytes: Buffer): 'utf-16le' | 'utf-16be' | undefined {
  const mark = bytes.toString('hex', 0, 2);
  if (mark === 'fffe' || mark === 'feff') return mark === 'fffe' ? 'utf-16le' : 'utf-16be';
  const start = bytes.subarray(0, 64);
  const [even = 0, odd = 0] = [0, 1].map(
    (parity) => start.filter((byte, index) => byte === 0 && index % 2 === parity).length,
  );
  if (Math.abs(odd - even) <= start.length / 8) return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}

/** UTF-8 or UTF-16; other bytes are read as `fallback`. */
export function decode(bytes: Buffer, fallback: 'utf-8' | 'latin1' = 'utf-8'): string {
  const encoding = utf16Of(bytes) ?? (isUtf8(bytes) ? 'utf-8' : fallback);
  return encoding === 'latin1' ? bytes.toString(encoding) : new TextDecoder(encoding).decode(bytes);
}

/** As `decode`, with every line end as LF. */
export const decodeText = (bytes: Buffer): string => decode(bytes).replace(/\r\n?/g, '\n');

/** JSON leaves C1 controls and direction marks as they are, and its files are often shown in a terminal. */
export function printableJson(content: object, indent?: number): string {
  return JSON.stringify(content, null, indent).replace(
    /[\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

export const count = (number: number, noun: string): string => `${number} ${noun}${number === 1 ? '' : 's'}`;
