// The lines of a text, and how SIP shows in one.
import { COMPACT_NAMES } from '../../../sip/message.js';

export interface Line {
  /** In the file, from 1. The lines that one was split into share it. */
  readonly number: number;
  readonly text: string;
  /** The record that it was taken from, which may hold its time. */
  readonly record?: string;
  /** Its text may not be what was sent. */
  readonly unsure?: boolean;
  /** It is unsure, but has kept the parameters that tell the purpose of its message. */
  readonly whole?: boolean;
  /** The file ends in it, without a line end. */
  readonly unended?: boolean;
}

/** Tells the user what was removed or restored, as the object of "The reader undid". */
export type Note = (repair: string) => void;

export const LINE_END = /\r{0,2}\n|\r/;

export const MONTHS = ['Jan', 'Feb', 'Mar', 'Apr', 'May', 'Jun', 'Jul', 'Aug', 'Sep', 'Oct', 'Nov', 'Dec'];

export const isBlank = (text: string): boolean => !/\S/.test(text);

export const split = (line: Line, text: string): Line[] =>
  text.split(LINE_END).map((each) => ({ ...line, text: each }));

const NAMES = [
  ...COMPACT_NAMES.values(),
  ...['accept', 'allow', 'authentication-info', 'authorization', 'cseq', 'date', 'expires', 'max-forwards'],
  ...['min-expires', 'path', 'privacy', 'proxy-[a-z]{1,13}', 'reason', 'record-route', 'require', 'retry-after'],
  ...['route', 'security-[a-z]{6}', 'server', 'service-route', 'subscription-state', 'user-agent', 'warning'],
  ...['www-authenticate', 'p-[a-z-]{1,40}'],
].join('|');

/** The source of a pattern for the name of a well-known header field, with its colon. */
export const KNOWN_FIELD = `(?:${NAMES}|[${[...COMPACT_NAMES.keys()].join('')}])[ \\t]{0,8}:`;
export const BEGINS_WITH_FIELD = new RegExp(`^${KNOWN_FIELD}`, 'i');
/** Compact names are left out, as any prose has them. */
export const HOLDS_FIELD = new RegExp(`(?<![\\w-])(${NAMES}): `, 'i');

const STATUS_LINE = /SIP\/\d\.\d {1,8}\d{3}(?!\d)/i;
const REQUEST_END = /(?<=[ \t])SIP\/\d{1,3}(?:\.\d{1,3})?(?![\d/]|\.\d)/i;
const REQUEST_START = /(?<![\w.!%*+~-])[\w.!%*+~-]{1,80}[ \t]{1,8}<?[a-z]{2,8}:(?=\S)/gi;
const WITHOUT_VERSION = /(?:REGISTER|SUBSCRIBE|NOTIFY) {1,8}(?:sips?|tel):\S{1,200}\s{0,8}$/;
const METHOD_AT_END = /(?:REGISTER|SUBSCRIBE|NOTIFY|INVITE|ACK|BYE|CANCEL|OPTIONS|MESSAGE|UPDATE|PUBLISH)(?=\s)/;
const QUOTES_START_LINE = /\b(Warning|Reason|Subject): /;
const LONGEST_START_LINE = 2048;

export interface StartLine {
  readonly from: number;
  /** Absent for a response, whose reason phrase may be anything. */
  readonly to?: number;
}

function requestIn(text: string): StartLine | undefined {
  const version = REQUEST_END.exec(text);
  if (!version) {
    const tail = Math.max(text.length - 256, 0);
    const bare = text.slice(tail).search(WITHOUT_VERSION);
    return bare < 0 ? undefined : { from: tail + bare };
  }
  const offset = Math.max(version.index - LONGEST_START_LINE, 0);
  const before = text.slice(offset, version.index);
  const to = version.index + version[0].length;
  const start = [...before.matchAll(REQUEST_START)].at(-1);
  if (!start) {
    const method = before.search(METHOD_AT_END);
    return method < 0 ? undefined : { from: offset + method, to };
  }
  // In a dump of a packet, the bytes of its headers run into the method.
  const glued = /^[a-z]+\s/i.test(before) && start.index === 0 ? 0 : Math.max(start[0].search(METHOD_AT_END), 0);
  return { from: offset + start.index + glued, to };
}

/** Where a line holds the start line of a message, whatever stands round it. */
export function startLineIn(text: string): StartLine | undefined {
  if (!/sip[/:]|tel:/i.test(text)) return undefined;
  const [status, request] = [text.search(STATUS_LINE), requestIn(text)];
  // Words before a status line may look like a method and a URI.
  const found = status >= 0 && status < (request?.to ?? request?.from ?? Infinity) ? { from: status } : request;
  return found && !QUOTES_START_LINE.test(text.slice(0, found.from)) ? found : undefined;
}
