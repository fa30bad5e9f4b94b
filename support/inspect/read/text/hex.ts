// Hex dumps, as tshark, tcpdump, ngrep, xxd and Wireshark's copies give them.
import type { Line, Note } from './lines.js';
import { split } from './lines.js';

const ROW = /^[\s>]{0,16}(?:0x)?([\da-f]{4,8}):?\s{1,4}((?:[\da-f]{2}(?:[\da-f]{2})?(?: {1,2}|$)){1,16})/i;
const STREAM = /^\s{0,16}([\da-f]{64,})\s{0,16}$/i;
/** Rows without an offset: an array or a string in C, pairs of digits alone, and pairs before their text. */
const BARE_ROWS = [
  /^[\s>"]{0,16}((?:(?:0x|\\x)[\da-f]{2}(?:, {0,2})?){1,4096})/i,
  /^[\s>]{0,16}((?:[\da-f]{2}(?:[ :]|$)){1,4096})\s{0,16}$/i,
  /^[\s>]{0,16}((?:[\da-f]{2} {1,4}){1,16}) /i,
];
const ROW_BYTES = 16;

function rowOf(line: Line | undefined): { offset: number; digits: string } | undefined {
  const [, offset, digits] = ROW.exec(line?.text ?? '') ?? [];
  if (offset === undefined || digits === undefined) return undefined;
  return { offset: Number.parseInt(offset, 16), digits: digits.replaceAll(' ', '').slice(0, 2 * ROW_BYTES) };
}

function bareRowOf(line: Line | undefined): string | undefined {
  const row = BARE_ROWS.map((pattern) => pattern.exec(line?.text ?? '')?.[1]).find(Boolean);
  return row?.replace(/0x|[^\da-f]/gi, '');
}

/** The digits of the dump that begins at a line, and the number of its lines. */
function dumpAt(lines: readonly Line[], start: number): [digits: string, length: number] {
  const stream = STREAM.exec(lines[start]?.text ?? '')?.[1];
  if (stream) return [stream, 1];
  const rows: string[] = [];
  let row = rowOf(lines[start]);
  for (let next = row?.offset; row && row.offset === next; row = rowOf(lines[start + rows.length])) {
    rows.push(row.digits);
    next = row.digits.length === 2 * ROW_BYTES ? row.offset + ROW_BYTES : undefined;
  }
  // A numbered line, or a time, begins like a short row.
  if (rows.length === 0 && (bareRowOf(lines[start])?.length ?? 0) >= ROW_BYTES) {
    for (let bare = bareRowOf(lines[start]); bare; bare = bareRowOf(lines[start + rows.length])) rows.push(bare);
  }
  return [rows.join(''), rows.length];
}

export function fromHex(lines: readonly Line[], note: Note): readonly Line[] {
  const decoded: Line[] = [];
  for (let at = 0, line = lines[0]; line; line = lines[at]) {
    const [digits, length] = dumpAt(lines, at);
    at += Math.max(length, 1);
    if (length === 0) {
      decoded.push(line);
      continue;
    }
    const bytes = Buffer.from(digits, 'hex');
    const version = bytes.indexOf('SIP/2.0');
    // Without a start line, the dump is of other traffic or of a later segment.
    const text = version < 0 ? '(bytes)' : bytes.toString('utf8', bytes.lastIndexOf('\n', version) + 1);
    if (version >= 0) note('a hex dump');
    for (const each of split(line, `${text}${text.endsWith('\n') ? '' : '…'}\n(end of dump)`)) decoded.push(each);
  }
  return decoded;
}
