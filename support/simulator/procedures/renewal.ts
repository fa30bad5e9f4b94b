import { hasAgreement } from '../../bench/bench.js';
import type { TestEvent } from '../../conformance/check-log.js';
import { renewalOf } from '../../conformance/rules/renewal.js';
import type { Tester } from './tester.js';

export function judgeRenewal(tester: Tester, { subject, messageId }: TestEvent): void {
  const { binding, registered } = tester.ss.registration;
  if (!binding || !registered) return;
  for (const { check, finding } of renewalOf(subject.message, binding, hasAgreement(tester.ss.settings)))
    tester.record(check, finding, { purpose: subject.purpose, messageId });
}
