import { createHmac } from 'node:crypto';
import type { AlgorithmPair } from './sa-set.js';

/** All four SAs of a set share these. A part that the algorithms do not use is empty. */
export interface EspKeys {
  readonly algorithms: AlgorithmPair;
  readonly encryptionKey: Buffer;
  readonly integrityKey: Buffer;
  /** Of AES-GCM and AES-GMAC. */
  readonly salt: Buffer;
}

const NONE = Buffer.alloc(0);

/** The last 32 bits of the key derivation function of TS 33.220 B.2. */
function deriveSalt(ck: Buffer, ik: Buffer, fc: number, label: string): Buffer {
  return createHmac('sha256', Buffer.concat([ck, ik]))
    .update(Buffer.from([fc, ...Buffer.from(label), 0, label.length]))
    .digest()
    .subarray(-4);
}

/** TS 33.203 Annex I. */
export function expandKeys(algorithms: AlgorithmPair, ck: Buffer, ik: Buffer): EspKeys {
  const { alg, ealg } = algorithms;
  const encryptionKey = {
    'aes-cbc': ck,
    'aes-gcm': ck,
    'des-ede3-cbc': Buffer.concat([ck, ck.subarray(0, 8)]),
    null: NONE,
  }[ealg];
  const integrityKey = {
    'hmac-sha-1-96': Buffer.concat([ik, Buffer.alloc(4)]),
    'hmac-md5-96': ik,
    'aes-gmac': ik,
    null: NONE,
  }[alg];
  let salt: Buffer = NONE;
  if (ealg === 'aes-gcm') salt = deriveSalt(ck, ik, 0x59, 'AES_GCM_SALT');
  else if (alg === 'aes-gmac') salt = deriveSalt(ck, ik, 0x58, 'AES_GMAC_SALT');
  return { algorithms, encryptionKey, integrityKey, salt };
}
