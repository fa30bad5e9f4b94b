// Undoes what mail, web pages and JSON logs do to every character of a text.
import type { Line, Note } from './lines.js';
import { split, startLineIn } from './lines.js';

/** RFC 2045 6.7. Every message has a parameter, so its `=3D` tells the encoding without the mail's header. */
export function fromQuotedPrintable(lines: readonly Line[], note: Note): readonly Line[] {
  if (!lines.some(({ text }) => text.includes('branch=3Dz9hG4bK'))) return lines;
  note('quoted-printable encoding');
  const decoded: Line[] = [];
  let begun: Line | undefined;
  for (const line of lines) {
    const soft = line.text.endsWith('=') && line !== lines.at(-1);
    begun = { ...(begun ?? line), text: (begun?.text ?? '') + (soft ? line.text.slice(0, -1) : line.text) };
    if (soft) continue;
    const text = begun.text.replace(/(?:=[\dA-F]{2})+/g, (run) =>
      Buffer.from(run.replaceAll('=', ''), 'hex').toString(),
    );
    for (const each of split(begun, text.replace(/\r$/, ''))) decoded.push(each);
    begun = undefined;
  }
  return decoded;
}

const ENTITIES = new Map(Object.entries({ lt: '<', gt: '>', amp: '&', quot: '"', apos: "'", nbsp: ' ' }));

function characterOf(entity: string, name: string): string {
  return name.startsWith('#') ? String.fromCharCode(Number(`0${name.slice(1)}`)) : (ENTITIES.get(name) ?? entity);
}

/** Only where the brackets of an address field are escaped: in an XML body, entities belong to the message. */
export function fromMarkup(lines: readonly Line[], note: Note): readonly Line[] {
  const escapes = (bracket: string): boolean => {
    const pattern = new RegExp(`(?:To|t):(?: |&nbsp;)?${bracket}(?:sip|tel)`);
    return lines.some(({ text }) => pattern.test(text));
  };
  if (escapes('&(?:lt|#60|#x3[cC]);')) {
    note('HTML markup');
    return lines.flatMap((line) => {
      const plain = line.text.replace(/<br ?\/?>(?!$)/gi, '\n').replace(/<\/?[a-z]{1,10}(?:[ /][^<>]{0,200})?>/gi, '');
      return split(line, plain.replace(/&(#\d{1,5}|#x[\da-f]{1,4}|[a-z]{2,4});/gi, characterOf).replace(/\r$/, ''));
    });
  }
  if (!escapes('\\\\<')) return lines;
  note("Markdown's backslashes");
  return lines.map((line) => ({ ...line, text: line.text.replace(/\\([!-/:-@[-`{-~])/g, '$1') }));
}

function recordIn(text: string): Map<string, string> | undefined {
  const [from, to] = [text.search(/\{ ?"/), text.lastIndexOf('}')];
  if (from < 0 || to < from) return undefined;
  try {
    const fields = Object.entries(JSON.parse(text.slice(from, to + 1)) as Record<string, unknown>);
    // The journal writes a text with control characters as a list of bytes.
    const textOf = (value: unknown): unknown => (Array.isArray(value) ? Buffer.from(value).toString() : value);
    const texts = fields.map(([key, value]) => [key, textOf(value)] as const);
    return new Map(texts.filter((field): field is [string, string] => typeof field[1] === 'string'));
  } catch {
    return undefined;
  }
}

/** A log with a JSON object on each line. Its text is in the field that has last held a start line. */
export function fromJsonRecords(lines: readonly Line[], note: Note): readonly Line[] {
  let field: string | undefined;
  return lines.flatMap((line) => {
    const record = recordIn(line.text);
    if (!record) return line;
    field = [...record].find(([, value]) => startLineIn(value))?.[0] ?? field;
    const text = field === undefined ? undefined : record.get(field);
    if (text === undefined) return line;
    note('JSON records');
    return split({ ...line, record: line.text }, text.replace(/\r?\n$|\r$/, ''));
  });
}

const ESCAPES = new Map(Object.entries({ t: '\t', r: '\r', n: '\n' }));

/** The escapes of a string in JSON, C or Python. */
export const unescaped = (text: string): string =>
  text.replace(/\\(?:u([\da-f]{4})|x([\da-f]{2})|([trn"'\\/]))/gi, (_, wide?: string, byte?: string, plain?: string) =>
    plain === undefined ? String.fromCharCode(Number.parseInt(wide ?? byte ?? '', 16)) : (ESCAPES.get(plain) ?? plain),
  );
