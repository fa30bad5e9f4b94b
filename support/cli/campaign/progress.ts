// Where a run stands, and how long the rest will take.
import type { ScenarioRecord } from '../../results/record.js';
import type { Forecast } from '../../runner/campaign/forecast.js';
import { secondsOf, START_ALLOWANCE, startsOf } from '../../runner/campaign/forecast.js';

/** "40 s", "32 min" or "2 h 30 min" */
export function roughly(seconds: number): string {
  if (seconds < 90) return `${Math.round(seconds)} s`;
  const minutes = Math.round(seconds / 60);
  return minutes < 90 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

export class RunProgress {
  readonly #total: number;
  readonly #forecasts: readonly Forecast[];
  readonly #now: () => number;
  #finished = 0;
  #startedAt = 0;
  /** What the passed scenarios took beyond their waits. */
  readonly #measured = { seconds: 0, starts: 0 };

  /** A run on the simulated clock has no forecasts. `now` is in seconds. */
  constructor(total: number, forecasts: readonly Forecast[], now = (): number => performance.now() / 1000) {
    this.#total = total;
    this.#forecasts = forecasts;
    this.#now = now;
  }

  started(): void {
    this.#startedAt = this.#now();
  }

  /** Returns how many have finished, as "3 of 32". */
  finished({ verdict, duration }: Pick<ScenarioRecord, 'verdict' | 'duration'>): string {
    const forecast = this.#forecasts[this.#finished++];
    if (forecast && verdict === 'PASS') {
      this.#measured.seconds += Math.max(0, duration - forecast.waiting);
      this.#measured.starts += startsOf(forecast);
    }
    return `${this.#finished} of ${this.#total}`;
  }

  /** "4 of 32, about 25 min left" */
  describe(): string {
    const place = `${this.#finished + 1} of ${this.#total}`;
    return this.#forecasts.length === 0 ? place : `${place}, about ${roughly(this.#secondsLeft())} left`;
  }

  /** A scenario that overruns takes nothing from the later ones. */
  #secondsLeft(): number {
    const { seconds, starts } = this.#measured;
    const allowance = starts > 0 ? seconds / starts : START_ALLOWANCE;
    const [current = 0, ...later] = this.#forecasts.slice(this.#finished).map((each) => secondsOf(each, allowance));
    return later.reduce((sum, each) => sum + each, Math.max(0, current - (this.#now() - this.#startedAt)));
  }
}
