// Rules on what a REGISTER registers, for whom and for how long.
import type { Observed } from '../../registration/history.js';
import {
  addressesOf,
  addressOf,
  boundContact,
  boundContacts,
  cseqOf,
  digestsOf,
  expiryText,
  isFilledIn,
} from '../../sip/fields.js';
import { header, headerList } from '../../sip/message.js';
import { parseDecimal } from '../../sip/syntax.js';
import { parseSipUri, sameUri } from '../../sip/uri.js';
import type { Rule, Subject } from '../check.js';
import type { Predicate } from '../condition.js';
import { all, always, choice, fact, guard, not, sentAs } from '../condition.js';
import type { Finding } from '../finding.js';
import { absent, atLeast, equal, known, satisfies } from '../finding.js';
import { eachContact } from './addressing.js';
import { relevantCredentials } from './credentials.js';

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

export const addressesOtherDomain: Predicate = (subject) =>
  parseSipUri(subject.message.uri)?.host !== parseSipUri(`sip:${identitiesOf(subject).domain}`)?.host;

export const namesStranger =
  (name: 'From' | 'To'): Predicate =>
  (subject) =>
    !identitiesOf(subject).impus.some((impu) => sameUri(impu, addressOf(subject.message, name)?.uri));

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

const eachExpiry = (subject: Subject, judge: (written: string | undefined) => Finding): Finding =>
  eachContact(subject, (contact) => judge(expiryText(subject.message, contact)));

const wasTooBrief = fact('after a 423', ({ history }) => history.minExpires?.pending === true);
export const binds = not(sentAs('deregistration'));

export const expiry: Rule = {
  header: 'Expires',
  description: `The UE asks for ${REQUESTED_EXPIRY} seconds, in Contact or in Expires.`,
  when: all(binds, not(wasTooBrief)),
  judge: (subject) =>
    eachExpiry(subject, (written) => {
      const seconds = parseDecimal(written);
      // A UE may remember the minimum that it was once told.
      const remembered = seconds !== undefined && seconds >= (subject.history.minExpires?.seconds ?? Infinity);
      return satisfies(String(REQUESTED_EXPIRY), written, seconds === REQUESTED_EXPIRY || remembered);
    }),
};

export function expiryOfAtLeast(seconds: (subject: Subject) => number, description: string): Rule {
  return {
    header: 'Expires',
    description,
    judge: (subject) =>
      eachExpiry(subject, (written) =>
        atLeast(`at least ${seconds(subject)}`, parseDecimal(written), seconds(subject)),
      ),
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
    const { message, history } = subject;
    const asked = expiryText(message, boundContact(message));
    if (parseDecimal(asked) !== 0) return equal(asked, '0');
    const removed = addressesOf(message, 'Contact').map(({ uri }) => uri);
    if (removed.includes('*')) {
      // RFC 3261 10.2.2.
      const expires = header(message, 'Expires');
      const actual = `${removed.join(', ')}, with ${expires === undefined ? 'no Expires' : `Expires ${expires}`}`;
      return satisfies('* alone, with Expires 0', actual, removed.length === 1 && parseDecimal(expires) === 0);
    }
    const registered = boundContacts(known(history.registered, 'the registration').request.message).map(
      ({ uri }) => uri,
    );
    const holds = removed.some((uri) => registered.some((own) => sameUri(uri, own)));
    return satisfies(`0 seconds for ${registered.join(' or ')}`, `0 seconds for ${removed.join(', ')}`, holds);
  },
};

const previousOf = ({ history }: Subject): Observed => known(history.previous, 'the previous REGISTER');
const previousCseq = (subject: Subject): number =>
  known(cseqOf(previousOf(subject).message), 'the CSeq of the previous REGISTER').number;

export const cseqFallsBehind: Predicate = (subject) => (cseqOf(subject.message)?.number ?? 0) <= previousCseq(subject);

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
  // CSeq counts within one Call-ID.
  explains: (other) => other.header === 'CSeq' && !other.id.endsWith('.form'),
};

/** A UE that has strayed once may return to the Call-ID that it began with. */
export const registrationCallId: Rule = {
  header: 'Call-ID',
  description: 'Call-ID is that of the previous REGISTER, or of the first.',
  judge: (subject) => {
    const first = subject.history.first && header(subject.history.first.message, 'Call-ID');
    return first && header(subject.message, 'Call-ID') === first ? equal(first, first) : sameCallId.judge(subject);
  },
};

export const noAction: Rule = {
  header: 'Contact',
  description: 'Contact has no action parameter.',
  judge: (subject) =>
    eachContact(subject, (contact) => absent('no action parameter', contact?.parameters.get('action'))),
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

/** Names the header that is not judged, so that the order of the two makes no difference. */
export const oneAuthorization: Rule = {
  header: 'Authorization',
  description: 'There is one Authorization header for the realm.',
  when: guard(({ message }) => digestsOf(message, 'Authorization').length > 0, always),
  judge: (subject) => {
    const [judged] = relevantCredentials(subject);
    const realm = judged?.get('realm');
    const second = digestsOf(subject.message, 'Authorization').find(
      (digest) => digest !== judged && digest.get('realm') === realm,
    );
    const response =
      second && isFilledIn(second) ? `the response "${second.get('response') ?? ''}"` : 'an empty response';
    return absent(
      'no second Authorization header',
      second && `a second one for the realm "${realm ?? ''}", with ${response}`,
    );
  },
};
