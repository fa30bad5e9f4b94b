// REGISTER requests that are due at a certain time.
import type { Check, CheckInfo } from '../../conformance/check.js';
import { PROCEDURE_CHECKS } from '../../conformance/tables/procedure.js';
import { judgeEarliness, judgeLateness, measure, windowAround } from '../../conformance/timing.js';
import { FeatureError } from '../../errors.js';
import { explainAbsence } from '../traffic/absence.js';
import { nextRegistration } from './registration.js';
import type { Tester } from './tester.js';
import { earlier, Halt } from './tester.js';

interface Schedule {
  /** When the SS first sent the message that starts the UE's timer. */
  readonly start: number;
  /** Seconds after `start`. */
  readonly due: number;
  readonly expiry: number;
  readonly notLate: CheckInfo;
  /** Absent if the test has no lower bound. */
  readonly notEarly?: CheckInfo;
}

async function awaitScheduled(tester: Tester, { start, due, expiry, notLate, notEarly }: Schedule): Promise<void> {
  const { ss } = tester;
  const { tolerance, early } = ss.settings.bench.timing;
  const window = windowAround(due, tolerance, notEarly !== undefined && early !== 'pass');
  const purpose = 'refresh';
  // Waiting on until the registration expires shows how late the UE is.
  const register = await nextRegistration(ss, start + Math.max(expiry, window.latest ?? due) * 1000);
  if (!register) {
    const { actual, doubtful } = explainAbsence(ss, start, { purpose });
    tester.record(notLate, { ...judgeLateness(window, actual), ...(doubtful && { outcome: 'doubtful' }) }, { purpose });
    throw new Halt('The registration expired without a refresh.');
  }
  const timing = measure(window, register.time - start);
  if (!ss.registrar.registered) {
    const actual = `a de-registration, and only then a REGISTER after ${timing.measured ?? 0} s`;
    tester.record(notLate, judgeLateness(window, actual), { purpose, messageId: ss.log.claim(register, tester.place) });
    throw new Halt('The UE ended its registration instead of refreshing it.');
  }
  const checks: Check[] = [{ ...notLate, judge: () => judgeLateness(timing, '') }];
  if (notEarly && early !== 'pass') checks.push({ ...notEarly, judge: () => judgeEarliness(timing, early) });
  tester.admit(register, { purpose, timing: checks });
}

/** Seconds after the grant at which TS 24.229 5.1.1.4.1 has the UE refresh. */
export const refreshDue = (seconds: number): number => (seconds > 1200 ? seconds - 600 : seconds / 2);

export async function awaitRefresh(tester: Tester, due: number): Promise<void> {
  const { history, binding } = tester.ss.registrar;
  await awaitScheduled(tester, {
    start: earlier(history.registered?.response.delivery, 'a 200 OK for REGISTER').time,
    due,
    expiry: earlier(binding, 'a registration').seconds,
    notLate: PROCEDURE_CHECKS.refreshNotLate,
    notEarly: PROCEDURE_CHECKS.refreshNotEarly,
  });
}

/** `before` is the seconds before the new expiration time; by default, as the rule has it. */
export async function awaitShortenedRefresh(tester: Tester, bounds: 'both' | 'upper', before?: number): Promise<void> {
  const { time, seconds } = earlier(tester.pending.shortened, 'a NOTIFY that shortens the registration');
  const lead = before ?? seconds - refreshDue(seconds);
  if (lead > seconds)
    throw new FeatureError(`A registration of ${seconds} seconds has no moment ${lead} seconds before its end.`);
  await awaitScheduled(tester, {
    start: time,
    due: seconds - lead,
    expiry: seconds,
    notLate: PROCEDURE_CHECKS.shortenedNotLate,
    notEarly: bounds === 'both' ? PROCEDURE_CHECKS.shortenedNotEarly : undefined,
  });
}
