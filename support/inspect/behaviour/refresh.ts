// The refresh of the registration, against what was granted or shortened (TS 24.229 5.1.1.4.1, 5.1.1.5A).
import { PROCEDURE_CHECKS } from '../../conformance/tables/procedure.js';
import { refreshDue } from '../../conformance/timing.js';
import { sameCallId } from '../../registration/history.js';
import { cseqOf } from '../../sip/fields.js';
import type { ModelledMessage, Raise } from './expectation.js';
import { unacceptedNotify } from './notification.js';
import { scheduled } from './window.js';

const { refreshNotLate, refreshNotEarly, shortenedNotLate, shortenedNotEarly } = PROCEDURE_CHECKS;

/** A new registration or a de-registration may be the user's doing, and another contact that of a new address. */
function isAwaited({ purposes, kind, after }: ModelledMessage): boolean | 'lapsed' {
  if (purposes.includes('refresh') && kind !== 'other-contact') return true;
  return purposes.length > 0 || !after.registered ? 'lapsed' : false;
}

function stepOf({ message, before: { history } }: ModelledMessage): number | undefined {
  const [own, earlier] = [cseqOf(message), history.previous && cseqOf(history.previous.message)];
  return own && earlier && sameCallId(message, history) ? own.number - earlier.number : undefined;
}

export const afterGrant: Raise = (cause, conditions) => {
  const { binding, registered, state } = cause.after;
  // A refresh that is under way will bring a new time.
  if (!binding || !registered || state !== 'registered' || binding === cause.before.binding) return [];
  const { seconds } = binding.shortened ?? binding;
  if (seconds === 0 || seconds === Infinity) return [];
  const checks = binding.shortened
    ? { notLate: shortenedNotLate, notEarly: shortenedNotEarly, doubt: unacceptedNotify(cause) }
    : { notLate: refreshNotLate, notEarly: refreshNotEarly };
  const schedule = { name: 'refresh', method: 'REGISTER', purpose: 'refresh', due: refreshDue(seconds) } as const;
  return [scheduled(cause, { ...schedule, ...checks, isAwaited, stepOf }, conditions)];
};
