import { printable } from '../text.js';
import { digestResponse, type DigestInput } from './digest.js';

export interface DiagnosisContext {
  /** True if the password is a RES. */
  readonly aka: boolean;
  /** The subscriber's other identities. Each is also tried without its scheme, and without its domain. */
  readonly usernames: readonly string[];
  /** Earlier challenges of this registration, each with the password that answered it. */
  readonly earlier?: readonly Pick<DigestInput, 'nonce' | 'password'>[];
}

type Mistake = readonly [phrase: string, change: Partial<DigestInput>];

function resMistakes(res: Buffer): Mistake[] {
  const hex = res.toString('hex');
  const zero = res.indexOf(0);
  const mistakes: Mistake[] = [
    ['RES as lower-case hex text instead of raw bytes', { password: Buffer.from(hex) }],
    ['RES as upper-case hex text instead of raw bytes', { password: Buffer.from(hex.toUpperCase()) }],
  ];
  if (zero >= 0) mistakes.push(['RES cut at its first zero byte', { password: res.subarray(0, zero) }]);
  return mistakes;
}

function usernameMistakes(identities: readonly string[]): Mistake[] {
  const spellings = identities.flatMap((identity) => {
    const bare = identity.replace(/^(sips?|tel):/i, '');
    return [identity, bare, bare.split('@')[0] ?? bare];
  });
  return [...new Set(spellings)].map((username) => [`the username "${printable(username)}"`, { username }]);
}

function staleMistakes({ aka, earlier = [] }: DiagnosisContext): Mistake[] {
  return earlier.flatMap(({ nonce, password }): Mistake[] => {
    const withRes: Mistake[] = [
      ['the RES of the previous challenge', { password }],
      ['the nonce and the RES of the previous challenge', { nonce, password }],
    ];
    return [['the nonce of the previous challenge', { nonce }], ...(aka ? withRes : [])];
  });
}

/** TS 33.102 6.3.7. */
const SHORTEST_RES = 4;

/** The length to which a card with the XOR algorithm has cut `longestRes`, if that gives the `received` response. */
export function fittingResLength(input: DigestInput, received: string, longestRes: Buffer): number | undefined {
  for (let length = SHORTEST_RES; length <= longestRes.length; length++) {
    if (digestResponse({ ...input, password: longestRes.subarray(0, length) }) === received.toLowerCase())
      return length;
  }
  return undefined;
}

/**
 * Names the usual mistake that turns `input` into the `received` response, as in "computed with an empty password".
 * Undefined if the response is right, or if no such mistake explains it.
 */
export function diagnoseDigest(input: DigestInput, received: string, context: DiagnosisContext): string | undefined {
  const explains = (change: Partial<DigestInput>): boolean =>
    digestResponse({ ...input, ...change }) === received.toLowerCase();
  if (explains({})) return undefined;
  const mistakes: Mistake[] = [
    ...(context.aka ? resMistakes(input.password) : []),
    ...staleMistakes(context),
    ['an empty password', { password: Buffer.alloc(0) }],
    ...usernameMistakes([input.username, ...context.usernames]),
    ['qop, nc and cnonce left out', { qop: undefined }],
    ['qop=auth instead of the qop that it names', { qop: 'auth' }],
  ];
  const match = mistakes.find(([, change]) => explains(change));
  return match && `computed with ${match[0]}`;
}
