import { closeSync, openSync, readSync } from 'node:fs';
import {
  isAlias,
  isMap,
  isNode,
  isPair,
  isScalar,
  isSeq,
  LineCounter,
  parseAllDocuments,
  visit,
  type Document,
} from 'yaml';
import { UsageError } from '../errors.js';
import { decodeText, printable } from '../text.js';

export type KeyPath = readonly PropertyKey[];

/** A fault in a bench file. `text` quotes nothing from the file, as any part of it may be a misplaced secret. */
export interface Problem {
  readonly path: KeyPath;
  readonly text: string;
  /** By default, the line of `path`. */
  readonly line?: number;
}

export interface BenchSource {
  /** Maps, lists and text: each scalar is as it was typed, and keys without a value are undefined. */
  readonly data: unknown;
  /** If there are any, `data` is undefined. */
  readonly syntaxProblems: readonly Problem[];
  /** The line of a key, or else of the nearest key above it. */
  lineOf(path: KeyPath): number;
}

const MAX_BYTES = 2 ** 20;

const READ_FAILURES: Partial<Record<string, string>> = {
  ENOENT: 'there is no such file. "ims-conformance init" writes one.',
  EISDIR: 'it is a folder. Name the file in it.',
  EACCES: 'permission denied. Make it readable by this user.',
};

const QUOTE_IT = "put the value in 'single quotes'";

/** The parser's own messages quote the source, so they are never shown. */
const SYNTAX_ADVICE: Partial<Record<string, string>> = {
  DUPLICATE_KEY: 'This key is given twice. Keep one.',
  TAB_AS_INDENT: 'YAML allows no tab in an indent. Indent with spaces.',
  BAD_INDENT: 'Indent the keys of one section equally, and close every bracket.',
  BAD_DQ_ESCAPE: `A backslash in double quotes starts an escape: ${QUOTE_IT}.`,
  TAG_RESOLVE_FAILED: `A leading ! has a meaning in YAML: ${QUOTE_IT}.`,
  MISSING_CHAR: 'A closing quote or bracket, a comma or the ": " after a key is missing here or just above.',
};
const GENERAL_ADVICE = `Not valid YAML or JSON. Check the indent and the ": " after each key; with punctuation, ${QUOTE_IT}.`;

const NO_BREAK_SPACE = 'There is a no-break space here, as in text copied from a page. Type an ordinary space.';
/** What comes along with pasted text, and breaks the syntax in ways that the parser cannot name. */
const PASTED: readonly (readonly [RegExp, string])[] = [
  [/^\s*```/, 'This is a Markdown fence. Remove the line.'],
  [/^\s*\/[/*]/, 'This is no comment in YAML or JSON. Remove it, or start it with #.'],
  [/^[^#]*\u00a0/, NO_BREAK_SPACE],
];
/** Their values are used as they are, so nothing later would notice an invisible character. */
const VERBATIM_KEYS = ['password', 'start', 'deregister', 'stop'];

/** Reads no more than the limit, even from a pipe or a device. */
function readBytes(file: string): Buffer {
  const refusal = (why: string): UsageError => new UsageError(`Cannot read the bench file ${printable(file)}: ${why}`);
  const bytes = Buffer.alloc(MAX_BYTES + 1);
  let length = 0;
  let descriptor: number | undefined;
  try {
    descriptor = openSync(file, 'r');
    for (let count = 1; count > 0 && length < bytes.length; length += count) {
      count = readSync(descriptor, bytes, length, bytes.length - length, null);
    }
  } catch (error) {
    const code = (error as NodeJS.ErrnoException).code ?? 'unknown error';
    throw refusal(READ_FAILURES[code] ?? `${code}. Check its path.`);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
  if (length > MAX_BYTES) throw refusal('it is larger than 1 MiB. Check that this is the right file.');
  return bytes.subarray(0, length);
}

/** YAML would drop the zeros of an IMSI and round an all-digit key, so no scalar is left to its typing. */
function keepSourceText(document: Document, report: (offset: number, text: string) => void): void {
  visit(document, {
    Alias(_, alias) {
      if (!alias.resolve(document)) report(alias.range?.[0] ?? 0, `A leading * has a meaning in YAML: ${QUOTE_IT}.`);
    },
    Scalar(role, scalar, ancestors) {
      const { source = '', range } = scalar;
      const parent = ancestors.at(-1);
      const key = isPair(parent) && isScalar(parent.key) ? parent.key.source : undefined;
      // TS 33.203 names an algorithm "null".
      const absent = scalar.value === null && !(source.toLowerCase() === 'null' && (key === 'alg' || key === 'ealg'));
      if (typeof scalar.value !== 'symbol') scalar.value = absent ? undefined : source;
      if (source.includes('\ufffd')) {
        report(range?.[0] ?? 0, 'A character here is not UTF-8. Save the file as UTF-8.');
      } else if (source.includes('\u00a0') && (role === 'key' || VERBATIM_KEYS.includes(key ?? ''))) {
        // Double quotes are the way to mean it.
        if (scalar.type !== 'QUOTE_DOUBLE') report(range?.[0] ?? 0, NO_BREAK_SPACE);
      } else if (scalar.type === 'PLAIN' && /^[‘’“”„]/.test(source)) {
        report(range?.[0] ?? 0, `Curly quotes would become part of the value: ${QUOTE_IT}, straight ones.`);
      }
    },
  });
}

function pastedProblems(text: string): Problem[] {
  return text.split('\n').flatMap((content, index) => {
    const advice = PASTED.find(([pattern]) => pattern.test(content))?.[1];
    return advice ? [{ path: [], text: advice, line: index + 1 }] : [];
  });
}

function offsetOf(document: Document, path: KeyPath): number {
  let node: unknown = document.contents;
  let offset = document.contents?.range?.[0] ?? 0;
  for (const step of path) {
    if (isAlias(node)) node = node.resolve(document);
    const pair = isMap(node) ? node.items.find(({ key }) => isScalar(key) && key.value === step) : undefined;
    const marker = isSeq(node) ? node.items[Number(step)] : pair?.key;
    if (!isNode(marker)) break;
    offset = marker.range?.[0] ?? offset;
    node = pair ? pair.value : marker;
  }
  return offset;
}

/** Reads a YAML or JSON file. Throws a UsageError only if it cannot be read at all. */
export function readSource(file: string): BenchSource {
  const text = decodeText(readBytes(file));
  const lineCounter = new LineCounter();
  const syntaxProblems: Problem[] = [];
  const lineAt = (offset: number): number => Math.max(1, lineCounter.linePos(offset).line);
  const report = (offset: number, advice: string): void => {
    const line = lineAt(offset);
    // The further errors of a line follow from its first.
    if (syntaxProblems.at(-1)?.line !== line) syntaxProblems.push({ path: [], text: advice, line });
  };
  if (text.includes('\0')) {
    report(0, 'This is not text in UTF-8 or UTF-16. Save the file as plain text in UTF-8.');
    return { data: undefined, syntaxProblems, lineOf: () => 1 };
  }

  const documents = parseAllDocuments(text, { lineCounter, prettyErrors: false, logLevel: 'error', merge: true });
  const errors = documents.flatMap((document) => [...document.errors, ...document.warnings]);
  const pasted = errors.length > 0 ? pastedProblems(text) : [];
  if (pasted.length > 0) return { data: undefined, syntaxProblems: pasted, lineOf: () => 1 };
  for (const { pos, code } of errors) report(pos[0], SYNTAX_ADVICE[code] ?? GENERAL_ADVICE);
  const [document, second] = documents.filter(({ contents }) => !isScalar(contents) || contents.value !== null);
  if (second) report(second.range[0], 'A second document starts here. Keep one bench in a file.');

  let data: unknown;
  try {
    if (document) keepSourceText(document, report);
    if (syntaxProblems.length === 0) data = document?.toJS() ?? {};
  } catch {
    report(0, 'Its aliases or brackets cannot be unfolded. Write the values out.');
  }
  return { data, syntaxProblems, lineOf: (path) => (document ? lineAt(offsetOf(document, path)) : 1) };
}
