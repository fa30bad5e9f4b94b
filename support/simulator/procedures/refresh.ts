// REGISTER requests that are due at a certain time.
import type { Check, CheckInfo } from '../../conformance/check.js';
import type { Finding } from '../../conformance/finding.js';
import { satisfies } from '../../conformance/finding.js';
import type { TimingWindow } from '../../conformance/record.js';
import { PROCEDURE_CHECKS } from '../../conformance/tables/procedure.js';
import { delayed, judgeEarliness, judgeLateness, measure, windowAround } from '../../conformance/timing.js';
import { FeatureError } from '../../errors.js';
import { expiryTime } from '../../registration/bindings.js';
import type { SipMessage } from '../../sip/message.js';
import { FIXED_TIMERS, RADIO_TIMERS } from '../../sip/timers.js';
import type { Traffic } from '../../sip/traffic.js';
import { Simulator } from '../simulator.js';
import { describeWayIn, explainAbsence } from '../traffic/absence.js';
import { pathFault } from '../traffic/path-faults.js';
import { judgeMistaken, nextRegister } from './awaiting.js';
import { judgeRenewal } from './renewal.js';
import type { Tester } from './tester.js';
import { earlier, Halt } from './tester.js';

interface Schedule {
  /** The message that starts the UE's timer, and when the SS first sent it. */
  readonly cause: SipMessage;
  readonly start: number;
  /** The UE had that message by this time, if it has shown so. */
  readonly receivedBy?: number;
  /** Seconds after `start`. */
  readonly due: number;
  readonly expiry: number;
  readonly notLate: CheckInfo;
  readonly notEarly: CheckInfo;
}

const purpose = 'refresh';
/** Seconds after the due time that are no more than a timer's or a path's jitter. */
const GRACE = 3;

/** Milliseconds from the first copy of the cause to the last one that the UE may have received before this REGISTER. */
function lagOf({ log }: Simulator, { cause, start, receivedBy }: Schedule, register: Traffic): number {
  const copies = log.copiesOf(cause).filter(({ time }) => time <= (receivedBy ?? register.time));
  return (copies.at(-1)?.time ?? start) - start;
}

/**
 * A REGISTER over UDP looks the same as its copies. Their spacing doubles from T1, so the SS holds back its response,
 * and tells from the next copy how much earlier the first one left (RFC 3261 17.1.2.2). In milliseconds.
 */
async function timeUnderWay(
  { log, waiter, settings, note }: Simulator,
  register: Traffic,
  excess: number,
): Promise<number> {
  const { t1 } = settings.security === 'sip-digest' ? FIXED_TIMERS : RADIO_TIMERS;
  if (register.path.transport !== 'UDP' || excess <= 0 || excess > 3 * t1) return 0;
  await waiter.until(register.time + 5 * t1);
  note('The SS held back its response to a late REGISTER, to tell from the next copy whether earlier ones were lost.');
  const gap = log
    .copiesOf(register.message)
    .map(({ time }) => time - register.time)
    .find((each) => each > t1 / 2);
  return gap !== undefined && gap > 1.5 * t1 ? gap - t1 : 0;
}

/** The checks of the window. Earliness counts from the first copy of the cause, and lateness from the last. */
function timingChecks(
  ss: Simulator,
  schedule: Schedule,
  window: TimingWindow,
  register: Traffic,
  underWay = 0,
): Check[] {
  const { early, scale, tolerance } = ss.settings.bench.timing;
  const { start, due, notLate, notEarly } = schedule;
  const elapsed = register.time - start;
  const lag = lagOf(ss, schedule, register);
  const timing = measure(delayed(window, lag), elapsed);
  const lateness = judgeLateness(timing, '', underWay);
  const checks: Check[] = [{ ...notLate, judge: () => lateness }];
  if (early !== 'pass') {
    const bounded = { ...timing, earliest: windowAround(due, tolerance, true).earliest };
    const { timing: shown, ...earliness } = judgeEarliness(bounded, early);
    checks.push({ ...notEarly, judge: () => (notEarly.should ? earliness : { ...earliness, timing: shown }) });
  }
  // Scaled time magnifies the jitter of a real machine.
  const deadline = due + lag / 1000 + Math.max(GRACE, 0.1 * GRACE * scale);
  if (lateness.outcome === 'holds' && deadline < (timing.latest ?? 0)) {
    const judge = (): Finding => satisfies(`a REGISTER by ${due} s`, lateness.actual, elapsed / 1000 <= deadline);
    checks.push({ ...PROCEDURE_CHECKS.byDeadline, requirements: notLate.requirements, judge });
  }
  return checks;
}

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
  const { start, due, expiry, notLate, notEarly } = schedule;
  const { tolerance, early } = ss.settings.bench.timing;
  const window = windowAround(due, tolerance, early !== 'pass' && !notEarly.should);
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
  const [excess, lag] = [(measured - (window.latest ?? due)) * 1000, lagOf(ss, schedule, register)];
  if (excess > 0 && lag > 0)
    ss.note(`The SS had to repeat its message, so step ${tester.place.step} allowed ${Math.round(lag / 1000)} s more.`);
  const underWay = await timeUnderWay(ss, register, excess - lag);
  judgeRenewal(
    tester,
    tester.admit(register, { purpose, timing: timingChecks(ss, schedule, window, register, underWay) }),
  );
}

/** Seconds after the grant at which TS 24.229 5.1.1.4.1 has the UE refresh. */
export const refreshDue = (seconds: number): number => (seconds > 1200 ? seconds - 600 : seconds / 2);

export async function awaitRefresh(tester: Tester, due: number): Promise<void> {
  const { history, binding } = tester.ss.registration;
  const cause = earlier(history.registered, 'a 200 OK for REGISTER').response.message;
  const { time, seconds } = earlier(binding, 'a registration');
  const { refreshNotLate: notLate, refreshNotEarly: notEarly } = PROCEDURE_CHECKS;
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
