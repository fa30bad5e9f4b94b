import type { Clock } from '../../network/clock.js';

/** Hears of each wait that has a deadline, in milliseconds of protocol time. Returns what to call at its end. */
export type Countdown = (duration: number, awaited?: string) => () => void;

/** Every wait of a step goes through here, so that each has a way to end. */
export class Waiter {
  /** Its reason is thrown into the step that waits. */
  readonly #signal: AbortSignal;
  readonly #countdown: Countdown | undefined;

  constructor(
    readonly clock: Clock,
    signal: AbortSignal,
    countdown?: Countdown,
  ) {
    this.#signal = signal;
    this.#countdown = countdown;
  }

  async for<T>(pending: Promise<T>): Promise<T> {
    const signal = this.#signal;
    let abort = (): void => undefined;
    const aborted = new Promise<never>((_, reject) => (abort = () => reject(signal.reason as Error)));
    if (signal.aborted) abort();
    signal.addEventListener('abort', abort);
    try {
      return await this.clock.until(Promise.race([aborted, pending]));
    } finally {
      signal.removeEventListener('abort', abort);
    }
  }

  /** Undefined if the deadline comes first. `awaited` is for the operator, such as "a REGISTER". */
  async until<T>(
    deadline: number,
    pending = new Promise<T>(() => undefined),
    awaited?: string,
  ): Promise<T | undefined> {
    const duration = deadline - this.clock.now();
    let expire = (): void => undefined;
    const expired = new Promise<undefined>((resolve) => (expire = () => resolve(undefined)));
    const timer = this.clock.after(duration, expire);
    const endCountdown = this.#countdown?.(duration, awaited);
    try {
      return await this.for(Promise.race([pending, expired]));
    } finally {
      timer.cancel();
      endCountdown?.();
    }
  }
}
