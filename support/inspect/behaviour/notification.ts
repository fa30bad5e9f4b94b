// What a NOTIFY of the reg event package calls for (TS 24.229 5.1.1.7, 5.1.2.1).
import { PROCEDURE_CHECKS } from '../../conformance/tables/procedure.js';
import { replyDeadline } from '../../conformance/timing.js';
import { expiryTime, identityOf } from '../../registration/bindings.js';
import { belongs } from '../../registration/kinds.js';
import { expiryOf } from '../../sip/fields.js';
import { sameUri } from '../../sip/uri.js';
import type { Expectation, ModelledMessage, Raise } from './expectation.js';
import { arrival, brokenSilence, lastCopyOf, patienceAfter, silence, undecided } from './expectation.js';

/** Seconds, as in test case 11.1 and in the scenarios for `deactivated`. IPv6 Ready waits only for Timer F. */
const [STAYS_AWAY, RETURNS_WITHIN] = [60, 180];

export const unacceptedNotify = ({ response }: ModelledMessage): string | undefined =>
  (response?.message.status ?? 300) < 300 ? undefined : 'the file does not show that the UE accepted the NOTIFY';

function excuseForSilence({
  after: { history },
  esp,
  delivery,
  copies,
  response,
}: ModelledMessage): string | undefined {
  if (history.authenticated?.request.delivery && history.registered?.request.delivery?.protection === 'esp' && !esp)
    return 'the NOTIFY came in the clear, so the UE had to discard it';
  // RFC 3261 17.1.2.2.
  const satisfied = delivery?.transport === 'UDP' && !copies && !response;
  return satisfied ? 'the network did not repeat its NOTIFY, so it seems to have got a response' : undefined;
}

function response(notify: ModelledMessage): Expectation {
  const { binding } = notify.after;
  const terms = {
    name: `response ${notify.id}`,
    check: PROCEDURE_CHECKS.responseArrives,
    expected: 'a response to the NOTIFY',
    deadline: replyDeadline(notify.time, patienceAfter(notify), notify.after.registered ? binding : undefined),
    doubt: excuseForSilence(notify),
  };
  // A UE that has started again has lost its dialogs.
  return arrival(notify, terms, ({ message, time, purposes }) =>
    message === notify.response?.message ? true : (time > terms.deadline || purposes[0] === 'initial') && 'lapsed',
  );
}

/** A return fails for as long as the registration would have lasted. A later one is only a warning. */
function stayingAway(notify: ModelledMessage): Expectation {
  const { binding, history } = notify.before;
  const answered = notify.response?.time ?? notify.time;
  const [check, expected] = [PROCEDURE_CHECKS.staysAway, 'no REGISTER after rejected'];
  const deadline = answered + STAYS_AWAY * 1000;
  const horizon = Math.max(deadline, binding ? expiryTime(binding) : 0);
  const settle: Expectation['settle'] = (next) => {
    const { kind, message, time, purposes } = next;
    if (kind === undefined || kind === 'emergency' || kind === 'query' || kind === 'removal') return undefined;
    if (kind === 'other-identity' && !binding?.associated.some((uri) => sameUri(uri, identityOf(message))))
      return [undecided(check, expected, 'the UE registered an identity that the NOTIFY did not name')];
    const inClear =
      purposes[0] === 'initial' && history.registered?.request.delivery?.protection === 'esp' && !next.esp;
    if (time < answered && !inClear && belongs(next, history))
      return [undecided(check, expected, 'the UE may have sent its REGISTER before it had the NOTIFY')];
    if (time > deadline && kind === 'deregistration') return undefined;
    return [brokenSilence(notify, { check: time > horizon ? { ...check, should: true } : check, expected }, next)];
  };
  return { name: 'return', check, expected, deadline, settle, demands: 'silence', doubt: unacceptedNotify(notify) };
}

/** A UE may end its subscription, ping the P-CSCF, and use another registration. */
function stayingQuiet(notify: ModelledMessage): Expectation {
  const start = notify.response?.time ?? notify.time;
  const terms = { name: 'quiet', check: PROCEDURE_CHECKS.staysQuiet, expected: 'no other request after rejected' };
  return silence(notify, { ...terms, deadline: start + STAYS_AWAY * 1000, doubt: unacceptedNotify(notify) }, (next) => {
    const { method } = next.message;
    if (!next.fromUe || method === undefined || method === 'ACK' || next.time < start) return false;
    if (method === 'REGISTER' || next.after.others) return 'lapsed';
    // After rejected, the UE releases its dialogs.
    if (method === 'BYE' || method === 'CANCEL') return false;
    return method === 'OPTIONS' ? next.esp !== undefined : expiryOf(next.message) !== 0;
  });
}

function returning(notify: ModelledMessage): Expectation {
  const terms = {
    name: 'return',
    check: PROCEDURE_CHECKS.initialArrives,
    purpose: 'initial',
    expected: 'a first REGISTER',
    deadline:
      lastCopyOf(notify) + (notify.scope.profile === 'ipv6-ready' ? patienceAfter(notify) : RETURNS_WITHIN * 1000),
    doubt: unacceptedNotify(notify),
  } as const;
  return arrival(notify, terms, ({ purposes }) => purposes.includes('initial'));
}

export const afterNotify: Raise = (notify) => {
  const { before, after, subscribed, message, fromUe } = notify;
  if (fromUe || message.method !== 'NOTIFY' || !before.registered) return [];
  const endedBy = (event: string): boolean =>
    !after.registered && after.endedBy.length > 0 && after.endedBy.every((each) => each === event);
  return [
    ...(subscribed ? [response(notify)] : []),
    ...(endedBy('rejected') ? [stayingAway(notify), stayingQuiet(notify)] : []),
    ...(endedBy('deactivated') ? [returning(notify)] : []),
  ];
};
