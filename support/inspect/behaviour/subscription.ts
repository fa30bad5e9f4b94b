// The subscription to the reg event package: its start, its refresh and its retry (TS 24.229 5.1.1.3, 5.1.2.2).
import { rspauthHolds } from '../../conformance/rules/digest-response.js';
import { INITIAL_CHECKS } from '../../conformance/tables/initial-registration.js';
import { LIFETIME_CHECKS } from '../../conformance/tables/lifetime.js';
import { PROCEDURE_CHECKS } from '../../conformance/tables/procedure.js';
import { refreshDue } from '../../conformance/timing.js';
import { agreementIn } from '../../registration/history.js';
import { cseqOf, expiryOf, tagOf, terminatesSubscription } from '../../sip/fields.js';
import type { SipMessage } from '../../sip/message.js';
import { header } from '../../sip/message.js';
import { parseDecimal, withParameters } from '../../sip/syntax.js';
import { isReg } from '../ues.js';
import type { Conditions, Expectation, ModelledMessage, Raise } from './expectation.js';
import { arrival, lastCopyOf, patienceAfter, retryAfterOf, silence, undecided } from './expectation.js';
import { scheduled } from './window.js';

/** Seconds for which a run listens after a wrong rspauth. */
const DISTRUST = 60;
const name = 'subscription';

const subscribes = ({ fromUe, message }: ModelledMessage): boolean => fromUe && isReg(message, 'SUBSCRIBE');

export const startsSubscription = (next: ModelledMessage): boolean => subscribes(next) && expiryOf(next.message) !== 0;

const showsUnseenSubscription = ({ fromUe, message, response, subscribed }: ModelledMessage): boolean =>
  !fromUe &&
  isReg(message, 'NOTIFY') &&
  !subscribed &&
  !terminatesSubscription(message) &&
  response?.message.status === 200;

function subscribing(cause: ModelledMessage, wait: number, doubt?: string, ...proves: string[]): Expectation {
  const { subscribeArrives } = PROCEDURE_CHECKS;
  const check = { ...subscribeArrives, requirements: [...subscribeArrives.requirements, ...proves] };
  const deadline = lastCopyOf(cause) + wait * 1000 + patienceAfter(cause);
  const terms = { name, check, deadline, doubt, expected: 'a SUBSCRIBE for the reg event package' };
  const arriving = arrival(cause, { ...terms, whileRegistered: true }, startsSubscription);
  const settle: Expectation['settle'] = (next) =>
    next.time <= deadline && showsUnseenSubscription(next)
      ? [undecided(check, terms.expected, 'the UE accepts a NOTIFY for a SUBSCRIBE that the file lacks')]
      : arriving.settle(next);
  return { ...arriving, settle };
}

function afterRegistration(cause: ModelledMessage, { password }: Conditions): Expectation[] {
  const { history, registered } = cause.after;
  const { first, refreshed, restarted } = history;
  if (!registered || refreshed || !first || !cause.request) return [];
  const proof =
    cause.scope.security === 'sip-digest' ? rspauthHolds(cause.request.message, cause.message, password) : true;
  if (proof === false) {
    const terms = { name, check: INITIAL_CHECKS.distrusts, expected: 'no SUBSCRIBE after a wrong rspauth' };
    const breaks = (next: ModelledMessage): boolean | 'lapsed' =>
      next.purposes.length > 0 ? 'lapsed' : startsSubscription(next);
    return [silence(cause, { ...terms, deadline: cause.time + DISTRUST * 1000 }, breaks)];
  }
  // Without security associations, a refresh can look like a first REGISTER.
  const secured = agreementIn(history.authenticated) !== undefined;
  const began = secured || restarted === true || (cseqOf(first.message)?.number ?? 0) <= 1;
  let doubt = began
    ? undefined
    : 'the REGISTER may be a refresh, and the UE may have subscribed before the file begins';
  if (proof === undefined) doubt = 'the UE may distrust the rspauth of the 200 OK, which only its password can check';
  return [subscribing(cause, 0, doubt, ...(restarted && !secured ? ['REREG-32'] : []))];
}

/** RFC 6665 4.1.3. */
const stateExpiryOf = (notify: SipMessage): number | undefined =>
  parseDecimal(withParameters(header(notify, 'Subscription-State') ?? '').parameters.get('expires'));

function refreshing(
  cause: ModelledMessage,
  subscribe: SipMessage,
  seconds: number,
  conditions: Conditions,
): Expectation {
  const callId = header(subscribe, 'Call-ID');
  const inDialog = ({ message }: ModelledMessage): boolean => header(message, 'Call-ID') === callId;
  const expectationFrom = (start: ModelledMessage, granted: number): Expectation =>
    scheduled(
      start,
      {
        name: `${name} ${callId ?? ''}`,
        method: 'SUBSCRIBE',
        whileRegistered: true,
        due: refreshDue(granted),
        notLate: LIFETIME_CHECKS.resubscribeNotLate,
        notEarly: LIFETIME_CHECKS.resubscribeNotEarly,
        isAwaited: (next) => {
          if (!next.fromUe) return inDialog(next) && terminatesSubscription(next.message) && 'lapsed';
          if (!subscribes(next)) return false;
          if (!inDialog(next) && tagOf(next.message, 'To') === undefined)
            return next.message.uri === subscribe.uri && 'lapsed';
          return startsSubscription(next) || 'lapsed';
        },
        stepOf: ({ message }) => (cseqOf(message)?.number ?? 0) - (cseqOf(subscribe)?.number ?? 0),
      },
      conditions,
    );
  const first = expectationFrom(cause, seconds);
  let current = first;
  return {
    ...first,
    get deadline(): number {
      return current.deadline;
    },
    settle: (next) => {
      // A NOTIFY gives the time again, and the UE may count from there. The later of the two deadlines holds.
      const again = !next.fromUe && inDialog(next) && next.time <= current.deadline && stateExpiryOf(next.message);
      const restarted = again ? expectationFrom(next, again) : current;
      if (restarted.deadline > current.deadline) current = restarted;
      return current.settle(next);
    },
  };
}

function waiting(cause: ModelledMessage, seconds: number): Expectation {
  const terms = { name: 'subscription retry-after', check: PROCEDURE_CHECKS.waitsToSubscribe, whileRegistered: true };
  const [expected, deadline] = [`no SUBSCRIBE for ${seconds} s`, cause.time + seconds * 1000];
  return silence(
    cause,
    { ...terms, expected, deadline },
    (next) => startsSubscription(next) && next.message.uri === cause.request?.message.uri,
  );
}

export const forSubscription: Raise = (cause, conditions) => {
  const { message, request, fromUe, after } = cause;
  const { status = 0 } = message;
  if (fromUe || status < 200 || !request) return [];
  if (status === 200 && cause.concludes) return afterRegistration(cause, conditions);
  if (!isReg(request.message, 'SUBSCRIBE') || expiryOf(request.message) === 0 || !after.registered) return [];
  const refreshes = tagOf(request.message, 'To') !== undefined;
  if (status === 481 && refreshes) return [subscribing(cause, 0)];
  const wait = status === 503 && retryAfterOf(cause);
  if (wait) return refreshes ? [waiting(cause, wait)] : [waiting(cause, wait), subscribing(cause, wait)];
  const seconds = status < 300 && parseDecimal(header(message, 'Expires'));
  return seconds ? [refreshing(cause, request.message, seconds, conditions)] : [];
};
