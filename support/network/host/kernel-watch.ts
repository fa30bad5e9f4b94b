import { TCP_FLAG, type Segment } from '../../packets/segment.js';

const { SYN, ACK, RST, FIN } = TCP_FLAG;

/** Real milliseconds, as the kernel keeps its own time. It answers a SYN at once, and may delay other ACKs by 200 ms. */
const PATIENCE = { handshake: 50, data: 500 };

type Stimulus = 'syn' | 'syn-ack' | 'data' | 'write';

function stimulusOf({ tcp, payload }: Segment): Stimulus | undefined {
  const flags = (tcp?.flags ?? 0) & (SYN | ACK | RST | FIN);
  if (flags === SYN) return 'syn';
  if (flags === (SYN | ACK)) return 'syn-ack';
  return (flags & ~FIN) === ACK && payload.length > 0 ? 'data' : undefined;
}

/** A rejecting firewall resets a SYN, and a kernel that has not had the SYN-ACK repeats its own SYN. */
function answers(stimulus: Stimulus, flags: number): boolean {
  if (stimulus === 'syn') return !(flags & RST);
  return stimulus !== 'syn-ack' || (flags & (SYN | ACK)) !== SYN;
}

/** Notices when the kernel's TCP stays silent where it has to speak, which only a packet filter explains. */
export class KernelWatch {
  readonly #timers = new Map<Stimulus, NodeJS.Timeout>();
  /** The kernel waits for the peer, and may hold back further bytes until it answers. */
  #waiting = false;
  readonly #flush: () => void;
  readonly #blocked: (direction: 'in' | 'out') => void;

  /** `flush` reads what the kernel has sent so far. */
  constructor(flush: () => void, blocked: (direction: 'in' | 'out') => void) {
    this.#flush = flush;
    this.#blocked = blocked;
  }

  toKernel(segment: Segment): void {
    this.#waiting = false;
    const stimulus = stimulusOf(segment);
    if (stimulus) this.#expectAnswer(stimulus);
  }

  /** The SS connects, or writes to a connection. */
  writing(): void {
    if (!this.#waiting) this.#expectAnswer('write');
  }

  fromKernel({ tcp, payload }: Segment): void {
    this.#waiting ||= payload.length > 0 || Boolean((tcp?.flags ?? 0) & SYN);
    for (const stimulus of this.#timers.keys()) if (answers(stimulus, tcp?.flags ?? 0)) this.#forget(stimulus);
  }

  close(): void {
    for (const stimulus of this.#timers.keys()) this.#forget(stimulus);
  }

  #expectAnswer(stimulus: Stimulus): void {
    if (this.#timers.has(stimulus)) return;
    const expire = (): void => {
      this.#flush();
      if (this.#timers.delete(stimulus)) this.#blocked(stimulus === 'write' ? 'out' : 'in');
    };
    this.#timers.set(stimulus, setTimeout(expire, stimulus.startsWith('syn') ? PATIENCE.handshake : PATIENCE.data));
  }

  #forget(stimulus: Stimulus): void {
    clearTimeout(this.#timers.get(stimulus));
    this.#timers.delete(stimulus);
  }
}
