// ngrep prints packets, not messages: it breaks one into rows, and puts a heading before each segment or fragment.
import type { Line, Note } from './lines.js';
import { startLineIn } from './lines.js';

const HEADING =
  /^[TU] (?:\S{1,20} ){0,2}([\da-f:.[\]]{3,60}) -> ([\da-f:.[\]]{3,60})(?: \[\w{0,8}\])?( \+?\d+@\d+:\d+)?(?: #(\d+))?\s*$/;
/** Before a heading, it prints a mark for each packet since the last, shown or not. With `-q` the line is empty. */
const ONE_PACKET = /^#?$/;
const HEX_ROW = /^ {2}(?:[\da-f]{2} ){8} {3}/;
const WIDEST_ROW = 512;

interface Packet {
  readonly heading: RegExpExecArray;
  readonly first: Line;
  readonly lines: Line[];
}

/** Without `-W byline`, a packet fills indented rows of one width. */
function withoutRows(lines: readonly Line[]): readonly Line[] {
  const end = lines.findIndex(({ text }) => !text.startsWith('  '));
  const rows = end < 0 ? lines : lines.slice(0, end);
  const [first] = rows;
  if (!first || HEX_ROW.test(first.text)) return lines;
  // An editor may have trimmed a row that ended in a space.
  const width = Math.min(Math.max(...rows.slice(0, 4).map(({ text }) => text.length)), WIDEST_ROW);
  const text = rows.map((row) => row.text.padEnd(width).slice(2)).join('');
  return /\.\.(?:[\w-]{1,40}:|\.\.)/.test(text)
    ? [{ ...first, text: text.trimEnd() }, ...lines.slice(rows.length)]
    : lines;
}

/** The heading has no sequence number, so only the very next packet of the same ends is taken for the rest. */
function continues({ heading, lines }: Packet, earlier: Packet): boolean {
  const [, from = '', to = '', fragment, number] = heading;
  const [, earlierFrom = '', earlierTo = '', , earlierNumber] = earlier.heading;
  const same = (end: string, known: string): boolean => known === end || (!!fragment && known.startsWith(`${end}:`));
  const next = number === undefined || Number(number) === Number(earlierNumber) + 1;
  const isPart = heading[0].startsWith('T') || fragment !== undefined;
  const text = lines[0]?.text ?? '';
  const begins = startLineIn(text.slice(0, 512))?.from === 0 || HEX_ROW.test(text);
  return isPart && next && !begins && same(from, earlierFrom) && same(to, earlierTo);
}

export function fromNgrep(lines: readonly Line[], note: Note): readonly Line[] {
  const restored: Line[] = [];
  const packets: Packet[] = [];
  for (const line of lines) {
    const heading = HEADING.exec(line.text);
    if (heading) packets.push({ heading, first: line, lines: [] });
    else (packets.at(-1)?.lines ?? restored).push(line);
  }
  let earlier: Packet | undefined;
  for (const packet of packets) {
    const [first, ...rest] = withoutRows(packet.lines);
    const [last, ticks] = restored.slice(-2);
    const adjacent = earlier && earlier.lines.length > 1 && ticks && ONE_PACKET.test(ticks.text);
    if (earlier && adjacent && first && last && continues({ ...packet, lines: [first] }, earlier)) {
      note('the parting of a message into packets');
      restored.splice(-2, 2, { ...last, text: last.text + first.text });
    } else restored.push(packet.first, ...(first ? [first] : []));
    for (const line of rest) restored.push(line);
    earlier = packet;
  }
  return restored;
}
