// Reads the credentials of a REGISTER against the challenge that they answer.
import { openChallenge } from '../../auth/aka.js';
import { digestOf, digestsOf, isFilledIn } from '../../sip/fields.js';
import { headerList } from '../../sip/message.js';
import type { Parameters } from '../../sip/syntax.js';
import { toParameters, unquote } from '../../sip/syntax.js';
import type { Rule, Subject } from '../check.js';
import type { Condition, Predicate } from '../condition.js';
import { choice, fact } from '../condition.js';
import { known } from '../finding.js';
import { wasChallenged } from './addressing.js';

/** Of several Authorization headers, those that come closest to answering the challenge, in whichever order they stand. */
export function relevantCredentials({ message, history, ue }: Subject): readonly Parameters[] {
  const digests = digestsOf(message, 'Authorization');
  if (digests.length < 2) return digests;
  const challenge = history.challenge && digestOf(history.challenge.response.message, 'WWW-Authenticate');
  const preferences = [
    (digest: Parameters): boolean => digest.get('realm') === (challenge?.get('realm') ?? ue.identities?.domain),
    isFilledIn,
    (digest: Parameters): boolean => digest.get('nonce') === (challenge?.get('nonce') ?? ''),
    (digest: Parameters): boolean => digest.get('username') === ue.identities?.impi,
  ];
  const text = (digest: Parameters): string => JSON.stringify([...digest]);
  return preferences.reduce(
    (left, preferred) => (left.some(preferred) ? left.filter(preferred) : left),
    digests.toSorted((a, b) => (text(a) < text(b) ? -1 : 1)),
  );
}

export const field = (subject: Subject, name: string): string | undefined => relevantCredentials(subject)[0]?.get(name);

export const algorithmOf = (digest: Parameters | undefined): string =>
  (digest?.get('algorithm') ?? 'MD5').toUpperCase();

/** A 401 may hold a challenge for each of several algorithms (RFC 8760 2.3), and the UE picks one. */
export function challengeOf(subject: Subject): Parameters {
  const { history } = subject;
  const offered = history.challenge ? digestsOf(history.challenge.response.message, 'WWW-Authenticate') : [];
  const picked = offered.find((challenge) => algorithmOf(challenge) === algorithmOf(relevantCredentials(subject)[0]));
  return known(picked ?? offered[0], 'the challenge');
}

/** Whether the REGISTER takes up the nextnonce of the last 200 OK (RFC 2617 3.2.3), or has done so before. */
export function usesNextNonce(subject: Subject): boolean {
  const { request, response } = subject.history.registered ?? {};
  if (!request || !response || subject.history.challenge !== subject.history.authenticated) return false;
  const next = toParameters(headerList(response.message, 'Authentication-Info')).get('nextnonce');
  const accepted = next === undefined ? digestOf(request.message)?.get('nonce') : unquote(next);
  return subject.security === 'sip-digest' && Boolean(accepted) && field(subject, 'nonce') === accepted;
}

export function lastCredentials(subject: Subject): Parameters {
  const message = subject.history.credentials?.message;
  return known(message && relevantCredentials({ ...subject, message })[0], 'the previous credentials');
}

/**
 * The forms that credentials may take. Annex A and TS 24.229 differ on an unchallenged refresh: the one wants a new
 * response, the other the old one repeated (5.1.1.4.2) or, under SIP Digest, none (5.1.1.4.3). Both are accepted.
 */
export function formOf(subject: Subject): 'empty' | 'refusal' | 'repeated' | 'computed' {
  if (subject.purpose === 'initial' || subject.security === 'giba') return 'empty';
  if (subject.purpose === 'refusal') return 'refusal';
  if (wasChallenged(subject)) return 'computed';
  if (subject.security === 'sip-digest') return field(subject, 'nonce') === '' ? 'empty' : 'computed';
  return field(subject, 'response') === lastCredentials(subject).get('response') ? 'repeated' : 'computed';
}

export const hasAuts: Predicate = (subject) => field(subject, 'auts') !== undefined;

/** Whether the challenge that a REGISTER refuses had a wrong MAC. Without the key, the REGISTER has to tell. */
export function refusesMac(subject: Subject): boolean {
  const { akaKey } = subject.ue;
  const { challenge } = subject.history;
  const offered = challenge && digestOf(challenge.response.message, 'WWW-Authenticate');
  if (!akaKey || !offered) return field(subject, 'auts') === undefined;
  return !openChallenge(akaKey, offered.get('nonce') ?? '')?.macValid;
}

export const refusesSqn: Predicate = (subject) => !refusesMac(subject);

/** Only an unchallenged refresh or de-registration leaves the form to the UE. */
const formIsOpen: Predicate = (subject) =>
  (subject.purpose === 'refresh' || subject.purpose === 'deregistration') && !wasChallenged(subject);

export const computed = choice('with a new response', (subject) => formOf(subject) === 'computed', formIsOpen);

/** TS 24.229 asks for these parameters only with a response that is newly computed; if present they must be right. */
export const repeats = (name: string): Condition =>
  choice(
    `if ${name} is repeated`,
    (subject) => formOf(subject) === 'repeated' && field(subject, name) !== undefined,
    formIsOpen,
  );

export const challengeHas = (name: string): Condition =>
  fact(`if the 401 has ${name}`, (subject) => challengeOf(subject).has(name));

/** The fault that `base` finds also breaks the rows on these parameters. */
export const spoiling = (base: Rule, names: (subject: Subject) => readonly string[]): Rule => ({
  ...base,
  explains: ({ id }, subject) => names(subject).some((name) => id.endsWith(`.authorization.${name}`)),
});

/** No digest can be verified without this parameter. */
export const needed = (name: string, base: Rule, ...others: string[]): Rule =>
  spoiling(base, (subject) => (field(subject, name) === undefined ? ['response', ...others] : []));
