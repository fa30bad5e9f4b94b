// Which frame of a capture holds a message.
import type { Direction } from '../../packets/pcapng.js';
import { TCP_FLAG, type Segment } from '../../packets/segment.js';
import type { Passage } from '../link.js';

export interface Frame {
  readonly time: number;
  readonly direction: Direction;
  readonly esp: boolean;
  /** Before masking. Absent if the packet is neither UDP nor TCP, or if its ESP is not authentic. */
  readonly segment?: Segment;
}

/** Bytes of a datagram or a stream, and the frame with which they and all before them had come. */
interface Piece {
  readonly frame: number;
  readonly bytes: Buffer;
}

/** Ask in the order in which the messages crossed the link: each copy of a message gets a frame of its own. */
export type FrameFinder = (bytes: Buffer, direction: Direction, passage: Passage) => number | undefined;

interface Numbered extends Segment {
  readonly frame: number;
}

/** One direction of the connections between two ports, in order and without repeats. */
function reassemble(segments: readonly Numbered[]): Piece[] {
  const pieces: Piece[] = [];
  let [opened, next]: (number | undefined)[] = [];
  let waiting: { start: number; payload: Buffer }[] = [];
  for (const { tcp, payload, frame } of segments) {
    if (!tcp) continue;
    const syn = tcp.flags & TCP_FLAG.SYN ? 1 : 0;
    if (syn && tcp.sequence !== opened) [opened, next, waiting] = [tcp.sequence, tcp.sequence + 1, []];
    if (payload.length === 0) continue;
    let end = next ?? tcp.sequence;
    const start = end + ((tcp.sequence + syn - end) | 0);
    waiting.splice(waiting.findLastIndex((other) => other.start <= start) + 1, 0, { start, payload });
    for (let first = waiting[0]; first && first.start <= end; first = waiting[0]) {
      const bytes = first.payload.subarray(end - first.start);
      waiting.shift();
      pieces.push({ frame, bytes });
      end += bytes.length;
    }
    next = end;
  }
  return pieces;
}

/** Hands out each stretch of the pieces once. */
function reader(pieces: readonly Piece[]): (bytes: Buffer) => number | undefined {
  const stream = Buffer.concat(pieces.map(({ bytes }) => bytes));
  let [read, passed, index] = [0, 0, -1];
  return (bytes) => {
    const start = stream.indexOf(bytes, read);
    if (start < 0) return undefined;
    read = start + bytes.length;
    while (passed < read) passed += pieces[++index]?.bytes.length ?? Infinity;
    return pieces[index]?.frame;
  };
}

/** A datagram is also told by its time, so that one which the capture left out cannot take the frame of its copy. */
function flowOf({ source, destination }: Pick<Segment, 'source' | 'destination'>, ...marks: unknown[]): string {
  return [source.address, source.port, destination.address, destination.port, ...marks].join(' ');
}

export function frameFinder(frames: readonly Frame[]): FrameFinder {
  const flows = new Map<string, Numbered[]>();
  frames.forEach(({ time, direction, esp, segment }, index) => {
    if (!segment) return;
    const flow = flowOf(segment, direction, esp, segment.tcp ? 'TCP' : time);
    const segments = flows.get(flow) ?? [];
    segments.push({ ...segment, frame: index + 1 });
    flows.set(flow, segments);
  });
  const readers = new Map<string, ReturnType<typeof reader>>();
  return (bytes, direction, { time, path: { transport, local, remote }, spi }) => {
    const ends = direction === 'in' ? { source: remote, destination: local } : { source: local, destination: remote };
    const flow = flowOf(ends, direction, spi !== undefined, transport === 'TCP' ? 'TCP' : time);
    const segments = flows.get(flow) ?? [];
    const read =
      readers.get(flow) ??
      reader(
        transport === 'TCP' ? reassemble(segments) : segments.map(({ frame, payload }) => ({ frame, bytes: payload })),
      );
    readers.set(flow, read);
    return read(bytes);
  };
}
