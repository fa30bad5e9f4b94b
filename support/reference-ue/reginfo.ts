// Reads the registration information document of RFC 3680.
import { xmlParsers } from '../fast-xml.js';
import { parseDecimal } from '../sip/syntax.js';
import { sameUri } from '../sip/uri.js';

export interface ContactState {
  readonly aor: string;
  /** Whether it is the contact that this UE registered. */
  readonly own: boolean;
  readonly registrationActive: boolean;
  readonly active: boolean;
  readonly event: string;
  readonly expires?: number;
}

export interface Reginfo {
  readonly version: number;
  readonly full: boolean;
  readonly contacts: readonly ContactState[];
}

const parser = new (xmlParsers().XMLParser)({ ignoreAttributes: false, removeNSPrefix: true, parseTagValue: false });

const member = (node: unknown, name: string): unknown =>
  typeof node === 'object' && node !== null ? (node as Record<string, unknown>)[name] : undefined;

const children = (node: unknown, name: string): unknown[] => [member(node, name) ?? []].flat();

function text(node: unknown, name: string): string {
  const value = member(node, name);
  return typeof value === 'string' ? value : '';
}

function rootOf(body: Buffer): unknown {
  try {
    return member(parser.parse(body.toString()), 'reginfo');
  } catch {
    return undefined;
  }
}

/** Undefined unless `body` is such a document. */
export function readReginfo(body: Buffer, ownContact: string): Reginfo | undefined {
  const root = rootOf(body);
  const version = parseDecimal(text(root, '@_version'));
  if (version === undefined) return undefined;
  const contacts = children(root, 'registration').flatMap((registration) =>
    children(registration, 'contact').map((contact) => ({
      aor: text(registration, '@_aor'),
      own: sameUri(text(contact, 'uri'), ownContact),
      registrationActive: text(registration, '@_state') === 'active',
      active: text(contact, '@_state') === 'active',
      event: text(contact, '@_event'),
      expires: parseDecimal(text(contact, '@_expires')),
    })),
  );
  return { version, full: text(root, '@_state') === 'full', contacts };
}
