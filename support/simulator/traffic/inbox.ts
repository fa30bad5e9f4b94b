import type { Traffic } from '../../sip/traffic.js';
import type { Waiter } from './waiter.js';

const CAPACITY = 64;

export type Wanted = (request: Traffic) => boolean;

/**
 * The UE's requests that a step may yet ask for. One that comes while the SS is busy, or is waiting for a response,
 * keeps its time of arrival until a step takes it or passes it over.
 */
export class Inbox {
  readonly #held: Traffic[] = [];
  #listener: ((request: Traffic) => void) | undefined;
  readonly #waiter: Waiter;
  /** Answers a request that no step wants. It never rejects. */
  readonly #passOver: (request: Traffic) => Promise<void>;

  constructor(waiter: Waiter, passOver: (request: Traffic) => Promise<void>) {
    this.#waiter = waiter;
    this.#passOver = passOver;
  }

  /** Whether nothing is held, and no step is listening. */
  get idle(): boolean {
    return this.#held.length === 0 && !this.#listener;
  }

  put(request: Traffic): void {
    if (this.#listener) this.#listener(request);
    else if (this.#held.length < CAPACITY) this.#held.push(request);
    else void this.#passOver(request);
  }

  /** The first wanted request that arrives by the deadline. All before it are passed over. */
  async take(wanted: Wanted, deadline: number, awaited?: string): Promise<Traffic | undefined> {
    const early = await this.#firstHeld(wanted, deadline);
    if (early || this.#held.length > 0) return early;
    let taken: Traffic | undefined;
    const arrival = new Promise<void>((resolve) => {
      this.#listener = (request) => {
        if (request.time <= deadline && !wanted(request)) return void this.#passOver(request);
        this.#listener = undefined;
        if (request.time <= deadline) taken = request;
        else this.#held.push(request);
        resolve();
      };
    });
    try {
      await this.#waiter.until(deadline, arrival, awaited);
    } finally {
      this.#listener = undefined;
    }
    return taken;
  }

  /** Passes over all that is held. */
  async flush(): Promise<void> {
    await this.#firstHeld(() => false, Infinity);
  }

  /** From now on, nothing is held. */
  release(): void {
    this.#listener = (request) => void this.#passOver(request);
    for (const request of this.#held.splice(0)) this.#listener(request);
  }

  async #firstHeld(wanted: Wanted, deadline: number): Promise<Traffic | undefined> {
    for (let request = this.#held[0]; request && request.time <= deadline; request = this.#held[0]) {
      this.#held.shift();
      if (wanted(request)) return request;
      await this.#waiter.for(this.#passOver(request));
    }
    return undefined;
  }
}
