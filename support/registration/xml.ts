// XML as a tree of elements, and what keeps a text from being XML.
import type { XMLParser } from 'fast-xml-parser';
import { xmlParsers } from '../fast-xml.js';

export interface XmlElement {
  /** With its prefix, if it has one. */
  readonly name: string;
  readonly attributes: Readonly<Record<string, string | undefined>>;
  readonly children: readonly XmlElement[];
  /** Trimmed, and without that of the children. */
  readonly text: string;
}

export interface XmlFault {
  readonly line: number;
  readonly message: string;
}

const ATTRIBUTES = ':@';
const OPTIONS = {
  preserveOrder: true,
  ignoreAttributes: false,
  attributeNamePrefix: '',
  ignorePiTags: true,
  parseTagValue: false,
};
let parser: XMLParser | undefined;

type Node = Readonly<Record<string, unknown>>;

function elementsOf(nodes: readonly Node[]): XmlElement[] {
  return nodes.flatMap((node) => {
    const name = Object.keys(node).find((key) => key !== ATTRIBUTES) ?? '';
    const content = node[name];
    if (!Array.isArray(content)) return [];
    const text = (content as Node[]).map((child) => (typeof child['#text'] === 'string' ? child['#text'] : ''));
    const attributes = (node[ATTRIBUTES] ?? {}) as XmlElement['attributes'];
    return { name, attributes, children: elementsOf(content as Node[]), text: text.join('') };
  });
}

/** The elements at the top of a document. None if it cannot be read. */
export function parseXml(text: string): XmlElement[] {
  parser ??= new (xmlParsers().XMLParser)(OPTIONS);
  try {
    return elementsOf(parser.parse(text) as Node[]);
  } catch {
    return [];
  }
}

const SPACE = '[ \\t\\r\\n]';
const EQUALS = `${SPACE}*=${SPACE}*`;
const LETTER = 'A-Za-z_\\u00c0-\\u00d6\\u00d8-\\u00f6\\u00f8-\\u02ff\\u0370-\\u037d\\u037f-\\u1fff\\u3001-\\ud7ff';
const LOCAL_NAME = `[${LETTER}][${LETTER}\\d.-]*`;
const NAME = `${LOCAL_NAME}(?::${LOCAL_NAME})?`;

const DECLARATION = new RegExp(
  `^<\\?xml${SPACE}+version${EQUALS}(["'])1\\.\\d+\\1(?:${SPACE}+encoding${EQUALS}(["'])(?<encoding>[\\w.-]*)\\2)?` +
    `(?:${SPACE}+standalone${EQUALS}(["'])(?:yes|no)\\4)?${SPACE}*\\?>`,
);
const INSTRUCTION = new RegExp(`^<\\?${LOCAL_NAME}(?:${SPACE}[^]*)?\\?>$`);
const END_TAG = new RegExp(`^</${NAME}${SPACE}*>$`);
/** As much of a start tag as is right. */
const START_TAG = new RegExp(`^<${NAME}(?:${SPACE}+${NAME}${EQUALS}(?:"[^"<]*"|'[^'<]*'))*${SPACE}*(?<end>/?>)?`);
/** A comment, a CDATA section, a processing instruction, a tag, or text. */
const TOKEN = /<!--[^]*?-->|<!\[CDATA\[[^]*?\]\]>|<\?[^]*?\?>|<(?:[^<>"']|"[^"]*"|'[^']*')*>?|[^<]+/g;
const NO_CHARACTER = /[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/u;

/** RFC 3680 and RFC 5628. A UE ignores these elements in any other namespace. */
const NAMESPACES = new Map([
  ['reginfo', 'urn:ietf:params:xml:ns:reginfo'],
  ['pub-gruu', 'urn:ietf:params:xml:ns:gruuinfo'],
  ['temp-gruu', 'urn:ietf:params:xml:ns:gruuinfo'],
]);

/** Where in a token it is wrong, and why. */
type Flaw = readonly [offset: number, message: string];

export const lineAt = (text: string, index: number): number => text.slice(0, Math.max(index, 0)).split('\n').length;

function found(token: string, pattern: RegExp, message: string): Flaw | undefined {
  const offset = token.search(pattern);
  return offset < 0 ? undefined : [offset, message];
}

function referenceFlaw(token: string): Flaw | undefined {
  for (const { 0: written, 1: number, index } of token.matchAll(
    /&(?:(?:amp|lt|gt|quot|apos|#(\d+|x[\da-fA-F]+));)?/g,
  )) {
    if (written === '&') return [index, 'An "&" begins no known entity. Write &amp; for the sign itself.'];
    const code = Number(`0${number ?? 32}`);
    if (code > 0x10ffff || NO_CHARACTER.test(String.fromCodePoint(code)))
      return [index, `${written} stands for no character that XML allows.`];
  }
  return undefined;
}

function instructionFlaw(token: string, first: boolean): Flaw | undefined {
  if (!/^<\?xml(?![\w.-])/i.test(token))
    return INSTRUCTION.test(token) ? undefined : [0, 'A processing instruction is malformed.'];
  if (!first) return [0, 'The declaration <?xml ...?> can stand only at the very start.'];
  const declaration = DECLARATION.exec(token);
  if (!declaration) return [0, 'The declaration must read like <?xml version="1.0" encoding="UTF-8"?>.'];
  const { encoding = 'UTF-8' } = declaration.groups ?? {};
  return encoding.toUpperCase() === 'UTF-8' ? undefined : [0, `The encoding must be UTF-8, not "${encoding}".`];
}

/** `rest` is the document from the tag's start. */
function startTagFlaw(rest: string): Flaw | undefined {
  const match = START_TAG.exec(rest);
  if (!match) return [0, 'A "<" begins no tag. Write &lt; for the sign itself.'];
  if (match.groups?.end !== undefined) {
    // The parser would trim it away.
    const spaced = /(?<=\s)xmlns(?::[^\s=]+)?\s*=\s*(?:"[^"\s]*|'[^'\s]*)\s/;
    return found(match[0], spaced, 'A namespace cannot hold white space.') ?? referenceFlaw(match[0]);
  }
  const offset = match[0].length;
  const wrong = rest.slice(offset);
  if (/^[^\s=]+\s*=\s*[“”‘’]/.test(wrong)) return [offset, 'An attribute has curly quotes. Write straight ones.'];
  if (/^[^\s=]+\s*=\s*(?:"[^"<]*|'[^'<]*)</.test(wrong))
    return [offset, 'An attribute lacks its closing quote, or holds a "<".'];
  return [match[0].trimEnd().length, 'A tag is malformed. It must read like <name attribute="value">.'];
}

function tokenFlaw(token: string, text: string, index: number, inRoot: boolean): Flaw | undefined {
  if (token.startsWith('<?')) return instructionFlaw(token, index === 0);
  if (token.startsWith('<!DOCTYPE')) return [0, 'A document type is not supported.'];
  if (token.startsWith('<![')) {
    if (!/^<!\[CDATA\[[^]*\]\]>$/.test(token)) return [0, 'A CDATA section is malformed.'];
    return inRoot ? undefined : [0, 'A CDATA section cannot stand outside the root element.'];
  }
  if (token.startsWith('<!'))
    return /^<!--(?:[^-]|-[^-])*-->$/.test(token) ? undefined : [0, 'A comment is malformed.'];
  if (token.startsWith('</')) return END_TAG.test(token) ? undefined : [0, 'An end tag must read like </name>.'];
  if (token.startsWith('<')) return startTagFlaw(text.slice(index));
  if (!inRoot) return found(token, /[^ \t\r\n]/, 'Text cannot stand outside the root element.');
  return found(token, /\]\]>/, 'Text cannot hold "]]>".') ?? referenceFlaw(token);
}

/** What XML 1.0 forbids, and the validator may let pass. */
function lexicalFault(text: string): XmlFault | undefined {
  const control = text.search(NO_CHARACTER);
  if (control >= 0) return { line: lineAt(text, control), message: 'XML allows no control character.' };
  let depth = 0;
  for (const { 0: token, index } of text.matchAll(TOKEN)) {
    const flaw = tokenFlaw(token, text, index, depth > 0);
    if (flaw) return { line: lineAt(text, index + flaw[0]), message: flaw[1] };
    if (token.startsWith('</')) depth--;
    else if (/^<[^!?]/.test(token) && !token.endsWith('/>')) depth++;
  }
  return undefined;
}

/** `outer` holds the attributes of the elements around this one. */
function namespaceFault(
  { name, attributes, children }: XmlElement,
  outer: XmlElement['attributes'],
): { name: string; message: string } | undefined {
  const scope = { ...outer, ...attributes };
  const prefixOf = (qualified: string): string | undefined => /^(.*):/.exec(qualified)?.[1];
  const undeclared = [name, ...Object.keys(attributes)].find((each) => {
    const prefix = prefixOf(each) ?? 'xml';
    return !['xml', 'xmlns'].includes(prefix) && !scope[`xmlns:${prefix}`];
  });
  if (undeclared !== undefined) return { name: undeclared, message: `The prefix of ${undeclared} is not declared.` };
  const prefix = prefixOf(name);
  const actual = scope[prefix === undefined ? 'xmlns' : `xmlns:${prefix}`] ?? '';
  const expected = NAMESPACES.get(name.replace(/.*:/, '')) ?? actual;
  if (actual !== expected)
    return { name: `<${name}`, message: `The namespace of ${name} must be "${expected}", not "${actual}".` };
  return children.map((child) => namespaceFault(child, scope)).find(Boolean);
}

/** The first reason why `text` is not well formed, or has registration state in a wrong namespace. */
export function xmlFault(text: string): XmlFault | undefined {
  const lexical = lexicalFault(text);
  if (lexical) return lexical;
  // eslint-disable-next-line @typescript-eslint/no-deprecated -- the validator's successor is another package
  const result = xmlParsers().XMLValidator.validate(text);
  if (result !== true) return { line: result.err.line, message: result.err.msg };
  const [root, second] = parseXml(text);
  if (!root || second) return { line: lineAt(text, text.length), message: 'A document has exactly one root element.' };
  const fault = namespaceFault(root, {});
  if (!fault) return undefined;
  const markup = text.replace(TOKEN, (token) => (/^<[^!?]/.test(token) ? token : token.replace(/[^\n]/g, ' ')));
  return { line: lineAt(markup, markup.indexOf(fault.name)), message: fault.message };
}
