import { xor, type AkaFunctions } from './functions.js';
import { milenage } from './milenage.js';
import { xorAlgorithm } from './xor.js';

/** A subscriber's long-term secret. `resLength` is in bytes. */
export type AkaKey =
  | { readonly algorithm: 'milenage'; readonly k: Buffer; readonly opc: Buffer }
  | { readonly algorithm: 'xor'; readonly k: Buffer; readonly resLength: number };

export interface AuthenticationVector {
  readonly rand: Buffer;
  readonly autn: Buffer;
  readonly res: Buffer;
  readonly ck: Buffer;
  readonly ik: Buffer;
  /** RAND and AUTN in base64 (RFC 3310 3.2). */
  readonly nonce: string;
}

/** A challenge as the card sees it. */
export interface OpenedChallenge {
  readonly rand: Buffer;
  readonly res: Buffer;
  readonly ck: Buffer;
  readonly ik: Buffer;
  readonly sqn: Buffer;
  readonly amf: Buffer;
  readonly macValid: boolean;
}

export const SQN_LENGTH = 6;
export const RAND_LENGTH = 16;
const AUTN_LENGTH = 16;
/** MAC-S is computed over a dummy AMF of zeros (TS 33.102 6.3.3). */
const AUTS_AMF = Buffer.alloc(2);

function functionsOf(key: AkaKey, rand: Buffer): AkaFunctions {
  return key.algorithm === 'milenage' ? milenage(key.k, key.opc, rand) : xorAlgorithm(key.k, key.resLength, rand);
}

export function generateVector(key: AkaKey, rand: Buffer, sqn: Buffer, amf: Buffer): AuthenticationVector {
  const functions = functionsOf(key, rand);
  const { res, ck, ik, ak } = functions;
  const autn = Buffer.concat([xor(sqn, ak), amf, functions.macA(sqn, amf)]);
  return { rand, autn, res, ck, ik, nonce: Buffer.concat([rand, autn]).toString('base64') };
}

/** Undefined if the nonce does not begin with RAND and AUTN; server data may follow them. */
export function openChallenge(key: AkaKey, nonce: string): OpenedChallenge | undefined {
  // Node's decoder skips what is not base64, which a card's host would refuse.
  if (!/^[A-Za-z0-9+/]+={0,2}$/.test(nonce)) return undefined;
  const bytes = Buffer.from(nonce, 'base64');
  if (bytes.length < RAND_LENGTH + AUTN_LENGTH) return undefined;
  const rand = bytes.subarray(0, RAND_LENGTH);
  const autn = bytes.subarray(RAND_LENGTH, RAND_LENGTH + AUTN_LENGTH);
  const functions = functionsOf(key, rand);
  const { res, ck, ik, ak } = functions;
  const sqn = xor(autn.subarray(0, SQN_LENGTH), ak);
  const amf = autn.subarray(SQN_LENGTH, SQN_LENGTH + 2);
  return { rand, res, ck, ik, sqn, amf, macValid: functions.macA(sqn, amf).equals(autn.subarray(SQN_LENGTH + 2)) };
}

export function generateAuts(key: AkaKey, rand: Buffer, sqn: Buffer): Buffer {
  const functions = functionsOf(key, rand);
  return Buffer.concat([xor(sqn, functions.akS), functions.macS(sqn, AUTS_AMF)]);
}

/** The card's SQN; undefined if MAC-S or the length is wrong. */
export function openAuts(key: AkaKey, rand: Buffer, auts: Buffer): Buffer | undefined {
  const functions = functionsOf(key, rand);
  const sqn = xor(auts.subarray(0, SQN_LENGTH), functions.akS);
  const valid = sqn.length === SQN_LENGTH && functions.macS(sqn, AUTS_AMF).equals(auts.subarray(SQN_LENGTH));
  return valid ? sqn : undefined;
}

export interface AkaSettings {
  readonly key: AkaKey;
  /** Kept only to be masked, if the file gave OP: `key` holds the OPc that derives from it. */
  readonly op?: Buffer;
  readonly amf: Buffer;
  /** The SQN of the first challenge. */
  readonly sqn: Buffer;
  /** The RAND of the first challenge; later ones derive from it, so that a run can be repeated. */
  readonly rand?: Buffer;
}
