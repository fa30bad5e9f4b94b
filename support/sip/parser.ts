import type { Defect, HeaderField, SipMessage } from './message.js';
import { headerKey, MAX_HEADER_LINES, MAX_MESSAGE_BYTES } from './message.js';
import { remembering, TOKEN } from './syntax.js';

const CR = 13;
const LF = 10;
/** As many bytes as are searched for the start line. */
const FIRST_LINE = 2048;
const BEGINS_LIKE_SIP = /^(SIP\/|(REGISTER|SUBSCRIBE)[ \t]|[\w.!%*+`'~-]+ [^\n]* SIP\/)/i;

/** Input that is no message. `oversize` looked like SIP, but is beyond the limits. */
export interface Refusal {
  readonly refused: 'keep-alive' | 'not-sip' | 'oversize';
}

export function skipLineEnds(bytes: Buffer): number {
  let start = 0;
  while (bytes[start] === CR || bytes[start] === LF) start++;
  return start;
}

export function beginsLikeSip(bytes: Buffer): boolean {
  return BEGINS_LIKE_SIP.test(bytes.toString('latin1', 0, FIRST_LINE));
}

/** The offset after the empty line that ends the header fields, or -1. */
export function endOfHead(bytes: Buffer, from = 0): number {
  for (let index = bytes.indexOf(LF, from); index >= 0; index = bytes.indexOf(LF, index + 1)) {
    if (bytes[index + 1] === LF) return index + 2;
    if (bytes[index + 1] === CR && bytes[index + 2] === LF) return index + 3;
  }
  return -1;
}

type StartLine = Pick<SipMessage, 'version' | 'method' | 'uri' | 'status' | 'reason'>;

const startLineIn = remembering((line): StartLine & { wellFormed: boolean } => {
  const words = line.split(/[ \t]+/).filter((word) => word !== '');
  const [first = '', second = ''] = words;
  const response = /^SIP\//i.test(first);
  const wellFormed = (response ? /^\S+ [1-6]\d\d( |$)/ : /^\S+ \S+ \S+$/).test(line);
  if (response)
    return { wellFormed, version: first, status: Number.parseInt(second, 10) || 0, reason: words.slice(2).join(' ') };
  const version = words.length > 2 ? (words.pop() ?? '') : '';
  return { wellFormed, version, method: first, uri: words.slice(1).join(' ') };
});

const isFolded = (line: string | undefined): line is string => line?.[0] === ' ' || line?.[0] === '\t';

// A response repeats lines of its request, and a UE those of its last message.
const fieldIn = remembering((line): HeaderField | undefined => {
  const colon = line.indexOf(':');
  const name = line.slice(0, Math.max(colon, 0)).trimEnd();
  return TOKEN.test(name) ? { name, key: headerKey(name), value: line.slice(colon + 1).trim() } : undefined;
});

/** `lines` begins with the start line. */
function parseHeaders(lines: readonly string[], defects: Defect[]): HeaderField[] {
  const headers: HeaderField[] = [];
  for (let index = 1; index < lines.length;) {
    let line = lines[index++]?.trimEnd() ?? '';
    for (let next = lines[index]; isFolded(next); next = lines[++index]) line += ` ${next.trim()}`;
    const field = fieldIn(line);
    if (field) headers.push(field);
    else defects.push({ kind: 'header', description: `a line that is no header field: ${line}` });
  }
  return headers;
}

/** Reads one datagram or one framed message. */
export function parseMessage(input: Buffer): SipMessage | Refusal {
  const start = skipLineEnds(input);
  const bytes = start === 0 ? input : input.subarray(start);
  if (bytes.length === 0) return { refused: 'keep-alive' };
  const octets = bytes.toString('latin1', 0, MAX_MESSAGE_BYTES);
  if (!BEGINS_LIKE_SIP.test(octets.slice(0, FIRST_LINE))) return { refused: 'not-sip' };
  if (bytes.length > MAX_MESSAGE_BYTES) return { refused: 'oversize' };

  const defects: Defect[] = [];
  const empty = /\n\r?\n/.exec(octets);
  const end = empty ? empty.index + empty[0].length : -1;
  if (end < 0) defects.push({ kind: 'blank-line', description: 'no empty line after the header fields' });
  const head = bytes.toString('utf8', 0, end < 0 ? bytes.length : end);
  const strayLineEnd = /(?<!\r)\n|\r(?!\n)/.test(head);
  if (strayLineEnd) defects.push({ kind: 'line-end', description: 'a line that does not end in CRLF' });
  const lines = strayLineEnd ? head.split(/[\r\n]+/) : head.split('\r\n');
  while (lines.at(-1) === '') lines.pop();
  if (lines.length - 1 > MAX_HEADER_LINES) return { refused: 'oversize' };
  const startLine = lines[0] ?? '';
  const { version, method, uri, status, reason, wellFormed } = startLineIn(startLine);
  if (!wellFormed) defects.push({ kind: 'start-line', description: `a malformed start line: ${startLine}` });
  return {
    bytes,
    startLine,
    version,
    method,
    uri,
    status,
    reason,
    headers: parseHeaders(lines, defects),
    body: bytes.subarray(end < 0 ? bytes.length : end),
    defects,
  };
}
