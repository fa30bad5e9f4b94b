import type { Clock, Timer } from '../network/clock.js';
import { branchOf, cseqOf } from './fields.js';
import type { SipMessage } from './message.js';
import { header } from './message.js';
import type { SipTimers } from './timers.js';
import { transactionTimeout } from './timers.js';
import type { Traffic } from './traffic.js';

/** A client transaction of RFC 3261 17.1. For an INVITE, Timers E and F are its Timers A and B. */
export class ClientTransaction {
  /** The final response, or undefined once Timer F has fired. */
  readonly outcome: Promise<Traffic | undefined>;
  /** The same, once it has come. */
  response: Traffic | undefined;
  /** The first response, even a provisional one; or undefined once Timer F has fired. */
  readonly firstResponse: Promise<Traffic | undefined>;
  /** When the first response came, even a provisional one. */
  heardAt: number | undefined;
  #state: 'trying' | 'proceeding' | 'completed' | 'terminated' = 'trying';
  #settle: (response: Traffic | undefined) => void = () => undefined;
  #hear: (response: Traffic | undefined) => void = () => undefined;
  #timerE: Timer | undefined;
  readonly #timerF: Timer;

  constructor(
    /** The first transmission. */
    readonly request: Traffic,
    clock: Clock,
    timers: SipTimers,
    retransmit: () => void,
  ) {
    this.outcome = new Promise((resolve) => (this.#settle = resolve));
    this.firstResponse = new Promise((resolve) => (this.#hear = resolve));
    const longest = this.isInvite ? Infinity : timers.t2;
    this.#timerF = clock.after(transactionTimeout(timers), () => this.terminate());
    const startTimerE = (interval: number): void => {
      this.#timerE = clock.after(interval, () => {
        retransmit();
        startTimerE(this.#state === 'proceeding' ? timers.t2 : Math.min(2 * interval, longest));
      });
    };
    if (request.path.transport === 'UDP') startTimerE(timers.t1);
  }

  get isInvite(): boolean {
    return this.request.message.method === 'INVITE';
  }

  get completed(): boolean {
    return this.#state === 'completed';
  }

  get pending(): boolean {
    return this.#state === 'trying' || this.#state === 'proceeding';
  }

  /** RFC 3261 17.1.3. */
  hasBranchOf(response: SipMessage): boolean {
    const branch = branchOf(response);
    return this.#isOfKind(response) && branch !== undefined && branch === branchOf(this.request.message);
  }

  /** Finds the request of a response whose Via is wrong, so that a check can name the fault. */
  hasSequenceOf(response: SipMessage): boolean {
    const { message } = this.request;
    return (
      this.#isOfKind(response) &&
      header(response, 'Call-ID') === header(message, 'Call-ID') &&
      cseqOf(response)?.number === cseqOf(message)?.number
    );
  }

  receive(response: Traffic): void {
    if (!this.pending) return;
    this.heardAt ??= response.time;
    const { status = 0 } = response.message;
    this.#hear(response);
    if (status >= 100 && status < 200) this.#proceed();
    else this.#finish('completed', response);
  }

  terminate(): void {
    if (this.#state !== 'completed') this.#finish('terminated', undefined);
  }

  /** A CANCEL has the branch and the CSeq number of its INVITE. */
  #isOfKind(response: SipMessage): boolean {
    return (cseqOf(response)?.method === 'CANCEL') === (this.request.message.method === 'CANCEL');
  }

  /** A call may ring for any time (RFC 3261 17.1.1.2). */
  #proceed(): void {
    this.#state = 'proceeding';
    if (!this.isInvite) return;
    this.#timerE?.cancel();
    this.#timerF.cancel();
  }

  #finish(state: 'completed' | 'terminated', response: Traffic | undefined): void {
    this.#state = state;
    this.#timerE?.cancel();
    this.#timerF.cancel();
    this.#hear(response);
    this.#settle((this.response = response));
  }
}
