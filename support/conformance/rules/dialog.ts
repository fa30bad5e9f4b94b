// Rules on a request that begins or continues a dialog (RFC 3261 8.1 and 12.2.1.1).
import { canonicalAddress, formatEndpoint } from '../../packets/address.js';
import { addressesOf, addressOf, cseqOf, tagOf } from '../../sip/fields.js';
import type { SipMessage } from '../../sip/message.js';
import { header } from '../../sip/message.js';
import { DEFAULT_SIP_PORT } from '../../sip/traffic.js';
import { parseSipUri, sameUri } from '../../sip/uri.js';
import type { Rule, Subject, UeDialog } from '../check.js';
import type { Predicate } from '../condition.js';
import { always, choice, fact, guard } from '../condition.js';
import { equal, known, satisfies } from '../finding.js';
import { beginsWithPcscf, namesPcscfPort } from './subscription.js';

type Party = 'From' | 'To';

export const inDialog = fact('within a dialog', ({ dialog }) => dialog !== undefined);

const dialogOf = ({ dialog }: Subject): UeDialog => known(dialog, 'the dialog');
const acceptanceOf = (subject: Subject): SipMessage => dialogOf(subject).setUp.response.message;
const urisOf = (message: SipMessage, name: string): string[] => addressesOf(message, name).map(({ uri }) => uri);

const rule = (name: string, description: string, judge: Rule['judge']): Rule => ({
  header: name,
  description,
  judge,
  when: inDialog,
});

export const remoteTarget = rule(
  'Request-URI',
  'The Request-URI is the Contact of the response that set up the dialog.',
  (subject) => {
    const target = known(addressOf(acceptanceOf(subject), 'Contact'), 'the remote target').uri;
    return satisfies(target, subject.message.uri, sameUri(subject.message.uri, target));
  },
);

export const routeSet = rule('Route', 'Route is the Record-Route of that response, in reverse order.', (subject) => {
  const [expected, actual] = [
    urisOf(acceptanceOf(subject), 'Record-Route').reverse(),
    urisOf(subject.message, 'Route'),
  ];
  const holds = actual.length === expected.length && expected.every((uri, index) => sameUri(uri, actual[index]));
  return satisfies(expected.join(', ') || 'no Route', actual.join(', ') || undefined, holds);
});

export const changesUri =
  (name: Party): Predicate =>
  (subject) =>
    !sameUri(addressOf(subject.message, name)?.uri, addressOf(acceptanceOf(subject), name)?.uri);

export const changesTag =
  (name: Party): Predicate =>
  (subject) =>
    tagOf(subject.message, name) !== tagOf(acceptanceOf(subject), name);

export const sameParty = (name: Party): Rule =>
  rule(name, `${name} has the URI and the tag that it had in the response that set up the dialog.`, (subject) =>
    satisfies(
      header(acceptanceOf(subject), name) ?? '',
      header(subject.message, name),
      !changesUri(name)(subject) && !changesTag(name)(subject),
    ),
  );

export const sameCallId = rule('Call-ID', 'Call-ID is that of the dialog.', (subject) =>
  equal(header(subject.message, 'Call-ID'), header(acceptanceOf(subject), 'Call-ID') ?? ''),
);

export const cseqNext = rule('CSeq', 'CSeq is that of the previous request in the dialog plus 1.', (subject) =>
  equal(
    cseqOf(subject.message)?.number,
    known(cseqOf(dialogOf(subject).previous.message), 'the previous CSeq').number + 1,
  ),
);

export const sameContact = rule('Contact', 'Contact is that of the previous request in the dialog.', (subject) => {
  const expected = known(addressOf(dialogOf(subject).previous.message, 'Contact'), 'the previous Contact').uri;
  const actual = addressOf(subject.message, 'Contact')?.uri;
  return satisfies(expected, actual, sameUri(actual, expected));
});

export const oneContact: Rule = {
  header: 'Contact',
  description: 'There is exactly one Contact, with a SIP or SIPS URI.',
  judge: ({ message }) => {
    const uris = urisOf(message, 'Contact');
    return satisfies('one SIP URI', uris.join(', ') || undefined, uris.length === 1 && !!parseSipUri(uris[0]));
  },
};

export const preferredIdentity: Rule = {
  header: 'P-Preferred-Identity',
  description: 'P-Preferred-Identity holds the identity in From.',
  when: choice('if present', ({ message }) => header(message, 'P-Preferred-Identity') !== undefined),
  judge: ({ message }) => {
    const [from, preferred] = [addressOf(message, 'From')?.uri, urisOf(message, 'P-Preferred-Identity')];
    return satisfies(
      from ?? '',
      preferred.join(', '),
      preferred.some((uri) => sameUri(uri, from)),
    );
  },
};

/** A wrong first entry is a fault of Route, which has its own row. A name is taken to stand for the SS. */
export const sentToTopRoute: Rule = {
  header: 'Route',
  description: 'The request goes to the first entry of Route.',
  when: guard((subject) => beginsWithPcscf(subject) && namesPcscfPort(subject), always),
  judge: ({ message, delivery }) => {
    const { destination } = known(delivery, 'the packet');
    const { host = '', port = DEFAULT_SIP_PORT } = parseSipUri(addressOf(message, 'Route')?.uri) ?? {};
    const address = canonicalAddress(host) ?? destination.address;
    return equal(formatEndpoint(destination), formatEndpoint({ address, port }));
  },
};
