// What becomes of a call when the registration ends (TS 24.229 5.1.1.4.1, 5.1.1.6.1, 5.1.1.7). Only a finding gives a row.
import type { CheckInfo } from '../../conformance/check.js';
import { satisfies } from '../../conformance/finding.js';
import { CALL_CHECKS } from '../../conformance/tables/call.js';
import { AT_ONCE, followsTimerF, mayHaveLeftFirst, THIRD_COPY, timerF } from '../../conformance/timing.js';
import { expiryOf } from '../../sip/fields.js';
import { titleOf } from '../../sip/message.js';
import { RADIO_TIMERS, transactionTimeout } from '../../sip/timers.js';
import { methodOf } from '../ues.js';
import type { Call } from './calls.js';
import type { ModelledMessage, Result } from './expectation.js';
import { lastCopyOf, patienceAfter, secondsBetween, undecided } from './expectation.js';
import { unacceptedNotify } from './notification.js';

/** Milliseconds that a run gives the UE to release its call after `rejected`. */
const RELEASE_TIME = 5000;

/** Each of these findings rests on the absence of a message: a BYE, or the response to a REGISTER. */
export interface CallResult extends Result {
  readonly message: ModelledMessage;
  readonly cause: ModelledMessage;
  /** The time up to which the file has to show that absence. */
  readonly deadline: number;
}

const broken = (check: CheckInfo, expected: string, actual: string): Result => ({
  check,
  finding: satisfies(expected, actual, false),
});

/** RFC 3261 12.2.1.2, 15. */
const endsCall = ({ message }: ModelledMessage): boolean =>
  message.method === 'BYE' || message.status === 481 || message.status === 408;

const isByeOfUe = ({ fromUe, message }: ModelledMessage): boolean => fromUe && message.method === 'BYE';

const lastsUntil = ({ own }: Call, { id }: ModelledMessage): boolean =>
  !own.some((each) => each.id < id && endsCall(each));

/** The first message which shows that the UE still had the dialog at `time`. A request may be a copy of a lost one. */
function useAfter({ own }: Call, time: number): ModelledMessage | undefined {
  return own.find(({ fromUe, message, request, time: sent }) => {
    if (!fromUe || (request?.time ?? sent - RADIO_TIMERS.t1) < time) return false;
    const { method, status = 0 } = message;
    if (method !== undefined) return !['BYE', 'ACK', 'CANCEL'].includes(method);
    return request !== undefined && methodOf(message) === 'BYE' && status >= 200 && status < 300;
  });
}

const describeUse = ({ message }: ModelledMessage): string =>
  `${titleOf(message)} ${message.method === undefined ? 'for a BYE ' : ''}in the dialog of the call`;

function afterRejection(call: Call, notify: ModelledMessage): CallResult[] {
  const use = useAfter(call, lastCopyOf(notify) + RELEASE_TIME);
  if (!use) return [];
  // A UE whose own BYE is under way may still accept that of the network (RFC 5407 3.2.1).
  const deadline = use.time + (use.request ? THIRD_COPY : 0);
  if (call.own.some((each) => isByeOfUe(each) && each.time <= deadline)) return [];
  const [check, expected] = [CALL_CHECKS.releasedOnRejection, 'a BYE, or no further use of the call'];
  const actual = `${describeUse(use)}, ${secondsBetween(notify, use)} after the NOTIFY (unless it is an emergency call)`;
  const doubt = unacceptedNotify(notify);
  const result = doubt === undefined ? broken(check, expected, actual) : undecided(check, expected, doubt);
  return [{ ...result, message: use, cause: notify, deadline }];
}

function atDeregistration(call: Call, register: ModelledMessage): CallResult[] {
  const [check, expected] = [CALL_CHECKS.releasesFirst, 'a BYE before the de-registration'];
  const deadline = register.time + THIRD_COPY;
  const bye = call.own.find((each) => isByeOfUe(each) && each.time <= deadline);
  const actual = bye
    ? `the de-registration, and a BYE only ${secondsBetween(register, bye)} after it (unless the path reordered them)`
    : 'the de-registration, and no BYE (unless the call had ended on another path, as after a handover)';
  const result =
    bye && mayHaveLeftFirst(bye.time - register.time, bye.delivery?.transport, register.delivery?.transport)
      ? undecided(check, expected, 'the path may have lost or delayed an earlier BYE')
      : broken(check, expected, actual);
  return [{ ...result, message: register, cause: call.invite, deadline: bye?.time ?? deadline }];
}

/** TS 34.229-1 lets the UE unsubscribe first, and IPv6 Ready does not. */
function beforeDeregistration({ invite, unsubscriptions }: Call, register: ModelledMessage): CallResult[] {
  const subscribe = unsubscriptions.findLast(({ id }) => id < register.id);
  if (!subscribe || register.scope.profile !== 'ipv6-ready') return [];
  if (register.time - subscribe.time > patienceAfter(subscribe)) return [];
  const [check, expected] = [CALL_CHECKS.keepsSubscription, 'no SUBSCRIBE with Expires 0'];
  const result = subscribe.before.history.first
    ? broken(check, expected, 'a SUBSCRIBE that ends the last reg subscription')
    : undecided(check, expected, 'the UE may have other subscriptions from before the file begins');
  return [{ ...result, message: subscribe, cause: invite, deadline: subscribe.time }];
}

function atTimerF(call: Call, register: ModelledMessage): CallResult[] {
  const { copies = [], delivery, scope, time } = register;
  const fired = timerF(register, copies, scope.security);
  // Over UDP, a UE that stops repeating its request has had a response, or has given up.
  if (delivery?.transport !== 'TCP' && fired - lastCopyOf(register) > 1.5 * RADIO_TIMERS.t2) return [];
  // A later REGISTER may have taken the place of this one.
  const mendedBy = (limit: number): boolean => call.registers.some(({ response }) => response && response.time < limit);
  if (mendedBy(fired - AT_ONCE)) return [];

  const results: CallResult[] = [];
  const found = (check: CheckInfo, expected: string, message: ModelledMessage, what: string, unless: string): void => {
    const actual = `${what}, ${secondsBetween(register, message)} after the unanswered REGISTER (unless ${unless})`;
    results.push({ ...broken(check, expected, actual), message, cause: register, deadline: message.time });
  };
  const follows = (next: ModelledMessage): boolean => followsTimerF(next.time, fired);
  const last = call.own.find(endsCall);
  const signal = last && isByeOfUe(last) && follows(last) ? last : call.unsubscriptions.find(follows);
  if (signal && lastsUntil(call, signal)) {
    const expected = 'no BYE and no SUBSCRIBE with Expires 0 when Timer F fires';
    const what = `a ${titleOf(signal.message)}${expiryOf(signal.message) === 0 ? ' with Expires 0' : ''}`;
    found(CALL_CHECKS.discardsSilently, expected, signal, what, 'the user hung up just then');
  }
  const hasty = call.registers.find(follows);
  if (
    hasty &&
    scope.profile === 'ipv6-ready' &&
    hasty.delivery?.destination.address === delivery?.destination.address
  ) {
    const expected = `no REGISTER within ${AT_ONCE / 1000} s of Timer F`;
    found(CALL_CHECKS.waitsToRegister, expected, hasty, 'a REGISTER', 'the user restarted the UE');
  }
  const latest = time + transactionTimeout(RADIO_TIMERS);
  const use = useAfter(call, latest + AT_ONCE);
  if (use && !mendedBy(latest) && !call.own.some((each) => isByeOfUe(each) && each.id < use.id)) {
    const unless = 'a response reached the UE on another path';
    found(CALL_CHECKS.dialogDiscarded, 'no use of the call after Timer F', use, describeUse(use), unless);
  }
  return results;
}

export function judgeCallEnd(call: Call): CallResult[] {
  const { end, invite } = call;
  if (!end) return [];
  const { purposes, message, after } = end;
  const only = (purpose: string): boolean => purposes.length > 0 && purposes.every((each) => each === purpose);
  const inCall = end.frame > (invite.response?.frame ?? Infinity) && lastsUntil(call, end);
  if (only('deregistration'))
    return [...beforeDeregistration(call, end), ...(inCall ? atDeregistration(call, end) : [])];
  if (!inCall) return [];
  if (only('refresh') && !end.response) return atTimerF(call, end);
  const rejected = after.endedBy.length > 0 && after.endedBy.every((event) => event === 'rejected');
  return message.method === 'NOTIFY' && rejected ? afterRejection(call, end) : [];
}
