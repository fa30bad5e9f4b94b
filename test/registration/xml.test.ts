import { expect, it } from 'vitest';
import { xmlFault } from '../../support/registration/xml.js';

const BODY = `<?xml version="1.0" encoding="UTF-8"?>
<reginfo xmlns="urn:ietf:params:xml:ns:reginfo" version="1" state="partial">
  <contact id="980" xmlns:gr="urn:ietf:params:xml:ns:gruuinfo">
    <uri>sip:a</uri><gr:pub-gruu uri="sip:b"/>
  </contact>
</reginfo>`;

it.each([
  ['"partial">', '"partial"=>', 2, /tag is malformed/],
  ['sip:a', '&#0;', 4, /&#0; stands for no character/],
  ['980', '&#xD800;', 3, /&#xD800; stands for no character/],
  ['sip:a', '&#1114112;', 4, /no character/],
  ['<uri>', '<?xml version="1.0"?><uri>', 4, /only at the very start/],
  ['980', '<!-- c -->', 3, /holds a "<"/],
  ['980', '<![CDATA[a]]>', 3, /holds a "<"/],
  ['<reginfo', '<![CDATA[a]]><reginfo', 2, /CDATA section cannot stand outside/],
  ['</reginfo>', '</reginfo><![CDATA[a]]>', 6, /CDATA section cannot stand outside/],
  ['</reginfo>', '</reginfo>&amp;', 6, /Text cannot stand outside/],
  ['</uri>', '</uri/>', 4, /end tag/],
  ['<uri>', '<!-- a -- b --><uri>', 4, /comment is malformed/],
  ['UTF-8', 'UT-8', 1, /must be UTF-8, not "UT-8"/],
  ['ns:reginfo', 'ns:reginf', 2, /namespace of reginfo must be "urn:ietf:params:xml:ns:reginfo", not/],
  [' xmlns="urn:ietf:params:xml:ns:reginfo"', '', 2, /namespace of reginfo/],
  ['ns:reginfo', 'ns:reginfo ', 2, /namespace cannot hold white space/],
  ['ns:gruuinfo', 'ns:gruu', 4, /namespace of gr:pub-gruu/],
])('%j as %j is refused at line %i', (from, to, line, message) => {
  expect(xmlFault(BODY.replace(from, to))).toEqual({ line, message: expect.stringMatching(message) });
});

it.each([
  ['UTF-8', 'utf-8'],
  [' encoding="UTF-8"', ''],
  ['sip:a', '<![CDATA[<&"]]>&#9;&#x1F4DE;&lt;é'],
  ['<uri>', `<!-- <a b=" & --><?note a?><uri>`],
  ['"980"', `'a>"b/>'`],
  ['</reginfo>', '</reginfo >\n<!-- end -->\n'],
  [/(?<=<\/?)reginfo|(?<=xmlns)(?==)/g, (name) => (name ? 'r:reginfo' : ':r')],
])('%s as %j is accepted', (from, to) => {
  expect(BODY.replace(from, to)).not.toBe(BODY);
  expect(xmlFault(BODY.replace(from, to))).toBeUndefined();
});
