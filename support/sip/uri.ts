// The one adapter for sip.js, which supplies the grammar of URIs and name-addr values, and URI comparison.
import { Grammar } from 'sip.js/lib/grammar/grammar.js';
import type { URI } from 'sip.js/lib/grammar/uri.js';
import { equivalentURI } from 'sip.js/lib/grammar/uri.js';
import { canonicalAddress, isIPv6 } from '../packets/address.js';
import type { Parameters } from './syntax.js';
import { toParameters, withoutRootDot, withParameters } from './syntax.js';

/** Bounds the time that the backtracking grammar of sip.js can take. */
export const MAX_URI_LENGTH = 1024;
const PARTS = /^(sips?):([^@]*@)?(\[[^\]]*\]|[^:;?@]*)(:\d+)?(;[^?]*)?(\?[^@]*)?$/i;
const URI_PARAMETER = /^[\w[\]/:&+$.!~*'()%-]+(=[\w[\]/:&+$.!~*'()%`-]+)?$/;

export interface SipUri {
  readonly user?: string;
  /** A name in lower case and without a final dot, or an address in canonical form. */
  readonly host: string;
  readonly port?: number;
  readonly parameters: Parameters;
}

function percentDecode(text: string): string {
  return text.replace(/%([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));
}

// sip.js refuses [::] and parameters such as lrx, and tells spellings of one address or parameter value apart.
// So it sees a stand-in for an IPv6 host and no parameters, and both are put back in canonical form.
function parse(text: string): { uri: SipUri; comparable: URI } | undefined {
  const parts = PARTS.exec(text);
  if (!parts) return undefined;
  const [, scheme = '', user = '', host = '', port = '', rest = '', headers = ''] = parts;
  const ipv6 = host.startsWith('[') ? canonicalAddress(host) : undefined;
  const items = rest.split(';').slice(1);
  if (!items.every((item) => URI_PARAMETER.test(item)) || (ipv6 !== undefined && !isIPv6(ipv6))) return undefined;
  const name = ipv6 ? 'host' : withoutRootDot(host);
  const comparable = Grammar.URIParse(`${scheme.toLowerCase()}:${user}${name}${port}${headers}`);
  if (!comparable || (comparable.port ?? 0) > 65_535) return undefined;
  if (ipv6) comparable.host = ipv6;
  const parameters = toParameters(items);
  for (const [name, value] of parameters) comparable.setParam(name, percentDecode(value).toLowerCase());
  return { uri: { user: comparable.user, host: comparable.host, port: comparable.port, parameters }, comparable };
}

// A run meets the same few URIs again and again.
const parsed = new Map<string, ReturnType<typeof parse>>();
/** As many as the longest message can hold, or each rule would parse them all again. */
const REMEMBERED = 8192;

function parseCached(text: string): ReturnType<typeof parse> {
  if (text.length > MAX_URI_LENGTH) return undefined;
  if (!parsed.has(text)) {
    if (parsed.size >= REMEMBERED) parsed.clear();
    // A slice of a message would keep all of that message in memory.
    const copy = structuredClone(text);
    parsed.set(copy, parse(copy));
  }
  return parsed.get(text);
}

/** Undefined unless `text` is a well-formed SIP or SIPS URI. */
export function parseSipUri(text: string | undefined): SipUri | undefined {
  return text === undefined ? undefined : parseCached(text)?.uri;
}

function telKey(text: string): string {
  const { value, parameters } = withParameters(text.toLowerCase());
  return JSON.stringify([value.replace(/[-.()]/g, ''), [...parameters].sort()]);
}

/** RFC 3261 19.1.4, and RFC 3966 4 for tel URIs. */
export function sameUri(a: string | undefined, b: string | undefined): boolean {
  if (a === undefined || b === undefined) return false;
  if (a === b) return true;
  if (/^tel:/i.test(a)) return telKey(a) === telKey(b);
  const [left, right] = [parseCached(a), parseCached(b)];
  return left !== undefined && right !== undefined && equivalentURI(left.comparable, right.comparable);
}

export function isDisplayName(text: string): boolean {
  if (text === '') return true;
  return text.length <= MAX_URI_LENGTH && Grammar.nameAddrHeaderParse(`${text} <sip:host>`) !== undefined;
}

export function isWellFormedUri(text: string): boolean {
  return /^sips?:/i.test(text) ? parseSipUri(text) !== undefined : /^[a-z][a-z\d+.-]*:[^\s<>"]+$/i.test(text);
}
