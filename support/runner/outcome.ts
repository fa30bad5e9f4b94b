import type { SecretMask } from '../bench/secrets.js';
import type { ScenarioRecord } from '../conformance/record.js';

export const OUTCOME_MEDIA_TYPE = 'application/vnd.ims-conformance.outcome+json';

/** What a scenario knows of itself. It travels as a Cucumber attachment, and so also from a parallel worker. */
export interface Outcome extends Pick<ScenarioRecord, 'checks' | 'messages' | 'notes' | 'deviations' | 'ue'> {
  /** Why it ended before its last step. After a `halt`, a check tells the reason. */
  readonly stop?: {
    readonly kind: 'inapplicable' | 'halt' | 'obstacle';
    readonly stepIndex: number;
    readonly reason: string;
  };
  readonly unusedContents: readonly string[];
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
