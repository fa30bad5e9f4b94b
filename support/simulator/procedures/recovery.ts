// The SS fails a REGISTER, and the UE starts again or keeps quiet.
import { waivesSubscription } from '../../bench/bench.js';
import type { CheckInfo } from '../../conformance/check.js';
import { satisfies } from '../../conformance/finding.js';
import type { RestartCause } from '../../conformance/tables/recovery.js';
import { RECOVERY_CHECKS, restartCheck } from '../../conformance/tables/recovery.js';
import { RESTART_PATIENCE } from '../../conformance/timing.js';
import { expiryTime } from '../../registration/bindings.js';
import { FAILS_REFRESH, hasFailed, sameCallId } from '../../registration/history.js';
import { isPurpose } from '../../registration/kinds.js';
import { isChallenged } from '../../registration/states.js';
import type { Status } from '../../sip/draft.js';
import { digestOf, isDeregistration } from '../../sip/fields.js';
import { titleOf } from '../../sip/message.js';
import { RADIO_TIMERS, transactionTimeout } from '../../sip/timers.js';
import type { Traffic } from '../../sip/traffic.js';
import { describeKind } from '../requests.js';
import type { Simulator } from '../simulator.js';
import { describeWayIn, OP_HINT, stateAbsence } from '../traffic/absence.js';
import { judgeMistaken, nextRegister } from './awaiting.js';
import { takeInitial } from './registration.js';
import type { Silence } from './silence.js';
import { listen } from './silence.js';
import { startsSubscription } from './subscription.js';
import type { Tester } from './tester.js';
import { earlier, Halt } from './tester.js';

/** Milliseconds within which a UE has reacted to a response, even if the path lost two copies of its request. */
const REACTION = 4 * RADIO_TIMERS.t1;
/** Milliseconds after which a copy of a REGISTER shows that its response has not reached the UE. */
const LAST_COPY = REACTION + RADIO_TIMERS.t4;

const elapsed = ({ time }: Traffic, since: number): string => `${((time - since) / 1000).toFixed(3)} s`;

export async function failRegister(tester: Tester, status: Status, retryAfter?: number): Promise<void> {
  await tester.answer('REGISTER', (register) =>
    tester.ss.registrar.refuse(register, status, [['Retry-After', retryAfter?.toString()]]),
  );
}

export function leaveUnanswered({ ss, register }: Tester): void {
  earlier(ss.registration.awaitsResponse ? register : undefined, 'a REGISTER without a response');
}

function responseOf({ lastResponse }: Tester, ...statuses: number[]): Traffic {
  const fits = statuses.includes(lastResponse?.message.status ?? 0);
  return earlier(fits ? lastResponse : undefined, `a ${statuses.join(' or ')}`);
}

/** Undefined unless the registration runs out after `since`. */
function expiryAfter({ registration: { registered, binding } }: Simulator, since: number): number | undefined {
  const expiry = registered && binding ? expiryTime(binding) : 0;
  return expiry > since ? expiry : undefined;
}

export const followsFailure = ({ ss: { registration } }: Tester): boolean =>
  hasFailed(registration.history) || isChallenged(registration.state);

function causeOfRestart(tester: Tester): { since: number; cause: RestartCause } {
  if (tester.ss.registration.awaitsResponse)
    return { since: earlier(tester.register, 'a REGISTER').time, cause: 'unanswered' };
  const { time, message } = responseOf(tester, 401, 403, ...FAILS_REFRESH);
  const cause = message.status === 401 ? 'unusable challenge' : message.status === 403 ? 'forbidden' : 'failed refresh';
  return { cause, since: time };
}

/** Says so if the UE has gone on repeating its REGISTER, long after the response at `since`. */
function unheard({ ss, register }: Tester, since: number): string | undefined {
  const copies = register && !ss.registration.awaitsResponse ? ss.log.copiesOf(register.message) : [];
  return copies.some(({ time }) => time > since + LAST_COPY)
    ? 'the UE kept repeating its earlier REGISTER, so the response does not seem to have reached it'
    : undefined;
}

/** Why a UE that took no notice of the response at `since` would have sent this REGISTER as well. */
function otherCause({ ss, register: failed }: Tester, register: Traffic, since: number): string | undefined {
  if (ss.registration.awaitsResponse) return undefined;
  if (register.time >= (expiryAfter(ss, since) ?? Infinity))
    return 'the registration had expired by then, which is cause enough';
  // The UE's timer began before its REGISTER arrived.
  if (
    failed &&
    register.time > failed.time + transactionTimeout(RADIO_TIMERS) - REACTION &&
    !ss.registration.registered
  )
    return 'Timer F may have run out by then, which is cause enough';
  const dropped = ss.unreadable.since(since).find(({ discard }) => discard);
  return dropped && `the SS had dropped ${dropped.title} before, which may have held another REGISTER`;
}

/** A card checks a challenge before the UE looks at Security-Server, so a refusal says nothing about that header. */
function stopAtRefusal({ ss }: Tester, register: Traffic): void {
  const digest = digestOf(register.message);
  if (digest?.has('auts')) throw new Error('The UE refused the challenge for its SQN: check ue.aka.sqn.');
  if (ss.settings.centre?.inStep === false && ss.kindsOf(register)[0] === 'refusal')
    throw new Error(`The UE refused the challenge, and its card has accepted none in this run: ${OP_HINT}.`);
}

/** The first REGISTER after the failure has to be an initial one. */
export async function awaitRestart(tester: Tester): Promise<void> {
  const { ss } = tester;
  const { since, cause } = causeOfRestart(tester);
  const check = restartCheck(cause, ss.settings.security);
  const [expected, purpose, deadline] = ['an initial REGISTER', 'initial', since + RESTART_PATIENCE * 1000] as const;
  const register = await nextRegister(ss, ['initial', 'answer', 'refusal', 'refresh'], deadline);
  if (!register) {
    judgeMistaken(tester, purpose, since);
    throw tester.missed(check, expected, { since, purpose });
  }
  if (cause === 'unusable challenge') stopAtRefusal(tester, register);
  const kinds = ss.kindsOf(register);
  const when = `after ${elapsed(register, since)}, ${describeWayIn(register, ss)}`;
  const lost = unheard(tester, since);
  // A UE that has missed the response acts on Timer F, so what it sends is not judged by that response.
  if (lost !== undefined || !kinds.includes(purpose)) {
    const actual = `${describeKind(kinds.includes(purpose) ? purpose : (kinds[0] ?? purpose), register.message)} ${when}${lost ? `, but ${lost}` : ''}`;
    const messageId = ss.log.claim(register, tester.place);
    tester.record(check, { outcome: lost ? 'doubtful' : 'broken', expected, actual }, { purpose, messageId });
    throw new Halt(lost ? 'The response did not reach the UE.' : 'The UE did not begin an initial registration.');
  }
  const doubt = otherCause(tester, register, since);
  // Under GIBA, a UE may try IMS security first.
  const triesAka = ss.settings.security === 'giba';
  if (triesAka) ss.inbox.put(register);
  const testEvent = triesAka ? await takeInitial(tester, ss.now() + ss.patience) : tester.admit(register, { purpose });
  if (!testEvent) throw tester.missed(check, expected, { since, purpose });
  const actual = `${expected} ${when}${doubt ? `, but ${doubt}` : ''}`;
  const { messageId } = testEvent;
  tester.record(check, { outcome: doubt ? 'doubtful' : 'holds', expected, actual }, { purpose, messageId });
}

/** The UE need not try again, but its silence shows nothing unless it does. */
export async function awaitNewAttempt(tester: Tester, seconds: number): Promise<void> {
  const { time } = responseOf(tester, 503);
  if (await takeInitial(tester, time + seconds * 1000)) return;
  throw new Error(
    `The UE need not try again so soon, but the test depends on it. ${stateAbsence(tester.ss, 'REGISTER', time)}`,
  );
}

const registers = (ss: Simulator, request: Traffic): boolean => {
  const [kind] = ss.kindsOf(request);
  return kind !== undefined && isPurpose(kind);
};

function silenceAfter(tester: Tester, status: number, check: CheckInfo, seconds: number): Omit<Silence, 'breaks'> {
  const { time } = responseOf(tester, status);
  const times = { seconds, cause: time, start: time, lastCopy: time + LAST_COPY };
  return { ...times, check, method: 'REGISTER', unheard: () => unheard(tester, time) };
}

export async function expectToWait(tester: Tester, seconds: number): Promise<void> {
  const { ss } = tester;
  const silence = silenceAfter(tester, 503, RECOVERY_CHECKS.waitsToRegister, seconds);
  const register = await listen(tester, { ...silence, breaks: (request) => registers(ss, request) });
  // It came too soon, but the next step can still judge it.
  if (register) ss.inbox.put(register);
}

/** After a 403. Annex A's UE may begin a new registration; IPv6 Ready's may not. */
export async function expectFailedRegistration(tester: Tester, seconds: number, what: 'use' | 'any'): Promise<void> {
  const { ss } = tester;
  const check = what === 'any' ? RECOVERY_CHECKS.staysForbidden : RECOVERY_CHECKS.leavesRegistration;
  const breaks = (request: Traffic): boolean =>
    startsSubscription(ss, request) || (what === 'any' ? registers(ss, request) : request.path.saSet !== undefined);
  const doubt = (): string | undefined =>
    what === 'use' && waivesSubscription(ss.settings.bench) ? 'none, but this UE never subscribes' : undefined;
  const silence = { ...silenceAfter(tester, 403, check, seconds), unregistered: true };
  await listen(tester, { ...silence, breaks, doubt, method: what === 'any' ? 'REGISTER' : 'SUBSCRIBE' });
}

/** After the third invalid challenge. Only IPv6 Ready fails a new attempt as it does a response to that challenge. */
export async function expectToGiveUp(tester: Tester, seconds: number, what: 'response' | 'any'): Promise<void> {
  const { ss } = tester;
  const challenge = responseOf(tester, 401);
  const nonce = digestOf(challenge.message, 'WWW-Authenticate')?.get('nonce');
  const expiry = expiryAfter(ss, challenge.time) ?? Infinity;
  const { history } = ss.registration;
  // A later refresh has the last nonce received and the last response calculated (TS 24.229 5.1.1.4.2).
  const calculated = [history.previous, history.credentials].map(
    (own) => own && digestOf(own.message)?.get('response'),
  );
  const responds = ({ message, time }: Traffic): boolean => {
    if (isDeregistration(message)) return false;
    const digest = digestOf(message);
    const refreshes = calculated.filter(Boolean).includes(digest?.get('response')) && !digest?.has('auts');
    return (
      (digest?.get('nonce') === nonce && !refreshes) ||
      (sameCallId(message, history) && time < challenge.time + REACTION)
    );
  };
  let attempt: Traffic | undefined;
  const breaks = (request: Traffic): boolean => {
    if (!registers(ss, request)) return false;
    if (responds(request) || (what === 'any' && request.time < expiry)) return true;
    // A UE may clear up after itself.
    if (ss.kindsOf(request)[0] !== 'deregistration') attempt ??= request;
    return false;
  };
  const describe = (register: Traffic): string =>
    `a ${titleOf(register.message)} after ${elapsed(register, challenge.time)}, ${describeWayIn(register, ss)}`;
  const doubt = (): string | undefined =>
    what === 'any' && attempt ? `${describe(attempt)}, but the registration had expired by then` : undefined;
  const check = what === 'any' ? RECOVERY_CHECKS.stopsAttempts : RECOVERY_CHECKS.leavesChallenge;
  const responded = await listen(tester, { ...silenceAfter(tester, 401, check, seconds), breaks, doubt });
  if (responded || what === 'any') return;
  const expected = `no new attempt for ${seconds} s`;
  const messageId = attempt && ss.log.claim(attempt, tester.place);
  tester.record(RECOVERY_CHECKS.pausesAttempts, satisfies(expected, attempt ? describe(attempt) : expected, !attempt), {
    messageId,
  });
}
