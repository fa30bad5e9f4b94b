import { closest, distance } from 'fastest-levenshtein';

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

/** UTF-8 or UTF-16, by the byte-order mark or the zero byte of a first ASCII character. Line ends become LF. */
export function decodeText(bytes: Buffer): string {
  let encoding = 'utf-8';
  if (bytes[0] === 0xfe || bytes[0] === 0) encoding = 'utf-16be';
  else if (bytes[0] === 0xff || bytes[1] === 0) encoding = 'utf-16le';
  return new TextDecoder(encoding).decode(bytes).replace(/\r\n?/g, '\n');
}
