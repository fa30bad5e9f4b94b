import { createHash } from 'node:crypto';

export interface DigestInput {
  readonly username: string;
  readonly realm: string;
  /** Raw bytes, as the RES of AKA is no text (RFC 3310 3.3). */
  readonly password: Buffer;
  /** Empty for `rspauth`. */
  readonly method: string;
  readonly uri: string;
  readonly nonce: string;
  readonly qop?: string;
  readonly nc?: string;
  readonly cnonce?: string;
  /** Counts only under `auth-int`. */
  readonly body?: Buffer;
}

function md5(...fields: readonly (string | Buffer)[]): string {
  const hash = createHash('md5');
  fields.forEach((field, index) => hash.update(index === 0 ? '' : ':').update(field));
  return hash.digest('hex');
}

/** The request-digest of RFC 2617 3.2.2.1, with MD5. */
export function digestResponse(input: DigestInput): string {
  const { username, realm, password, method, uri, nonce, qop, nc = '', cnonce = '', body = '' } = input;
  const ha1 = md5(username, realm, password);
  const ha2 = qop?.toLowerCase() === 'auth-int' ? md5(method, uri, md5(body)) : md5(method, uri);
  return qop ? md5(ha1, nonce, nc, cnonce, qop, ha2) : md5(ha1, nonce, ha2);
}
