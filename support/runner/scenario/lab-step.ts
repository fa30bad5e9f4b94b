// What a step of a lab's own adds to the verdict.
import { stripVTControlCharacters } from 'node:util';
import { decides } from '../../conformance/verdict.js';
import { messageOf } from '../../errors.js';
import type { Tester } from '../../simulator/procedures/tester.js';
import type { UeMessage } from './ue-message.js';

export interface EndedStep {
  readonly text: string;
  /** Cucumber's. */
  readonly status: string;
  readonly error: unknown;
  /** A Then step, or an And that continues one. */
  readonly asserts: boolean;
}

/**
 * From expect, node:assert or Chai. Any other error is the step's own, and no fault of the UE. So is a "matcher error"
 * of expect, which has no matcherResult: the matcher got a value of the wrong type, and compared nothing.
 */
export function isAssertion(error: unknown): error is Error {
  return error instanceof Error && ('matcherResult' in error || error.name === 'AssertionError');
}

/** A step that has looked at a message of the UE is a check of it. */
export function judgeLabStep(
  tester: Tester,
  ended: EndedStep,
  message: UeMessage | undefined,
): 'holds' | 'broken' | undefined {
  const { text, status, error, asserts } = ended;
  const outcome = isAssertion(error) ? 'broken' : asserts && status === 'PASSED' ? 'holds' : undefined;
  if (!message || !outcome) return undefined;
  // One of the suite's matchers has recorded its findings already.
  const last = tester.checkLog.records.filter(({ stepIndex }) => stepIndex === tester.place.stepIndex);
  if (last.some(decides)) return outcome;
  const actual = outcome === 'holds' ? text : stripVTControlCharacters(messageOf(error)).replace(/\s+/g, ' ').trim();
  const { subject, place, messageId } = message.testEvent;
  const check = { id: 'lab.assertion', description: `A step of the lab: ${text}`, requirements: [] };
  tester.checkLog.record(
    check,
    { outcome, expected: text, actual },
    subject,
    { ...tester.place, step: place.step },
    messageId,
  );
  return outcome;
}
