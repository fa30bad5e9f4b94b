// SIP messages that have been through a log, an editor or a clipboard. What those change is undone, or not judged.
import { UsageError } from '../../errors.js';
import type { Input } from '../../packets/input.js';
import { header } from '../../sip/message.js';
import { count, decode } from '../../text.js';
import type { Observation, Recording } from '../observation.js';
import { fromDissection } from './text/dissection.js';
import { fromJsonRecords, fromMarkup, fromQuotedPrintable } from './text/encodings.js';
import { fromHex } from './text/hex.js';
import type { Line, Note } from './text/lines.js';
import { isBlank, LINE_END, startLineIn } from './text/lines.js';
import type { Restored } from './text/message.js';
import { restore } from './text/message.js';
import { fromNgrep } from './text/ngrep.js';
import { fromOneLine } from './text/one-line.js';
import { fromTcpdump } from './text/tcpdump.js';
import type { LogTime } from './text/times.js';
import { certainTimes, timeOf } from './text/times.js';

const LARGEST_TEXT = 2 ** 27;
const NAMED_MESSAGES = 5;
// eslint-disable-next-line no-control-regex
const COLOUR = /(?:\x1b|\^\[|#033|\\(?:u001b|x1b|033))\[[\d;]{0,32}[mK]/g;
// eslint-disable-next-line no-control-regex
const BINARY = /[\x01-\x06\x0e-\x19]|^\0*$/;
const NEITHER =
  'It is neither a pcap or pcapng capture nor a SIP message as text. Wireshark can save other captures as pcapng.';
/** From the outermost wrapping to the innermost. */
const STAGES = [
  fromQuotedPrintable,
  fromJsonRecords,
  fromMarkup,
  fromNgrep,
  fromTcpdump,
  fromHex,
  fromDissection,
  fromOneLine,
];

type Found = Restored & { readonly time?: LogTime };

async function linesOf(input: Input, note: Note): Promise<readonly Line[]> {
  const start = await input.peek(4096);
  if (start.length === 0) throw new UsageError('It is empty.');
  const opening = decode(start, 'latin1');
  if (opening.includes('\0\0') && BINARY.test(opening)) throw new UsageError(NEITHER);
  const bytes = input.knownSize > LARGEST_TEXT ? undefined : await input.take(LARGEST_TEXT + 1);
  if (!bytes || bytes.length > LARGEST_TEXT)
    throw new UsageError('It is a text of more than 128 MiB. Give a part of it.');
  // DOS ends a file with Ctrl-Z, and C ends a string with a zero.
  const whole = decode(bytes, 'latin1')
    .replace(/^\ufeff+|\cZ$/g, '')
    .replace(/^\0+/gm, '');
  const text = whole.replace(COLOUR, '');
  if (text.length < whole.length) note('the colours of a terminal');
  const lines = text
    .replace(/\r?\n$/, '')
    .split(LINE_END)
    .map((each, index): Line => ({ number: index + 1, text: each }));
  const last = lines.at(-1);
  if (last && !/[\r\n]/.test(text.slice(-1))) lines[lines.length - 1] = { ...last, unended: true };
  return STAGES.reduce<readonly Line[]>((earlier, stage) => stage(earlier, note), lines);
}

function messagesIn(lines: readonly Line[], note: Note): { found: Found[]; otherLines: number } {
  const starts = lines.flatMap((line, index) => {
    const at = startLineIn(line.text);
    return at ? { line, index, at } : [];
  });
  const found: Found[] = [];
  let [end, otherLines] = [0, 0];
  const leaveOut = (others: readonly Line[]): void => {
    otherLines += others.filter(({ text }) => !isBlank(text)).length;
  };
  for (const [order, { line, index, at }] of starts.entries()) {
    const next = starts[order + 1];
    const restored = restore(line, at, lines.slice(index + 1, next?.index), next === undefined, note);
    if (!restored) continue;
    const [prefix, before] = [line.text.slice(0, at.from), lines.slice(end, index)];
    if (!isBlank(prefix)) note('text before the start line');
    found.push({ ...restored, time: timeOf(line, prefix, before) });
    leaveOut(before);
    end = index + restored.lines;
  }
  leaveOut(lines.slice(end));
  return { found, otherLines };
}

const flaws = ({ damage, doubt }: Restored): number =>
  damage ? 3 : Number(doubt?.cut) * 2 || Number(doubt?.syntax ?? 0);

function isSame({ message: a }: Restored, { message: b }: Restored): boolean {
  if (!a || a.startLine !== b?.startLine) return false;
  return ['Via', 'Call-ID', 'CSeq'].every(
    (name) => !header(a, name) || !header(b, name) || header(a, name) === header(b, name),
  );
}

/** A tool may print a message in two forms, such as a tree and its bytes. The worse one is dropped. */
function withoutWorseCopies(all: readonly Found[]): Found[] {
  const kept: Found[] = [];
  for (const found of all) {
    let last = kept.at(-1);
    while (last && isSame(last, found) && flaws(last) > flaws(found)) {
      kept.pop();
      last = kept.at(-1);
    }
    if (!last || !isSame(last, found) || flaws(last) === flaws(found)) kept.push(found);
  }
  return kept;
}

/** Where two threads log at once, the second message gets the rest of the first. */
function withoutMixtures(all: readonly Found[]): Found[] {
  return all.map((found, index) => {
    const keys = found.message?.headers.map(({ key }) => key) ?? [];
    const mixed = all[index - 1]?.doubt?.cut === true && new Set(keys).size < keys.length;
    return mixed ? { ...found, damage: 'its lines may be mixed with those of the message before it' } : found;
  });
}

export async function readText(input: Input, warn: (text: string) => void): Promise<Recording> {
  const repairs = new Set<string>();
  const note = (repair: string): void => void repairs.add(repair);
  const lines = await linesOf(input, note);
  const { found: all, otherLines } = messagesIn(lines, note);
  const found = withoutWorseCopies(withoutMixtures(all));
  if (found.length === 0) {
    const mention = lines.find(({ text }) => startLineIn(text));
    throw new UsageError(
      mention ? `Line ${mention.number} has a SIP start line, but no header fields follow it.` : NEITHER,
    );
  }
  const damaged = found.flatMap(({ line, damage }) =>
    damage ? `The SIP message in line ${line} cannot be restored: ${damage}.` : [],
  );
  if (damaged.length === found.length) throw new UsageError(`${damaged[0]} A capture keeps messages whole.`);

  if (repairs.size > 0) warn(`Undone in the text, and not held against the UE: ${[...repairs].join('; ')}.`);
  if (otherLines > 0) warn(`Left out: ${count(otherLines, 'line')} of other text.`);
  damaged.slice(0, NAMED_MESSAGES).forEach((text) => warn(text));
  if (damaged.length > NAMED_MESSAGES) warn(`In all, ${damaged.length} messages cannot be restored.`);

  const times = certainTimes(found.map(({ time }) => time));
  const observations = found.map(({ line, message, doubt, damage }, index): Observation => {
    const stamp = { frame: line, time: times?.[index] ?? 0 };
    if (message && !damage) return { ...stamp, message, doubt };
    return { ...stamp, source: '', destination: '', cause: 'damaged', remains: message };
  });
  return { input: 'text', observations, comments: [], end: times?.at(-1), lossy: true, contents: [] };
}
