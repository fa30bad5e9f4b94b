// What a challenge or an error response to a REGISTER calls for (TS 24.229 5.1.1.2.1, 5.1.1.4.1, 5.1.1.5).
import { satisfies } from '../../conformance/finding.js';
import { PROCEDURE_CHECKS } from '../../conformance/tables/procedure.js';
import type { RestartCause } from '../../conformance/tables/recovery.js';
import { NEW_CALL_ID, RECOVERY_CHECKS, restartCheck } from '../../conformance/tables/recovery.js';
import { replyDeadline, RESTART_PATIENCE } from '../../conformance/timing.js';
import { expiryTime } from '../../registration/bindings.js';
import { agreementIn, FAILS_REFRESH } from '../../registration/history.js';
import { belongs } from '../../registration/kinds.js';
import { digestOf, isDeregistration } from '../../sip/fields.js';
import { header } from '../../sip/message.js';
import { challengeIn } from '../challenges.js';
import { namesAgreement } from '../judge/mechanism.js';
import type { Expectation, ModelledMessage, Raise } from './expectation.js';
import {
  arrival,
  brokenSilence,
  lastCopyOf,
  patienceAfter,
  retryAfterOf,
  secondsBetween,
  silence,
} from './expectation.js';
import { startsSubscription } from './subscription.js';

/** Seconds for which a run listens after a 403 or a third invalid challenge, at the least. */
const QUIET = 32;
const name = 'recovery';

const registers = ({ purposes: [purpose] }: ModelledMessage): boolean =>
  purpose !== undefined && purpose !== 'deregistration';

function followUp(cause: ModelledMessage, terms: Pick<Expectation, 'check' | 'purpose' | 'doubt'>): Expectation {
  const { registered, binding, history } = cause.after;
  // What the path has lost may have used up a shortened registration.
  const bound = registered && !cause.copies ? binding : undefined;
  const deadline = replyDeadline(lastCopyOf(cause), patienceAfter(cause), bound);
  return arrival(cause, { ...terms, name, deadline, expected: 'another REGISTER' }, (next) => {
    const { purposes } = next;
    if (purposes.length === 0) return false;
    const afresh = !belongs(next, history) && purposes.every((purpose) => purpose === 'initial');
    return afresh && terms.purpose !== 'initial' ? 'lapsed' : true;
  });
}

function restart(cause: ModelledMessage, reason: RestartCause, doubt?: string): Expectation {
  const check = restartCheck(reason, cause.scope.security);
  const expected = 'an initial REGISTER';
  const deadline = lastCopyOf(cause) + 1000 * (RESTART_PATIENCE + (retryAfterOf(cause) ?? 0));
  const settle: Expectation['settle'] = (next) => {
    if (next.purposes.length === 0) return undefined;
    if (!registers(next) || next.time > deadline) return 'lapsed';
    const when = `after ${secondsBetween(cause, next)}`;
    if (reason === 'unusable challenge') {
      // A card checks a challenge before the UE looks at Security-Server. And a UE may go on without an agreement.
      if (digestOf(next.message)?.get('nonce') || !namesAgreement(next.message)) return [];
      const finding = NEW_CALL_ID.judge({
        ...next,
        ...cause.scope,
        history: cause.after.history,
        ue: { capabilities: [] },
      });
      return [
        { check, finding: satisfies(expected, `${expected} ${when}`, true) },
        { check: NEW_CALL_ID, finding },
      ];
    }
    const holds = next.purposes.includes('initial');
    return [{ check, finding: satisfies(expected, `${holds ? expected : 'a refresh'} ${when}`, holds) }];
  };
  return { name, check, expected, deadline, settle, doubt, purpose: 'initial', demands: 'message' };
}

/** Whether the challenge before this one was invalid too, and the one before that, only the UE's refusals tell. */
function givingUp(cause: ModelledMessage): Expectation {
  const nonce = challengeIn(cause.message)?.get('nonce');
  const strict = cause.scope.profile === 'ipv6-ready';
  const check = strict ? RECOVERY_CHECKS.stopsAttempts : RECOVERY_CHECKS.leavesChallenge;
  const terms = { name, check, expected: 'no refusal of a third challenge', deadline: cause.time + QUIET * 1000 };
  const { binding, registered } = cause.after;
  const expiry = registered && binding ? expiryTime(binding) : Infinity;
  const refusing = silence(cause, terms, (next) => {
    if (!registers(next)) return false;
    const refuses = next.purposes.every((purpose) => purpose === 'refusal');
    return (refuses && [nonce, ''].includes(digestOf(next.message)?.get('nonce'))) || 'lapsed';
  });
  const attempt = { check: strict ? check : RECOVERY_CHECKS.pausesAttempts, expected: 'no new attempt at once' };
  const settle: Expectation['settle'] = (next) =>
    next.purposes[0] === 'initial' && next.time < Math.min(terms.deadline, expiry)
      ? [brokenSilence(cause, attempt, next)]
      : refusing.settle(next);
  return { ...refusing, settle };
}

function afterChallenge(cause: ModelledMessage): Expectation[] {
  const { request, after, scope } = cause;
  const { challenge, authenticated, refusals = 0 } = after.history;
  if (!request || !challengeIn(cause.message)) return [];
  if (refusals >= 2) return [givingUp(cause)];
  const aka = scope.security === 'ims-aka';
  if (namesAgreement(request.message) && !agreementIn(challenge)) {
    const demanded = /sec-agree/i.test(header(request.message, 'Require') ?? '');
    return aka && demanded ? [restart(cause, 'unusable challenge')] : [];
  }
  // Under SIP Digest, a second challenge may tell the UE that its password is wrong.
  const doubt = aka
    ? !authenticated &&
      "no challenge has succeeded yet, so the network's key may differ from the card's, or the path may drop ESP"
    : cause.before.history.challenge !== authenticated && 'the network has refused the credentials of the UE';
  const purpose = isDeregistration(request.message) ? 'deregistration' : 'answer';
  return [followUp(cause, { check: PROCEDURE_CHECKS.answerArrives, purpose, doubt: doubt || undefined })];
}

/** The clause speaks of an initial registration at the same P-CSCF. For a refresh, RFC 3261 21.5.4 has a SHOULD. */
function waiting(cause: ModelledMessage, seconds: number): Expectation {
  const check = RECOVERY_CHECKS.waitsToRegister;
  const [expected, deadline] = [`no REGISTER for ${seconds} s`, cause.time + seconds * 1000];
  const settle: Expectation['settle'] = (next) => {
    if (next.time >= deadline) return 'lapsed';
    if (!registers(next) || next.delivery?.destination.address !== cause.delivery?.source.address) return undefined;
    const should = cause.after.registered && next.purposes.includes('refresh');
    return [brokenSilence(cause, { check: { ...check, should }, expected }, next)];
  };
  return { name: 'retry-after', check, expected, deadline, settle, demands: 'silence' };
}

/** Annex A's UE may begin a new registration; IPv6 Ready's may not, under SIP Digest. */
function forbidden(cause: ModelledMessage): Expectation {
  const strict = cause.scope.profile === 'ipv6-ready' && cause.scope.security === 'sip-digest';
  const check = strict ? RECOVERY_CHECKS.staysForbidden : RECOVERY_CHECKS.leavesRegistration;
  const expected = `no ${strict ? 'REGISTER or ' : ''}SUBSCRIBE after 403`;
  return silence(cause, { name, check, expected, deadline: cause.time + QUIET * 1000 }, (next) =>
    registers(next) ? strict || 'lapsed' : startsSubscription(next) && !next.after.others,
  );
}

export const afterFailure: Raise = (cause) => {
  const { message, request, before } = cause;
  const { status = 0 } = message;
  if (status < 400 || !request || !cause.concludes) return [];
  if (status === 401) return afterChallenge(cause);
  if (isDeregistration(request.message)) return [];
  if (status === 423) {
    const purpose = before.registered ? 'refresh' : 'initial';
    return header(message, 'Min-Expires') ? [followUp(cause, { check: PROCEDURE_CHECKS.retryArrives, purpose })] : [];
  }
  const seconds = retryAfterOf(cause);
  const expectations = seconds ? [waiting(cause, seconds)] : [];
  if (before.registered && FAILS_REFRESH.includes(status)) expectations.push(restart(cause, 'failed refresh'));
  if (status === 403 && before.history.first && !before.registered && !seconds) expectations.push(forbidden(cause));
  return expectations;
};
