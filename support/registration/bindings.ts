// The bindings of RFC 3261 10.3: one for each identity and contact.
import type { Address } from '../sip/fields.js';
import { addressesOf, addressOf, boundContacts, cseqOf, expiryOf } from '../sip/fields.js';
import type { SipMessage } from '../sip/message.js';
import { header, headerList } from '../sip/message.js';
import type { Parameters } from '../sip/syntax.js';
import { parseSipUri, sameUri } from '../sip/uri.js';

/** A UE that keeps adding contacts cannot fill the memory, nor a 200 OK. */
const MOST_BINDINGS = 8;

export type Contact = Pick<Address, 'uri' | 'parameters'>;

export interface Binding extends Contact {
  /** The identity that was registered. */
  readonly identity: string;
  /** P-Associated-URI; the first is the default identity. */
  readonly associated: readonly string[];
  readonly serviceRoute: string;
  /** What the 200 OK granted, and when, in milliseconds. */
  readonly seconds: number;
  readonly time: number;
  /** By a NOTIFY since then. */
  readonly shortened?: { readonly seconds: number; readonly time: number };
  /** Of the latest REGISTER. */
  readonly callId: string;
  readonly cseq: number;
}

/** In milliseconds. */
export function expiryTime(binding: Binding): number {
  const { time, seconds } = binding.shortened ?? binding;
  return time + seconds * 1000;
}

export const secondsLeft = (binding: Binding, now: number): number =>
  Math.max(0, Math.round((expiryTime(binding) - now) / 1000));

/** TS 24.229 5.1.6.2, with the parameter of 7.2A.13. */
export const isEmergency = ({ uri, parameters }: Contact): boolean =>
  parseSipUri(uri)?.parameters.has('sos') === true || parameters.has('sos');

const flowOf = (parameters: Parameters): string | undefined =>
  parameters.has('reg-id') && parameters.has('+sip.instance')
    ? `${parameters.get('+sip.instance') ?? ''} ${parameters.get('reg-id') ?? ''}`
    : undefined;

/** Where both have an instance id and a reg-id, those identify the binding, and not the URI (RFC 5626 6). */
export function sameContact(a: Contact, b: Contact): boolean {
  if (isEmergency(a) !== isEmergency(b)) return false;
  const [first, second] = [flowOf(a.parameters), flowOf(b.parameters)];
  return first !== undefined && second !== undefined ? first === second : sameUri(a.uri, b.uri);
}

export const identityOf = (register: SipMessage): string => addressOf(register, 'To')?.uri ?? '';

export function removes(register: SipMessage, binding: Contact): boolean {
  return addressesOf(register, 'Contact').some(
    (contact) => expiryOf(register, contact) === 0 && (contact.uri === '*' || sameContact(contact, binding)),
  );
}

/** What a REGISTER asks for, on the terms that the registrar gives. */
export function bindingOf(
  register: SipMessage,
  { uri, parameters }: Contact,
  terms: Pick<Binding, 'associated' | 'serviceRoute' | 'seconds' | 'time'>,
): Binding {
  const [callId, cseq] = [header(register, 'Call-ID') ?? '', cseqOf(register)?.number ?? 0];
  return { identity: identityOf(register), uri, parameters, callId, cseq, ...terms };
}

export function grantedBy(register: SipMessage, ok: SipMessage, time: number): Binding[] {
  const listed = addressesOf(ok, 'Contact');
  const associated = addressesOf(ok, 'P-Associated-URI').map(({ uri }) => uri);
  const serviceRoute = headerList(ok, 'Service-Route').join(', ');
  return boundContacts(register).map((contact) => {
    const own = listed.find(({ uri }) => sameUri(uri, contact.uri));
    return bindingOf(register, contact, { associated, serviceRoute, time, seconds: expiryOf(ok, own) ?? Infinity });
  });
}

/** Those of `bindings` that a REGISTER neither renews nor removes. */
export function untouchedBy(register: SipMessage, bindings: readonly Binding[]): Binding[] {
  const named = (binding: Binding): boolean =>
    removes(register, binding) || boundContacts(register).some((contact) => sameContact(contact, binding));
  return bindings.filter((binding) => !sameUri(binding.identity, identityOf(register)) || !named(binding));
}

export const newest = (bindings: readonly Binding[]): Binding[] => bindings.slice(-MOST_BINDINGS);
