export const INTEGRITY_ALGORITHMS = ['hmac-sha-1-96', 'hmac-md5-96', 'aes-gmac', 'null'] as const;
export const ENCRYPTION_ALGORITHMS = ['aes-cbc', 'des-ede3-cbc', 'aes-gcm', 'null'] as const;

export type IntegrityAlgorithm = (typeof INTEGRITY_ALGORITHMS)[number];
export type EncryptionAlgorithm = (typeof ENCRYPTION_ALGORITHMS)[number];

export interface AlgorithmPair {
  readonly alg: IntegrityAlgorithm;
  readonly ealg: EncryptionAlgorithm;
}

/** Every pair that TS 33.203 Annex H allows, or once allowed, in the SS's order of preference. */
export const ALGORITHM_PAIRS: readonly AlgorithmPair[] = [
  { alg: 'hmac-sha-1-96', ealg: 'aes-cbc' },
  { alg: 'hmac-sha-1-96', ealg: 'des-ede3-cbc' },
  { alg: 'hmac-sha-1-96', ealg: 'null' },
  { alg: 'hmac-md5-96', ealg: 'aes-cbc' },
  { alg: 'hmac-md5-96', ealg: 'des-ede3-cbc' },
  { alg: 'hmac-md5-96', ealg: 'null' },
  { alg: 'null', ealg: 'aes-gcm' },
  { alg: 'aes-gmac', ealg: 'null' },
];

/** What one side announces: its protected ports, and the SPI of its inbound SA at each. */
export interface SaParameters {
  readonly spiC: number;
  readonly spiS: number;
  readonly portC: number;
  readonly portS: number;
}

export interface SaEnd extends SaParameters {
  readonly address: string;
}

/**
 * The four SAs of TS 33.203 7.1, seen from one side: local portC with remote portS, and local portS with remote
 * portC, each in both directions, for UDP and TCP.
 */
export interface SaSet {
  /** Counts from 1 within a scenario. */
  readonly number: number;
  /** Of the challenge that keyed it. */
  readonly nonce?: string;
  readonly local: SaEnd;
  readonly remote: SaEnd;
  readonly algorithms: AlgorithmPair;
  readonly ck: Buffer;
  readonly ik: Buffer;
}
