// What the features say and check, found without running them.
import type { TestPurpose } from '../conformance/record.js';

export interface CheckOutline {
  readonly id: string;
  readonly header?: string;
  readonly description: string;
  readonly requirementIds: readonly string[];
  /** A SHOULD, which gives only a warning. */
  readonly should: boolean;
}

export interface PhraseOutline {
  readonly keyword: 'Given' | 'When' | 'Then';
  /** A Cucumber expression, such as "step {step}: the UE answers the NOTIFY with 200 OK". */
  readonly pattern: string;
  /** What the step does, in plain words. */
  readonly meaning: string;
  /** For an author: what may stand in its blanks. */
  readonly advice?: string;
}

export interface StepOutline {
  readonly keyword: string;
  readonly text: string;
  readonly table?: readonly (readonly string[])[];
  /** None for an undefined step, several for an ambiguous one. */
  readonly phrases: readonly PhraseOutline[];
  /** What it may check. A row of a table runs only where its condition holds. */
  readonly checks: readonly CheckOutline[];
}

export interface ScenarioOutline {
  /** Unique among the features, and safe as a file name. */
  readonly id: string;
  readonly case: string;
  readonly name: string;
  readonly line: number;
  readonly tags: readonly string[];
  readonly steps: readonly StepOutline[];
}

export interface FeatureOutline {
  readonly name: string;
  /** Markdown. */
  readonly description: string;
  readonly file: string;
  readonly tags: readonly string[];
  readonly purposes: readonly TestPurpose[];
  readonly scenarios: readonly ScenarioOutline[];
}
