import type { Conduct } from '../conduct.js';

/** One way for the reference UE to go wrong, and what the suite must then say. */
export interface Fault {
  readonly name: string;
  readonly description: string;
  readonly case: string;
  /** Part of the scenario's name, where the case has several. */
  readonly scenario?: string;
  readonly verdict: 'PASS' | 'FAIL' | 'INCONC';
  /** Exactly the checks that do not pass in that scenario. */
  readonly checks: readonly string[];
  /** With fresh state for each scenario. */
  conduct(): Conduct;
}
