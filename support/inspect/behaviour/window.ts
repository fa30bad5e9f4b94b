// A request that is due at a certain time.
import type { Due } from '../../conformance/timing.js';
import {
  delayed,
  judgeLateness,
  judgeWindow,
  timersUnder,
  timeUnderWay,
  windowAround,
} from '../../conformance/timing.js';
import type { Conditions, Expectation, ModelledMessage, Result } from './expectation.js';
import { lastCopyOf, undecided, UNLESS } from './expectation.js';

const EARLY = "an early refresh is legal, but shows nothing about the UE's timer";
const LOST = 'the spacing of its copies shows that the path has lost the first one';
const SKIPPED = 'the file may lack an earlier refresh';

export interface Schedule extends Due, Pick<Expectation, 'name' | 'purpose' | 'whileRegistered' | 'doubt'> {
  readonly method: 'REGISTER' | 'SUBSCRIBE';
  /** Whether a message is the request that is due. `lapsed` for one after which it is due no more. */
  readonly isAwaited: (next: ModelledMessage) => boolean | 'lapsed';
  /** How much higher the CSeq of that request is than that of the one before it, if they share a Call-ID. */
  readonly stepOf: (next: ModelledMessage) => number | undefined;
}

export function scheduled(cause: ModelledMessage, schedule: Schedule, { timing, lossy }: Conditions): Expectation {
  const { name, purpose, whileRegistered, doubt, due, method, notLate, notEarly } = schedule;
  const lag = lastCopyOf(cause) - cause.time;
  const window = delayed(windowAround(due, timing.tolerance, false), lag);
  const judge = (request: ModelledMessage): Result[] => {
    const elapsed = request.time - cause.time;
    const { t1 } = timersUnder(cause.scope.security);
    const excess = elapsed - 1000 * (window.latest ?? due);
    const mayBeCopy = request.delivery?.transport !== 'TCP' && excess <= 3 * t1;
    const underWay = mayBeCopy ? timeUnderWay(request, request.copies ?? [], t1) : 0;
    const step = schedule.stepOf(request);
    const results = judgeWindow(schedule, { ...timing, early: 'inconclusive' }, { method, elapsed, lag, underWay });
    return results.flatMap(({ check, finding }) => {
      const { outcome, expected, actual } = finding;
      if (check === notEarly) return outcome === 'holds' ? [] : undecided(check, expected, EARLY);
      if (outcome === 'holds') return check === notLate ? { check, finding } : [];
      if (outcome !== 'broken') return undecided(check, expected, LOST);
      if (step === undefined ? lossy : step > 1) return undecided(check, expected, SKIPPED);
      return { check, finding: { ...finding, actual: `${actual} (${mayBeCopy ? UNLESS.lost : UNLESS.away})` } };
    });
  };
  return {
    name,
    purpose,
    whileRegistered,
    doubt,
    check: notLate,
    demands: 'message',
    expected: judgeLateness(window, '', 0, method).expected,
    deadline: cause.time + 1000 * (window.latest ?? due),
    settle: (next) => {
      const found = schedule.isAwaited(next);
      return found === true ? judge(next) : found || undefined;
    },
  };
}
