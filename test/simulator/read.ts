// Reads what the SS sent with parsers that are not ours.
import { XMLParser, XMLValidator } from 'fast-xml-parser';
import { Core } from 'sip.js';
import { expect } from 'vitest';

const complaints = { error: (text) => expect.unreachable(text), warn: (text) => expect.unreachable(text) };

export function parsed({ text }) {
  const message = Core.Parser.parseMessage(text, complaints);
  expect(Number(message.getHeader('Content-Length'))).toBe(Buffer.byteLength(text.split('\r\n\r\n')[1]));
  return message;
}

/** Every header by its name in lower case, so that a test also holds that there is no other. */
export function headersOf(message) {
  const entries = Object.entries(parsed(message).headers).map(([name, lines]) => {
    const values = lines.map(({ raw }) => raw);
    return [name.toLowerCase(), values.length === 1 ? values[0] : values];
  });
  return Object.fromEntries(entries);
}

const xml = new XMLParser({
  ...{ ignoreAttributes: false, attributeNamePrefix: '', parseTagValue: false, trimValues: false },
  isArray: (name) => name === 'registration',
});

/** White space between elements is layout. Within one that holds text, it would count. */
const withoutLayout = (body) => body.replace(/>\s+</g, '><');

export function reginfoOf(notify, expectedDeclaration = { version: '1.0', encoding: 'UTF-8' }) {
  const { body } = parsed(notify);
  expect(XMLValidator.validate(body)).toBe(true);
  const { '?xml': declaration, reginfo, ...others } = xml.parse(withoutLayout(body));
  expect([declaration, others]).toEqual([expectedDeclaration, {}]);
  return reginfo;
}

export const urisOf = (list) => [...list.matchAll(/<(.*?)>/g)].map(([, uri]) => uri);
