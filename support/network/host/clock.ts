import type { Clock, Timer } from '../clock.js';

/** Node fires a longer timeout at once. */
const LONGEST_TIMEOUT = 2 ** 31 - 1;

/** Monotonic time, running `scale` times as fast as real time. */
export class RealClock implements Clock {
  readonly #origin = performance.now();
  readonly #scale: number;

  constructor(scale = 1) {
    this.#scale = scale;
  }

  now(): number {
    return (performance.now() - this.#origin) * this.#scale;
  }

  after(delay: number, action: () => void): Timer {
    const due = this.now() + delay;
    const arm = (): NodeJS.Timeout => {
      const remaining = Math.ceil((due - this.now()) / this.#scale);
      return setTimeout(wake, Math.min(Math.max(remaining, 0), LONGEST_TIMEOUT));
    };
    // Node may also wake up to a millisecond early.
    const wake = (): void => {
      if (this.now() < due) timeout = arm();
      else action();
    };
    let timeout = arm();
    return { cancel: () => clearTimeout(timeout) };
  }

  until<T>(pending: Promise<T>): Promise<T> {
    return pending;
  }

  epochTime(time: number): number {
    return performance.timeOrigin + this.#origin + time / this.#scale;
  }
}
