// Rules on Security-Client and Security-Verify.
import type { SaParameters } from '../../ipsec/sa-set.js';
import { agreementIn, offerOf } from '../../registration/history.js';
import type { SipMessage } from '../../sip/message.js';
import { headerList } from '../../sip/message.js';
import type { SaParameterName, SecurityHeader } from '../../sip/security-header.js';
import {
  canonicalMechanism,
  ipsecMechanismsOf,
  mechanismsOf,
  offers,
  SA_PARAMETER_NAMES,
  saParametersOf,
} from '../../sip/security-header.js';
import type { Rule, Subject } from '../check.js';
import { guard } from '../condition.js';
import type { Finding } from '../finding.js';
import { about, absent, differs, equal, known, sameList, satisfies } from '../finding.js';
import { wasChallenged } from './addressing.js';

const CLIENT = 'Security-Client';
const UNPROTECTED_PORTS = [5060, 5061];

const listOf = (message: SipMessage, name: SecurityHeader): string[] =>
  mechanismsOf(message, name).map(canonicalMechanism);

const hasOffer = guard(
  ({ message }) => offerOf(message) !== undefined,
  ({ security }) => security === 'ims-aka',
);

export const offerComplete: Rule = {
  header: CLIENT,
  description:
    'Security-Client offers ipsec-3gpp, each time with an algorithm, two different SPIs and two ports other than 5060 and 5061.',
  judge: ({ message }) => {
    const mechanisms = ipsecMechanismsOf(message, CLIENT);
    const faulty = mechanisms.find((mechanism) => {
      const sa = saParametersOf(mechanism);
      return (
        !sa ||
        sa.spiC === sa.spiS ||
        !mechanism.parameters.has('alg') ||
        UNPROTECTED_PORTS.some((port) => [sa.portC, sa.portS].includes(port))
      );
    });
    return satisfies(
      'ipsec-3gpp with alg, spi-c, another spi-s, port-c and port-s',
      faulty ? canonicalMechanism(faulty) : headerList(message, CLIENT)[0],
      mechanisms.length > 0 && !faulty,
    );
  },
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
      ipsecMechanismsOf(subject.message, CLIENT)
        .flatMap((mechanism) => saParametersOf(mechanism) ?? [])
        .map((sa) => judge(sa[SA_PARAMETER_NAMES[name]], subject))
        .map((result) => about(name, result))
        .reduce((shown, next) => (shown.outcome === 'holds' ? next : shown)),
  };
}

/** A refresh may repeat an offer that was never taken up (TS 34.229-1 8.2); a refusal may repeat none (9.1). */
function usedBefore({ history, purpose }: Subject): readonly SaParameters[] {
  if (purpose === 'refusal') return known(history.offers.length > 0 ? history.offers : undefined, 'the earlier offers');
  return [known(agreementIn(history.authenticated), 'the security agreement').ue];
}

export function newParameter(name: SaParameterName): Rule {
  return parameterRule(name, `${name} in Security-Client has a new value.`, (value, subject) =>
    differs(
      value,
      usedBefore(subject).flatMap((sa) => (name.startsWith('spi') ? [sa.spiC, sa.spiS] : sa[SA_PARAMETER_NAMES[name]])),
    ),
  );
}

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
  };
}
