// The body of a NOTIFY as a feature writes it: XML with {named placeholders}.
import { FeatureError } from '../../errors.js';
import { OTHER_CONTACT, readReginfo } from '../../registration/reginfo.js';
import { lineAt, xmlFault } from '../../registration/xml.js';
import { printable, suggestion } from '../../text.js';
import type { GruuBinding } from '../registrar/binding.js';
import { gruusOf } from '../registrar/binding.js';
import { namedIdentities } from './reginfo.js';

const PLACEHOLDER = /\{([^{}\n]*)\}|[{}]/g;

/** `aor` is the identity of the registration element in which the placeholder stands. */
type Value = (binding: GruuBinding, aor: string) => string | number | undefined;

export const PLACEHOLDERS: Readonly<Record<string, Value>> = {
  PublicUserIdentity1: (binding) => namedIdentities(binding).first,
  AssociatedTelUri: (binding) => namedIdentities(binding).tel,
  PublicUserIdentity2: (binding) => namedIdentities(binding).second,
  PublicUserIdentity3: (binding) => namedIdentities(binding).third,
  'Contact of the REGISTER': ({ uri }) => uri,
  'Contact of another UE': () => OTHER_CONTACT,
  'Call-ID of the most recent REGISTER': ({ callId }) => callId,
  'CSeq of the most recent REGISTER': ({ cseq }) => cseq,
  'instance ID of the UE': ({ gruu }) => gruu?.instance,
  'public GRUU of this aor': (binding, aor) => binding.gruu && gruusOf(binding, binding.gruu, aor).pub,
  'temporary GRUU of this aor': (binding, aor) => binding.gruu && gruusOf(binding, binding.gruu, aor).temp,
  'CSeq of the REGISTER that got the temporary GRUU': ({ gruu }) => gruu?.firstCseq,
};

/** The variants of an outline share their bodies. */
const sound = new Set<string>();

/** Throws a FeatureError with the line of the first slip. */
export function checkBody(xml: string): void {
  if (sound.has(xml)) return;
  const fault = xmlFault(xml);
  if (fault) throw new FeatureError(`The body of the NOTIFY is not well formed. ${fault.message}`, fault.line);
  for (const { 0: written, 1: name = '', index } of xml.matchAll(PLACEHOLDER)) {
    if (Object.hasOwn(PLACEHOLDERS, name)) continue;
    const hint = suggestion(name, Object.keys(PLACEHOLDERS));
    throw new FeatureError(`The body of a NOTIFY has no placeholder ${written}.${hint}`, lineAt(xml, index));
  }
  const document = readReginfo(xml);
  if (document?.version === undefined || !['full', 'partial'].includes(document.state)) {
    throw new FeatureError(
      'The root of the body must be reginfo, with a number as its version and full or partial as its state.',
      lineAt(xml, xml.search(/<\w/)),
    );
  }
  sound.add(xml);
}

const ESCAPES: Readonly<Record<string, string>> = { '&': 'amp', '<': 'lt', '>': 'gt', '"': 'quot', "'": 'apos' };

export function fillBody(xml: string, binding: GruuBinding): string {
  const valueOf = (name: string, aor: string): string => {
    const value = PLACEHOLDERS[name]?.(binding, aor);
    if (value === undefined) throw new FeatureError(`The body names {${name}}, and this registration has none.`);
    return String(value);
  };
  return xml.replace(PLACEHOLDER, (_, name: string, index: number) => {
    const written = [...xml.slice(0, index).matchAll(/\saor\s*=\s*(["'])(.*?)\1/g)].at(-1)?.[2] ?? '';
    const aor = written.replace(PLACEHOLDER, (_whole, inner: string) => valueOf(inner, ''));
    return printable(valueOf(name, aor)).replace(/[&<>"']/g, (character) => `&${ESCAPES[character] ?? ''};`);
  });
}

/** The same document with another version, as its dialog may call for. */
export function withVersion(xml: string, version: number): string {
  return xml.replace(
    /<!--[^]*?-->|(<(?:\w+:)?reginfo(?:\s[^>]*?)?\sversion\s*=\s*["'])\d+/g,
    (comment, start: string | undefined) => (start === undefined ? comment : `${start}${version}`),
  );
}
