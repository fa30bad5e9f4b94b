import type { Clock, Timer } from '../network/clock.js';
import { branchOf, cseqOf } from './fields.js';
import type { SipMessage } from './message.js';
import { header } from './message.js';
import type { SipTimers } from './timers.js';
import { transactionTimeout } from './timers.js';
import type { Traffic } from './traffic.js';

/** The non-INVITE client transaction of RFC 3261 17.1.2. */
export class ClientTransaction {
  /** The final response, or undefined once Timer F has fired. */
  readonly outcome: Promise<Traffic | undefined>;
  /** The same, once it has come. */
  response: Traffic | undefined;
  /** When the first response came, even a provisional one. */
  heardAt: number | undefined;
  #state: 'trying' | 'proceeding' | 'completed' | 'terminated' = 'trying';
  #settle: (response: Traffic | undefined) => void = () => undefined;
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
    this.#timerF = clock.after(transactionTimeout(timers), () => this.terminate());
    const startTimerE = (interval: number): void => {
      this.#timerE = clock.after(interval, () => {
        retransmit();
        startTimerE(this.#state === 'proceeding' ? timers.t2 : Math.min(2 * interval, timers.t2));
      });
    };
    if (request.path.transport === 'UDP') startTimerE(timers.t1);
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
    return branch !== undefined && branch === branchOf(this.request.message);
  }

  /** Finds the request of a response whose Via is wrong, so that a check can name the fault. */
  hasSequenceOf(response: SipMessage): boolean {
    const { message } = this.request;
    return (
      header(response, 'Call-ID') === header(message, 'Call-ID') && cseqOf(response)?.number === cseqOf(message)?.number
    );
  }

  receive(response: Traffic): void {
    if (!this.pending) return;
    this.heardAt ??= response.time;
    const { status = 0 } = response.message;
    if (status >= 100 && status < 200) this.#state = 'proceeding';
    else this.#finish('completed', response);
  }

  terminate(): void {
    if (this.#state !== 'completed') this.#finish('terminated', undefined);
  }

  #finish(state: 'completed' | 'terminated', response: Traffic | undefined): void {
    this.#state = state;
    this.#timerE?.cancel();
    this.#timerF.cancel();
    this.#settle((this.response = response));
  }
}
