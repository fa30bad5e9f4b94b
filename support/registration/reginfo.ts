// Reads the registration state document of RFC 3680.
import { parseDecimal } from '../sip/syntax.js';
import type { XmlElement } from './xml.js';
import { parseXml } from './xml.js';

/** The contact that the SS gives to another UE of the same user. */
export const OTHER_CONTACT = 'sip:another.ue@other-ue.example:5064';

/** What a document says about one contact of one identity. */
export interface ReportedContact {
  readonly identity: string;
  /** The state of the identity's registration. */
  readonly registration: string;
  readonly uri: string;
  readonly state: string;
  readonly event: string;
  readonly expires?: number;
}

export interface Reginfo {
  readonly version?: number;
  /** `full` or `partial`. */
  readonly state: string;
  readonly contacts: readonly ReportedContact[];
}

const named = (elements: readonly XmlElement[], name: string): XmlElement[] =>
  elements.filter((element) => element.name.split(':').at(-1) === name);

// The SS, the model, the checks and the reports each read the same few documents.
const documents = new Map<string, Reginfo | undefined>();
const MOST_KEPT = 32;

/** Undefined unless `body` is such a document. */
export function readReginfo(body: string): Reginfo | undefined {
  if (!documents.has(body)) {
    if (documents.size >= MOST_KEPT) documents.clear();
    documents.set(body, parseReginfo(body));
  }
  return documents.get(body);
}

function parseReginfo(body: string): Reginfo | undefined {
  const [root] = named(parseXml(body), 'reginfo');
  if (!root) return undefined;
  const contacts = named(root.children, 'registration').flatMap((registration) =>
    named(registration.children, 'contact').map(({ attributes, children }) => ({
      identity: registration.attributes.aor ?? '',
      registration: registration.attributes.state ?? '',
      uri: named(children, 'uri')[0]?.text ?? '',
      state: attributes.state ?? '',
      event: attributes.event ?? '',
      expires: parseDecimal(attributes.expires),
    })),
  );
  return { version: parseDecimal(root.attributes.version), state: root.attributes.state ?? '', contacts };
}

/** The least time to which these contacts are shortened (TS 24.229 5.1.1.5A). */
export function shortenedTo(contacts: readonly ReportedContact[]): number | undefined {
  const times = contacts.flatMap(({ registration, state, event, expires }) =>
    registration === 'active' && state === 'active' && event === 'shortened' ? (expires ?? []) : [],
  );
  return times.length > 0 ? Math.min(...times) : undefined;
}
