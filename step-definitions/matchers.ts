// Matchers for `expect`, in protocol terms. Each runs its checks on a message of the UE, and lists all that are broken.
import type * as Expect from 'expect';
import type { ExpectationResult, MatcherContext } from 'expect';
import { createRequire } from 'node:module';
import type { Check } from '../support/conformance/check.js';
import type { ContentRow } from '../support/conformance/exceptions.js';
import { NOTIFY_ACCEPTED } from '../support/conformance/tables/every-message.js';
import { NR_CELL, UNPROTECTED_PORTS } from '../support/conformance/tables/initial-registration.js';
import { OVER_EITHER, OVER_EXISTING, OVER_NEW, UNPROTECTED } from '../support/conformance/tables/protection.js';
import { NEW_CALL_ID } from '../support/conformance/tables/recovery.js';
import { decides, describeCheck } from '../support/conformance/verdict.js';
import { FeatureError } from '../support/errors.js';
import type { UeMessage } from '../support/runner/scenario/ue-message.js';
import { checksOfTable, checksOnHeader, demandFit, tableNamed } from '../support/simulator/procedures/requirements.js';
import { printable } from '../support/text.js';

// The same instance that an import gives, in half the time.
export const { expect } = createRequire(import.meta.url)('expect') as typeof Expect;

const ASSOCIATIONS = {
  existing: OVER_EXISTING,
  'newly established': OVER_EXISTING,
  new: OVER_NEW,
  temporary: OVER_NEW,
  'old or the new': OVER_EITHER,
} as const;
export type Associations = keyof typeof ASSOCIATIONS;

declare module 'expect' {
  interface Matchers<R> {
    toHaveComeOver(associations: Associations): R;
    toHaveComeUnprotected(): R;
    toHaveComeWithinItsWindow(): R;
    toAcceptTheNotify(): R;
    toHaveANewCallId(): R;
    toNameItsUnprotectedPort(): R;
    toNameAnNrCell(): R;
    /** `table` is such as "default message A.1.1, condition A2" or "generic_re_REGISTER". */
    toMatchDefaultMessage(table: string, exceptions?: readonly ContentRow[]): R;
    toHaveRightContentsIn(headers: readonly string[]): R;
  }
}

function judged(
  context: MatcherContext,
  message: UeMessage,
  checks: readonly Check[],
  failure: string,
): ExpectationResult {
  // The checks would be on record as they came out, whatever the step made of them.
  if (context.isNot) throw new FeatureError('A matcher of the suite cannot follow ".not".');
  const broken = message.judge(checks).filter(decides);
  const lines = [`The ${message.name} ${failure}:`, ...broken.map((check) => `  ${describeCheck(check)}`)];
  return { pass: broken.length === 0, message: () => lines.map(printable).join('\n') };
}

expect.extend({
  toHaveComeOver(message: UeMessage, associations: Associations) {
    if (message.testEvent.subject.security !== 'ims-aka')
      throw new FeatureError('Only IMS security has security associations.');
    return judged(
      this,
      message,
      [ASSOCIATIONS[associations]],
      `did not come over the ${associations} security associations`,
    );
  },

  toHaveComeUnprotected(message: UeMessage) {
    return judged(this, message, [UNPROTECTED], 'did not come without security associations');
  },

  toHaveComeWithinItsWindow(message: UeMessage) {
    const { timing } = message.testEvent;
    if (!timing) throw new FeatureError(`The ${message.name} is not due at a certain time.`);
    return judged(this, message, timing, 'did not come within its window');
  },

  toAcceptTheNotify(message: UeMessage) {
    return judged(this, message, [NOTIFY_ACCEPTED], 'does not accept the NOTIFY');
  },

  toHaveANewCallId(message: UeMessage) {
    return judged(this, message, [NEW_CALL_ID], 'has no new Call-ID');
  },

  toNameItsUnprotectedPort(message: UeMessage) {
    return judged(this, message, UNPROTECTED_PORTS, 'does not name the unprotected port of the UE');
  },

  toNameAnNrCell(message: UeMessage) {
    return judged(this, message, [NR_CELL], 'names no NR cell');
  },

  toMatchDefaultMessage(message: UeMessage, name: string, exceptions: readonly ContentRow[] = []) {
    const table = tableNamed(name);
    demandFit(message.testEvent, table);
    return judged(this, message, checksOfTable(table, exceptions), `does not match ${name}`);
  },

  toHaveRightContentsIn(message: UeMessage, headers: readonly string[]) {
    const checks = headers.flatMap((name) => checksOnHeader(message.testEvent, name));
    return judged(this, message, checks, 'has wrong contents');
  },
});
