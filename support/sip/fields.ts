// Typed views of single header fields. None throws: what cannot be read is undefined.
import { canonicalAddress } from '../packets/address.js';
import type { SipMessage } from './message.js';
import { header, headerLines, headerList, parsedOnce } from './message.js';
import type { Parameters } from './syntax.js';
import {
  indexOutside,
  parseDecimal,
  remembering,
  splitList,
  toParameters,
  unquote,
  withoutRootDot,
  withParameters,
} from './syntax.js';

export interface Via {
  /** Such as SIP/2.0/UDP, in upper case. */
  readonly protocol: string;
  /** A name in lower case and without a final dot, or an address in canonical form. */
  readonly host: string;
  readonly port?: number;
  readonly parameters: Parameters;
}

const VIA = /^([\w.]+) ?\/ ?([\w.]+) ?\/ ?([\w.-]+) (\[[\da-f:.]+\]|[\w.-]+)(?: ?: ?(\d{1,5}))?$/i;

const sentBy = remembering((value): Omit<Via, 'parameters'> | undefined => {
  const [, name, version, transport, host, port] = VIA.exec(value.replace(/\s+/g, ' ')) ?? [];
  if (host === undefined || Number(port ?? 0) > 65_535) return undefined;
  return {
    protocol: [name, version, transport].join('/').toUpperCase(),
    host: canonicalAddress(host) ?? withoutRootDot(host).toLowerCase(),
    port: parseDecimal(port),
  };
});

export function parseVia(text: string | undefined): Via | undefined {
  const { value, parameters } = withParameters(text ?? '');
  const sender = sentBy(value);
  return sender && { protocol: sender.protocol, host: sender.host, port: sender.port, parameters };
}

const viaIn = remembering(parseVia);
const firstVia = parsedOnce((message, name: 'Via') => viaIn(headerList(message, name)[0] ?? ''));
export const topVia = (message: SipMessage): Via | undefined => firstVia(message, 'Via');
export const branchOf = (message: SipMessage): string | undefined => topVia(message)?.parameters.get('branch');

/** A name-addr or addr-spec with its header parameters. */
export interface Address {
  readonly displayName: string;
  readonly uri: string;
  readonly bracketed: boolean;
  readonly parameters: Parameters;
}

export function parseAddress(text: string): Address {
  const { value, parameters } = withParameters(text);
  const open = indexOutside(value, '<');
  if (open < 0 || !value.endsWith('>')) return { displayName: '', uri: value, bracketed: false, parameters };
  return { displayName: value.slice(0, open).trim(), uri: value.slice(open + 1, -1), bracketed: true, parameters };
}

const addressIn = remembering(parseAddress);
export const addressesOf = parsedOnce((message, name: string): Address[] => headerList(message, name).map(addressIn));

export function addressOf(message: SipMessage, name: string): Address | undefined {
  return addressesOf(message, name)[0];
}

export function tagOf(message: SipMessage, name: 'From' | 'To'): string | undefined {
  return addressOf(message, name)?.parameters.get('tag');
}

export interface CSeq {
  readonly number: number;
  readonly method: string;
}

const cseqIn = remembering((text): CSeq | undefined => {
  const parts = /^(\d{1,20})\s+(\S+)$/.exec(text);
  return parts ? { number: Number(parts[1]), method: parts[2] ?? '' } : undefined;
});

export const cseqOf = (message: SipMessage): CSeq | undefined => cseqIn(header(message, 'CSeq') ?? '');

/** The option tags of Require, Supported and the like, in lower case. */
export function optionTags(message: SipMessage, name: string): string[] {
  return headerList(message, name).map((tag) => tag.toLowerCase());
}

export function eventOf(message: SipMessage): string {
  return withParameters(header(message, 'Event') ?? '').value;
}

/** Of a NOTIFY. */
export function terminatesSubscription(message: SipMessage): boolean {
  return /^terminated/i.test(header(message, 'Subscription-State') ?? '');
}

/** The expires parameter of a Contact overrides the Expires header (RFC 3261 10.2.1.1). */
export function expiryText(message: SipMessage, contact = addressOf(message, 'Contact')): string | undefined {
  return contact?.parameters.get('expires') ?? header(message, 'Expires');
}

export function expiryOf(message: SipMessage, contact?: Address): number | undefined {
  return parseDecimal(expiryText(message, contact));
}

/** Whether a REGISTER removes bindings and adds none. */
export function isDeregistration(message: SipMessage): boolean {
  const contacts = addressesOf(message, 'Contact');
  return contacts.length > 0 && contacts.every((contact) => expiryOf(message, contact) === 0);
}

const bound = parsedOnce((message, name: 'Contact') =>
  addressesOf(message, name).filter((contact) => expiryOf(message, contact) !== 0),
);

/** The Contact values that a REGISTER binds. Others in it only remove bindings. */
export const boundContacts = (message: SipMessage): readonly Address[] => bound(message, 'Contact');

/** The first of them, or else the first that it removes. */
export function boundContact(message: SipMessage): Address | undefined {
  return boundContacts(message)[0] ?? addressOf(message, 'Contact');
}

export const instanceOf = (message: SipMessage): string | undefined =>
  boundContact(message)?.parameters.get('+sip.instance');

/** The unquoted parameters of each Digest value in Authorization or WWW-Authenticate. */
export const digestsOf = parsedOnce((message, name: string): readonly Parameters[] =>
  headerLines(message, name)
    .filter((line) => /^Digest\s/i.test(line))
    .map((line) => toParameters(splitList(line.slice('Digest'.length), ',')))
    .map((parameters) => new Map([...parameters].map(([key, value]) => [key, unquote(value)]))),
);

/** Whether credentials reply to a challenge. */
export const isFilledIn = (digest: Parameters): boolean => Boolean(digest.get('response')) || digest.has('auts');

/** Empty credentials count only where there are no others, whichever come first. */
export function digestOf(message: SipMessage, name = 'Authorization'): Parameters | undefined {
  const digests = digestsOf(message, name);
  return digests.find(isFilledIn) ?? digests[0];
}

/** The body as far as Content-Length goes. A receiver discards the rest of a datagram (RFC 3261 18.3). */
export function declaredBody(message: SipMessage): Buffer {
  return message.body.subarray(0, parseDecimal(header(message, 'Content-Length')));
}
