import type { LogEntry } from './message-log.js';

const KEPT = 256;

/** The UE's packets that the SS had to drop, and that may have hidden a request. */
export class Unreadable {
  #entries: LogEntry[] = [];
  /** The SPIs of earlier scenarios. */
  readonly #leftovers: ReadonlySet<number>;

  constructor(leftovers: ReadonlySet<number>) {
    this.#leftovers = leftovers;
  }

  add(entry: LogEntry): void {
    const { discard, refused } = entry;
    if (refused === 'keep-alive' || refused === 'not-sip' || discard?.cause === 'replay') return;
    if (discard?.spi !== undefined && this.#leftovers.has(discard.spi)) return;
    this.#entries = [...this.#entries.slice(1 - KEPT), entry];
  }

  /** An unknown SPI that was in use before `time` is a leftover too, from before the run. */
  since(time: number): LogEntry[] {
    const unknownSpi = ({ discard }: LogEntry): number | undefined =>
      discard?.cause === 'unknown-spi' && !discard.payload ? discard.spi : undefined;
    const stale = this.#entries.filter((entry) => entry.time < time).map(unknownSpi);
    return this.#entries.filter((entry) => entry.time >= time && !stale.includes(unknownSpi(entry) ?? -1));
  }
}
