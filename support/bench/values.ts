// The kinds of value in a bench file. Each takes the text as it was typed, and no message repeats that text.
import ipaddr from 'ipaddr.js';
import { z } from 'zod';
import { canonicalAddress } from '../packets/address.js';
import { suggestion } from '../text.js';

/** An editor's own YAML parser takes unquoted digits for a number. */
const MAY_LOOK_NUMERIC = { type: ['string', 'number'] };

export function expecting(what: string): { error: (issue: { input?: unknown }) => string } {
  return { error: ({ input }) => `${input === undefined || input === null ? 'Missing' : 'Not valid'}. Write ${what}.` };
}

function tidied<T extends z.ZodType>(tidy: (text: string) => unknown, schema: T): z.ZodType<z.output<T>> {
  return z.preprocess((value) => (typeof value === 'string' ? tidy(value.trim()) : value), schema);
}

/** A key of the form `k:465b…`, which lacks a space, or the rest of a value after a comma, may hold a secret. */
function unknownKey(key: string, value: unknown, known: readonly string[]): string {
  const hint = suggestion(key, known) || ` The keys here are ${known.join(', ')}.`;
  return value !== null && /^[a-z][a-z_-]{0,22}\d?$/i.test(key)
    ? `Unknown key "${key}".${hint}`
    : `Unknown key. Put ": " after each key, and a value with commas in 'single quotes'.${hint}`;
}

export function isSection(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** A map with no keys but those of `shape`. */
export function section<T extends z.ZodRawShape>(shape: T): z.ZodObject<T, z.core.$strict> {
  const known = Object.keys(shape).filter((key) => key !== '$schema');
  const { error } = expecting(`a section of "key: value" lines, with keys out of ${known.join(', ')}`);
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === 'unrecognized_keys'
        ? issue.keys.map((key) => unknownKey(key, issue.input?.[key], known)).join('\n')
        : error(issue),
  });
}

export function choice<const T extends readonly string[]>(names: T): z.ZodType<T[number]> {
  const { error } = expecting(`one of ${names.join(', ')}`);
  return tidied(
    (text) => text.toLowerCase().replace(/,\s+/g, ','),
    z.enum(names, {
      error: (issue) => error(issue) + (typeof issue.input === 'string' ? suggestion(issue.input, names) : ''),
    }),
  );
}

/** A list, or its only item. */
export function listOf<T extends z.ZodType>(item: T, what: string, least = 0): z.ZodType<z.output<T>[]> {
  const message = expecting(`a list of ${what}`);
  const list = z.array(item, message);
  return z.preprocess(
    (value) => (typeof value === 'string' ? [value] : value),
    (least > 0 ? list.min(least, message) : list).meta({ orSingle: true }),
  );
}

const toNumber = (text: string): unknown => (/^\+?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(text) ? Number(text) : text);

export function integer(least: number, most: number): z.ZodType<number> {
  const message = expecting(`a whole number from ${least} to ${most}`);
  return tidied(toNumber, z.int(message).min(least, message).max(most, message));
}

export function decimal(least: number, most: number): z.ZodType<number> {
  const message = expecting(`a number from ${least} to ${most}, with a decimal point and no unit`);
  return tidied(toNumber, z.number(message).min(least, message).max(most, message));
}

/** Text that is taken as it is, spaces included. */
export function verbatim(what: string): z.ZodType<string> {
  const message = expecting(`${what}, in 'single quotes' if it has punctuation`);
  return z.string(message).regex(/\S/, message).meta(MAY_LOOK_NUMERIC);
}

export function matching(pattern: RegExp, what: string): z.ZodType<string> {
  const message = expecting(what);
  return tidied(
    String,
    z
      .string(message)
      .max(255, { ...message, abort: true })
      .regex(pattern, message)
      .meta(MAY_LOOK_NUMERIC),
  );
}

export function hex(bytes: number): z.ZodType<Buffer> {
  const message = expecting(`${2 * bytes} hex digits (${bytes} bytes)`);
  const pattern = new RegExp(`^\\s*(?:(?:0[xX])?[0-9a-fA-F]{2}[\\s:-]*){${bytes}}$`);
  return z
    .string(message)
    .regex(pattern, message)
    .meta(MAY_LOOK_NUMERIC)
    .transform((text) => Buffer.from(text.replace(/0x|[\s:-]/gi, ''), 'hex'));
}

const NOT_ONE_HOST: Partial<Record<string, string>> = {
  unspecified: 'This stands for every address. Write the one address that is used on the test network.',
  multicast: 'This is a multicast address. Write the address of one host.',
  broadcast: 'This is a broadcast address. Write the address of one host.',
  ipv4Mapped: 'This is an IPv4-mapped address. Write the IPv4 address itself.',
};

export function address(): z.ZodType<string> {
  const message = expecting('an IPv4 or IPv6 address, without a name, port, prefix length or zone');
  const canonical = z.string(message).transform((text, context) => {
    const parsed = text.includes('%') ? undefined : canonicalAddress(text.trim());
    const fault = parsed ? NOT_ONE_HOST[ipaddr.parse(parsed).range()] : message.error({ input: text });
    if (fault) context.addIssue(fault);
    return parsed ?? z.NEVER;
  });
  // To YAML, an IPv6 address in SIP's brackets is a list of one.
  return z.preprocess((value): unknown => (Array.isArray(value) && value.length === 1 ? value[0] : value), canonical);
}
