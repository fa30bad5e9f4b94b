// What the challenges in a file say of its keys.
import type { AkaKey } from '../auth/aka.js';
import { openAuts, openChallenge } from '../auth/aka.js';
import { digestResponse } from '../auth/digest.js';
import { declaredBody, digestOf } from '../sip/fields.js';
import type { SipMessage } from '../sip/message.js';
import type { Parameters } from '../sip/syntax.js';

export interface SessionKeys {
  readonly ck: Buffer;
  readonly ik: Buffer;
}

export const challengeIn = (message: SipMessage | undefined): Parameters | undefined =>
  message?.status === 401 ? digestOf(message, 'WWW-Authenticate') : undefined;

export const isAka = (digest: Parameters | undefined): boolean => /^AKA/i.test(digest?.get('algorithm') ?? '');

/** TS 24.229 7.2A.1: inside the core network, a challenge carries CK and IK. */
export function sessionKeysIn(challenge: Parameters): SessionKeys | undefined {
  const [ck, ik] = ['ck', 'ik'].map((name) => Buffer.from(challenge.get(name) ?? '', 'hex'));
  return ck?.length === 16 && ik?.length === 16 ? { ck, ik } : undefined;
}

/** Whether a challenge or its answer proves that `key` is the subscriber's. Without that, a wrong MAC shows nothing. */
export function provesKey(message: SipMessage, key: AkaKey): boolean {
  const digest = challengeIn(message) ?? digestOf(message);
  const field = (name: string): string => digest?.get(name) ?? '';
  const opened = openChallenge(key, field('nonce'));
  if (!opened) return false;
  if (opened.macValid || openAuts(key, opened.rand, Buffer.from(field('auts'), 'base64'))) return true;
  const expected = digestResponse({
    username: field('username'),
    realm: field('realm'),
    uri: field('uri'),
    nonce: field('nonce'),
    qop: field('qop'),
    nc: field('nc'),
    cnonce: field('cnonce'),
    password: opened.res,
    method: 'REGISTER',
    body: declaredBody(message),
  });
  return field('response') === expected;
}
