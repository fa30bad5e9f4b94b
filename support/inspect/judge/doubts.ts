// Which rows rest on a part of a text that may not be what was sent.
import type { Check, Subject } from '../../conformance/check.js';
import type { SipMessage } from '../../sip/message.js';
import { header, headerKey } from '../../sip/message.js';
import type { Doubt } from '../observation.js';

export type Doubts = ReadonlyMap<SipMessage, Doubt>;

/** The other fields, of the same message or an earlier one, that the rows about a field read. */
const READS = new Map([
  ['request-uri', ['to', 'p-associated-uri']],
  ['authorization', ['www-authenticate', 'authentication-info', 'request-uri']],
  ['security-client', ['security-server']],
  ['security-verify', ['security-server']],
  ['contact', ['expires', 'min-expires', 'security-client', 'via']],
  ['expires', ['min-expires']],
  ['via', ['security-client']],
  ['route', ['service-route', 'security-server', 'record-route']],
  ['from', ['to', 'p-associated-uri']],
  ['to', ['from', 'p-associated-uri']],
]);

function earlierMessages({ history, request }: Subject): SipMessage[] {
  const { first, previous, response, credentials, challenge, authenticated, registered, subscription } = history;
  const exchanges = [challenge, authenticated, registered, subscription].flatMap((each) => [
    each?.request,
    each?.response,
  ]);
  return [request, first, previous, response, credentials, ...exchanges].flatMap((each) => each?.message ?? []);
}

export function restsOnDoubt(check: Check, subject: Subject, broken: boolean, doubts: Doubts): boolean {
  if (doubts.size === 0) return false;
  const own = doubts.get(subject.message);
  if (check.header === undefined) return own?.syntax === true && (broken || check.id === 'sip.grammar');
  const key = headerKey(check.header);
  if (own?.headers.includes(key) || (own?.cut && header(subject.message, key) === undefined)) return true;
  if (!broken) return false;
  // A row that has found a fault may have compared the field with a damaged one.
  const others = READS.get(key) ?? [];
  if (others.some((other) => own?.headers.includes(other))) return true;
  return earlierMessages(subject).some((message) => {
    // Of all earlier messages, only a 423 changes the expiry that is due.
    const doubt = key === 'expires' && message.status !== 423 ? undefined : doubts.get(message);
    return doubt !== undefined && (doubt.cut || [key, ...others].some((each) => doubt.headers.includes(each)));
  });
}
