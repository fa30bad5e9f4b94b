// Which REGISTER a step takes. The SS serves all others in the background.
import { judge } from '../../conformance/check.js';
import { defaultChecks } from '../../conformance/tables/index.js';
import { decides } from '../../conformance/verdict.js';
import type { RegisterPurpose } from '../../registration/history.js';
import { sameCallId } from '../../registration/history.js';
import { isPurpose } from '../../registration/kinds.js';
import type { Traffic } from '../../sip/traffic.js';
import type { Simulator } from '../simulator.js';
import type { Tester } from './tester.js';
import { Halt } from './tester.js';

/** The next REGISTER from the UE's address whose likeliest kind is one of these. */
export function nextRegister(
  ss: Simulator,
  wanted: readonly RegisterPurpose[],
  deadline: number,
): Promise<Traffic | undefined> {
  return ss.inbox.take(
    (request) => {
      const [kind] = ss.kindsOf(request);
      return kind !== undefined && isPurpose(kind) && wanted.includes(kind) && ss.ue.senderOf(request) === 'ue';
    },
    deadline,
    'a REGISTER',
  );
}

/**
 * A REGISTER with a wrong To or Contact looks like one for another binding, and is served as such. Only when the
 * awaited one never comes is it clear what the UE meant. It is then judged, and ends the scenario if it has a fault.
 */
export function judgeMistaken(tester: Tester, purpose: RegisterPurpose, since: number): void {
  const { ss, checkLog } = tester;
  const mistaken = ss.background.registers.findLast(
    ({ traffic, kinds, history }) =>
      traffic.time >= since &&
      kinds.indexOf(purpose) > 0 &&
      kinds[0] !== 'query' &&
      (purpose === 'initial' || sameCallId(traffic.message, history)),
  );
  if (!mistaken) return;
  const { traffic, history } = mistaken;
  const about = { purpose, servedAt: history };
  const subject = tester.subjectOf(traffic, about);
  if (!defaultChecks(subject).some((check) => !check.should && judge(check, subject)?.outcome === 'broken')) return;
  const before = checkLog.records.length;
  const testEvent = tester.admit(traffic, about);
  checkLog.settle((each) => each === testEvent);
  // A waiver may have covered the fault.
  if (checkLog.records.slice(before).some(decides)) throw new Halt('The REGISTER of the UE names another binding.');
}
