// What a message of the network obliges the UE to do, or to leave undone, and for how long.
import type { Bench } from '../../bench/bench.js';
import type { CheckInfo, Scope } from '../../conformance/check.js';
import type { Finding } from '../../conformance/finding.js';
import { satisfies } from '../../conformance/finding.js';
import { timersUnder } from '../../conformance/timing.js';
import type { Binding } from '../../registration/bindings.js';
import type { History, RegisterPurpose } from '../../registration/history.js';
import type { RegisterKind } from '../../registration/kinds.js';
import type { Registration } from '../../registration/registration.js';
import type { RegistrationState } from '../../registration/states.js';
import { parseDecimal } from '../../sip/syntax.js';
import { header } from '../../sip/message.js';
import { transactionTimeout } from '../../sip/timers.js';
import type { SequenceEntry } from '../judge/transactions.js';
import type { BlindSpot, SeenMessage } from '../observation.js';

/** The model of the registration at one moment. */
export interface Standing {
  readonly state: RegistrationState;
  readonly registered: boolean;
  readonly binding?: Binding;
  readonly history: History;
  /** The events of the latest NOTIFY that has ended a registration. */
  readonly endedBy: readonly string[];
  /** The UE has bindings besides the one under test. */
  readonly others: boolean;
}

export function standingOf(model: Registration, time: number): Standing {
  const { state, registered, binding, history, endedBy } = model;
  return {
    state,
    registered,
    binding,
    history,
    endedBy,
    others: model.bindings(time).some((each) => each !== binding),
  };
}

/** A message other than a retransmission, and what the model has made of it. */
export interface ModelledMessage
  extends Omit<SeenMessage, 'doubt' | 'espLost'>, Pick<SequenceEntry, 'fromUe' | 'request' | 'response' | 'copies'> {
  /** Its place in the ladder. */
  readonly id: number;
  readonly before: Standing;
  readonly after: Standing;
  readonly scope: Scope;
  /** Of a REGISTER: its likeliest kind, and the purposes that it may have for the registration under test. */
  readonly kind?: RegisterKind;
  readonly purposes: readonly RegisterPurpose[];
  /** A NOTIFY of a subscription that is known to be alive. */
  readonly subscribed: boolean;
  /** A request in a dialog that the UE began in the file. */
  readonly inDialog: boolean;
  /** The final response to the REGISTER under test. */
  readonly concludes: boolean;
}

export interface Conditions {
  readonly timing: Pick<Bench['timing'], 'scale' | 'tolerance'>;
  /** Messages may be missing where no gap shows it. */
  readonly lossy: boolean;
  readonly blindSpots: readonly BlindSpot[];
  readonly password?: string;
}

export interface Result {
  readonly check: CheckInfo;
  readonly finding: Finding;
}

export interface Expectation {
  /** A later expectation with the same name takes its place. */
  readonly name: string;
  readonly check: CheckInfo;
  /** Of the REGISTER that it is about. */
  readonly purpose?: RegisterPurpose;
  readonly expected: string;
  /** In milliseconds. */
  readonly deadline: number;
  /** What it means if nothing has come by the deadline. With `nothing`, there is then no row. */
  readonly demands: 'message' | 'silence' | 'nothing';
  /** It ends with the registration. */
  readonly whileRegistered?: boolean;
  /** Why the file cannot show that the UE has broken it. */
  readonly doubt?: string;
  /** Judges the message that settles it, and gives undefined for any other. `lapsed` ends it without one. */
  readonly settle: (next: ModelledMessage) => readonly Result[] | 'lapsed' | undefined;
}

export type Raise = (cause: ModelledMessage, conditions: Conditions) => Expectation[];

/** The innocent causes that a capture leaves room for. */
export const UNLESS = {
  away: 'unless the UE was switched off, out of coverage or on another path',
  restarted: 'unless the user restarted the UE',
  lost: 'unless the path lost earlier copies before the point of capture',
} as const;

export const undecided = (check: CheckInfo, expected: string, reason: string): Result => ({
  check,
  finding: { outcome: 'undecidable', expected, actual: reason },
});

export const secondsBetween = (cause: SeenMessage, next: SeenMessage): string =>
  `${((next.time - cause.time) / 1000).toFixed(3)} s`;

/** The UE may have received only the last copy of a message. */
export const lastCopyOf = ({ time, copies }: ModelledMessage): number => copies?.at(-1)?.time ?? time;

/** Timer F: the milliseconds that a run waits for a message which is due at once. */
export const patienceAfter = ({ scope }: ModelledMessage): number =>
  transactionTimeout(timersUnder(scope.security, scope.profile));

export const retryAfterOf = ({ message }: ModelledMessage): number | undefined =>
  parseDecimal(/^\d+/.exec(header(message, 'Retry-After') ?? '')?.[0]);

type Terms = Omit<Expectation, 'settle' | 'demands'>;
/** Whether a message is the one in question. */
type Test = (next: ModelledMessage) => boolean | 'lapsed';

/** One that comes after the deadline counts as absent. */
export function arrival(cause: ModelledMessage, terms: Terms, fulfils: Test): Expectation {
  const { check, expected, deadline } = terms;
  const settle: Expectation['settle'] = (next) => {
    const found = fulfils(next);
    if (found === false) return undefined;
    if (found === 'lapsed' || next.time > deadline) return 'lapsed';
    return [{ check, finding: satisfies(expected, `${expected} after ${secondsBetween(cause, next)}`, true) }];
  };
  return { ...terms, demands: 'message', settle };
}

export function silence(cause: ModelledMessage, terms: Terms, breaks: Test): Expectation {
  const settle: Expectation['settle'] = (next) => {
    const found = next.time >= terms.deadline ? 'lapsed' : breaks(next);
    if (found === false) return undefined;
    return found === 'lapsed' ? found : [brokenSilence(cause, terms, next)];
  };
  return { ...terms, demands: 'silence', settle };
}

export function brokenSilence(
  cause: ModelledMessage,
  { check, expected }: Pick<Terms, 'check' | 'expected'>,
  next: ModelledMessage,
): Result {
  const what = `a ${next.message.method ?? ''} after ${secondsBetween(cause, next)}`;
  return {
    check,
    finding: satisfies(expected, next.purposes.includes('initial') ? `${what} (${UNLESS.restarted})` : what, false),
  };
}
