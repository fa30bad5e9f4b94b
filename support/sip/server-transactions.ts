import type { Path } from '../ipsec/path.js';
import type { Clock } from '../network/clock.js';
import { branchOf, cseqOf } from './fields.js';
import { header } from './message.js';
import type { Traffic } from './traffic.js';

/** Beyond this the oldest go, and a late retransmission of theirs is taken for a new request. */
const MAX_BYTES = 16 * 2 ** 20;
const OVERHEAD_BYTES = 2048;

export interface ServerTransaction {
  /** Absent while the transaction is in the Trying state. */
  response?: { readonly bytes: Buffer; readonly path: Path };
  /** When Timer J fires. */
  ends: number;
  readonly size: number;
}

// Call-ID and CSeq are part of the key, so that a new request with an old branch still reaches the checks.
function keyOf({ message, path }: Traffic): string {
  const parts = [message.method, branchOf(message), header(message, 'Call-ID'), cseqOf(message)?.number];
  return [path.remote.address, ...parts].join('\n');
}

/** The server transactions of RFC 3261 17.2. Each answers a copy of its request with its latest response. */
export class ServerTransactions {
  readonly #byKey = new Map<string, ServerTransaction>();
  #size = 0;
  readonly #clock: Clock;
  readonly #timerJ: number;

  constructor(clock: Clock, timerJ: number) {
    this.#clock = clock;
    this.#timerJ = timerJ;
  }

  /** The transaction that `request` repeats, if it is a retransmission. */
  find(request: Traffic): ServerTransaction | undefined {
    const transaction = this.#byKey.get(keyOf(request));
    return transaction && transaction.ends > this.#clock.now() ? transaction : undefined;
  }

  open(request: Traffic): void {
    const key = keyOf(request);
    // The key and the response each repeat at most the request.
    const size = 2 * request.message.bytes.length + OVERHEAD_BYTES;
    this.#forget(key);
    for (const oldest of this.#byKey.keys()) {
      if (this.#size + size <= MAX_BYTES) break;
      this.#forget(oldest);
    }
    this.#byKey.set(key, { ends: Infinity, size });
    this.#size += size;
  }

  /** False if the request has no transaction. */
  responded(request: Traffic, bytes: Buffer, path: Path, final: boolean): boolean {
    const transaction = this.find(request);
    if (!transaction) return false;
    transaction.response = { bytes, path };
    if (final) transaction.ends = this.#clock.now() + this.#timerJ;
    return true;
  }

  #forget(key: string): void {
    this.#size -= this.#byKey.get(key)?.size ?? 0;
    this.#byKey.delete(key);
  }
}
