// Rules on what a REGISTER registers, for whom and for how long.
import type { Observed } from '../../registration/history.js';
import { addressOf, boundContact, cseqOf, expiryText } from '../../sip/fields.js';
import { header, headerList } from '../../sip/message.js';
import { parseDecimal, unquote } from '../../sip/syntax.js';
import { parseSipUri, sameUri } from '../../sip/uri.js';
import type { Rule, Subject } from '../check.js';
import { all, choice, fact, not, sentAs } from '../condition.js';
import type { Finding } from '../finding.js';
import { absent, atLeast, equal, known, matches, satisfies } from '../finding.js';

/** What a UE asks for, in a registration and in a subscription (TS 24.229 5.1.1.2.1, 5.1.1.3). */
export const REQUESTED_EXPIRY = 600_000;

export const identitiesOf = ({ ue }: Subject): NonNullable<Subject['ue']['identities']> =>
  known(ue.identities, 'the identities of the UE');

export function homeUri(uri: string | undefined, subject: Subject): Finding {
  const parsed = parseSipUri(uri);
  if (!parsed || parsed.user !== undefined) return satisfies('a SIP URI without a user part', uri, false);
  const home = `sip:${identitiesOf(subject).domain}`;
  // A transport parameter says how the request travels, not where to.
  return satisfies(home, uri, sameUri(uri?.replace(/;transport=(udp|tcp)(?=;|$)/i, ''), home));
}

export const requestUri: Rule = {
  header: 'Request-URI',
  description: 'The Request-URI is the SIP URI of the home domain.',
  judge: (subject) => homeUri(subject.message.uri, subject),
};

export function publicIdentity(name: 'From' | 'To'): Rule {
  return {
    header: name,
    description: `${name} holds a public identity of the UE: the same in From and To, and in every later REGISTER.`,
    judge: (subject) => {
      const { message, history, purpose } = subject;
      const uri = addressOf(message, name)?.uri;
      if (!parseSipUri(uri)) return satisfies('a SIP URI', uri, false);
      const listed = (candidate: string | undefined): boolean =>
        subject.ue.identities?.impus.some((impu) => sameUri(impu, candidate)) ?? true;
      // The identity is fixed by To of the first REGISTER, unless that is itself wrong.
      const anchor = purpose === 'initial' ? name === 'From' && message : history.first?.message;
      const registered = anchor ? addressOf(anchor, 'To')?.uri : undefined;
      if (registered !== undefined && listed(registered)) {
        if (!sameUri(uri, registered)) return satisfies(registered, uri, false);
        if (purpose !== 'initial') return satisfies(registered, uri, true);
      }
      return satisfies(identitiesOf(subject).impus.join(' or '), uri, listed(uri));
    },
  };
}

const expiryOf = ({ message }: Subject): string | undefined => expiryText(message, boundContact(message));
const wasTooBrief = fact('after a 423', ({ history }) => history.minExpires?.pending === true);
export const binds = not(sentAs('deregistration'));

export const expiry: Rule = {
  header: 'Expires',
  description: `The UE asks for ${REQUESTED_EXPIRY} seconds, in Contact or in Expires.`,
  when: all(binds, not(wasTooBrief)),
  judge: (subject) => {
    const seconds = parseDecimal(expiryOf(subject));
    // A UE may remember the minimum that it was once told.
    const remembered = seconds !== undefined && seconds >= (subject.history.minExpires?.seconds ?? Infinity);
    return satisfies(String(REQUESTED_EXPIRY), expiryOf(subject), seconds === REQUESTED_EXPIRY || remembered);
  },
};

export function expiryOfAtLeast(seconds: (subject: Subject) => number, description: string): Rule {
  return {
    header: 'Expires',
    description,
    judge: (subject) => atLeast(`at least ${seconds(subject)}`, parseDecimal(expiryOf(subject)), seconds(subject)),
  };
}

export const minimumExpiry: Rule = {
  ...expiryOfAtLeast(
    ({ history }) => known(history.minExpires, 'a 423 response').seconds,
    'After a 423, the UE asks for at least its Min-Expires.',
  ),
  when: all(binds, wasTooBrief),
};

export const zeroExpiry: Rule = {
  header: 'Expires',
  description: 'A de-registration asks for 0 seconds, for the contact that was registered or for all.',
  when: sentAs('deregistration'),
  judge: (subject) => {
    const contact = boundContact(subject.message)?.uri;
    if (parseDecimal(expiryOf(subject)) !== 0) return equal(expiryOf(subject), '0');
    if (contact === '*') return satisfies('0 seconds for all contacts', `0 seconds for ${contact}`, true);
    const registered = boundContact(known(subject.history.registered, 'the registration').request.message)?.uri ?? '';
    return satisfies(`0 seconds for ${registered}`, `0 seconds for ${contact ?? ''}`, sameUri(contact, registered));
  },
};

const previousOf = ({ history }: Subject): Observed => known(history.previous, 'the previous REGISTER');
const previousCseq = (subject: Subject): number =>
  known(cseqOf(previousOf(subject).message), 'the CSeq of the previous REGISTER').number;

const followsRegister = fact(
  'after the first REGISTER',
  ({ purpose, history }) => purpose !== 'initial' || history.response?.message.status === 423,
);

export const keepsCallId = choice(
  'if Call-ID is kept',
  (subject) => header(subject.message, 'Call-ID') === header(previousOf(subject).message, 'Call-ID'),
);

export const cseqRises: Rule = {
  header: 'CSeq',
  description: 'CSeq is higher than in the previous REGISTER.',
  when: followsRegister,
  judge: (subject) =>
    atLeast(`more than ${previousCseq(subject)}`, cseqOf(subject.message)?.number, previousCseq(subject) + 1),
};

export const cseqNext: Rule = {
  header: 'CSeq',
  description: 'CSeq is that of the previous REGISTER plus 1.',
  when: followsRegister,
  judge: (subject) => equal(cseqOf(subject.message)?.number, previousCseq(subject) + 1),
};

export const sameCallId: Rule = {
  header: 'Call-ID',
  description: 'Call-ID is that of the previous REGISTER.',
  judge: (subject) =>
    equal(
      header(subject.message, 'Call-ID'),
      known(header(previousOf(subject).message, 'Call-ID'), 'the Call-ID of the previous REGISTER'),
    ),
};

const featureOf = ({ message }: Subject, tag: string): string | undefined => boundContact(message)?.parameters.get(tag);

export function featureTag(tag: string): Rule {
  return {
    header: 'Contact',
    description: `Contact has the feature tag ${tag}.`,
    judge: (subject) => {
      const value = featureOf(subject, tag);
      // RFC 3840 9: a bare tag means "TRUE".
      const holds = value !== undefined && /^(true)?$/i.test(unquote(value));
      return satisfies(tag, value ? `${tag}=${value}` : value === '' ? tag : undefined, holds);
    },
  };
}

const MMTEL = 'urn%3Aurn-7%3A3gpp-service.ims.icsi.mmtel';

export const mmtelIcsi: Rule = {
  header: 'Contact',
  description: 'Contact lists multimedia telephony in +g.3gpp.icsi-ref.',
  judge: (subject) => {
    const value = featureOf(subject, '+g.3gpp.icsi-ref');
    const listed = unquote(value ?? '').toLowerCase();
    const holds = listed.split(',').some((icsi) => icsi.trim() === MMTEL.toLowerCase());
    return satisfies(`a list with ${MMTEL}`, value, holds);
  },
};

export const instanceId: Rule = {
  header: 'Contact',
  description: 'Contact has +sip.instance: the IMEI as a URN without parameters, or on fixed access any URN.',
  judge: (subject) => {
    const value = featureOf(subject, '+sip.instance');
    // A fixed device has no IMEI, and names itself by a UUID (TS 23.003 13.8).
    return subject.security === 'sip-digest'
      ? matches('+sip.instance="<urn:...>"', value, /^"<urn:[^\s<>"]+>"$/i)
      : matches('+sip.instance="<urn:gsma:imei:NNNNNNNN-NNNNNN-N>"', value, /^"<urn:gsma:imei:\d{8}-\d{6}-\d>"$/i);
  },
};

export const accessType: Rule = {
  header: 'Contact',
  description: 'Contact has +g.3gpp.accesstype: "wlan1" over WLAN, and otherwise "cellular2".',
  judge: (subject) =>
    equal(
      featureOf(subject, '+g.3gpp.accesstype')?.toLowerCase(),
      subject.ue.capabilities.includes('wlan') ? '"wlan1"' : '"cellular2"',
    ),
};

export const noAction: Rule = {
  header: 'Contact',
  description: 'Contact has no action parameter.',
  judge: (subject) => absent('no action parameter', featureOf(subject, 'action')),
};

export const singleAuthorization: Rule = {
  header: 'Authorization',
  description: 'No Authorization line holds more than one set of credentials.',
  judge: ({ message }) => {
    const schemes = headerList(message, 'Authorization').filter((item) => /^Digest\s+[^\s=]/i.test(item)).length;
    const lines = message.headers.filter(({ key }) => key === 'authorization').length;
    return satisfies('one set of credentials a line', `${schemes} on ${lines}`, schemes <= lines);
  },
};
