// `--quick`: a message is judged when it has come, and not only in the Then steps at the end of its scenario.
import type { Assessment, CheckLog, TestEvent } from '../../conformance/check-log.js';
import type { Check } from '../../conformance/check.js';
import { judge } from '../../conformance/check.js';
import { defaultChecks } from '../../conformance/tables/index.js';

/** For each message that a scenario awaits, the ids of the default checks in whose place its steps put others. */
export type Replacements = Readonly<Record<string, readonly string[]>>;

/** By `quickKey`. */
export type QuickPlan = Readonly<Record<string, Replacements>>;

export const CUT_SHORT = 'Cut short by --quick: the later steps did not run, and may hide other faults.';

export const quickKey = (scenario: { readonly case: string; readonly name: string }): string =>
  `${scenario.case} ${scenario.name}`;

const messageKey = ({ place, subject }: TestEvent): string =>
  `${place.stepIndex} ${place.step} ${subject.purpose ?? ''}`;

export function replacementsIn(assessments: readonly Assessment[]): Replacements {
  const applied = new Map<TestEvent, Check[]>();
  for (const { testEvent, checks } of assessments)
    applied.set(testEvent, [...(applied.get(testEvent) ?? []), ...checks]);
  const entries = [...applied].map(([testEvent, checks]) => {
    const replaced = defaultChecks(testEvent.subject).filter((check) => !checks.includes(check));
    return [messageKey(testEvent), replaced.map(({ id }) => id)] as const;
  });
  return Object.fromEntries(entries);
}

/**
 * If the verdict can only be FAIL, runs the checks that the whole scenario would have run on the messages so far, drops
 * the rest, and returns true. A message that the rehearsal has not seen is not judged early.
 */
export function endIfFailed(checkLog: CheckLog, replacements: Replacements): boolean {
  const certain = checkLog.unsettled.map((testEvent) => {
    const replaced = replacements[messageKey(testEvent)];
    return { testEvent, checks: checkLog.unclaimed(testEvent).filter(({ id }) => replaced?.includes(id) === false) };
  });
  for (const { testEvent, checks } of certain) {
    const broken = checks.filter((check) => !check.should && judge(check, testEvent.subject)?.outcome === 'broken');
    if (broken.length > 0) checkLog.judge(testEvent, broken, testEvent.place.stepIndex);
  }
  if (!checkLog.records.some(({ result }) => result === 'fail')) return false;
  for (const { testEvent, checks } of certain) checkLog.judge(testEvent, checks, testEvent.place.stepIndex);
  checkLog.withdraw(() => true);
  return true;
}
