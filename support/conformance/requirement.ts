import type { Security } from '../bench/bench.js';
import type { RegisterPurpose } from '../registration/history.js';

/** Why the UE starts a subscription: it has registered, its SUBSCRIBE was turned down, the last one has ended, or the network has lost it. */
export type SubscribePurpose = 'first' | 'retry' | 'renewal' | 'recovery';

export interface Requirement {
  /** Ours, such as REAUTH-1, or IPv6 Ready's, such as TS24229-5.1-278. */
  readonly id: string;
  /** A document and a clause, such as "TS 24.229 5.1.1.5A" or "RFC 3261 8.1.1.7". */
  readonly clause: string;
  readonly text: string;
  /** The conformance requirement of TS 34.229-1 that quotes it, such as "11.2.2". */
  readonly quotedIn?: string;
  /** Why no scenario can show it. */
  readonly unobservable?: string;
  /** A check cites this requirement only for a REGISTER with one of these purposes. */
  readonly purposes?: readonly RegisterPurpose[];
  /** A check cites this requirement only for a SUBSCRIBE with this purpose. */
  readonly subscription?: SubscribePurpose;
  /** A check cites this requirement only under these mechanisms. */
  readonly security?: readonly Security[];
}

export type RequirementScope = Omit<Requirement, 'id' | 'clause' | 'text'>;

/** GIBA has no challenge. */
export const challenged: RequirementScope = { security: ['ims-aka', 'sip-digest'] };

/** A requirement of TS 24.229. */
export const ts = (id: string, clause: string, text: string, scope: RequirementScope = {}): Requirement => ({
  id,
  clause: `TS 24.229 ${clause}`,
  text,
  ...scope,
});
