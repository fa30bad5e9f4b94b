// Compares the response of a REGISTER with the right digest, and says what explains a wrong one.
import type { AkaKey } from '../../auth/aka.js';
import { openChallenge } from '../../auth/aka.js';
import { diagnoseDigest, fittingResLength } from '../../auth/digest-diagnosis.js';
import type { DigestInput } from '../../auth/digest.js';
import { digestResponse } from '../../auth/digest.js';
import { declaredBody, digestOf } from '../../sip/fields.js';
import type { SipMessage } from '../../sip/message.js';
import type { Parameters } from '../../sip/syntax.js';
import { header } from '../../sip/message.js';
import { splitList, toParameters, unquote } from '../../sip/syntax.js';
import type { Subject } from '../check.js';
import type { Finding } from '../finding.js';
import { equal } from '../finding.js';

const LONGEST_RES = 16;

/** The message's own parameters go in, as other rows judge those. */
function inputOf(message: SipMessage, password: Buffer, digest = digestOf(message)): DigestInput {
  const text = (name: string): string => digest?.get(name) ?? '';
  return {
    username: text('username'),
    realm: text('realm'),
    password,
    method: message.method ?? '',
    uri: text('uri'),
    nonce: text('nonce'),
    qop: digest?.get('qop'),
    nc: digest?.get('nc'),
    cnonce: digest?.get('cnonce'),
    body: declaredBody(message),
  };
}

const nonceOf = (message: SipMessage | undefined): string | undefined =>
  message && digestOf(message, message.method ? 'Authorization' : 'WWW-Authenticate')?.get('nonce');

/** Of the challenges before the latest one. The REGISTER that drew that one may name a challenge which it refused. */
export function earlierNonces({ history: { challenge, authenticated, superseded } }: Subject): string[] {
  const nonces = [challenge?.request, authenticated?.response, superseded?.response].map((each) =>
    nonceOf(each?.message),
  );
  const latest = nonceOf(challenge?.response.message);
  return [...new Set(nonces)].flatMap((nonce) => (nonce && nonce !== latest ? nonce : []));
}

function passwordFor(nonce: string | undefined, { security, ue }: Subject): Buffer | undefined {
  if (security === 'sip-digest') return ue.password === undefined ? undefined : Buffer.from(ue.password);
  return ue.akaKey && openChallenge(ue.akaKey, nonce ?? '')?.res;
}

/** Whether the UE has given a right response before. A 200 OK is no proof, as a test body goes on after a wrong one. */
function answeredBefore(subject: Subject): boolean {
  const { credentials, registered } = subject.history;
  return [credentials?.message, registered?.request.message].some((message) => {
    const password = message && passwordFor(nonceOf(message), subject);
    return password && digestOf(message)?.get('response')?.toLowerCase() === digestResponse(inputOf(message, password));
  });
}

/** A card with the XOR algorithm chooses the length of its RES (TS 34.108 8.1.2.1), which the bench file has to know. */
function otherResLength(key: AkaKey | undefined, input: DigestInput, received: string): number | undefined {
  if (key?.algorithm !== 'xor') return undefined;
  const longest = openChallenge({ ...key, resLength: LONGEST_RES }, input.nonce)?.res;
  const length = longest && fittingResLength(input, received, longest);
  return length === key.resLength ? undefined : length;
}

function secretHint({ security, delivery }: Subject): string {
  if (security === 'sip-digest') return ' (no response has fitted yet: check ue.password in the bench file)';
  // A good ICV proves the key.
  if (delivery?.protection === 'esp') return '';
  return ' (no response has fitted yet: check K in the bench file, and whether the card has OP or OPc)';
}

export const judgeWithoutPassword = ({ message }: Subject, digest: Parameters): Finding =>
  equal(digest.get('response'), digestResponse(inputOf(message, Buffer.alloc(0), digest)));

export function judgeDigest(subject: Subject, digest: Parameters, password: Buffer): Finding {
  const { message, security, ue } = subject;
  const received = digest.get('response') ?? '';
  const input = inputOf(message, password, digest);
  const expected = digestResponse(input);
  if (received.toLowerCase() === expected) return equal(received, expected);

  const proven = answeredBefore(subject);
  const aka = security === 'ims-aka';
  const length = aka ? otherResLength(ue.akaKey, input, received) : undefined;
  const cut = length === undefined ? undefined : `computed with a RES of ${length} bytes`;
  if (cut && !proven) {
    const actual = `${received}, ${cut}: if the card's RES has that length, set ue.aka.resLength to ${length}`;
    return { outcome: 'doubtful', expected, actual };
  }
  const usernames = ue.identities ? [ue.identities.impi, ...ue.identities.impus] : [];
  const earlier = earlierNonces(subject).map((nonce) => ({ nonce, password: passwordFor(nonce, subject) ?? password }));
  const cause = diagnoseDigest(input, received, { aka, usernames, earlier }) ?? cut;
  if (cause) return equal(`${received}, ${cause}`, expected);
  return equal(proven ? received : received + secretHint(subject), expected);
}

/** Whether a UE may trust this 200 OK (RFC 2617 3.2.3). Undefined if that takes a password which is not known. */
export function rspauthHolds(register: SipMessage, ok: SipMessage, password: string | undefined): boolean | undefined {
  const rspauth = toParameters(splitList(header(ok, 'Authentication-Info') ?? '', ',')).get('rspauth');
  if (rspauth === undefined) return true;
  if (password === undefined) return undefined;
  const input = inputOf(register, Buffer.from(password));
  if (digestOf(register)?.get('response')?.toLowerCase() !== digestResponse(input)) return undefined;
  return unquote(rspauth).toLowerCase() === digestResponse({ ...input, method: '', body: declaredBody(ok) });
}
