import type { SecretMask } from '../../bench/secrets.js';
import type { CaptureFiles } from '../../network/capture/capture.js';
import type { ScenarioRecord } from '../../results/record.js';
import { Mailbox } from '../cucumber/mailbox.js';
import { deviationsOf } from './deviations.js';
import { REFERENCE_BENCH } from './reference-bench.js';
import type { RunSettings } from './run-context.js';

/** What a scenario knows of itself. */
export interface Outcome extends Pick<ScenarioRecord, 'checks' | 'messages' | 'notes' | 'deviations' | 'ue'> {
  /** Why it ended before its last step. After a `halt`, a check tells the reason. A `slip` is the feature's, a `cut` `--quick`'s. */
  readonly stop?: {
    readonly kind: 'inapplicable' | 'halt' | 'obstacle' | 'slip' | 'cut';
    readonly stepIndex: number;
    readonly reason: string;
    /** Of a slip: the line within the step's table or text. */
    readonly line?: number;
  };
  /** The indexes of the steps that are about something which the UE lacks, as the bench file says. */
  readonly leftOut?: readonly number[];
  /** What went wrong in the SS after the last step. */
  readonly mishap?: string;
  /** Steps that describe a message which no step has sent. */
  readonly unusedContents: readonly { readonly stepIndex: number; readonly reason: string }[];
}

export interface Handover {
  readonly outcome: Outcome;
  readonly capture?: CaptureFiles;
}

/** By Cucumber's id for the attempt. */
export const OUTCOMES = new Mailbox<Handover>('outcome');

export function emptyOutcome(settings: RunSettings): Outcome {
  const bench = settings.bench ?? REFERENCE_BENCH;
  const reference = !settings.bench;
  return {
    checks: [],
    messages: [],
    notes: [],
    unusedContents: [],
    ue: { reference, capabilities: bench.ue.capabilities },
    deviations: deviationsOf(settings, { bench, referenceUe: reference, checks: [] }),
  };
}

/** Masks every text that a UE or a bench file can have had a hand in. */
export function maskOutcome(outcome: Outcome, mask: SecretMask): Outcome {
  const { checks, messages, notes, deviations, ue, stop } = outcome;
  const hide = (text: string): string => mask.text(text);
  const hideIfAny = (text: string | undefined): string | undefined => text && hide(text);
  return {
    ...outcome,
    checks: checks.map((check) => ({
      ...check,
      expected: hide(check.expected),
      actual: hide(check.actual),
      waiver: hideIfAny(check.waiver),
    })),
    messages: messages.map((message) => ({ ...message, title: hide(message.title), text: hide(message.text) })),
    notes: notes.map(hide),
    deviations: deviations.map(hide),
    ue: { ...ue, userAgent: hideIfAny(ue.userAgent), instanceId: hideIfAny(ue.instanceId) },
    stop: stop && { ...stop, reason: hide(stop.reason) },
  };
}
