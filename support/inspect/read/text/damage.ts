// What a restored message may have lost: the fields that are in doubt, or so much that none of it can be judged.
import type { Doubt } from '../../observation.js';
import type { Field, Head } from './head.js';
import { isBalanced } from './head.js';
import type { Line } from './lines.js';

const EDITS = [
  // What people put in the place of private data.
  /\*{2}|#{3}|\?{3}|x{4}|X{4}|\b[xX]{1,3}\.[xX]{1,3}\b|(?<!\.)\.{3}(?!\.)|[…█•\ufffd]|REDACTED/,
  /[<[{](?:redacted|private|removed|hidden|masked|email|imsi|imei|msisdn|number|ip\b)/i,
  /[<[{][A-Z][A-Z\d_ -]{1,30}[>\]}]/,
  // What mail, Markdown and chat make of an address.
  /<mailto:|\]\((?:mailto|https?|sip):|<https?:\/\/[^>]{1,200}>>|<(?:sips?|tel|urn):[^>|]{1,200}\|/,
];
/** What is left of a screen beside a log's prefix. */
const NARROWEST_SCREEN = 28;
const WIDE_SCREEN = 100;
const TORN_PARAMETER = /^(?:Security-[a-z]{6}|Authorization):.*(?:[;,] ?[\w-]{0,16}|=)$/is;
/** Fewer lines may have the same width by chance. */
const WRAPS_OF_A_TERMINAL = 3;
const IDENTIFYING = ['call-id', 'cseq', 'from', 'to'];
const ADDRESSES = ['from', 'to', 'contact', 'route'];

const isEdited = ({ text }: Field | Line): boolean => EDITS.some((pattern) => pattern.test(text));

/** A screen cuts all long lines at one column. The wider it is, the fewer lines show it. */
function clipped(fields: readonly Field[], start: Line): Field[] {
  const widest = fields.reduce((most, { width }) => Math.max(most, width), NARROWEST_SCREEN);
  const full = fields.filter(({ width }) => width === widest);
  const kinds = new Set(full.map(({ key }) => key)).size + Number(start.text.length === widest);
  const torn = full.some(({ text }) => !isBalanced(text) || TORN_PARAMETER.test(text));
  const signs = kinds + Number(torn) + Number(widest >= WIDE_SCREEN);
  return signs > 2 ? full : [];
}

/** A terminal wraps every line at one column and loses nothing. A mail program drops the space at which it wraps. */
function rejoined(fields: readonly Field[]): Field[] {
  const wraps = fields.flatMap((field) => field.wraps);
  const [column = 0] = wraps;
  const exact = wraps.length >= WRAPS_OF_A_TERMINAL && wraps.every((width) => width === column);
  // A field that ends in the last column may go on in a line that was taken for a field.
  if (exact && fields.every(({ width }) => width <= column)) return fields.filter(({ width }) => width === column);
  return fields.filter((field) => field.wraps.length > 0);
}

/** Rendered Markdown shows a link in place of an address in angle brackets. A UE does not leave out all of them. */
function unbracketed(fields: readonly Field[]): Field[] {
  const addresses = fields.filter(({ key }) => ADDRESSES.includes(key));
  if (addresses.some(({ text }) => /<(?:sips?|tel):/i.test(text))) return [];
  return addresses.filter(({ key, text }) => key === 'route' || (key === 'contact' && /;(?!expires=|q=)/i.test(text)));
}

export interface Surroundings {
  /** Text stands right behind a message without a body. */
  readonly textFollows: boolean;
  /** The file holds only this message, so no log has cut it off and put an empty line behind it. */
  readonly alone: boolean;
  /** The file ends within the prefix of the line behind its last field. */
  readonly torn: boolean;
}

export function doubtOf(head: Head, start: Line, { textFollows, alone, torn }: Surroundings): Doubt | undefined {
  const { fields, closedBy, interrupted, seams, spaced } = head;
  const last = fields.at(-1);
  // Content-Length may stand anywhere, but a message that was copied without its empty line often ends in it.
  const endsInLength = last?.key === 'content-length' && /: *\S/.test(last.text);
  const open = torn || (closedBy !== 'empty line' && (!endsInLength || closedBy === 'a word'));
  const cut = open || interrupted || seams.length > 0 || !(alone || fields.some(({ key }) => key === 'content-length'));
  const shortened = [...fields.filter(({ text, whole }) => !whole || /…|\.{3}/.test(text)), ...clipped(fields, start)];
  if (last && !endsInLength && (cut || last.key === 'content-length')) shortened.push(last);
  const changed = fields.filter((field) => field.unsure || isEdited(field));
  const headers = new Set(
    [...shortened, ...changed, ...rejoined(fields), ...unbracketed(fields)].map(({ key }) => key),
  );
  // The lost end of a Contact may have held the expiry that counts.
  if (start.text.startsWith('REGISTER') && shortened.some(({ key }) => key === 'contact')) headers.add('expires');
  if (isEdited(start) || (shortened.length > 0 && !start.text.includes('SIP/2.0'))) headers.add('request-uri');
  const syntax = cut || spaced || start.unsure === true || headers.size > 0;
  if (textFollows) headers.add('content-length');
  return syntax || headers.size > 0 ? { headers: [...headers], cut, syntax } : undefined;
}

/** Without these, a message cannot be placed in its registration, and any row might be the wrong one. */
export function damageOf({ fields, interrupted, closedBy, seams }: Head, doubt: Doubt | undefined): string | undefined {
  const field = (key: string): Field | undefined => fields.find((each) => each.key === key);
  const isTorn = (key: string): boolean => seams.includes(key) || fields.filter((each) => each.key === key).length > 1;
  if ((interrupted && closedBy !== 'empty line') || (seams.length > 0 && IDENTIFYING.some(isTorn)))
    return 'other text stands between its header fields';
  if (['from', 'to'].every((key) => /^[\w ]+: ?(?:"[^"]*" ?)?(?:;|$)/.test(field(key)?.text ?? '')))
    return 'its addresses are gone, as when a web page takes them for tags';
  if (doubt?.cut && !IDENTIFYING.every(field)) return 'it is cut off';
  // The algorithm tells IMS AKA from SIP Digest.
  const challenge = doubt?.headers.includes('www-authenticate') ? field('www-authenticate') : undefined;
  if (challenge && !/algorithm="?[\w-]*(?:MD5|SHA)/i.test(challenge.text)) return 'its challenge is cut off';
  if (field('cseq')?.text.includes('REGISTER') !== true) return undefined;
  const credentials = field('authorization');
  // The order of fields is free, so only credentials show that a message which is cut off has lost none.
  if (
    doubt?.cut &&
    !(credentials && field('contact')) &&
    (interrupted || seams.length > 0 || closedBy !== 'empty line')
  )
    return 'it is cut off';
  const whole = !doubt?.headers.includes('authorization') || /response="[^"]*"/.test(credentials?.text ?? '');
  return whole ? undefined : 'its Authorization is cut off';
}
