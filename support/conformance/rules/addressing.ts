// Rules on where the UE says that it can be reached: Via and Contact.
import ipaddr from 'ipaddr.js';
import { canonicalAddress, formatHost } from '../../packets/address.js';
import { agreementIn, offerOf, restartsOverSas } from '../../registration/history.js';
import type { Address } from '../../sip/fields.js';
import { addressesOf, boundContact, boundContacts, branchOf, topVia } from '../../sip/fields.js';
import { headerList } from '../../sip/message.js';
import { parseSipUri, sameUri } from '../../sip/uri.js';
import type { Rule, Subject } from '../check.js';
import type { Predicate } from '../condition.js';
import { choice, not } from '../condition.js';
import type { Finding } from '../finding.js';
import { about, equal, known, matches, satisfies, worst } from '../finding.js';
import { natExplains } from './translation.js';

const HOST_NAME = /^(?:[a-z\d](?:[a-z\d-]{0,61}[a-z\d])?\.)*[a-z](?:[a-z\d-]{0,61}[a-z\d])?\.?$/;

export const isHostName = (host: string): boolean => host.length < 256 && HOST_NAME.test(host);

/** Whether a message travels under a security agreement. A refusal does so only if the UE was registered before. */
export const isProtected: Predicate = (subject) => {
  const { security, purpose, history } = subject;
  if (security !== 'ims-aka') return false;
  if (purpose === 'initial') return restartsOverSas(history, subject);
  return purpose !== 'refusal' || history.authenticated !== undefined;
};

/** Whether an initial REGISTER follows one that went over security associations and had no response. */
export const followsSilenceOnSas: Predicate = ({ purpose, history: { previous, response } }) =>
  purpose === 'initial' && !response && (previous?.delivery?.protection ?? 'none') !== 'none';

/** Whether a REGISTER follows a 401, with credentials for it. */
export const wasChallenged: Predicate = ({ purpose, history }) =>
  purpose === 'answer' || (purpose === 'deregistration' && history.response?.message.status === 401);

/** A message saved as text is taken to have used the transport that its Via names. */
export const overUdp = choice(
  'over UDP',
  ({ delivery, message }) => (delivery?.transport ?? topVia(message)?.protocol.split('/')[2]) === 'UDP',
);

/** The UE's protected server port, as agreed, or else as this message itself offers it. */
function serverPort({ message, history, purpose }: Subject): number {
  const agreement = agreementIn(purpose === 'answer' ? history.challenge : history.authenticated);
  return known((agreement?.ue ?? offerOf(message))?.portS, 'the security agreement');
}

function rangeOf(host: string): string | undefined {
  if (host === 'localhost') return 'loopback';
  return canonicalAddress(host) === undefined ? undefined : ipaddr.process(host).range();
}

/** The kind of an address that no UE can have, with or without a NAT. */
function unusableRange(host: string, { delivery }: Subject): string | undefined {
  if (host === delivery?.source.address) return undefined;
  const range = rangeOf(host);
  if (range === 'loopback') return delivery && rangeOf(delivery.source.address) !== range ? range : undefined;
  return ['unspecified', 'multicast', 'broadcast'].find((kind) => kind === range);
}

// IPsec and GIBA bind the registration to the source address. Otherwise a NAT may lie on the way.
function ownHost(host: string | undefined, subject: Subject): Finding {
  const range = host && unusableRange(host, subject);
  if (range) {
    const actual = `${formatHost(host)}, which is ${range === 'unspecified' ? 'an' : 'a'} ${range} address`;
    return satisfies('the IP address or the name of the UE', actual, false);
  }
  const literal = host !== undefined && canonicalAddress(host) !== undefined;
  if (literal && (isProtected(subject) || subject.security === 'giba')) {
    const { address } = known(subject.delivery, 'the source address').source;
    const result = satisfies(
      `${formatHost(address)}, the source address, or a name`,
      formatHost(host),
      host === address,
    );
    if (host === address || !natExplains(host, subject)) return result;
    return {
      ...result,
      outcome: 'doubtful',
      actual: `${result.actual}, as behind a NAT, which the path must not have`,
    };
  }
  return satisfies('an IP address or a name', host, literal || isHostName(host ?? ''));
}

export const viaProtocol: Rule = {
  header: 'Via',
  description: 'There is one Via, and it names SIP/2.0 and the transport that was used.',
  judge: ({ message, delivery }) => {
    const values = headerList(message, 'Via');
    const actual = values.length > 1 ? `${values.length} Via values` : (topVia(message)?.protocol ?? values[0]);
    if (delivery) return equal(actual, `SIP/2.0/${delivery.transport}`);
    return matches('SIP/2.0/UDP or SIP/2.0/TCP', actual, /^SIP\/2\.0\/(UDP|TCP)$/);
  },
  explains: ({ header }, { message }) => header === 'Via' && !topVia(message),
};

export const viaBranch: Rule = {
  header: 'Via',
  description: 'The branch begins with z9hG4bK, and is not that of an earlier request.',
  judge: ({ message, history }) => {
    const branch = branchOf(message);
    const earlier = [history.first, history.previous, history.subscription?.request];
    const reused = branch !== undefined && earlier.some((request) => request && branchOf(request.message) === branch);
    return matches(
      'a new branch that begins with z9hG4bK',
      reused ? `an earlier branch, ${branch}` : branch,
      /^z9hG4bK./,
    );
  },
};

export const viaHost: Rule = {
  header: 'Via',
  description: 'Via holds the IP address or the name of the UE.',
  judge: (subject) => ownHost(topVia(subject.message)?.host, subject),
};

export const viaServerPort: Rule = {
  header: 'Via',
  description: 'Via holds the protected server port of the UE.',
  judge: (subject) => about('port', equal(topVia(subject.message)?.port, serverPort(subject))),
};

export const viaRport: Rule = {
  header: 'Via',
  description: 'Over UDP, Via has an rport parameter without a value.',
  when: overUdp,
  judge: ({ message }) =>
    satisfies('a bare rport', headerList(message, 'Via')[0], topVia(message)?.parameters.get('rport') === ''),
};

/** `Contact: *` is for de-registration only. */
export const namesContact = not(
  choice(
    'if de-registering with *',
    ({ message, purpose }) => purpose === 'deregistration' && boundContact(message)?.uri === '*',
    ({ purpose }) => purpose === 'deregistration',
  ),
);

/** Every Contact that binds. One that only removes a binding is judged if that is the UE's own, or there is no other. */
function judgedContacts({ message, history }: Subject): Address[] {
  const [bound, removed] = [boundContacts(message), addressesOf(message, 'Contact')];
  if (message.method !== 'REGISTER' || bound.length === removed.length) return removed;
  if (bound.length > 0)
    return [...bound, ...removed.filter(({ uri }) => uri === '*' && !bound.some((own) => own.uri === uri))];
  const registered = history.registered ? boundContacts(history.registered.request.message) : [];
  const own = removed.filter(({ uri }) => registered.some((contact) => sameUri(contact.uri, uri)));
  return own.length > 0 ? own : removed;
}

/** A message without Contact is judged once, on undefined. */
export function eachContact(subject: Subject, judge: (contact: Address | undefined) => Finding): Finding {
  const contacts = judgedContacts(subject);
  if (contacts.length < 2) return judge(contacts[0]);
  return worst(
    contacts.map((contact) => {
      const finding = judge(contact);
      return { ...finding, actual: `${finding.actual}, in <${contact.uri.slice(0, 200)}>` };
    }),
  );
}

function hostOf(contact: Address | undefined, subject: Subject, alone: boolean): Finding {
  const uri = parseSipUri(contact?.uri);
  if (!uri) return satisfies('a SIP URI', contact?.uri, false);
  const finding = ownHost(uri.host, subject);
  if (finding.outcome !== 'holds' || alone || !canonicalAddress(uri.host)) return finding;
  // A NAT gives the UE two addresses: the one in Via, and the one that its packets come from.
  const own = [topVia(subject.message)?.host, known(subject.delivery, 'the source address').source.address];
  return satisfies('the address in Via, the source address, or a name', formatHost(uri.host), own.includes(uri.host));
}

export const contactHost: Rule = {
  header: 'Contact',
  description: 'Each Contact is a SIP URI with the IP address or the name of the UE.',
  judge: (subject) => {
    const alone = judgedContacts(subject).length < 2;
    return eachContact(subject, (contact) => hostOf(contact, subject, alone));
  },
  // Nothing else matters in a Contact that is missing, is no SIP URI, or is a stranger beside the UE's own.
  explains: ({ id, header }, subject) => {
    const contacts = judgedContacts(subject);
    if (id.endsWith('.expiry.zero')) return true;
    if (contacts.length === 0) return header === 'Contact' || (header === 'Expires' && subject.purpose !== undefined);
    return id.endsWith('.contact.port') && (contacts.length > 1 || !parseSipUri(contacts[0]?.uri));
  },
};

export const contactServerPort: Rule = {
  header: 'Contact',
  description: 'Each Contact holds the protected server port of the UE.',
  judge: (subject) =>
    about(
      'port',
      eachContact(subject, (contact) => equal(parseSipUri(contact?.uri)?.port, serverPort(subject))),
    ),
  explains: ({ id }) => id.endsWith('.expiry.zero'),
};
