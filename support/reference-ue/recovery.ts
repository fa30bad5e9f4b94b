// What the UE does when a registration procedure has failed.
import type { SipMessage } from '../sip/message.js';
import { header } from '../sip/message.js';
import { parseDecimal } from '../sip/syntax.js';

export type Procedure = 'initial' | 'refresh' | 'deregistration';

/**
 * `repeat` begins the same procedure again, under its Call-ID. A `restart` is an initial registration under a new one,
 * at once: in the clear, or over the old security associations. After a `back-off` it comes later.
 */
export type Recovery = 'repeat' | 'restart' | 'restart-protected' | 'back-off' | 'stop';

/** In seconds. A comment or parameters may follow the number (RFC 3261 20.33). */
export function retryAfter(response: SipMessage): number | undefined {
  return parseDecimal(/^\d+/.exec(header(response, 'Retry-After') ?? '')?.[0]);
}

/** In seconds (RFC 5626 4.5). */
export const backOff = (earlierFailures: number): number => Math.min(30 * 2 ** earlierFailures, 1800);

/** `secured` tells whether the UE has the security associations of an earlier authentication. */
export function recoveryFrom(response: SipMessage | undefined, procedure: Procedure, secured: boolean): Recovery {
  const status = response?.status ?? 0;
  // Trying again would not change the mind of the card (TS 24.229 5.1.1.5.12).
  if (status === 401) return 'stop';
  // TS 24.229 5.1.1.5.1 and 5.1.1.5.5
  if (status === 403) return procedure === 'refresh' && secured ? 'restart-protected' : 'stop';
  if (!response || retryAfter(response) !== undefined) return 'back-off';
  // TS 24.229 5.1.1.4.1
  return procedure === 'refresh' && [408, 500, 504].includes(status) ? 'restart' : 'back-off';
}
