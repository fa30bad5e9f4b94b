// Wireshark's tree of a message. Its header fields are the children of "Message Header"; the rest is commentary.
import type { Line, Note } from './lines.js';
import { isBlank, startLineIn } from './lines.js';

const START = /(?:Request|Status)-Line: /;
/** Wireshark cuts a line at 240 characters, and marks it before the name or behind it. */
const CUT = /^ ?\[(?:truncated|…)\] ?|(?<=^[\w-]{1,64}) \[(?:truncated|…)\](?=:)/;
const DIGEST_FIELDS = new Map(
  Object.entries({
    Username: 'username',
    Realm: 'realm',
    'Authentication URI': 'uri',
    'Nonce Value': 'nonce',
    'Digest Authentication Response': 'response',
    Algorithm: 'algorithm',
    QOP: 'qop',
    'CNonce Value': 'cnonce',
    'Nonce Count': 'nc',
    'Opaque Value': 'opaque',
    'Authentication Token': 'auts',
  }),
);

export const withoutCutMark = (line: Line): Line =>
  CUT.test(line.text) ? { ...line, text: line.text.replace(CUT, ''), unsure: true } : line;

const depthOf = (text: string): number => text.replace(/ (?=\[(?:truncated|…)\])/, '').search(/\S/);

/** Enough of a field that was cut to tell the purpose of the message. It stays unsure. */
function completed(field: Line, children: readonly string[]): Line {
  const parameters = children.flatMap((child) => {
    const [label = '', value = ''] = child.replace(/\\r\\n$/, '').split(/: (.*)/);
    const name = DIGEST_FIELDS.get(label);
    if (name) return `${name}=${value}`;
    return label === 'Contact parameter' && /^expires=/i.test(value) ? value : [];
  });
  const whole = children.some((child) => child.startsWith('Contact parameter: '));
  if (parameters.length === 0) return { ...field, whole };
  const digest = /^[\w-]+: Digest /.exec(field.text)?.[0];
  const text = digest ? digest + parameters.join(',') : [field.text.replace(/(?<=>);.*/, ''), ...parameters].join(';');
  return { ...field, text, whole };
}

function fieldsOf(tree: readonly Line[]): Line[] {
  const depth = depthOf(tree[0]?.text ?? '');
  const fields: { field: Line; children: string[] }[] = [];
  for (const line of tree) {
    const text = line.text.trim();
    if (depthOf(line.text) > depth) fields.at(-1)?.children.push(text);
    else if (CUT.test(text) || !text.startsWith('[')) {
      // A folded field is shown on one line.
      fields.push({ field: withoutCutMark({ ...line, text: text.replace(/\\r\\n(?:\\t)?/g, ' ') }), children: [] });
    }
  }
  return fields.map(({ field, children }) => (field.unsure ? completed(field, children) : field));
}

/** XML comes back without its white space. Another body is not restored. */
function bodyOf(tree: readonly Line[]): Line[] {
  const [first] = tree;
  if (!first?.text.includes('eXtensible Markup Language')) return [];
  const parts = tree.slice(1).map(({ text }) => text.trim());
  return [{ ...first, text: parts.join(' ').replaceAll('> ', '>').replaceAll(' <', '<').replaceAll(' ?>', '?>') }];
}

export function fromDissection(lines: readonly Line[], note: Note): readonly Line[] {
  const restored: Line[] = [];
  for (let at = 0, line = lines[0]; line; line = lines[at]) {
    at++;
    const column = line.text.search(START);
    if (column < 0 || !startLineIn(line.text)) {
      restored.push(line);
      continue;
    }
    // Whatever quotes the tree stands left of its indent.
    const margin = line.text.slice(0, column).trimEnd().length;
    const childrenAt = (from: number): Line[] => {
      const children: Line[] = [];
      for (let next = lines[from]; next; next = lines[from + children.length]) {
        const text = next.text.slice(margin);
        if (isBlank(text) || depthOf(text) <= column - margin || START.test(text)) break;
        children.push({ ...next, text });
      }
      return children;
    };
    const branch = (title: string): Line[] | undefined => {
      if (lines[at]?.text.slice(margin).trim() !== title) return undefined;
      const children = childrenAt(at + 1);
      at += 1 + children.length;
      return children;
    };
    const from = at;
    at += childrenAt(at).length;
    const head = branch('Message Header');
    if (!head?.length) {
      restored.push(line);
      at = from;
      continue;
    }
    note("Wireshark's dissection");
    const closing = at < lines.length - 1 ? [{ ...line, text: '' }] : [];
    const body = bodyOf(branch('Message Body') ?? []);
    const start = { ...line, text: line.text.slice(column).replace(START, '') };
    for (const each of [start, ...fieldsOf(head), ...closing, ...body, ...closing]) restored.push(each);
  }
  return restored;
}
