// One SIP message that has been through an editor, a log or a clipboard. What those change is put right, unjudged.
import { UsageError } from '../../errors.js';
import type { Input } from '../../packets/input.js';
import type { SipMessage } from '../../sip/message.js';
import { header, MAX_MESSAGE_BYTES } from '../../sip/message.js';
import { parseMessage } from '../../sip/parser.js';
import { parseDecimal } from '../../sip/syntax.js';
import { decode } from '../../text.js';
import type { Recording } from '../observation.js';

const LARGEST_TEXT = 8 * MAX_MESSAGE_BYTES;
const START_LINE = /^\s*(SIP\/\d\S* \d{3}(\s|$)|(REGISTER|SUBSCRIBE)\s+[a-z]+:|[A-Za-z]+\s+\S+\s+SIP\/\S+$)/i;
// eslint-disable-next-line no-control-regex
const COLOUR = /\x1b\[[\d;]{0,32}m/g;
const NEITHER =
  'It is neither a pcap or pcapng capture nor a SIP message as text. Wireshark can save other captures as pcapng.';

function parse(head: readonly string[], body: string): SipMessage {
  const message = parseMessage(Buffer.from(`${head.join('\r\n')}\r\n\r\n${body}`));
  if (!('refused' in message)) return message;
  throw new UsageError(message.refused === 'oversize' ? 'The SIP message is too large.' : NEITHER);
}

/** The reading of the body's line ends that Content-Length bears out, if there is one. */
function bodyOf(lines: readonly string[], length: number | undefined): string {
  const content = lines.slice(0, lines.findLastIndex((line) => line.trim() !== '') + 1);
  if (content.length === 0) return '';
  const readings = ['\r\n', '\n'].flatMap((end) => [0, 1, 2].map((ends) => content.join(end) + end.repeat(ends)));
  return readings.find((body) => Buffer.byteLength(body) === length) ?? content.join('\r\n');
}

export async function readText(input: Input, warn: (text: string) => void): Promise<Recording> {
  const bytes = await input.take(LARGEST_TEXT + 1);
  if (bytes.length === 0) throw new UsageError('It is empty.');
  const text = decode(bytes, 'latin1')
    .replace(/^\ufeff+/, '')
    .replace(COLOUR, '');
  // DOS ends a file with Ctrl-Z, and a fenced block ends with its fence.
  const all = text.replace(/\cZ$/, '').split(/\r{0,2}\n|\r/);
  const starts = all.flatMap((line, index) => (START_LINE.test(line.slice(0, 2048).trim()) ? index : []));
  const [start, second] = starts;
  if (start === undefined || bytes.length > LARGEST_TEXT || text.includes('\0\0')) throw new UsageError(NEITHER);
  if (second !== undefined) {
    throw new UsageError(`A second SIP message begins in line ${second + 1}. Give one message, or a capture.`);
  }
  if (all.slice(0, start).some((line) => line.trim() !== '')) {
    warn(`The text before line ${start + 1} is no part of the message, and is left out.`);
  }

  const indent = /^\s*/.exec(all[start] ?? '')?.[0] ?? '';
  const fence = all.findIndex((line, index) => index > start && line.trim() === '```');
  let lines = all
    .slice(start, fence < 0 ? undefined : fence)
    .map((line) => (line.startsWith(indent) ? line.slice(indent.length) : line));
  const isBlank = (line: string): boolean => line.trim() === '';
  // Where CR and LF have each become a line end, every other line is empty.
  if (lines.every((line, index) => index % 2 === 0 || isBlank(line))) lines = lines.filter((_, at) => at % 2 === 0);
  const blank = lines.findIndex(isBlank);
  const head = lines.slice(0, blank < 0 ? undefined : blank).map((line) => line.replaceAll('\u00a0', ' ').trimEnd());
  const length = parseDecimal(header(parse(head, ''), 'Content-Length'));
  const rest = lines.slice(head.length + 1);
  const message = parse(head, bodyOf(rest, length));
  if (length === 0 && message.body.length > 0) {
    warn(`Text follows the empty line ${start + head.length + 1}. It is not read as header fields.`);
  }
  return {
    input: 'text',
    observations: [{ message, frame: start + 1, time: 0 }],
    comments: [],
    lossy: true,
    contents: [],
  };
}
