// What a run stores. Every report is a function of these records, so that `report` can build it again.
import type { About } from '../bench/about.js';
import type { Waiver } from '../bench/bench.js';
import type { CheckRecord, MessageRecord, Verdict } from '../conformance/record.js';

export const FORMAT_VERSION = 1;

export interface StepRecord {
  /** "Given", "When", "Then", "And" or "But". */
  readonly keyword: string;
  readonly text: string;
  readonly table?: readonly (readonly string[])[];
  /** A Gherkin doc string, such as the XML of a NOTIFY. */
  readonly docString?: string;
  /** The worst of its checks and of its own fate. `skipped` did not run. */
  readonly status: 'passed' | 'failed' | 'inconclusive' | 'skipped';
  /** Why the step could not be completed. */
  readonly error?: string;
}

/** From the feature's description: "TP1: text [REAUTH-1, REAUTH-2]". */
export interface TestPurpose {
  readonly id: string;
  readonly text: string;
  readonly requirementIds: readonly string[];
}

export interface UeRecord {
  /** True for the suite's own UE, on either link. */
  readonly reference: boolean;
  readonly capabilities: readonly string[];
  readonly security?: string;
  readonly address?: string;
  readonly userAgent?: string;
  readonly instanceId?: string;
}

/** A result that `--rerun` has replaced. */
export interface Attempt {
  readonly verdict: Verdict;
  readonly reason: string;
  /** ISO 8601. */
  readonly startedAt: string;
  readonly product?: string;
  readonly firmware?: string;
  readonly ue: UeRecord;
  /** The scenario has been edited since. */
  readonly otherSteps?: boolean;
}

export interface ScenarioRecord {
  /** Unique within a run and safe as a file name: `scenarios/<id>.json`, `captures/<id>/`. */
  readonly id: string;
  /** The scenario's place among those selected, the same in every shard. */
  readonly order: number;
  readonly case: string;
  readonly name: string;
  readonly feature: { readonly name: string; readonly description: string; readonly file: string };
  readonly tags: readonly string[];
  readonly purposes: readonly TestPurpose[];
  readonly verdict: Verdict;
  /** One line or more; empty for PASS. */
  readonly reason: string;
  readonly deviations: readonly string[];
  /** ISO 8601. */
  readonly startedAt: string;
  /** Real seconds. */
  readonly duration: number;
  readonly ue: UeRecord;
  readonly steps: readonly StepRecord[];
  readonly checks: readonly CheckRecord[];
  readonly messages: readonly MessageRecord[];
  /** Things worth knowing that decide nothing. */
  readonly notes: readonly string[];
  /** With `--repeat`. `scenario` is the id that all its repetitions share, and `number` counts from 1. */
  readonly repetition?: { readonly scenario: string; readonly number: number; readonly of: number };
  /** Oldest first. */
  readonly attempts?: readonly Attempt[];
  /** `--quick` ended it at a FAIL, and left out the steps that are `skipped`. */
  readonly cutShort?: boolean;
  /** It stands for a scenario that the run did not get through. */
  readonly unfinished?: boolean;
  /** `--rerun` kept this result. The index is that of the run which made it, in `earlierRuns`. */
  readonly keptFrom?: number;
}

/** `run.json`, written before the first scenario. */
export interface RunRecord {
  readonly formatVersion: typeof FORMAT_VERSION;
  readonly suiteVersion: string;
  /** SHA-256 over the feature files, in hex. */
  readonly featuresHash: string;
  /** ISO 8601. */
  readonly startedAt: string;
  /** The bench file's name without its folder; absent for the built-in reference UE. */
  readonly bench?: string;
  /** "2/3" */
  readonly shard?: string;
  /** The shard is one of `--balance`, which shares the scenarios in another way. */
  readonly balanced?: boolean;
  readonly waivers: readonly Waiver[];
  /** From the bench file and `--about`. */
  readonly about?: About;
  /** The IXIT, without secrets. Version 0.1.0 recorded none. */
  readonly settings?: Readonly<Record<string, string>>;
  /** With `--rerun`: why this run's checksums do not vouch for what it took over. */
  readonly uncheckedEvidence?: string;
  /** With `--rerun`: the runs that it continues, oldest first. */
  readonly earlierRuns?: readonly Omit<RunRecord, 'earlierRuns'>[];
}
