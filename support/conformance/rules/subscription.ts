// Rules on the SUBSCRIBE to the reg event package.
import type { Endpoint } from '../../packets/address.js';
import { formatHost } from '../../packets/address.js';
import type { Exchange } from '../../registration/history.js';
import { agreementIn, lacksAgreement } from '../../registration/history.js';
import { addressesOf, addressOf, boundContact, eventOf } from '../../sip/fields.js';
import { header, headerList } from '../../sip/message.js';
import { parseDecimal, unquote, withParameters } from '../../sip/syntax.js';
import { DEFAULT_SIP_PORT } from '../../sip/traffic.js';
import type { SipUri } from '../../sip/uri.js';
import { parseSipUri, sameUri } from '../../sip/uri.js';
import type { Rule, Subject } from '../check.js';
import type { Predicate } from '../condition.js';
import { choice } from '../condition.js';
import { about, differs, equal, known, satisfies } from '../finding.js';
import { eachContact, isHostName } from './addressing.js';
import { REQUESTED_EXPIRY } from './registration.js';

const registrationOf = ({ history }: Subject): Exchange => known(history.registered, 'the 200 OK for REGISTER');

/** The default identity, and the registered one unless it is barred (TS 24.229 5.1.1.3). */
function allowedIdentities(subject: Subject): string[] {
  const { request, response } = registrationOf(subject);
  const listed = addressesOf(response.message, 'P-Associated-URI').map(({ uri }) => uri);
  const registered = addressOf(request.message, 'To')?.uri;
  // If a network lists a tel URI first, the UE still needs a SIP URI to subscribe to.
  const firstSip = listed.find((uri) => parseSipUri(uri));
  const allowed = listed.filter((uri, index) => index === 0 || uri === firstSip || sameUri(uri, registered));
  return known(allowed.length > 0 ? allowed : undefined, 'P-Associated-URI');
}

/** Only then does it show whether the UE has read P-Associated-URI. */
export const registeredIsBarred: Predicate = (subject) => {
  const registered = addressOf(registrationOf(subject).request.message, 'To')?.uri;
  return !allowedIdentities(subject).some((uri) => sameUri(uri, registered));
};

export function subscribedIdentity(name: 'Request-URI' | 'From' | 'To'): Rule {
  return {
    header: name,
    description: `${name} holds the default public identity, or the registered one if that is not barred.`,
    judge: (subject) => {
      const uri = name === 'Request-URI' ? subject.message.uri : addressOf(subject.message, name)?.uri;
      const allowed = allowedIdentities(subject);
      return satisfies(
        allowed.join(' or '),
        uri,
        allowed.some((identity) => sameUri(identity, uri)),
      );
    },
  };
}

const pcscfOf = (subject: Subject): Endpoint =>
  known(registrationOf(subject).request.delivery, 'the address of the P-CSCF').destination;

const isServiceHost = (uri: SipUri | undefined, subject: Subject): boolean =>
  uri !== undefined && serviceRouteOf(subject).some((route) => parseSipUri(route)?.host === uri.host);

const firstRoute = ({ message }: Subject): SipUri | undefined => parseSipUri(addressOf(message, 'Route')?.uri);

/** The UE may have learnt the P-CSCF by any name, but the Service-Route names other nodes. */
export const beginsWithPcscf: Predicate = (subject) => {
  const uri = firstRoute(subject);
  return (
    uri !== undefined &&
    (uri.host === pcscfOf(subject).address || (isHostName(uri.host) && !isServiceHost(uri, subject)))
  );
};

const isSecured: Predicate = ({ security, history }) => security === 'ims-aka' && !lacksAgreement(history);

function pcscfPort(subject: Subject): number {
  if (!isSecured(subject)) return pcscfOf(subject).port;
  return known(agreementIn(subject.history.authenticated), 'the security agreement').network.portS;
}

export const namesPcscfPort: Predicate = (subject) => {
  const port = firstRoute(subject)?.port;
  return isSecured(subject) || port !== undefined ? (port ?? DEFAULT_SIP_PORT) === pcscfPort(subject) : true;
};

export const routeToPcscf: Rule = {
  header: 'Route',
  description: 'Route begins with the P-CSCF and lr, at its protected server port under IMS security.',
  judge: (subject) => {
    const first = addressOf(subject.message, 'Route')?.uri;
    if (!firstRoute(subject)?.parameters.has('lr'))
      return satisfies('the SIP URI of the P-CSCF, with lr', first, false);
    const expected = `sip:${formatHost(pcscfOf(subject).address)}:${pcscfPort(subject)};lr, or a name for that address`;
    return satisfies(expected, first, beginsWithPcscf(subject) && namesPcscfPort(subject));
  },
  explains: ({ header: name }, { message }) => name === 'Route' && !addressOf(message, 'Route'),
};

/** Route without the P-CSCF, wherever that stands and if it is there at all. */
function routeBeyondPcscf(subject: Subject): string[] {
  const route = addressesOf(subject.message, 'Route').map(({ uri }) => uri);
  const address = registrationOf(subject).request.delivery?.destination.address;
  const pcscf = route.findIndex((text) => {
    const uri = parseSipUri(text);
    return !isServiceHost(uri, subject) || uri?.host === address;
  });
  // One node may be both, and then only the number of entries tells.
  return route.toSpliced(pcscf < 0 ? 0 : pcscf, pcscf >= 0 || route.length > serviceRouteOf(subject).length ? 1 : 0);
}

function serviceRouteOf(subject: Subject): string[] {
  return addressesOf(registrationOf(subject).response.message, 'Service-Route').map(({ uri }) => uri);
}

export const routeByServiceRoute: Rule = {
  header: 'Route',
  description: 'After the P-CSCF, Route holds the Service-Route of the latest 200 OK for REGISTER, in order.',
  judge: (subject) => {
    const expected = serviceRouteOf(subject);
    const actual = routeBeyondPcscf(subject);
    // URI comparison ignores an lr on one side only, but a route without it is strict.
    const loose = (uri: string | undefined): boolean => parseSipUri(uri)?.parameters.has('lr') ?? false;
    const same = (uri: string, index: number): boolean =>
      sameUri(uri, actual[index]) && loose(uri) === loose(actual[index]);
    const holds = actual.length === expected.length && expected.every(same);
    return about(
      'after the P-CSCF',
      satisfies(expected.join(', ') || 'no further route', actual.join(', ') || undefined, holds),
    );
  },
};

function publicGruuOf(subject: Subject): string | undefined {
  const { request, response } = registrationOf(subject);
  const own = addressesOf(response.message, 'Contact').find(({ uri }) =>
    sameUri(uri, boundContact(request.message)?.uri),
  );
  const gruu = own?.parameters.get('pub-gruu');
  return gruu === undefined ? undefined : unquote(gruu);
}

/** Without a bench file, a GRUU in Contact is what shows that the UE supports them. */
export const usesGruu: Predicate = (subject) =>
  subject.ue.capabilities.includes('gruu')
    ? publicGruuOf(subject) !== undefined
    : !subject.ue.identities &&
      (parseSipUri(addressOf(subject.message, 'Contact')?.uri)?.parameters.has('gr') ?? false);

export const contactIsGruu: Rule = {
  header: 'Contact',
  description: 'Contact is the public GRUU that the UE was given.',
  judge: (subject) => {
    const gruu = known(publicGruuOf(subject), 'the public GRUU');
    return eachContact(subject, (contact) =>
      satisfies(
        gruu,
        contact?.uri,
        sameUri(contact?.uri, gruu) && parseSipUri(contact?.uri)?.parameters.has('gr') === true,
      ),
    );
  },
};

export const subscriptionExpiry: Rule = {
  header: 'Expires',
  description: `The UE asks for ${REQUESTED_EXPIRY} seconds.`,
  judge: ({ message }) =>
    equal(parseDecimal(header(message, 'Expires')) ?? header(message, 'Expires'), REQUESTED_EXPIRY),
};

export const regEvent: Rule = {
  header: 'Event',
  description: 'The event package is reg.',
  judge: ({ message }) => equal(header(message, 'Event') && eventOf(message), 'reg'),
};

export const acceptsReginfo: Rule = {
  header: 'Accept',
  description: 'Accept, if present, lists application/reginfo+xml.',
  when: choice('if Accept is present', ({ message }) => header(message, 'Accept') !== undefined),
  judge: ({ message }) => {
    const types = headerList(message, 'Accept').map((type) => withParameters(type).value.toLowerCase());
    return satisfies(
      'a list with application/reginfo+xml',
      types.join(', '),
      types.includes('application/reginfo+xml'),
    );
  },
};

export const newCallId: Rule = {
  header: 'Call-ID',
  description: 'Call-ID differs from that of the previous SUBSCRIBE.',
  judge: ({ message, history }) =>
    differs(header(message, 'Call-ID'), [
      header(known(history.subscription, 'the previous SUBSCRIBE').request.message, 'Call-ID') ?? '',
    ]),
};
