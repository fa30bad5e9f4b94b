// `--quick`: a message is judged when it has come, and not only in the Then steps at the end of its scenario.
import type { Assessment, CheckLog, TestEvent } from '../../conformance/check-log.js';
import type { Check } from '../../conformance/check.js';
import { judge } from '../../conformance/check.js';
import { defaultChecks } from '../../conformance/tables/index.js';

/** For each message that a scenario awaits, the ids of the default checks that no exception of its steps replaces. */
export type StandingChecks = Readonly<Record<string, readonly string[]>>;

/** By `quickKey`. */
export type QuickPlan = Readonly<Record<string, StandingChecks>>;

export const CUT_SHORT = 'Cut short by --quick: the later steps did not run, and may hide other faults.';

export const quickKey = (scenario: { readonly case: string; readonly name: string }): string =>
  `${scenario.case} ${scenario.name}`;

const messageKey = ({ place, subject }: TestEvent): string =>
  `${place.stepIndex} ${place.step} ${subject.purpose ?? ''}`;

export function standingChecksIn(assessments: readonly Assessment[]): StandingChecks {
  const applied = new Map<TestEvent, Check[]>();
  for (const { testEvent, checks } of assessments)
    applied.set(testEvent, [...(applied.get(testEvent) ?? []), ...checks]);
  const entries = [...applied].map(([testEvent, checks]) => {
    const standing = defaultChecks(testEvent.subject).filter((check) => checks.includes(check));
    return [messageKey(testEvent), standing.map(({ id }) => id)] as const;
  });
  return Object.fromEntries(entries);
}

/** The checks that the whole scenario would run on a message. Of one that the rehearsal has not seen, none is certain. */
function certainChecks(checkLog: CheckLog, testEvent: TestEvent, standing: StandingChecks): Check[] {
  const ids = standing[messageKey(testEvent)];
  // A refusal is not judged after all if the UE later refuses a valid challenge, as its key may be another.
  if (!ids || testEvent.subject.purpose === 'refusal') return [];
  return checkLog.unclaimed(testEvent).filter((check) => ids.includes(check.id) || testEvent.timing?.includes(check));
}

/** Records only what is broken, so that the checks of a scenario that passes stay with the steps that name them. */
export function judgeEarly(checkLog: CheckLog, standing: StandingChecks): void {
  for (const testEvent of checkLog.unsettled) {
    const broken = certainChecks(checkLog, testEvent, standing).filter(
      (check) => !check.should && judge(check, testEvent.subject)?.outcome === 'broken',
    );
    if (broken.length > 0) checkLog.judge(testEvent, broken, testEvent.place.stepIndex);
  }
}

/** If the verdict can only be FAIL, runs the certain checks on the messages so far, drops the rest, and returns true. */
export function endIfFailed(checkLog: CheckLog, standing: StandingChecks): boolean {
  if (!checkLog.records.some(({ result }) => result === 'fail')) return false;
  for (const testEvent of checkLog.unsettled) {
    checkLog.judge(testEvent, certainChecks(checkLog, testEvent, standing), testEvent.place.stepIndex);
  }
  checkLog.withdraw(() => true);
  return true;
}
