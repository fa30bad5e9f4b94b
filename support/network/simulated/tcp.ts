import type { Path } from '../../ipsec/path.js';
import type { SaSet } from '../../ipsec/sa-set.js';
import { formatEndpoint } from '../../packets/address.js';
import { TCP_FLAG, type Segment } from '../../packets/segment.js';
import type { Clock } from '../clock.js';
import type { Connection } from '../link.js';
import { CONNECT_TIMEOUT, connectFailure, sequenceAfter, TcpSender, Watchers } from '../tcp.js';

const { SYN, ACK, PSH, RST } = TCP_FLAG;

export interface TcpHost {
  readonly clock: Clock;
  listens(port: number): boolean;
  transmit(segment: Segment, saSet: SaSet | undefined): void;
}

export interface SimulatedConnection extends Connection {
  readonly path: Path;
  /** Opened from here, on a port that the link chose. */
  readonly anyPort: boolean;
  readonly established: Promise<void>;
  readonly watchers: Watchers;
  write(pieces: readonly Buffer[]): void;
}

interface State extends SimulatedConnection {
  readonly sender: TcpSender;
  /** Present while our SYN awaits its answer. */
  handshake?: { succeed(): void; fail(reason: string): void };
}

/** Just enough TCP for a network that neither loses nor reorders segments. A path has `saSet` only if it is in ESP. */
export class SimulatedTcp {
  readonly #connections = new Set<State>();
  #opened = 0;
  readonly #host: TcpHost;

  constructor(host: TcpHost) {
    this.#host = host;
  }

  find(path: Path): SimulatedConnection | undefined {
    return this.#state(path);
  }

  /** Whether a connection with these ports runs in ESP. */
  protects(path: Path): boolean {
    return [...this.#connections].some(({ path: { saSet } }) => saSet && this.#state({ ...path, saSet }));
  }

  connect(path: Path, anyPort: boolean): SimulatedConnection {
    let handshake: State['handshake'];
    const established = new Promise<void>((resolve, reject) => {
      const timer = this.#host.clock.after(CONNECT_TIMEOUT, () => this.#forget(state, 'got no answer'));
      handshake = {
        succeed() {
          timer.cancel();
          resolve();
        },
        fail(reason) {
          timer.cancel();
          reject(connectFailure(path.remote, reason));
        },
      };
    });
    const state = this.#add(path, anyPort, established);
    state.handshake = handshake;
    this.#emit(state, SYN);
    return state;
  }

  /** Returns the connection if the segment brought its next bytes. */
  receive(segment: Segment, path: Path): Connection | undefined {
    const flags = segment.tcp?.flags ?? 0;
    let state = this.#state(path);
    if (flags & RST) {
      if (state) this.#forget(state, 'was refused');
      state?.watchers.tell();
    } else if (flags === SYN && this.#host.listens(path.local.port)) {
      // When both ends open at once, each answers the other's SYN and carries on.
      if (state && !state.handshake) this.#forget(state, 'was replaced');
      state = this.#state(path) ?? this.#add(path, false, Promise.resolve());
      this.#acknowledge(state, segment, state.handshake ? ACK : SYN | ACK);
      this.#establish(state);
    } else if (!state) {
      const sender = new TcpSender(path.local, path.remote, segment.tcp?.acknowledgment ?? 0);
      sender.expected = sequenceAfter(segment);
      this.#host.transmit(sender.segment(RST | ACK), path.saSet);
    } else if (flags & SYN) {
      this.#acknowledge(state, segment, ACK);
      this.#establish(state);
    } else if (segment.payload.length > 0 && segment.tcp?.sequence === state.sender.expected) {
      this.#acknowledge(state, segment, ACK);
      return state;
    }
    return undefined;
  }

  /** Ends connections without a word to their peers. */
  drop(which: (path: Path) => boolean): void {
    for (const state of this.#connections) if (which(state.path)) this.#forget(state, 'was closed');
  }

  #state({ local, remote, saSet }: Path): State | undefined {
    const peer = formatEndpoint(remote);
    return [...this.#connections].find(
      ({ path, anyPort }) =>
        path.saSet === saSet &&
        (local.port === 0 ? anyPort : path.local.port === local.port) &&
        formatEndpoint(path.remote) === peer,
    );
  }

  #add(path: Path, anyPort: boolean, established: Promise<void>): State {
    const state: State = {
      path,
      anyPort,
      established,
      watchers: new Watchers(),
      sender: new TcpSender(path.local, path.remote, (++this.#opened * 0x1000000 + path.local.port) >>> 0),
      write: (pieces) => {
        if (!this.#connections.has(state)) throw connectFailure(path.remote, 'was closed');
        for (const piece of pieces) this.#emit(state, PSH | ACK, piece);
      },
      abort: () => {
        if (!this.#connections.has(state)) return;
        this.#emit(state, RST | ACK);
        this.#forget(state, 'was closed');
      },
    };
    this.#connections.add(state);
    return state;
  }

  #acknowledge(state: State, segment: Segment, flags: number): void {
    state.sender.expected = sequenceAfter(segment);
    this.#emit(state, flags);
  }

  #emit(state: State, flags: number, payload?: Buffer): void {
    this.#host.transmit(state.sender.segment(flags, payload), state.path.saSet);
  }

  #establish(state: State): void {
    state.handshake?.succeed();
    state.handshake = undefined;
  }

  #forget(state: State, reason: string): void {
    this.#connections.delete(state);
    state.handshake?.fail(reason);
  }
}
