// REGISTER requests that are due at a certain time.
import type { Finding } from '../../conformance/finding.js';
import { LIFETIME_CHECKS } from '../../conformance/tables/lifetime.js';
import { PROCEDURE_CHECKS } from '../../conformance/tables/procedure.js';
import { judgeLateness, measure, refreshDue, windowOf } from '../../conformance/timing.js';
import { FeatureError } from '../../errors.js';
import { expiryTime } from '../../registration/bindings.js';
import type { Traffic } from '../../sip/traffic.js';
import { describeWayIn, explainAbsence } from '../traffic/absence.js';
import { pathFault } from '../traffic/path-faults.js';
import { judgeMistaken, nextRegister } from './awaiting.js';
import { judgeRenewal } from './renewal.js';
import type { Tester } from './tester.js';
import { earlier, Halt } from './tester.js';
import type { Schedule } from './window.js';
import { judgeTime } from './window.js';

const purpose = 'refresh';

/** The next refresh, or else what the UE did in its place. */
async function nextRefresh(tester: Tester, deadline: number): Promise<{ register?: Traffic; instead?: string }> {
  const { ss } = tester;
  const register = await nextRegister(ss, ['refresh', 'initial'], deadline);
  if (!register || (ss.registration.registered && ss.kindsOf(register).includes(purpose))) return { register };
  const instead = ss.registration.registered
    ? 'no refresh, but the first REGISTER of a new registration'
    : 'a de-registration, and only then a REGISTER';
  return { register, instead };
}

async function awaitScheduled(tester: Tester, schedule: Schedule): Promise<void> {
  const { ss } = tester;
  const { start, due, expiry, notLate } = schedule;
  const window = windowOf(schedule, ss.settings.bench.timing);
  // Waiting on until the registration expires shows how late the UE is.
  const { register, instead } = await nextRefresh(tester, start + Math.max(expiry, window.latest ?? due) * 1000);
  if (!register) {
    judgeMistaken(tester, purpose, start);
    const { actual, doubtful } = explainAbsence(ss, start, { purpose });
    tester.record(notLate, { ...judgeLateness(window, actual), ...(doubtful && { outcome: 'doubtful' }) }, { purpose });
    throw new Halt('The registration expired without a refresh.');
  }
  const { measured = 0 } = measure(window, register.time - start);
  if (instead !== undefined) {
    // A UE whose refresh has not got through starts again.
    const fault = pathFault(ss, start);
    const found = `${instead} after ${measured} s, ${describeWayIn(register, ss)}`;
    const finding: Finding = fault
      ? { ...judgeLateness(window, `${found} (${fault})`), outcome: 'doubtful' }
      : judgeLateness(window, found);
    tester.record(notLate, finding, { purpose, messageId: ss.log.claim(register, tester.place) });
    throw new Halt('The UE left its registration instead of refreshing it.');
  }
  const timing = await judgeTime(tester, schedule, register);
  judgeRenewal(tester, tester.admit(register, { purpose, timing }));
}

export async function awaitRefresh(tester: Tester, due: number, bounds: 'both' | 'upper' = 'both'): Promise<void> {
  const { history, binding } = tester.ss.registration;
  const cause = earlier(history.registered, 'a 200 OK for REGISTER').response.message;
  const { time, seconds } = earlier(binding, 'a registration');
  const notLate = PROCEDURE_CHECKS.refreshNotLate;
  const notEarly = bounds === 'both' ? PROCEDURE_CHECKS.refreshNotEarly : LIFETIME_CHECKS.refreshPremature;
  // A UE subscribes only once it has had its first 200 OK.
  const receivedBy = history.refreshed ? undefined : history.subscription?.request.delivery?.time;
  await awaitScheduled(tester, { receivedBy, cause, due, notLate, notEarly, start: time, expiry: seconds });
}

/** A refresh at any time before the registration expires, for a scenario whose purpose lies after it. */
export async function awaitAnyRefresh(tester: Tester): Promise<void> {
  const { ss } = tester;
  const binding = earlier(ss.registration.binding, 'a registration');
  const { register, instead } = await nextRefresh(tester, expiryTime(binding));
  const [check, expected] = [PROCEDURE_CHECKS.refreshArrives, 'a refresh before the registration expires'];
  if (register && instead === undefined) {
    tester.arrived(check, expected, tester.admit(register, { purpose }));
    return;
  }
  judgeMistaken(tester, purpose, binding.time);
  throw tester.missed(check, expected, { since: binding.time, purpose });
}

/** `before` is the seconds before the new expiration time; by default, as the rule has it. */
export async function awaitShortenedRefresh(tester: Tester, bounds: 'both' | 'upper', before?: number): Promise<void> {
  const { time, seconds } = earlier(
    tester.ss.registration.binding?.shortened,
    'a NOTIFY that shortens the registration',
  );
  const { request, heardAt } = earlier(tester.notify, 'a NOTIFY');
  const lead = before ?? seconds - refreshDue(seconds);
  if (lead > seconds)
    throw new FeatureError(`A registration of ${seconds} seconds has no moment ${lead} seconds before its end.`);
  await awaitScheduled(tester, {
    cause: request.message,
    start: time,
    receivedBy: heardAt,
    due: seconds - lead,
    expiry: seconds,
    notLate: PROCEDURE_CHECKS.shortenedNotLate,
    notEarly: bounds === 'both' ? PROCEDURE_CHECKS.shortenedNotEarly : PROCEDURE_CHECKS.shortenedPremature,
  });
}
