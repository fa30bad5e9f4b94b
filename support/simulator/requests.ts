// What a request of the UE is for, as far as the request itself tells.
import { identityOf } from '../registration/bindings.js';
import type { RegisterKind } from '../registration/kinds.js';
import { boundContact, eventOf, isDeregistration, tagOf } from '../sip/fields.js';
import type { SipMessage } from '../sip/message.js';
import { header } from '../sip/message.js';
import { parseDecimal } from '../sip/syntax.js';
import { printable } from '../text.js';

/** Neither a de-registration nor a query for the bindings. */
export function isRegistration(message: SipMessage): boolean {
  return message.method === 'REGISTER' && boundContact(message) !== undefined && !isDeregistration(message);
}

const SHOWN_LENGTH = 200;

/** A REGISTER of this kind, as the object of a sentence. */
export function describeKind(kind: RegisterKind, register: SipMessage): string {
  const shown = (text = ''): string => printable(text.slice(0, SHOWN_LENGTH));
  const contact = shown(boundContact(register)?.uri);
  return {
    initial: 'the first REGISTER of a new registration',
    answer: 'a REGISTER that answers a challenge',
    refusal: 'a REGISTER that refuses a challenge',
    refresh: 'a refresh',
    deregistration: 'a de-registration',
    query: 'a REGISTER without Contact, which asks for the bindings',
    removal: `a REGISTER that removes a binding outside the registration under test, ${contact}`,
    'other-contact': `a REGISTER for another contact, ${contact}`,
    'other-identity': `a REGISTER for another identity, ${shown(identityOf(register))}`,
    emergency: 'an emergency registration',
  }[kind];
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
