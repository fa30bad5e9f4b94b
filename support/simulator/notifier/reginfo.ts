// The registration state document of RFC 3680, as A.1.6 fills it.
import { xmlBuilder } from '../../fast-xml.js';
import { OTHER_CONTACT } from '../../registration/reginfo.js';
import { parseSipUri } from '../../sip/uri.js';
import { printable } from '../../text.js';
import type { NetworkNames } from '../network-names.js';
import type { GruuBinding } from '../registrar/binding.js';
import { gruusOf } from '../registrar/binding.js';

/** What a NOTIFY says about one contact of one identity. */
export interface ContactReport {
  readonly identity: string;
  readonly registration: 'active' | 'terminated';
  /** False for the contact of another UE. */
  readonly own: boolean;
  readonly state: 'active' | 'terminated';
  readonly event: string;
  readonly expires?: number;
}

export interface RegistrationState {
  readonly state: 'full' | 'partial';
  readonly contacts: readonly ContactReport[];
}

const OTHER_CONTACT_OFFSET = 10;

const builder = xmlBuilder({ ignoreAttributes: false, suppressBooleanAttributes: false, suppressEmptyNode: true });

/** In the order of A.1.6: the default identity, the tel URI, then the others. */
export function reportedIdentities({ associated }: GruuBinding): string[] {
  const others = associated.slice(1);
  const isSip = (uri: string): boolean => parseSipUri(uri) !== undefined;
  return [...associated.slice(0, 1), ...others.filter((uri) => !isSip(uri)), ...others.filter(isSip)];
}

/** The identities that a feature can name (NOTE 1 of TS 34.229-1 11.1.4). */
export function namedIdentities(
  binding: GruuBinding,
): Record<'first' | 'tel' | 'second' | 'third', string | undefined> {
  const [first, ...others] = reportedIdentities(binding);
  const [second, third] = others.filter((uri) => parseSipUri(uri));
  return { first, second, third, tel: others.find((uri) => !parseSipUri(uri)) };
}

export function defaultState(binding: GruuBinding, active = true): RegistrationState {
  const state = active ? 'active' : 'terminated';
  const eventOf = (identity: string): string => (parseSipUri(identity) ? 'registered' : 'created');
  const contacts = reportedIdentities(binding).map((identity): ContactReport => ({
    identity,
    state,
    registration: state,
    own: true,
    event: active ? eventOf(identity) : 'unregistered',
  }));
  return { state: 'full', contacts };
}

function contactElement(report: ContactReport, id: string, binding: GruuBinding): object {
  const { identity, own, state, event, expires } = report;
  const gruu = own && state === 'active' ? binding.gruu : undefined;
  const attributes = { '@_id': id, '@_state': state, '@_event': event, '@_expires': expires };
  const uri = own ? printable(binding.uri) : OTHER_CONTACT;
  if (!gruu) return { ...attributes, uri };
  const { pub, temp } = gruusOf(binding, gruu, identity);
  return {
    ...attributes,
    ...(parseSipUri(identity) && { '@_callid': printable(binding.callId), '@_cseq': binding.cseq }),
    uri,
    'unknown-param': { '@_name': '+sip.instance', '#text': `"${printable(gruu.instance)}"` },
    'gr:pub-gruu': { '@_uri': printable(pub) },
    'gr:temp-gruu': { '@_uri': printable(temp), '@_first-cseq': gruu.firstCseq },
  };
}

/** With version 0, which the dialog then raises. */
export function reginfo({ state, contacts }: RegistrationState, binding: GruuBinding, names: NetworkNames): string {
  const registration = reportedIdentities(binding).flatMap((aor, index) => {
    const reports = contacts.filter(({ identity }) => identity === aor);
    const contact = reports.map((report) =>
      contactElement(report, names.contactId(index + (report.own ? 0 : OTHER_CONTACT_OFFSET)), binding),
    );
    const [first] = reports;
    return first ? { '@_aor': aor, '@_id': names.registrationId(index), '@_state': first.registration, contact } : [];
  });
  const usesGruu = binding.gruu !== undefined && contacts.some((report) => report.own && report.state === 'active');
  return builder.build({
    '?xml': { '@_version': '1.0', '@_encoding': 'UTF-8' },
    reginfo: {
      '@_xmlns': 'urn:ietf:params:xml:ns:reginfo',
      '@_xmlns:gr': usesGruu ? 'urn:ietf:params:xml:ns:gruuinfo' : undefined,
      '@_version': 0,
      '@_state': state,
      registration,
    },
  });
}
