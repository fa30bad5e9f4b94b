// Finds the header fields among the lines behind a start line, and says which of them cannot be trusted.
import { headerKey } from '../../../sip/message.js';
import { withoutCutMark } from './dissection.js';
import type { Note } from './lines.js';
import { BEGINS_WITH_FIELD, HOLDS_FIELD, isBlank } from './lines.js';
import type { Content } from './margins.js';

export interface Field {
  readonly key: string;
  text: string;
  unsure: boolean;
  /** See `Line`. */
  whole: boolean;
  /** Of its last line. */
  width: number;
  /** The widths at which it was joined again. */
  readonly wraps: number[];
}

export interface Head {
  readonly fields: readonly Field[];
  /** The index of the first line that is not of the head. */
  readonly end: number;
  /** What follows the fields. A word may be the start of another field's name. */
  readonly closedBy: 'empty line' | 'a word' | 'text' | 'nothing';
  /** More of its fields stand behind what closed it. */
  readonly interrupted: boolean;
  /** The keys of the fields behind which other text stood, such as the heading of the next packet. */
  readonly seams: readonly string[];
  /** It had an empty line between its fields, which the UE may have sent. */
  readonly spaced: boolean;
}

const NAME = /^([a-z][\w.!%*+`'~-]{0,64})[ \t]{0,8}:/i;
const LENGTH = 'content-length';
/** No mail program or terminal wraps a shorter line. */
const NARROWEST_WRAP = 40;
const LOOK_AHEAD = 8;
const ELISION = /^\W{0,3}(\.{3}|…|snip)\W{0,3}$/i;
/** A space must have stood at a wrap behind these. */
const BEFORE_SPACE = /(?:^[\w-]{1,64}:|Digest|SIP\/2\.0\/[A-Z]{3})$/;

const lengthOfWord = (text: string): number => text.search(/\s|$/);

class HeadReader {
  readonly fields: Field[] = [];
  readonly seams: string[] = [];
  readonly #keys = new Set<string>();
  readonly #lines: readonly Content[];
  readonly #note: Note;

  constructor(lines: readonly Content[], note: Note) {
    this.#lines = lines;
    this.#note = note;
  }

  /** Whether a field that the message still lacks comes within the next lines. */
  goesOn(from: number, lines = LOOK_AHEAD): boolean {
    return this.#lines.slice(from, from + lines).some(({ text, outside }) => {
      const name = outside ? HOLDS_FIELD.exec(text)?.[1] : BEGINS_WITH_FIELD.exec(text.trimStart())?.[0].slice(0, -1);
      const key = name && headerKey(name.trim());
      return key !== undefined && !this.#keys.has(key) && !['date', 'subject', 'warning', 'reason'].includes(key);
    });
  }

  /** Where the head goes on behind other text. Fields may be lost there, and those on both sides are unsure. */
  resume(from: number): number | undefined {
    const last = this.fields.at(-1);
    const isField = ({ text, outside }: Content): boolean => !outside && BEGINS_WITH_FIELD.test(text);
    const at = from + this.#lines.slice(from, from + LOOK_AHEAD).findIndex(isField);
    const line = this.#lines[at];
    if (!last || !line || at <= from || !this.goesOn(at, 1) || !this.take({ ...line, unsure: true }, at)) return;
    [last.unsure, last.whole] = [true, false];
    this.seams.push(last.key);
    return at;
  }

  get hasLength(): boolean {
    return this.#keys.has(LENGTH);
  }

  /** False for a line that is no part of the head. */
  take(content: Content, at: number): boolean {
    const { text, unsure = false, whole = !unsure, outside }: Content = withoutCutMark(content);
    const last = this.fields.at(-1);
    const bare = text.trimStart();
    const known = BEGINS_WITH_FIELD.test(bare);
    const name = outside ? undefined : NAME.exec(known ? bare : text)?.[1];
    const wraps = last !== undefined && last.key !== LENGTH && last.width + lengthOfWord(bare) >= NARROWEST_WRAP;
    // The rest of a wrapped URI looks like a field, but has no space behind its colon.
    if (
      name !== undefined &&
      ((known && name.length > 1) || !wraps || /^[^:]*:( |$)/.test(bare) || this.#isCompact(bare))
    ) {
      const key = headerKey(name);
      const foreign =
        this.hasLength && key !== LENGTH && (known ? last?.key === LENGTH && this.#keys.has(key) : !name.includes('-'));
      if (foreign && !this.goesOn(at + 1, 1)) return false;
      if (bare !== text) this.#note('an indent');
      this.fields.push({ key, text: bare, unsure, whole, width: bare.length, wraps: [] });
      this.#keys.add(key);
      return true;
    }
    if (!last || ELISION.test(bare) || (outside && HOLDS_FIELD.test(text))) return false;
    const within = !this.hasLength || this.goesOn(at + 1, 3);
    if (bare !== text && !outside && last.key !== LENGTH) {
      // A UE folds a field between its parts. Elsewhere, an indented line may be from a wrap or from the log.
      const before = last.text.slice(-80).trimEnd();
      last.unsure ||= unsure || !(/[,;]$/.test(before) || BEFORE_SPACE.test(before) || /^[,;]/.test(bare));
      last.text += `\r\n${text}`;
    } else if (wraps && within && this.#isRest(bare)) {
      this.#note('the wrapping of long lines');
      last.text += (BEFORE_SPACE.test(last.text.slice(-80)) ? ' ' : '') + bare;
      last.unsure ||= unsure;
      last.wraps.push(last.width);
    } else return false;
    last.whole &&= whole;
    last.width = text.length;
    return true;
  }

  /** The end of "<urn:gsma:imei:" wraps to something like a compact field, in the middle of brackets or quotes. */
  #isCompact(text: string): boolean {
    return BEGINS_WITH_FIELD.test(text) && isBalanced(this.fields.at(-1)?.text.slice(-4096) ?? '');
  }

  /** A count, a row of marks or a sentence is from the tool that wrote the text. */
  #isRest(text: string): boolean {
    return !/^#+$|^\d+$|^\W*\d\d[:/-]\d\d\b|^\d{4}[/-]\d\d| -> |^\S+ [a-z]+ [a-z]+ /.test(text);
  }
}

export function isBalanced(text: string): boolean {
  const outside = text.replace(/\\./g, '').split('"');
  const bare = outside.filter((_, index) => index % 2 === 0).join('');
  return outside.length % 2 === 1 && bare.split('<').length === bare.split('>').length;
}

export function readHead(lines: readonly Content[], note: Note): Head {
  const reader = new HeadReader(lines, note);
  // Where CR and LF have each become a line end, every other line is empty.
  const doubled = lines.length > 2 && [0, 2].every((at) => isBlank(lines[at]?.text ?? ''));
  if (doubled) note('empty lines between the lines');
  let spaced = false;
  const { fields, seams } = reader;
  for (let at = 0, line = lines[0]; line; line = lines[++at]) {
    const blank = isBlank(line.text);
    if (blank && doubled && at % 2 === 0) continue;
    // In a quotation, a closing bracket that was wrapped looks like an empty line.
    const last = blank ? fields.at(-1) : undefined;
    if (last && last.width >= NARROWEST_WRAP && /<[^<>]*$/.test(last.text.slice(-512))) last.unsure = true;
    if (blank && !reader.hasLength && reader.goesOn(at + 1, 2)) {
      spaced = true;
      continue;
    }
    if (!blank && reader.take(line, at)) continue;
    const interrupted = reader.goesOn(at, blank ? 4 : LOOK_AHEAD);
    const resumed = reader.hasLength ? undefined : reader.resume(at);
    if (resumed === undefined) {
      const other = /^[a-z][a-z-]{0,40}$/i.test(line.text) ? 'a word' : 'text';
      return { fields, end: at + Number(blank), closedBy: blank ? 'empty line' : other, interrupted, seams, spaced };
    }
    note('other text between header fields');
    at = resumed;
  }
  return { fields, end: lines.length, closedBy: 'nothing', interrupted: false, seams, spaced };
}
