/** In milliseconds. Timers F and J are 64 × T1. */
export interface SipTimers {
  readonly t1: number;
  readonly t2: number;
}

/** TS 24.229 table 7.7.1, on 3GPP and WLAN access. */
export const RADIO_TIMERS: SipTimers = { t1: 2000, t2: 16_000 };

/** TS 24.229 table 7.7.1, on any other access. */
export const FIXED_TIMERS: SipTimers = { t1: 500, t2: 4000 };

export const transactionTimeout = ({ t1 }: SipTimers): number => 64 * t1;
