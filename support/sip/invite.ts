// What only an INVITE transaction has: ACK, CANCEL, and a final response that is repeated until it is acknowledged.
import type { Clock, Timer } from '../network/clock.js';
import { draft, serialise } from './draft.js';
import { cseqOf } from './fields.js';
import type { SipMessage } from './message.js';
import { header, headerList } from './message.js';
import type { SipTimers } from './timers.js';
import { transactionTimeout } from './timers.js';
import type { Traffic } from './traffic.js';

const MOST_KEPT = 64;

/** A request under the branch of the INVITE. */
function onSameHop(method: 'ACK' | 'CANCEL', invite: SipMessage, to: string | undefined): Buffer {
  return serialise(
    draft(`${method} ${invite.uri ?? ''} SIP/2.0`, [
      ['Via', headerList(invite, 'Via')[0]],
      ['Max-Forwards', '70'],
      ['Route', headerList(invite, 'Route').join(', ') || undefined],
      ['From', header(invite, 'From')],
      ['To', to],
      ['Call-ID', header(invite, 'Call-ID')],
      ['CSeq', `${cseqOf(invite)?.number ?? 0} ${method}`],
    ]),
  );
}

/** For a final response of 300 or more (RFC 3261 17.1.1.3). */
export const ackOf = (invite: SipMessage, response: SipMessage): Buffer =>
  onSameHop('ACK', invite, header(response, 'To'));

/** RFC 3261 9.1. */
export const cancelOf = (invite: SipMessage): Buffer => onSameHop('CANCEL', invite, header(invite, 'To'));

// The ACK for a 2xx has a branch of its own, so the branch is no part of the key.
const keyOf = ({ message, path }: Traffic): string =>
  [path.remote.address, header(message, 'Call-ID'), cseqOf(message)?.number].join('\n');

/** Timers G and H of RFC 3261 17.2.1. A 2xx is repeated over any transport (13.3.1.4). */
export class FinalResponses {
  readonly #byKey = new Map<string, { readonly accepted: boolean; timer?: Timer }>();
  readonly #clock: Clock;
  readonly #timers: SipTimers;

  constructor(clock: Clock, timers: SipTimers) {
    this.#clock = clock;
    this.#timers = timers;
  }

  sent(invite: Traffic, status: number, retransmit: () => void): void {
    const key = keyOf(invite);
    this.#forget(key);
    const [oldest] = this.#byKey.keys();
    if (oldest !== undefined && this.#byKey.size >= MOST_KEPT) this.#forget(oldest);
    const entry: { accepted: boolean; timer?: Timer } = { accepted: status < 300 };
    this.#byKey.set(key, entry);
    const timerH = this.#clock.now() + transactionTimeout(this.#timers);
    const startTimerG = (interval: number): void => {
      if (this.#clock.now() + interval >= timerH) return;
      entry.timer = this.#clock.after(interval, () => {
        retransmit();
        startTimerG(Math.min(2 * interval, this.#timers.t2));
      });
    };
    if (entry.accepted || invite.path.transport === 'UDP') startTimerG(this.#timers.t1);
  }

  /** Ends the repetition. True if the ACK is for a refusal, and so ends in the transaction. */
  absorbs(ack: Traffic): boolean {
    const entry = this.#byKey.get(keyOf(ack));
    entry?.timer?.cancel();
    return entry?.accepted === false;
  }

  close(): void {
    for (const key of this.#byKey.keys()) this.#forget(key);
  }

  #forget(key: string): void {
    this.#byKey.get(key)?.timer?.cancel();
    this.#byKey.delete(key);
  }
}
