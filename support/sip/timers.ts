/** In milliseconds. Timer F is 64 × T1, and so by default is Timer J. */
export interface SipTimers {
  readonly t1: number;
  readonly t2: number;
  /** How long a message can stay in the network. */
  readonly t4: number;
  readonly j?: number;
}

/** TS 24.229 table 7.7.1, on 3GPP and WLAN access. */
export const RADIO_TIMERS: SipTimers = { t1: 2000, t2: 16_000, t4: 17_000 };

/** TS 24.229 table 7.7.1, on any other access. */
export const FIXED_TIMERS: SipTimers = { t1: 500, t2: 4000, t4: 5000 };

export const transactionTimeout = ({ t1 }: SipTimers): number => 64 * t1;
