// What a request of the UE is for, as far as the request itself tells.
import { boundContact, eventOf, isDeregistration, tagOf } from '../sip/fields.js';
import type { SipMessage } from '../sip/message.js';
import { header } from '../sip/message.js';
import { parseDecimal } from '../sip/syntax.js';

/** Neither a de-registration nor a query for the bindings. */
export function isRegistration(message: SipMessage): boolean {
  return message.method === 'REGISTER' && boundContact(message) !== undefined && !isDeregistration(message);
}

/** Also with Event missing or in the wrong case, so that a check names that fault. */
export function isRegSubscribe(message: SipMessage): boolean {
  return message.method === 'SUBSCRIBE' && ['reg', ''].includes(eventOf(message).toLowerCase());
}

export function endsSubscription(message: SipMessage): boolean {
  return parseDecimal(header(message, 'Expires')) === 0;
}

export function isInDialog(message: SipMessage): boolean {
  return tagOf(message, 'To') !== undefined;
}
