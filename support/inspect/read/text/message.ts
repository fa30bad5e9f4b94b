// One message out of the lines that begin with its start line.
import type { SipMessage } from '../../../sip/message.js';
import { header, MAX_HEADER_LINES, MAX_MESSAGE_BYTES } from '../../../sip/message.js';
import { parseMessage } from '../../../sip/parser.js';
import { parseDecimal } from '../../../sip/syntax.js';
import type { Doubt } from '../../observation.js';
import type { Field, Head } from './head.js';
import { isBalanced, readHead } from './head.js';
import type { Line, Note, StartLine } from './lines.js';
import { isBlank } from './lines.js';
import type { Content } from './margins.js';
import { Margins } from './margins.js';

export interface Restored {
  readonly line: number;
  /** Absent if it is too large. */
  readonly message?: SipMessage;
  readonly doubt?: Doubt;
  /** Why none of it can be judged. */
  readonly damage?: string;
  /** How many lines it took, from its start line on. */
  readonly lines: number;
}

const ANCHOR_LINES = 120;
const MOST_LINES = 8 * MAX_HEADER_LINES;
/** What people put in the place of private data, and what mail and Markdown make of an address. */
const EDITED =
  /\*{3}|x{4}|X{4}|\b[xX]{1,3}\.[xX]{1,3}\b|(?<!\.)\.{3}(?!\.)|…|\ufffd|[<[](?:redacted|removed|hidden|masked|email)|REDACTED|<mailto:|\]\((?:mailto|https?|sip):|<https?:\/\/[^>]{1,200}>>/;
const FENCE = /^\s*(```|~~~)\s*$/;
const NARROWEST_SCREEN = 50;
const IDENTIFYING = ['call-id', 'cseq', 'from', 'to'];

/** The reading of the body's line ends that Content-Length bears out, or else the lines up to an empty one. */
function bodyOf(lines: readonly Content[], length: number): { body: string; lines: number } {
  const texts: string[] = [];
  let size = 0;
  for (const { text } of lines) {
    if (size >= Math.min(length, MAX_MESSAGE_BYTES)) break;
    texts.push(text);
    size += Buffer.byteLength(text) + 1;
    const joined = size - 1;
    for (const [end, bytes] of [
      ['\r\n', joined + texts.length - 1],
      ['\n', joined],
    ] as const) {
      const ends = (length - bytes) / end.length;
      if ([0, 1, 2].includes(ends)) return { body: texts.join(end) + end.repeat(ends), lines: texts.length };
    }
  }
  const blank = texts.findIndex(isBlank);
  const kept = blank < 0 ? texts : texts.slice(0, blank);
  return { body: kept.join('\n'), lines: kept.length };
}

/** A screen cuts all long lines at one column. */
function clipped(fields: readonly Field[]): Field[] {
  const widest = fields.reduce((most, { width }) => Math.max(most, width), NARROWEST_SCREEN);
  const full = fields.filter(({ width }) => width === widest);
  return full.length > 2 || (full.length > 1 && full.some(({ text }) => !isBalanced(text))) ? full : [];
}

function typed(text: string, note: Note): string {
  const plain = text.replaceAll('\u00a0', ' ').replace(/[\u200b\u00ad]/g, '');
  const straight = /[=:] ?[“”]/.test(plain) ? plain.replace(/[“”]/g, '"') : plain;
  if (straight !== text) note('the quotation marks or spaces of a word processor');
  return straight.trimEnd();
}

function doubtOf(head: Head, start: Line, textFollows: boolean): Doubt | undefined {
  const { fields, closedBy, interrupted, spaced } = head;
  const last = fields.at(-1);
  const open = last?.key !== 'content-length' && closedBy !== 'empty line';
  const cut = interrupted || !fields.some(({ key }) => key === 'content-length') || (open && closedBy === 'nothing');
  const unsure = [...fields.filter((field) => field.unsure || EDITED.test(field.text)), ...clipped(fields)];
  const headers = new Set(unsure.map(({ key }) => key));
  if (last && last.key !== 'content-length' && (open || cut)) headers.add(last.key);
  if (EDITED.test(start.text)) headers.add('request-uri');
  const syntax = cut || spaced || start.unsure === true || headers.size > 0;
  if (textFollows) headers.add('content-length');
  return syntax || headers.size > 0 ? { headers: [...headers], cut, syntax } : undefined;
}

/** Without these, a message cannot be placed in its registration, and any row might be the wrong one. */
function damageOf({ fields, interrupted, closedBy }: Head, doubt: Doubt | undefined): string | undefined {
  if (interrupted && closedBy === 'text') return 'other text stands between its header fields';
  const field = (key: string): Field | undefined => fields.find((each) => each.key === key);
  if (doubt?.cut && !IDENTIFYING.every(field)) return 'it is cut off';
  if (field('cseq')?.text.includes('REGISTER') !== true) return undefined;
  const credentials = field('authorization');
  // The order of fields is free, so only credentials show that a message which is cut off has lost none.
  if (doubt?.cut && !(credentials && field('contact')) && (interrupted || closedBy !== 'empty line'))
    return 'it is cut off';
  const whole = !doubt?.headers.includes('authorization') || /response="[^"]*"/.test(credentials?.text ?? '');
  return whole ? undefined : 'its Authorization is cut off';
}

function startOf(line: Line, { from, to }: StartLine, margins: Margins): Line {
  const start = margins.withoutSuffix({ ...line, text: line.text.slice(from) });
  const text = to === undefined ? start.text : start.text.slice(0, to - from);
  return { ...start, text, unsure: start.unsure === true || text.trim() !== start.text.trim() };
}

/** `following` ends before the next start line. Undefined where a log only mentions a start line. */
export function restore(line: Line, at: StartLine, following: readonly Line[], note: Note): Restored | undefined {
  const repairs: string[] = [];
  const noteLater = (repair: string): void => void repairs.push(repair);
  const margins = Margins.of(line, following.slice(0, ANCHOR_LINES), noteLater);
  if (!margins) return undefined;
  let start = startOf(line, at, margins);
  const fence = following.findIndex(({ text }) => FENCE.test(text));
  const own = following.slice(0, fence < 0 ? MOST_LINES : Math.min(fence, MOST_LINES));
  const indexes = new Map<Content, number>();
  const lines = own.flatMap((each, index) => {
    const content = margins.content(each);
    if (content) indexes.set(content, index);
    return content ?? [];
  });
  const version = /^SIP\/2\.0\s*$/.test(lines[0]?.text ?? '') ? lines.shift() : undefined;
  if (version) start = { ...start, text: `${start.text.trimEnd()} ${version.text}` };

  const head = readHead(lines, noteLater);
  const { fields } = head;
  const last = fields.at(-1);
  // A log may close its brackets or quotes right behind the message.
  if (last?.key === 'content-length') last.text = last.text.replace(/(?<=^[\w-]+ ?: ?\d+)["'`\])}>].*/s, '');
  const quotesDoubled = line.text[at.from - 1] === '"' && fields.some(({ text }) => /=""[^",;]/.test(text));
  if (quotesDoubled) noteLater('the doubled quotation marks of CSV');
  const texts = [start, ...fields].map(({ text }) =>
    typed(quotesDoubled ? text.replaceAll('""', '"') : text, noteLater),
  );
  const parse = (body: string): SipMessage | undefined => {
    const parsed = parseMessage(Buffer.from(`${texts.join('\r\n')}\r\n\r\n${body}`));
    return 'refused' in parsed ? undefined : parsed;
  };
  const bare = parse('');
  if (!bare) return { line: line.number, damage: 'it is too large', lines: 1 };
  if (fields.length === 0 && !head.interrupted) return undefined;

  const rest = lines.slice(head.end);
  const length = parseDecimal(header(bare, 'Content-Length')) ?? 0;
  const body = bodyOf(rest, length);
  const textFollows = length === 0 && head.closedBy === 'empty line' && !isBlank(rest[0]?.text ?? '');
  const doubt = doubtOf(head, start, textFollows);
  const final = lines[head.end + body.lines - 1];
  repairs.forEach(note);
  return {
    line: line.number,
    message: (body.body !== '' && parse(body.body)) || bare,
    doubt,
    damage: damageOf(head, doubt),
    lines: 2 + (final ? (indexes.get(final) ?? 0) : -1),
  };
}
