import { randomBytes } from 'node:crypto';
import { digestResponse } from '../../auth/digest.js';
import { digestOf } from '../../sip/fields.js';
import type { SipMessage } from '../../sip/message.js';
import { quote } from '../../sip/syntax.js';

/**
 * The network's proof under SIP Digest (TS 33.203 N.2.1.1, RFC 2617 3.2.3). Only a UE that has shown the password gets
 * one, as anyone else could try passwords against it.
 */
export function authenticationInfo(register: SipMessage, password: string, wrong = false): string | undefined {
  const digest = digestOf(register);
  const field = (name: string): string => digest?.get(name) ?? '';
  const [qop, nc, cnonce] = [field('qop'), field('nc'), field('cnonce')];
  const input = {
    ...{ username: field('username'), realm: field('realm'), uri: field('uri'), nonce: field('nonce') },
    ...{ qop, nc, cnonce, password: Buffer.from(password) },
  };
  if (field('response') !== digestResponse({ ...input, method: 'REGISTER', body: register.body })) return undefined;
  const rspauth = `rspauth="${digestResponse({ ...input, method: '', ...(wrong && { password: randomBytes(16) }) })}"`;
  return qop ? `qop=${qop}, ${rspauth}, cnonce=${quote(cnonce)}, nc=${nc}` : rspauth;
}
