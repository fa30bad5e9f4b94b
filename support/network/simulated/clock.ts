import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Clock, Timer } from '../clock.js';

interface Entry {
  readonly due: number;
  readonly order: number;
  /** Absent once cancelled. */
  action?: () => void;
}

function precedes(a: Entry, b: Entry): boolean {
  return a.due === b.due ? a.order < b.order : a.due < b.due;
}

/** Jumps from one timer to the next. */
export class SimulatedClock implements Clock {
  readonly #epoch = Date.now();
  /** A binary heap, the earliest first. */
  readonly #heap: Entry[] = [];
  #time = 0;
  #scheduled = 0;

  now(): number {
    return this.#time;
  }

  after(delay: number, action: () => void): Timer {
    const entry: Entry = { due: this.#time + (delay > 0 ? delay : 0), order: this.#scheduled++, action };
    this.#push(entry);
    return {
      cancel: () => {
        entry.action = undefined;
      },
    };
  }

  async until<T>(pending: Promise<T>): Promise<T> {
    const state = { settled: false };
    const settle = (): void => {
      state.settled = true;
    };
    pending.then(settle, settle);
    for (;;) {
      // A whole turn of the event loop: promise chains of any length settle, and signals are handled.
      await nextTurn();
      if (state.settled) return pending;
      let next = this.#pop();
      while (next && !next.action) next = this.#pop();
      if (!next?.action) {
        throw new Error(`The simulated clock has no timer left at ${this.#time / 1000} s, so this wait cannot end.`);
      }
      this.#time = next.due;
      next.action();
    }
  }

  epochTime(time: number): number {
    return this.#epoch + time;
  }

  #push(entry: Entry): void {
    let index = this.#heap.length;
    while (index > 0) {
      const above = (index - 1) >> 1;
      const parent = this.#heap[above];
      if (!parent || precedes(parent, entry)) break;
      this.#heap[index] = parent;
      index = above;
    }
    this.#heap[index] = entry;
  }

  #pop(): Entry | undefined {
    const first = this.#heap[0];
    const last = this.#heap.pop();
    if (!last || last === first) return first;
    let index = 0;
    for (;;) {
      const left = this.#heap[2 * index + 1];
      const right = this.#heap[2 * index + 2];
      const child = left && right && precedes(right, left) ? right : left;
      if (!child || precedes(last, child)) break;
      this.#heap[index] = child;
      index = 2 * index + (child === left ? 1 : 2);
    }
    this.#heap[index] = last;
    return first;
  }
}
