// `tcpdump -A` prints a heading and the bytes of the IP and TCP headers before each segment of a message.
import type { Line, Note } from './lines.js';
import { split } from './lines.js';

const HEADING = /^(?:\S{1,40} {1,8}){0,5}IP6? (?:\(|\S{1,60} > )/;
/** With `-v`, this is in a line of its own. */
const SEGMENT = /(\S{1,60} > \S{1,60}): Flags \[\S{1,9}\], (?:cksum [^,]{1,40}, )?seq (\d{1,10}):(\d{1,10}),/;
const [IPV4_HEADER, IPV6_HEADER, TCP_HEADER, TIMESTAMP_OPTION] = [20, 40, 20, 12];
const LONGEST_HEADING = 400;

interface Segment {
  readonly flow: string;
  readonly from: number;
  readonly to: number;
  readonly payload: string;
}

/** Only if the length in the heading bears out the text, in which a CR before an LF or at the end is not printed. */
function segmentOf(heading: string, dump: readonly Line[]): Segment | undefined {
  const [, flow, from, to] = SEGMENT.exec(heading) ?? [];
  if (flow === undefined) return undefined;
  const text = dump.map((line) => line.text).join('\n');
  const options = heading.includes('options [nop,nop,TS ') ? TIMESTAMP_OPTION : 0;
  const start = (text.startsWith('E') ? IPV4_HEADER : IPV6_HEADER) + TCP_HEADER + options;
  const payload = text.slice(start);
  const bytes = payload.replace(/(?!^)\n/g, '\r\n').length;
  const unprinted = Number(to) - Number(from) - bytes;
  const fits = unprinted === 0 || (unprinted === 1 && payload.startsWith('\n'));
  return fits ? { flow, from: Number(from), to: Number(to), payload } : undefined;
}

/** Where a capture lacks the SYN, the first segment has absolute numbers, and the others count from it. */
const follows = ({ from }: Segment, earlier: Segment): boolean =>
  from === earlier.to || from === earlier.to - earlier.from;

export function fromTcpdump(lines: readonly Line[], note: Note): readonly Line[] {
  const packets: Line[][] = [[]];
  for (const line of lines) {
    if (HEADING.test(line.text)) packets.push([]);
    packets.at(-1)?.push(line);
  }
  /** By flow: the latest segment, and the lines of the packet that its message began in. */
  const open = new Map<string, { segment: Segment; lines: Line[] }>();
  return packets
    .filter((packet) => {
      const headingLines = packet[1]?.text.startsWith('    ') ? 2 : 1;
      const [heading, first] = [packet[headingLines - 1], packet[headingLines]];
      const segment = heading && segmentOf(heading.text.slice(0, LONGEST_HEADING), packet.slice(headingLines));
      if (!segment || !first) return true;
      const earlier = open.get(segment.flow);
      const last = earlier?.lines.at(-1);
      const joins = earlier && last && follows(segment, earlier.segment) && !earlier.segment.payload.endsWith('\n\n');
      open.set(segment.flow, { segment, lines: joins ? earlier.lines : packet });
      if (!joins) return true;
      note('the parting of a message into packets');
      const [rest, ...others] = split(first, segment.payload);
      earlier.lines.splice(-1, 1, { ...last, text: last.text + (rest?.text ?? '') });
      for (const line of others) earlier.lines.push(line);
      return false;
    })
    .flat();
}
