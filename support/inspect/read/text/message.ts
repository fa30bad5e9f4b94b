// One message out of the lines that begin with its start line.
import type { SipMessage } from '../../../sip/message.js';
import { header, MAX_HEADER_LINES, MAX_MESSAGE_BYTES } from '../../../sip/message.js';
import { parseMessage } from '../../../sip/parser.js';
import { parseDecimal } from '../../../sip/syntax.js';
import type { Doubt } from '../../observation.js';
import { damageOf, doubtOf } from './damage.js';
import { readHead } from './head.js';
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
const CLOSED_LENGTH = /^([\w-]+ ?: ?\d+)(?:[^\w\s,.;]|[ \t]+[^\d\s,;])/;
/** What people write behind a line to point at it. */
const REMARK = /[ \t](?:<--|<==|<<<|←)[^"]{0,200}$/;
const FENCE = /^\s*(```|~~~)\s*$/;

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

function typed(text: string, note: Note): string {
  const plain = text.replaceAll('\u00a0', ' ').replace(/[\u200b\u00ad]/g, '');
  const straight = /[=:] ?[“”]/.test(plain) ? plain.replace(/[“”]/g, '"') : plain;
  if (straight !== text) note('the quotation marks or spaces of a word processor');
  const remark = straight.search(REMARK);
  if (remark >= 0) note('a remark behind an arrow');
  return (remark < 0 ? straight : straight.slice(0, remark)).trimEnd();
}

function startOf(line: Line, { from, to }: StartLine, margins: Margins): Line {
  const start = margins.withoutSuffix({ ...line, text: line.text.slice(from) });
  const text = to === undefined ? start.text : start.text.slice(0, to - from);
  return { ...start, text, unsure: start.unsure === true || text.trim() !== start.text.trim() };
}

/** `following` ends before the next start line. Undefined where a log only mentions a start line. */
export function restore(
  line: Line,
  at: StartLine,
  following: readonly Line[],
  lastInFile: boolean,
  note: Note,
): Restored | undefined {
  const repairs: string[] = [];
  const noteLater = (repair: string): void => void repairs.push(repair);
  const margins = Margins.of(line, following.slice(0, ANCHOR_LINES), noteLater);
  if (!margins) return undefined;
  let start = startOf(line, at, margins);
  const fence = following.findIndex(({ text }) => FENCE.test(text));
  const own = following.slice(0, fence < 0 ? MOST_LINES : Math.min(fence, MOST_LINES));
  const lastLine = own.at(-1);
  const endsInPrefix = lastInFile && lastLine?.unended === true && margins.isPartOfPrefix(lastLine.text);
  if (endsInPrefix) own.pop();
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
  const closed = last?.key === 'content-length' ? CLOSED_LENGTH.exec(last.text)?.[1] : undefined;
  if (last && closed) {
    last.text = closed;
    noteLater('text behind the last line');
  }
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
  const alone = line.number === 1 && at.from === 0 && lastInFile && following.length === head.end;
  const doubt = doubtOf(head, start, { textFollows, alone, torn: endsInPrefix && head.closedBy === 'nothing' });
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
