// A message of the SS as lines to read, and as what is left of it without the values of one run.
import { parseXml, type XmlElement } from '../../registration/xml.js';

const escaped = (text: string): string => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');

function elementLines({ name, attributes, children, text }: XmlElement): string[] {
  const pairs = Object.entries(attributes).map(
    ([key, value = '']) => `${key}="${escaped(value).replaceAll('"', '&quot;')}"`,
  );
  const start = [name, ...pairs].join(' ');
  if (children.length === 0) return [text === '' ? `<${start}/>` : `<${start}>${escaped(text)}</${name}>`];
  return [`<${start}>${escaped(text)}`, ...children.flatMap(elementLines).map((line) => `  ${line}`), `</${name}>`];
}

/** A body on one line is laid out. One that a feature has laid out stays as it is. */
function bodyLines(lines: readonly string[]): readonly string[] {
  const [body = ''] = lines;
  const elements = lines.length === 1 ? parseXml(body) : [];
  return elements.length === 0 ? lines : [...(/^<\?xml.*?\?>/.exec(body) ?? []), ...elements.flatMap(elementLines)];
}

const CHANGING = [
  /(?<=\b(?:tag|branch|spi-c|spi-s|gr)=)[^;,\s"]+/g,
  /(?<=\b(?:nonce|nextnonce|cnonce|opaque|rspauth|callid)=")[^"]*/g,
  /(?<=<uri>[^<]*:)\d+(?=<)/g,
  /(?<=tgruu\.)[^@]+/g,
  /(?<=^(?:Call-ID|Content-Length|Date): ).*/g,
  // The size of a message decides its transport.
  /(?<=^Via: SIP\/2\.0\/)\w+/g,
];

/** A response only echoes these from its request. */
const ECHOED = /(?<=^Via: ).*|(?<=^CSeq: )\d+/g;

export interface Line {
  readonly text: string;
  /** Without the values that change from run to run. */
  readonly form: string;
}

export interface Layout {
  /** The start line and the header fields. */
  readonly head: readonly Line[];
  readonly body: readonly Line[];
}

export function layOut(message: string): Layout {
  const patterns = message.startsWith('SIP/2.0') ? [...CHANGING, ECHOED] : CHANGING;
  const lineOf = (text: string): Line => ({
    text,
    form: patterns.reduce((rest, each) => rest.replace(each, ''), text),
  });
  const lines = message.trimEnd().split(/\r?\n/);
  const blank = lines.includes('') ? lines.indexOf('') : lines.length;
  return { head: lines.slice(0, blank).map(lineOf), body: bodyLines(lines.slice(blank + 1)).map(lineOf) };
}

const formOfLines = (lines: readonly Line[]): string => lines.map(({ form }) => form).join('\n');

export const formOf = ({ head, body }: Layout): string => formOfLines([...head, ...body]);

const MOST_CHANGED_HEADERS = 3;

/** The changed header fields, and the whole body if it has changed. Undefined unless the rest is as in `model`. */
export function differences({ head, body }: Layout, model: Layout): Layout | undefined {
  const names = (lines: readonly Line[]): string => lines.map(({ form }) => form.split(':')[0]).join();
  if (names(head) !== names(model.head) || (body.length === 0 && model.body.length > 0)) return undefined;
  const changed = head.filter(({ form }, index) => form !== model.head[index]?.form);
  if (changed.length > MOST_CHANGED_HEADERS) return undefined;
  return { head: changed, body: formOfLines(body) === formOfLines(model.body) ? [] : body };
}
