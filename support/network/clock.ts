export interface Timer {
  cancel(): void;
}

/** The only source of time for protocol code. Times are milliseconds of protocol time since the clock began. */
export interface Clock {
  now(): number;
  after(delay: number, action: () => void): Timer;
  /** Lets time pass until `pending` settles. A simulated clock stands still outside this call. */
  until<T>(pending: Promise<T>): Promise<T>;
  /** Milliseconds since the Unix epoch at protocol time `time`, for captures. */
  epochTime(time: number): number;
}
