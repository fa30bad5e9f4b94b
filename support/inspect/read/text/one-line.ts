// Messages whose line ends have been spelt out or replaced, so that they stand on one line.
import { unescaped } from './encodings.js';
import type { Line, Note } from './lines.js';
import { KNOWN_FIELD, split } from './lines.js';

const SPELT = String.raw`\\{1,4}(?:[rn]|x0[ad]|u000[ad]|01[25])|#01[25]|\^[MJ]|[<[](?:CR|LF|CRLF|\\[rn]|br ?/?)[>\]]|%0[ad]|[␍␊]`;
/** What stands between two fields shows the separator. CSeq ends in letters, and Max-Forwards in digits. */
const SEPARATOR = new RegExp(
  String.raw`(?:CSeq ?: ?\d{1,10} [a-z]{1,20}|Max-Forwards ?: ?\d{1,3}| SIP/2\.0)(?:((?:${SPELT}){1,3})|(\W{1,4}?))(?=${KNOWN_FIELD}|[a-z]{1,20}-[\w-]{1,40}: )`,
  'i',
);
/** `tshark -T fields` puts the start line and the header fields in two columns. */
const NEXT_COLUMN = new RegExp(String.raw`(SIP/2\.0(?: \d{3} [^\t\n]{0,80})?)\t{1,8}(?=${KNOWN_FIELD})`, 'i');
const DEEPEST_QUOTING = 3;

const literally = (text: string): string => text.replace(/\W/g, '\\$&');

function bySpeltSeparator(text: string, separator: string): string {
  if (!/^\\+[rnxu]/.test(separator)) return text.replaceAll(separator, '\n').replaceAll('#011', '\t');
  let plain = text;
  const depth = Math.log2(separator.search(/[^\\]/)) + 1;
  for (let level = 0; level < Math.min(depth, DEEPEST_QUOTING); level++) plain = unescaped(plain);
  return plain;
}

/** Dots, a space or a bar may also stand within a value, so they end a line only before the name of a field. */
function byPlainSeparator(text: string, separator: string): string {
  const end = literally(separator);
  const field = new RegExp(`${end}(?=${KNOWN_FIELD}|[a-z]{1,20}-[\\w-]{1,40}: )`, 'gi');
  const parted = text.replace(field, '\n');
  if (separator === ' ') return parted.replace(/^((?:Content-Length|l) ?: ?\d+) +/gim, '$1\n\n');
  return parted.replace(new RegExp(`${end}${end}(?!${literally(separator.slice(-1))})`, 'g'), '\n\n');
}

export function fromOneLine(lines: readonly Line[], note: Note): readonly Line[] {
  return lines.flatMap((line) => {
    const [, spelt, plain] = SEPARATOR.exec(line.text.replace(NEXT_COLUMN, '')) ?? SEPARATOR.exec(line.text) ?? [];
    if (spelt !== undefined) {
      note('line ends that were spelt out');
      return split(line, bySpeltSeparator(line.text, spelt).replace(NEXT_COLUMN, '$1\n'));
    }
    if (plain === undefined || !/SIP\/2\.0(?!\/)/.test(line.text)) return line;
    const parts = split(line, byPlainSeparator(line.text, plain));
    // A log may sum up a message by its start line and its CSeq.
    if (parts.length <= 2) return line;
    note('the joining of lines');
    // A separator that is left may have been the line end of a folded field.
    const isLeft = (text: string): boolean => plain !== ' ' && text.replace(/\.+$/, '').includes(plain);
    return parts.map((each) => ({ ...each, unsure: isLeft(each.text) }));
  });
}
