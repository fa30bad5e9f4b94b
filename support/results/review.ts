// What the review document shows: the features as they are written, with what a rehearsal found out about them.
import type { TimingWindow } from '../conformance/record.js';
import type { FeatureOutline } from './outline.js';

export type Cells = readonly (readonly string[])[];

export interface SingleCheck {
  readonly id: string;
  readonly description: string;
  /** It gives only a warning. */
  readonly should: boolean;
}

export interface TableUse {
  /** The `id` of a CheckTable. */
  readonly table: string;
  /** Such as "default message A.1.1, condition A2". */
  readonly name: string;
  /** Absent if the whole table is checked. */
  readonly headers?: readonly string[];
}

export interface StepChecks {
  readonly tables: readonly TableUse[];
  readonly checks: readonly SingleCheck[];
  readonly window?: TimingWindow;
}

/** What a step turned out to be in one scenario. */
export interface PlayedStep extends StepChecks {
  /** The row of examples, from 1. Absent outside an outline. */
  readonly variant?: number;
  /** Absent for a lab's own step definition. */
  readonly meaning?: string;
  /** What the lab must see to. */
  readonly lab?: string;
}

export interface ReviewedStep {
  readonly line: number;
  /** The comment above the step. */
  readonly heading?: string;
  readonly keyword: string;
  /** In an outline, with its <placeholders>. So are the table and the doc string. */
  readonly text: string;
  readonly table?: Cells;
  readonly docString?: string;
  readonly plays: readonly PlayedStep[];
}

export interface SentMessage {
  readonly variant?: number;
  /** The number of the procedure step. */
  readonly step: string;
  readonly title: string;
  readonly text: string;
}

export interface ExampleTable {
  readonly name: string;
  readonly description: string;
  readonly columns: readonly string[];
  readonly rows: readonly { readonly variant: number; readonly cells: readonly string[] }[];
}

/** A rule has only a name and a description; its background and scenarios follow it. */
export interface ReviewedBlock {
  readonly kind: 'rule' | 'background' | 'scenario';
  readonly line: number;
  readonly keyword: string;
  readonly name: string;
  /** Markdown. */
  readonly description: string;
  readonly tags: readonly string[];
  readonly steps: readonly ReviewedStep[];
  readonly examples: readonly ExampleTable[];
  readonly messages: readonly SentMessage[];
  /** Where the reference UE could not go on. */
  readonly stops: readonly { readonly variant?: number; readonly step: string; readonly reason: string }[];
}

export interface ReviewedFeature extends FeatureOutline {
  readonly blocks: readonly ReviewedBlock[];
  /** How many scenarios it has among those chosen, with each variant counted. */
  readonly scenarios: number;
  /** False if the choice leaves some out. */
  readonly complete: boolean;
}

export interface CheckRow extends SingleCheck {
  readonly header?: string;
  /** Empty if the row always applies. */
  readonly condition: string;
  /** IPv6 Ready's own requirement ids. */
  readonly requirementIds: readonly string[];
}

export interface CheckTable {
  readonly id: string;
  readonly title: string;
  readonly remark?: string;
  readonly rows: readonly CheckRow[];
  readonly legend: readonly { readonly name: string; readonly meaning: string }[];
}

export interface Review {
  readonly features: readonly ReviewedFeature[];
  readonly tables: readonly CheckTable[];
}
