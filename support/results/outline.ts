// What the features say, found without running them.
import type { ScenarioRecord, TestPurpose } from './record.js';

export interface StepOutline {
  readonly keyword: string;
  readonly text: string;
  readonly line: number;
  /** A Given step, or an And that continues one. */
  readonly preamble: boolean;
  readonly table?: readonly (readonly string[])[];
  readonly docString?: string;
  /** The line of each row of the table, or of each line of the doc string. */
  readonly linesBelow: readonly number[];
}

export interface FeatureOutline {
  readonly name: string;
  /** Markdown. */
  readonly description: string;
  /** As reports show it: the same on every machine. */
  readonly file: string;
  readonly tags: readonly string[];
  readonly purposes: readonly TestPurpose[];
}

/** Only an entry of a run's plan has a repetition or attempts. */
export interface ScenarioOutline extends Pick<ScenarioRecord, 'repetition' | 'attempts'> {
  /** Unique among the features, and safe as a file name. */
  readonly id: string;
  readonly order: number;
  readonly case: string;
  readonly name: string;
  readonly tags: readonly string[];
  readonly feature: FeatureOutline;
  readonly steps: readonly StepOutline[];
}
