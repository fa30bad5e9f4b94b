// Rules on Security-Client and Security-Verify.
import type { SaParameters } from '../../ipsec/sa-set.js';
import { agreementIn, offerOf } from '../../registration/history.js';
import { boundContacts, optionTags, topVia } from '../../sip/fields.js';
import type { SipMessage } from '../../sip/message.js';
import { headerList } from '../../sip/message.js';
import type { Mechanism, SaParameterName, SecurityHeader } from '../../sip/security-header.js';
import {
  canonicalMechanism,
  ipsecMechanismsOf,
  mechanismsOf,
  offers,
  SA_PARAMETER_NAMES,
  saParametersOf,
} from '../../sip/security-header.js';
import { parseSipUri } from '../../sip/uri.js';
import type { Rule, Subject } from '../check.js';
import type { Predicate } from '../condition.js';
import { guard } from '../condition.js';
import type { Finding } from '../finding.js';
import { about, absent, differs, equal, known, sameList, satisfies, worst } from '../finding.js';
import { wasChallenged } from './addressing.js';

const CLIENT = 'Security-Client';
const UNPROTECTED_PORTS = [5060, 5061];
/** RFC 4303 2.1. */
const LOWEST_SPI = 256;
const RENEWED = ['spi-c', 'spi-s', 'port-c'] as const;

const listOf = (message: SipMessage, name: SecurityHeader): string[] =>
  mechanismsOf(message, name).map(canonicalMechanism);

const hasOffer = guard(
  ({ message }) => offerOf(message) !== undefined,
  ({ security }) => security === 'ims-aka',
);

const offersIn = (message: SipMessage): SaParameters[] =>
  ipsecMechanismsOf(message, CLIENT).flatMap((mechanism) => saParametersOf(mechanism) ?? []);

const incompleteIn = (message: SipMessage): Mechanism | undefined =>
  ipsecMechanismsOf(message, CLIENT).find(
    (mechanism) => !saParametersOf(mechanism) || !mechanism.parameters.has('alg'),
  );

export const lacksOffer: Predicate = ({ message }) =>
  ipsecMechanismsOf(message, CLIENT).length === 0 || incompleteIn(message) !== undefined;

function clashIn({ spiC, spiS, portC, portS }: SaParameters): string | undefined {
  if (spiC === spiS) return `${spiC} as both spi-c and spi-s`;
  const port = UNPROTECTED_PORTS.find((unprotected) => unprotected === portC || unprotected === portS);
  return port === undefined ? undefined : `${port} as a protected port`;
}

const reservedIn = ({ spiC, spiS }: SaParameters): string | undefined =>
  Math.min(spiC, spiS) < LOWEST_SPI ? `the reserved SPI ${Math.min(spiC, spiS)}` : undefined;

export const offersClash: Predicate = ({ message }) => offersIn(message).some(clashIn);
export const offersReservedSpi: Predicate = ({ message }) => offersIn(message).some(reservedIn);

export const offerComplete: Rule = {
  header: CLIENT,
  description:
    'Security-Client offers ipsec-3gpp, each time with an algorithm, two different SPIs from 256 up, and ports other than 5060 and 5061.',
  judge: (subject) => {
    const { message } = subject;
    const faults = new Set(offersIn(message).flatMap((sa) => [clashIn(sa) ?? [], reservedIn(sa) ?? []].flat()));
    if (faults.size > 0 && !lacksOffer(subject)) {
      const expected = 'two different SPIs from 256 up, and ports other than 5060 and 5061';
      return satisfies(expected, [...faults].join('; '), false);
    }
    const incomplete = incompleteIn(message);
    return satisfies(
      'ipsec-3gpp with alg, spi-c, another spi-s, port-c and port-s',
      incomplete ? canonicalMechanism(incomplete) : headerList(message, CLIENT)[0],
      !lacksOffer(subject),
    );
  },
  explains: ({ id }, subject) => /\.security-client\.(repeated|algorithms)$/.test(id) && lacksOffer(subject),
};

export const twoPorts: Rule = {
  header: CLIENT,
  description: 'port-c and port-s in Security-Client differ.',
  when: hasOffer,
  judge: ({ message }) =>
    worst(
      offersIn(message).map(({ portC, portS }) =>
        about('port-c', satisfies(`a port other than port-s, ${portS}`, portC, portC !== portS)),
      ),
    ),
};

export const offersSha1: Rule = {
  header: CLIENT,
  description: 'Security-Client offers hmac-sha-1-96 for ESP in transport mode, with des-ede3-cbc, aes-cbc or null.',
  when: hasOffer,
  judge: ({ message }) => {
    const mechanisms = ipsecMechanismsOf(message, CLIENT);
    const ciphers = ['des-ede3-cbc', 'aes-cbc', 'null'] as const;
    const summary = mechanisms.map(({ parameters }) =>
      ['alg', 'ealg', 'prot', 'mod'].map((name) => parameters.get(name) ?? 'none').join('/'),
    );
    return satisfies(
      'hmac-sha-1-96 with des-ede3-cbc, aes-cbc or null, for esp in mode trans',
      summary.join(', '),
      mechanisms.some((mechanism) => ciphers.some((ealg) => offers(mechanism, { alg: 'hmac-sha-1-96', ealg }))),
    );
  },
};

/** Judges the parameter in every mechanism of the offer, and shows the first that is wrong. */
function parameterRule(
  name: SaParameterName,
  description: string,
  judge: (value: number, subject: Subject) => Finding,
): Rule {
  return {
    header: CLIENT,
    description,
    when: hasOffer,
    judge: (subject) =>
      about(name, worst(offersIn(subject.message).map((sa) => judge(sa[SA_PARAMETER_NAMES[name]], subject)))),
  };
}

/**
 * A refresh may repeat an offer that was never taken up (TS 34.229-1 8.2); a refusal may repeat none (9.1). But in
 * UE-RG-B-18-AKA, the example of a refusal repeats the offer of its refresh.
 */
function usedBefore({ history, purpose, profile }: Subject): readonly SaParameters[] {
  if (purpose === 'refusal' && (profile === 'annex-a' || !history.authenticated))
    return known(history.offers.length > 0 ? history.offers : undefined, 'the earlier offers');
  return [known(agreementIn(history.authenticated), 'the security agreement').ue];
}

const earlierValues = (name: SaParameterName, subject: Subject): number[] =>
  usedBefore(subject).flatMap((sa) => (name.startsWith('spi') ? [sa.spiC, sa.spiS] : sa[SA_PARAMETER_NAMES[name]]));

/** Which of the values that have to be new are not. */
const staleIn = (subject: Subject): SaParameterName[] =>
  RENEWED.filter((name) =>
    offersIn(subject.message).some((sa) => earlierValues(name, subject).includes(sa[SA_PARAMETER_NAMES[name]])),
  );

/** An offer in which nothing is new is one fault, which the row on spi-c reports. */
export function newParameter(name: SaParameterName): Rule {
  const standsForAll = (subject: Subject): boolean => name === 'spi-c' && staleIn(subject).length === RENEWED.length;
  return {
    ...parameterRule(name, `${name} in Security-Client has a new value.`, (value, subject) => {
      const finding = differs(value, earlierValues(name, subject));
      const whole = finding.outcome === 'broken' && standsForAll(subject);
      return whole ? { ...finding, actual: `${value}, and no new spi-s or port-c either` } : finding;
    }),
    explains: ({ id }, subject) => /\.security-client\.(spi-s|port-c)$/.test(id) && standsForAll(subject),
  };
}

export const offerRenewed: Rule = {
  header: CLIENT,
  description: 'Security-Client has other values for spi-c, spi-s and port-c than those in use.',
  when: hasOffer,
  judge: (subject) => {
    const stale = staleIn(subject);
    const actual = stale.length > 0 ? `those in use for ${stale.join(', ')}` : 'new values';
    return satisfies('new values for spi-c, spi-s and port-c', actual, stale.length === 0);
  },
};

/** An offer that no challenge has taken up changes nothing, so the port in use counts where it is known. */
export const serverPortKept: Rule = {
  ...parameterRule('port-s', 'port-s in Security-Client is the one in use.', (value, { history }) =>
    equal(value, known(agreementIn(history.authenticated)?.ue ?? history.offers.at(-1), 'the previous offer').portS),
  ),
  // The UE only names the same wrong port again.
  explains: ({ id }, { message }) => {
    const offered = offerOf(message)?.portS;
    if (id.endsWith('.via.port')) return topVia(message)?.port === offered;
    return (
      id.endsWith('.contact.port') && boundContacts(message).every(({ uri }) => parseSipUri(uri)?.port === offered)
    );
  },
};

export function unchangedParameter(name: SaParameterName): Rule {
  return parameterRule(name, `${name} in Security-Client is as in the previous REGISTER.`, (value, { history }) =>
    equal(value, known(history.offers.at(-1), 'the previous offer')[SA_PARAMETER_NAMES[name]]),
  );
}

export const offerRepeated: Rule = {
  header: CLIENT,
  description: 'Security-Client is the same as in the REGISTER that was challenged.',
  judge: ({ message, history }) =>
    sameList(
      listOf(message, CLIENT),
      listOf(known(history.challenge, 'the challenged REGISTER').request.message, CLIENT),
    ),
};

export const verifyMirrors: Rule = {
  header: 'Security-Verify',
  description: 'Security-Verify repeats the Security-Server of the challenge behind the security associations.',
  judge: (subject) => {
    const { message, history } = subject;
    const mirrored = listOf(message, 'Security-Verify');
    if (mirrored.length === 0) return satisfies('the content of Security-Server', undefined, false);
    const challenge = known(wasChallenged(subject) ? history.challenge : history.authenticated, 'the challenge');
    const offered = listOf(challenge.response.message, 'Security-Server');
    return sameList(mirrored, known(offered.length > 0 ? offered : undefined, 'the Security-Server of the challenge'));
  },
};

export function noMechanism(name: SecurityHeader): Rule {
  return {
    header: name,
    description: `There is no ${name} for signalling.`,
    judge: ({ message }) => absent(`no ${name} header`, listOf(message, name)[0]),
    // A UE that names a mechanism has to require sec-agree as well (RFC 3329 2.3.1).
    explains: ({ id }) => /\.(sec-agree\.\w+|require\.absent|proxy-require\.absent)$/.test(id),
  };
}

const requiringSecAgree = (message: SipMessage): string[] =>
  ['Require', 'Proxy-Require']
    .filter((name) => optionTags(message, name).includes('sec-agree'))
    .map((name) => `sec-agree in ${name}`);

export const noSecAgree: Rule = {
  header: 'Require',
  description: 'Neither Require nor Proxy-Require lists sec-agree.',
  judge: ({ message }) => absent('no sec-agree', requiringSecAgree(message).join(', ') || undefined),
};

export const noAgreementAsked: Rule = {
  description: 'There is no Security-Client for signalling, and neither Require nor Proxy-Require lists sec-agree.',
  judge: ({ message }) => {
    const signs = [...(listOf(message, CLIENT).length > 0 ? [CLIENT] : []), ...requiringSecAgree(message)];
    return absent('no request for a security agreement', signs.join(', ') || undefined);
  },
};
