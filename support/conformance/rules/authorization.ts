// Rules on the Authorization header of a REGISTER, under IMS AKA and under SIP Digest.
import { openChallenge } from '../../auth/aka.js';
import { digestOf } from '../../sip/fields.js';
import { header } from '../../sip/message.js';
import type { Parameters } from '../../sip/syntax.js';
import { withoutRootDot } from '../../sip/syntax.js';
import type { Rule, Subject } from '../check.js';
import type { Condition, Predicate } from '../condition.js';
import { all, always, any, choice, fact, guard, sentAs } from '../condition.js';
import type { Finding } from '../finding.js';
import { about, absent, atLeast, equal, known, matches, satisfies, worst } from '../finding.js';
import { wasChallenged } from './addressing.js';
import {
  algorithmOf,
  challengeHas,
  challengeOf,
  computed,
  field,
  formOf,
  hasAuts,
  lastCredentials,
  needed,
  refusesMac,
  relevantCredentials,
  repeats,
  spoiling,
  usesNextNonce,
} from './credentials.js';
import { earlierNonces, judgeDigest, judgeWithoutPassword } from './digest-response.js';
import { homeUri, identitiesOf } from './registration.js';

const hasDigest: Predicate = ({ message }) => digestOf(message) !== undefined;

/** A missing header is one fault, which `digestPresent` reports; and so is one under GIBA. */
const judgeable = all(
  guard(({ security }) => security !== 'giba'),
  guard(hasDigest, always),
);

function rule(description: string, judge: Rule['judge'], when?: Condition): Rule {
  return { header: 'Authorization', description, judge, when: when ? all(judgeable, when) : judgeable };
}

const ruleOn = (name: string, description: string, judge: Rule['judge'], when?: Condition): Rule =>
  rule(description, (subject) => about(name, judge(subject)), when);

export const digestPresent: Rule = {
  header: 'Authorization',
  description: 'Authorization is present, with the Digest scheme. A first REGISTER under SIP Digest may leave it out.',
  when: guard(
    ({ security, purpose, message }) =>
      security !== 'sip-digest' || purpose !== 'initial' || header(message, 'Authorization') !== undefined,
    always,
  ),
  // Only the scheme is shown: Basic credentials would hold the password.
  judge: (subject) =>
    equal(hasDigest(subject) ? 'Digest' : header(subject.message, 'Authorization')?.split(/\s/)[0], 'Digest'),
};

export const username = needed(
  'username',
  ruleOn('username', 'The username is the private identity.', (subject) =>
    equal(field(subject, 'username'), identitiesOf(subject).impi),
  ),
);

export const realm = needed(
  'realm',
  ruleOn('realm', 'The realm is that of the challenge, or before any challenge the home domain.', (subject) => {
    const written = field(subject, 'realm');
    if (subject.purpose !== 'initial') {
      return equal(written, known(challengeOf(subject).get('realm'), 'the realm of the challenge'));
    }
    const { domain } = identitiesOf(subject);
    return satisfies(domain, written, withoutRootDot(written ?? '') === withoutRootDot(domain));
  }),
);

export const digestUri = needed(
  'uri',
  ruleOn('uri', 'The uri is the SIP URI of the home domain.', (subject) => homeUri(field(subject, 'uri'), subject)),
);

function challengedNonce(subject: Subject): Finding {
  const written = field(subject, 'nonce');
  const stale = written !== undefined && earlierNonces(subject).includes(written);
  const expected = known(challengeOf(subject).get('nonce'), 'the nonce of the challenge');
  return satisfies(expected, stale ? `${written}, that of the previous challenge` : written, written === expected);
}

export const nonceAsChallenged = ruleOn('nonce', 'The nonce is that of the last challenge.', challengedNonce);

const keepsNonce: Predicate = (subject) => {
  const accepted = subject.history.authenticated?.response.message;
  const last = accepted && digestOf(accepted, 'WWW-Authenticate')?.get('nonce');
  return ['', last ?? ''].some((nonce) => nonce === field(subject, 'nonce'));
};

/** Only a MAC failure leaves the nonce open: A.1.1 has it empty, and TS 24.229 5.1.1.5.3 does not say. */
const rightNonce = ruleOn(
  'nonce',
  'The nonce is empty before a challenge, and afterwards that of the last challenge. A refresh under SIP Digest may leave it empty.',
  (subject) => {
    if (formOf(subject) === 'empty') return equal(field(subject, 'nonce'), '');
    const moved = usesNextNonce(subject) && field(subject, 'nonce') !== challengeOf(subject).get('nonce');
    return moved ? satisfies('the nextnonce of a 200 OK', field(subject, 'nonce'), true) : challengedNonce(subject);
  },
  choice(
    'unless left empty or unchanged after a wrong MAC',
    (subject) => subject.purpose !== 'refusal' || hasAuts(subject) || !keepsNonce(subject),
  ),
);

/** With another nonce, these are the credentials for another challenge, or for none. */
export const nonce = spoiling(rightNonce, (subject) =>
  field(subject, 'nonce') ? ['response', 'nc', 'opaque'] : ['response', 'nc', 'opaque', 'algorithm', 'qop', 'cnonce'],
);

/** A saved message may come without its challenge. Its own parameters then stand in. */
const challengeSeen: Predicate = ({ history }) => history.challenge?.response.message.status === 401;

function passwordOf(subject: Subject): Buffer {
  if (subject.security === 'sip-digest') return Buffer.from(known(subject.ue.password, 'the password'));
  const nonce = (challengeSeen(subject) ? challengeOf(subject).get('nonce') : field(subject, 'nonce')) ?? '';
  const opened = openChallenge(known(subject.ue.akaKey, 'the key'), nonce);
  return known(opened?.macValid ? opened.res : undefined, 'the key behind the challenge');
}

function verified(subject: Subject, digest: Parameters): Finding {
  const received = digest.get('response');
  const used = algorithmOf(challengeSeen(subject) ? challengeOf(subject) : digest);
  known(
    ['MD5', 'AKAV1-MD5'].find((name) => name === used),
    `the algorithm ${used}, which this suite lacks`,
  );
  if (!received || !/^[\da-f]{32}$/i.test(received)) return satisfies('a digest of 32 hex digits', received, false);
  return judgeDigest(subject, digest, passwordOf(subject));
}

const computedResponse = (subject: Subject): Finding =>
  worst(relevantCredentials(subject).map((digest) => verified(subject, digest)));

export const emptyResponse = ruleOn('response', 'The response is present but empty.', (subject) =>
  equal(field(subject, 'response'), ''),
);

export const response = ruleOn(
  'response',
  'The response is empty before a challenge and after a wrong MAC. Otherwise it is the right digest, or in a refresh the last one again (IMS security) or empty (SIP Digest).',
  (subject) => {
    // Without the previous credentials, a digest that is right is so either as a new one or as a repeated one.
    const blind = subject.purpose === 'refresh' && !subject.history.credentials && field(subject, 'response');
    const proof = blind ? computedResponse(subject) : undefined;
    if (proof?.outcome === 'holds') return proof;
    const form = formOf(subject);
    if (form === 'computed') return computedResponse(subject);
    if (form !== 'repeated') return equal(field(subject, 'response'), '');
    return equal(field(subject, 'response'), known(lastCredentials(subject).get('response'), 'the previous response'));
  },
  fact('unless refusing a 401 with a valid MAC', (subject) => subject.purpose !== 'refusal' || refusesMac(subject)),
);

export const responseWithAuts = ruleOn(
  'response',
  'The response that goes with auts is computed from an empty password.',
  (subject) => worst(relevantCredentials(subject).map((digest) => judgeWithoutPassword(subject, digest))),
  all(
    sentAs('refusal'),
    fact('with auts', (subject) => hasAuts(subject) && !refusesMac(subject)),
  ),
);

export const autsAbsent = rule('There is no auts.', (subject) => absent('no auts', field(subject, 'auts')));
export const autsPresent = rule('There is an auts.', (subject) => matches('an auts', field(subject, 'auts'), /\S/));

export const auts = rule(
  'There is an auts after an SQN that is out of range, and none after a wrong MAC.',
  (subject) => (refusesMac(subject) ? autsAbsent : autsPresent).judge(subject),
  fact(sentAs('refusal').name, (subject) => formOf(subject) === 'refusal'),
);

export const algorithm = ruleOn(
  'algorithm',
  'The algorithm is that of the challenge: AKAv1-MD5, or MD5 under SIP Digest.',
  (subject) => {
    const expected = challengeOf(subject).get('algorithm') ?? 'MD5';
    // Left out, it means MD5 (RFC 2617 3.2.1).
    const written = field(subject, 'algorithm');
    return satisfies(expected, written, (written ?? 'MD5').toLowerCase() === expected.toLowerCase());
  },
  any(computed, repeats('algorithm')),
);

export const opaqueAsChallenged = ruleOn('opaque', 'The opaque value is that of the challenge.', (subject) =>
  equal(field(subject, 'opaque'), known(challengeOf(subject).get('opaque'), 'an opaque value in the challenge')),
);

export const opaque = rule(
  opaqueAsChallenged.description,
  opaqueAsChallenged.judge,
  all(any(computed, repeats('opaque'), fact('with auts', hasAuts)), challengeHas('opaque')),
);

const usesQop = all(computed, challengeHas('qop'));

export const qop = needed(
  'qop',
  ruleOn(
    'qop',
    'The qop is one that the challenge offered.',
    (subject) => {
      const offered = (challengeOf(subject).get('qop') ?? '').split(',').map((option) => option.trim());
      return satisfies(offered.join(' or '), field(subject, 'qop'), offered.includes(field(subject, 'qop') ?? ''));
    },
    usesQop,
  ),
  'cnonce',
  'nc',
);

export const cnonce = needed(
  'cnonce',
  rule('There is a cnonce.', (subject) => matches('a cnonce', field(subject, 'cnonce'), /\S/), usesQop),
);

export const nonceCount = needed(
  'nc',
  ruleOn(
    'nc',
    'The nonce count is 00000001 for a new nonce, and rises with each further use.',
    (subject) => {
      const written = field(subject, 'nc');
      if (wasChallenged(subject)) return equal(written, '00000001');
      const renewed = usesNextNonce(subject) && field(subject, 'nonce') !== lastCredentials(subject).get('nonce');
      if (renewed) return equal(written, '00000001');
      const last = known(lastCredentials(subject).get('nc'), 'the previous nonce count');
      // The last credentials again, as IMS AKA allows. Whether their response is still right is for its own row.
      const again = written === last && field(subject, 'cnonce') === lastCredentials(subject).get('cnonce');
      if (again && subject.security === 'ims-aka') return equal(written, last);
      const count = /^[\da-f]{8}$/i.test(written ?? '') ? Number.parseInt(written ?? '', 16) : undefined;
      return { ...atLeast(`more than ${last}`, count, Number.parseInt(last, 16) + 1), actual: written ?? 'none' };
    },
    usesQop,
  ),
);
