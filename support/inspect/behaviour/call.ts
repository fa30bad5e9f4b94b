// What the UE owes the other party of a call (RFC 3261 13.2.2.4, 15.1.2).
import { CALL_CHECKS } from '../../conformance/tables/call.js';
import { header } from '../../sip/message.js';
import type { ModelledMessage, Raise } from './expectation.js';
import { arrival, patienceAfter } from './expectation.js';

export const inCall: Raise = (cause) => {
  const { message, request, response, fromUe, scope, after, inDialog, time, id } = cause;
  if (fromUe || scope.profile !== 'ipv6-ready' || after.state !== 'registered') return [];
  const terms = { name: `call ${id}`, deadline: time + patienceAfter(cause), whileRegistered: true };
  if (message.status === 200 && request?.message.method === 'INVITE') {
    const acknowledges = (next: ModelledMessage): boolean =>
      next.message.method === 'ACK' && header(next.message, 'Call-ID') === header(message, 'Call-ID');
    return [arrival(cause, { ...terms, check: CALL_CHECKS.ackArrives, expected: 'an ACK' }, acknowledges)];
  }
  if (message.method !== 'BYE' || !inDialog) return [];
  const expected = 'a response to the BYE';
  return [
    arrival(
      cause,
      { ...terms, check: CALL_CHECKS.byeAnswered, expected },
      (next) => next.message === response?.message,
    ),
  ];
};
