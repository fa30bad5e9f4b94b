// XML as a tree of elements, and what keeps a text from being XML.
import { XMLParser, XMLValidator } from '../fast-xml.js';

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
const parser = new XMLParser({
  preserveOrder: true,
  ignoreAttributes: false,
  attributeNamePrefix: '',
  ignorePiTags: true,
  parseTagValue: false,
});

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
  try {
    return elementsOf(parser.parse(text) as Node[]);
  } catch {
    return [];
  }
}

const DECLARATION =
  /^<\?xml\s+version\s*=\s*(["'])1\.\d+\1(\s+encoding\s*=\s*(["'])[A-Za-z][\w.-]*\3)?(\s+standalone\s*=\s*(["'])(yes|no)\5)?\s*\?>/;

/** What XML 1.0 forbids, and the validator lets pass. */
const FORBIDDEN: readonly (readonly [RegExp, string])[] = [
  [/=\s*[“”‘’]/, 'An attribute has curly quotes. Write straight ones.'],
  // eslint-disable-next-line no-control-regex
  [/[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]/, 'XML allows no control character.'],
  [/<!DOCTYPE/, 'A document type is not supported.'],
  [
    /<[\w:]+\s(?:[^<>"']|"[^"<]*"|'[^'<]*')*(?:"[^"<]*|'[^'<]*)</,
    'An attribute lacks its closing quote, or holds a "<".',
  ],
  [
    /&(?!(?:amp|lt|gt|quot|apos|#\d+|#x[\da-fA-F]+);)/,
    'An "&" begins no known entity. Write &amp; for the sign itself.',
  ],
  [/\]\]>/, 'Text cannot hold "]]>".'],
  [/<!(?!--|\[CDATA\[)|<!--/, 'A comment is malformed.'],
];

export const lineAt = (text: string, index: number): number => text.slice(0, Math.max(index, 0)).split('\n').length;

function undeclaredName(element: XmlElement, declared: readonly string[]): string | undefined {
  const names = [element.name, ...Object.keys(element.attributes)];
  const prefixes = [...declared, ...names.flatMap((name) => /^xmlns:(.+)/.exec(name)?.[1] ?? [])];
  return (
    names.find((name) => name.includes(':') && !prefixes.includes(name.split(':')[0] ?? '')) ??
    element.children.map((child) => undeclaredName(child, prefixes)).find(Boolean)
  );
}

/** The first reason why `text` is not well formed. */
export function xmlFault(text: string): XmlFault | undefined {
  const markup = text.replace(/<!--(?:[^-]|-[^-])*-->|<!\[CDATA\[[^]*?\]\]>/g, (part) => part.replace(/[^\n]/g, ' '));
  for (const [pattern, message] of FORBIDDEN) {
    const index = markup.search(pattern);
    if (index >= 0) return { line: lineAt(markup, index), message };
  }
  if (/^<\?xml/i.test(text) && !DECLARATION.test(text)) {
    return { line: 1, message: 'The declaration must read like <?xml version="1.0" encoding="UTF-8"?>.' };
  }
  const result = XMLValidator.validate(text);
  if (result !== true) return { line: result.err.line, message: result.err.msg };
  const [root, second] = parseXml(text);
  if (!root || second) return { line: lineAt(text, text.length), message: 'A document has exactly one root element.' };
  const name = undeclaredName(root, ['xml', 'xmlns']);
  if (name === undefined) return undefined;
  return { line: lineAt(markup, markup.indexOf(name)), message: `The prefix of ${name} is not declared.` };
}
