import type { Clock } from '../network/clock.js';
import type { Path } from '../network/link.js';
import { branchOf, cseqOf } from './fields.js';
import { header } from './message.js';
import type { Traffic } from './traffic.js';

const MAX_TRANSACTIONS = 4096;

export interface ServerTransaction {
  /** Absent while the transaction is in the Trying state. */
  response?: { readonly bytes: Buffer; readonly path: Path };
  /** When Timer J fires. */
  ends: number;
}

// Call-ID and CSeq are part of the key, so that a new request with an old branch still reaches the checks.
function keyOf({ message, path }: Traffic): string {
  const parts = [message.method, branchOf(message), header(message, 'Call-ID'), cseqOf(message)?.number];
  return [path.remote.address, ...parts].join('\n');
}

/** The non-INVITE server transactions of RFC 3261 17.2.2. */
export class ServerTransactions {
  readonly #byKey = new Map<string, ServerTransaction>();

  constructor(
    private readonly clock: Clock,
    private readonly timerJ: number,
  ) {}

  /** The transaction that `request` repeats, if it is a retransmission. */
  find(request: Traffic): ServerTransaction | undefined {
    const transaction = this.#byKey.get(keyOf(request));
    return transaction && transaction.ends > this.clock.now() ? transaction : undefined;
  }

  open(request: Traffic): void {
    if (this.#byKey.size >= MAX_TRANSACTIONS) this.#byKey.delete(this.#byKey.keys().next().value ?? '');
    this.#byKey.set(keyOf(request), { ends: Infinity });
  }

  complete(request: Traffic, bytes: Buffer, path: Path): void {
    const transaction = this.find(request);
    if (!transaction) return;
    transaction.response = { bytes, path };
    transaction.ends = this.clock.now() + this.timerJ;
  }
}
