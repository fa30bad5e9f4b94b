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

// A few dozen names come again and again.
const keys = new Map<string, string>();
const MOST_KEYS = 512;
const LONGEST_KEPT = 32;

export function headerKey(name: string): string {
  const known = keys.get(name);
  if (known !== undefined) return known;
  const lower = name.toLowerCase();
  // V8 keeps one copy of each property name, and compares those by their address.
  const key = COMPACT_NAMES.get(lower) ?? Object.keys({ [lower]: 0 })[0] ?? lower;
  if (keys.size >= MOST_KEYS) keys.clear();
  if (name.length <= LONGEST_KEPT) keys.set(name, key);
  return key;
}

/** The value of each line with this name. */
export function headerLines(message: SipMessage, name: string): string[] {
  const key = headerKey(name);
  let lines: string[] | undefined;
  const { headers } = message;
  for (let at = 0, field = headers[0]; field; field = headers[++at]) {
    if (field.key !== key) continue;
    // A first push would make room for 17 lines.
    if (lines) lines.push(field.value);
    else lines = [field.value];
  }
  return lines ?? [];
}

export function header(message: SipMessage, name: string): string | undefined {
  const key = headerKey(name);
  const { headers } = message;
  for (let at = 0, field = headers[0]; field; field = headers[++at]) if (field.key === key) return field.value;
  return undefined;
}

/** The items of a comma-separated header, over all of its lines (RFC 3261 7.3.1). */
export function headerList(message: SipMessage, name: string): string[] {
  const lines = headerLines(message, name);
  if (lines.length === 0) return lines;
  return lines.length > 1 ? lines.flatMap((line) => splitList(line, ',')) : splitList(lines[0] ?? '', ',');
}

/** The checks of one message look at it and at a few before it. To keep more would only cost memory. */
const RECENT_MESSAGES = 32;

/** Parses a header once for each message, however many checks read it. */
export function parsedOnce<Name extends string, T>(
  parse: (message: SipMessage, name: Name) => T,
): (message: SipMessage, name: Name) => T {
  const parsed = new Map<Name, Map<SipMessage, T>>();
  return (message, name) => {
    let recent = parsed.get(name);
    const known = recent?.get(message);
    if (known !== undefined) return known;
    if (!recent || recent.size >= RECENT_MESSAGES) parsed.set(name, (recent = new Map<SipMessage, T>()));
    const value = parse(message, name);
    recent.set(message, value);
    return value;
  };
}

export function titleOf(message: SipMessage): string {
  const title = (message.method ?? `${message.status ?? ''} ${message.reason ?? ''}`).trim();
  return title.length > 80 ? `${title.slice(0, 79)}…` : title;
}
