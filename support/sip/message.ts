import { splitList } from './syntax.js';

export const MAX_MESSAGE_BYTES = 65_536;
export const MAX_HEADER_LINES = 512;

export interface HeaderField {
  /** As written. */
  readonly name: string;
  /** In lower case, a compact form expanded. */
  readonly key: string;
  /** Unfolded and trimmed. */
  readonly value: string;
}

export interface Defect {
  readonly kind: 'line-end' | 'blank-line' | 'start-line' | 'header';
  readonly description: string;
}

/** A message as it was received. Nothing is dropped or repaired: what is wrong with it is in `defects`. */
export interface SipMessage {
  readonly bytes: Buffer;
  readonly startLine: string;
  readonly version: string;
  /** Of a request. */
  readonly method?: string;
  readonly uri?: string;
  /** Of a response. */
  readonly status?: number;
  readonly reason?: string;
  readonly headers: readonly HeaderField[];
  /** Everything after the empty line, whatever Content-Length says. */
  readonly body: Buffer;
  readonly defects: readonly Defect[];
}

export const COMPACT_NAMES: ReadonlyMap<string, string> = new Map(
  Object.entries({
    a: 'accept-contact',
    b: 'referred-by',
    c: 'content-type',
    d: 'request-disposition',
    e: 'content-encoding',
    f: 'from',
    i: 'call-id',
    j: 'reject-contact',
    k: 'supported',
    l: 'content-length',
    m: 'contact',
    o: 'event',
    r: 'refer-to',
    s: 'subject',
    t: 'to',
    u: 'allow-events',
    v: 'via',
    x: 'session-expires',
    y: 'identity',
  }),
);

export function headerKey(name: string): string {
  const lower = name.toLowerCase();
  return COMPACT_NAMES.get(lower) ?? lower;
}

/** The value of each line with this name. */
export function headerLines(message: SipMessage, name: string): string[] {
  const key = headerKey(name);
  return message.headers.filter((field) => field.key === key).map((field) => field.value);
}

export function header(message: SipMessage, name: string): string | undefined {
  const key = headerKey(name);
  return message.headers.find((field) => field.key === key)?.value;
}

/** The items of a comma-separated header, over all of its lines (RFC 3261 7.3.1). */
export function headerList(message: SipMessage, name: string): string[] {
  return headerLines(message, name).flatMap((line) => splitList(line, ','));
}

/** Parses a header once for each message, however many checks read it. */
export function parsedOnce<Name extends string, T extends object>(
  parse: (message: SipMessage, name: Name) => T,
): (message: SipMessage, name: Name) => T {
  const parsed = new WeakMap<SipMessage, Map<Name, T>>();
  return (message, name) => {
    const byName = parsed.get(message) ?? new Map<Name, T>();
    const value = byName.get(name) ?? parse(message, name);
    parsed.set(message, byName.set(name, value));
    return value;
  };
}

export function titleOf(message: SipMessage): string {
  const title = (message.method ?? `${message.status ?? ''} ${message.reason ?? ''}`).trim();
  return title.length > 80 ? `${title.slice(0, 79)}…` : title;
}
