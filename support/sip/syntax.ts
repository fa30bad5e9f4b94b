// The punctuation that all header fields share. Every function takes time linear in its input.

export const TOKEN = /^[\w.!%*+`'~-]+$/;

const [MOST_REMEMBERED, LONGEST_REMEMBERED] = [64, 1024];

/** By lower-case name. Values keep their quotes; a parameter without a value has ''. */
export type Parameters = ReadonlyMap<string, string>;

/** The first `wanted` at or after `from` that is outside quotes and angle brackets, or -1. */
export function indexOutside(text: string, wanted: string, from = 0): number {
  if (!text.includes(wanted, from)) return -1;
  let closer: string | undefined;
  for (let index = from; index < text.length; index++) {
    const character = text[index];
    if (closer === '"' && character === '\\') index++;
    else if (closer !== undefined) closer = character === closer ? undefined : closer;
    else if (character === wanted) return index;
    else if (character === '"') closer = '"';
    else if (character === '<') closer = '>';
  }
  return -1;
}

export function splitList(text: string, separator: ',' | ';'): string[] {
  if (!text.includes(separator)) return text.trim() === '' ? [] : [text.trim()];
  const items: string[] = [];
  for (let start = 0; start < text.length;) {
    const found = indexOutside(text, separator, start);
    const end = found < 0 ? text.length : found;
    const item = text.slice(start, end).trim();
    if (item !== '') items.push(item);
    start = end + 1;
  }
  return items;
}

/** For values that message after message repeats. */
export function remembering<T>(parse: (text: string) => T): (text: string) => T {
  const parsed = new Map<string, T>();
  return (text) => {
    let value = parsed.get(text);
    if (value !== undefined) return value;
    if (parsed.size >= MOST_REMEMBERED) parsed.clear();
    value = parse(text);
    if (text.length <= LONGEST_REMEMBERED) parsed.set(text, value);
    return value;
  };
}

export function toParameters(items: readonly string[]): Parameters {
  const parameters = new Map<string, string>();
  for (const item of items) {
    const equals = item.indexOf('=');
    const name = (equals < 0 ? item : item.slice(0, equals)).trim().toLowerCase();
    if (!parameters.has(name)) parameters.set(name, equals < 0 ? '' : item.slice(equals + 1).trim());
  }
  return parameters;
}

/** Splits `value;name=x;flag`. */
export function withParameters(text: string): { value: string; parameters: Parameters } {
  const semicolon = indexOutside(text, ';');
  if (semicolon < 0) return { value: text.trim(), parameters: new Map() };
  return { value: text.slice(0, semicolon).trim(), parameters: toParameters(splitList(text.slice(semicolon), ';')) };
}

export function formatParameters(parameters: Iterable<readonly [string, string]>): string {
  return [...parameters].map(([name, value]) => (value === '' ? `;${name}` : `;${name}=${value}`)).join('');
}

export function unquote(text: string): string {
  const quoted = text.length >= 2 && text.startsWith('"') && text.endsWith('"');
  return quoted ? text.slice(1, -1).replace(/\\(.)/gs, '$1') : text;
}

export function quote(text: string): string {
  return `"${text.replace(/["\\]/g, '\\$&')}"`;
}

export function parseDecimal(text: string | undefined): number | undefined {
  return text !== undefined && /^\d{1,20}$/.test(text) ? Number(text) : undefined;
}

/** A host name may end in a dot (RFC 3261 25.1), and names the same host without it. An address may not. */
export function withoutRootDot(host: string): string {
  if (!host.endsWith('.')) return host;
  const name = host.slice(0, -1);
  return /^[a-z]/i.test(name.slice(name.lastIndexOf('.') + 1)) ? name : host;
}
