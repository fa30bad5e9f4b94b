// What a log or a quotation puts before and behind each line of a message. Its numbers may change from line to line.
import { unescaped } from './encodings.js';
import type { Line, Note } from './lines.js';
import { BEGINS_WITH_FIELD, HOLDS_FIELD, isBlank, MONTHS } from './lines.js';

/** Fields whose start cannot be mistaken, the surest first. */
const ANCHORS = [
  /\bCSeq ?: ?\d/i,
  /\b(?:Via|v) ?: ?SIP\/2\.0\//i,
  /\b(?:Call-ID|Max-Forwards) ?:/i,
  /\b(?:From|To): ?</i,
];
const CSEQ = /\bCSeq ?: {0,8}\d{1,12} {1,8}[a-z][\w-]{0,32}(?:\.\w{1,32}){0,4}/i;
const WIDEST_MARGIN = 400;
/** The tokens that a line shares with the prefix if it is another record of the same log. */
const RECORD_TOKENS = 3;
/** The rest of a wrapped field may begin like a date, as `d5-96;ealg=` does, but no space follows that. */
const WRAPPED = /^[^\s;,]*(?:;|,\D|$)/;
/** Docker Compose mixes the lines of its services, each behind its name. */
const SERVICE = /^[\w.-]{1,80} +\|/;
/** Words of a prefix that may change within a message: the date, and the level of a record. */
const CHANGING = new RegExp(
  `^(?:${MONTHS.join('|')}|Mon|Tue|Wed|Thu|Fri|Sat|Sun|[AP]M|[VDIWEF]|trace|debug|info|notice|warn|warning|error)$`,
  'i',
);
/** Behind a file's name or a line's number, grep puts one for a match and the other for its context. */
const GREP_MARK = /^[:-]$/;

const tokensOf = (text: string): RegExpExecArray[] => [...text.matchAll(/[a-z\d]+|\S/gi)];
const reversed = (text: string): string => text.split('').reverse().join('');
const isNumber = (word: string): boolean => /\d|^[a-f]{4,}$/i.test(word);

const areNumbers = (a: string, b: string): boolean => isNumber(a) && isNumber(b);
const mayChange = (a: string, b: string): boolean =>
  areNumbers(a, b) || [CHANGING, GREP_MARK].some((kind) => kind.test(a) && kind.test(b));

/** How many tokens of `shape` a text begins with, and where they end. */
function match(shape: readonly string[], text: string, alike = areNumbers): { tokens: number; end: number } {
  const token = /\s*([a-z\d]+|\S)/iy;
  let [tokens, end] = [0, 0];
  for (const expected of shape) {
    const found = token.exec(text)?.[1];
    if (found === undefined || (found !== expected && !alike(found, expected))) break;
    [tokens, end] = [tokens + 1, token.lastIndex];
  }
  return { tokens, end };
}

export interface Content extends Line {
  /** It lacks the prefix. */
  readonly outside?: boolean;
}

export class Margins {
  readonly #prefix: readonly string[];
  /** The white space between the prefix and the text. */
  readonly #indent: number;
  readonly #namesService: boolean;
  readonly #suffix: string;
  /** Reversed. */
  readonly #suffixShape: readonly string[];

  constructor(prefix: string, suffix: string) {
    this.#prefix = tokensOf(prefix).map(([token]) => token);
    this.#indent = prefix.length - prefix.trimEnd().length;
    this.#namesService = SERVICE.test(prefix);
    this.#suffix = suffix;
    this.#suffixShape = tokensOf(reversed(suffix)).map(([token]) => token);
  }

  /** From a start line and the lines behind it. Undefined if those show no header field. */
  static of(start: Line, following: readonly Line[], note: Note): Margins | undefined {
    const firstWith = (pattern: RegExp): string | undefined => following.find(({ text }) => pattern.test(text))?.text;
    const anchor = ANCHORS.find(firstWith);
    const anchored = anchor && firstWith(anchor);
    if (!anchored || anchored.search(anchor) > WIDEST_MARGIN) return undefined;
    const prefix = anchored.slice(0, anchored.search(anchor));
    const cseq = CSEQ.exec(anchored);
    const behind = cseq ? anchored.slice(cseq.index + cseq[0].length).trim() : '';
    const margins = new Margins(prefix, behind.slice(0, WIDEST_MARGIN));
    // What only CSeq ends with is the UE's own.
    const others = [start, ...following.slice(0, 3)].filter(({ text }) => text !== anchored);
    const shared = behind !== '' && others.filter(({ text }) => margins.#beforeSuffix(text) !== undefined).length > 1;
    if (prefix !== '') note(isBlank(prefix) ? 'an indent' : 'a prefix on each line');
    if (shared) note('a mark at the end of each line');
    return shared ? margins : new Margins(prefix, '');
  }

  #beforeSuffix(line: string): string | undefined {
    const text = line.trimEnd();
    if (text.endsWith(this.#suffix)) return text.slice(0, text.length - this.#suffix.length);
    const { tokens, end } = match(this.#suffixShape, reversed(text.slice(-WIDEST_MARGIN)));
    return tokens === this.#suffixShape.length ? text.slice(0, -end) : undefined;
  }

  withoutSuffix(line: Line): Line {
    if (this.#suffix === '') return line;
    const text = this.#beforeSuffix(line.text);
    if (text === undefined) return { ...line, unsure: true };
    // Within a quoted string, every quotation mark is escaped.
    return { ...line, text: /["']/.test(this.#suffix) && !/(?<!\\)"/.test(text) ? unescaped(text) : text };
  }

  /** Whether a text is the prefix, or its start, and no more. */
  isPartOfPrefix(text: string): boolean {
    if (isBlank(text)) return text !== '' && (this.#indent > 0 || this.#prefix.length > 0);
    const { tokens, end } = match(this.#prefix, text, mayChange);
    const [rest, next] = [text.slice(end).trim(), this.#prefix[tokens]];
    return rest === '' || next?.startsWith(rest) === true;
  }

  /** Undefined for another record of the log, such as one of another thread. */
  content(line: Line): Content | undefined {
    const { tokens, end } = match(this.#prefix, line.text);
    // In a quotation, the rest of a wrapped field may begin with the bracket that closes an address.
    if (this.#indent > 0 && this.#prefix[0] === '>' && /^>[;,"]/.test(line.text))
      return { ...this.withoutSuffix(line), outside: true, unsure: true };
    if (tokens === this.#prefix.length) return this.#behind(end, line);
    const changed = match(this.#prefix, line.text, mayChange);
    const content = changed.tokens === this.#prefix.length ? this.#behind(changed.end, line) : undefined;
    if (
      content &&
      (isBlank(content.text) || BEGINS_WITH_FIELD.test(content.text) || /^\w+-[\w-]+: /.test(content.text))
    )
      return content;
    const ofLog =
      (tokens >= RECORD_TOKENS && !WRAPPED.test(line.text)) || (this.#namesService && SERVICE.test(line.text));
    return ofLog && !HOLDS_FIELD.test(line.text) ? undefined : { ...this.withoutSuffix(line), outside: true };
  }

  #behind(end: number, line: Line): Content {
    const rest = line.text.slice(end);
    const indent = Math.min(this.#indent, rest.length - rest.trimStart().length);
    return this.withoutSuffix({ ...line, text: rest.slice(indent) });
  }
}
