import { createCipheriv, createDecipheriv, createHmac, randomBytes, timingSafeEqual } from 'node:crypto';
import type { EspKeys } from './keys.js';

export interface EspHeader {
  readonly spi: number;
  readonly sequence: number;
}

/** What transport mode protects: a UDP datagram or TCP segment with its header, and its IP protocol number. */
export interface EspContent {
  readonly protocol: number;
  readonly payload: Buffer;
}

export type EspResult =
  | { readonly cause?: undefined; readonly content: EspContent }
  /** With a bad ICV, `content` is what decryption gave, if anything: fit for a diagnosis only. */
  | { readonly cause: 'bad-icv' | 'malformed'; readonly content?: EspContent };

interface Transform {
  readonly ivLength: number;
  readonly blockLength: number;
  readonly icvLength: number;
  /** Returns the body and the ICV. */
  protect(header: Buffer, iv: Buffer, plaintext: Buffer): [Buffer, Buffer];
  recover(header: Buffer, iv: Buffer, body: Buffer, icv: Buffer): { authentic: boolean; plaintext?: Buffer };
}

const HEADER_LENGTH = 8;
const TRAILER_LENGTH = 2;
const GCM_LENGTHS = { ivLength: 8, blockLength: 4, icvLength: 16 };

/** RFC 2403 or 2404, over RFC 3602, 2451 or 2410. */
function hmacTransform(keys: EspKeys, hash: string, cipher?: { name: string; blockLength: number }): Transform {
  const icvLength = 12;
  const icvOf = (header: Buffer, iv: Buffer, body: Buffer): Buffer =>
    createHmac(hash, keys.integrityKey).update(header).update(iv).update(body).digest().subarray(0, icvLength);
  const crypt = (create: typeof createCipheriv | typeof createDecipheriv, iv: Buffer, input: Buffer): Buffer =>
    cipher ? create(cipher.name, keys.encryptionKey, iv).setAutoPadding(false).update(input) : input;
  return {
    ivLength: cipher?.blockLength ?? 0,
    blockLength: cipher?.blockLength ?? 4,
    icvLength,
    protect(header, iv, plaintext) {
      const body = crypt(createCipheriv, iv, plaintext);
      return [body, icvOf(header, iv, body)];
    },
    recover: (header, iv, body, icv) => ({
      authentic: timingSafeEqual(icv, icvOf(header, iv, body)),
      plaintext: body.length % (cipher?.blockLength ?? 1) === 0 ? crypt(createDecipheriv, iv, body) : undefined,
    }),
  };
}

/** RFC 4106. */
function gcmTransform({ encryptionKey, salt }: EspKeys): Transform {
  return {
    ...GCM_LENGTHS,
    protect(header, iv, plaintext) {
      const cipher = createCipheriv('aes-128-gcm', encryptionKey, Buffer.concat([salt, iv])).setAAD(header);
      return [Buffer.concat([cipher.update(plaintext), cipher.final()]), cipher.getAuthTag()];
    },
    recover(header, iv, body, icv) {
      const decipher = createDecipheriv('aes-128-gcm', encryptionKey, Buffer.concat([salt, iv]));
      const plaintext = decipher.setAAD(header).setAuthTag(icv).update(body);
      try {
        decipher.final();
        return { authentic: true, plaintext };
      } catch {
        return { authentic: false, plaintext };
      }
    },
  };
}

/** RFC 4543: GCM with the whole packet, IV included, as additional data. */
function gmacTransform({ integrityKey, salt }: EspKeys): Transform {
  const icvOf = (header: Buffer, iv: Buffer, body: Buffer): Buffer => {
    const cipher = createCipheriv('aes-128-gcm', integrityKey, Buffer.concat([salt, iv]));
    cipher.setAAD(Buffer.concat([header, iv, body])).final();
    return cipher.getAuthTag();
  };
  return {
    ...GCM_LENGTHS,
    protect: (header, iv, plaintext) => [plaintext, icvOf(header, iv, plaintext)],
    recover: (header, iv, body, icv) => ({ authentic: timingSafeEqual(icv, icvOf(header, iv, body)), plaintext: body }),
  };
}

function transformOf(keys: EspKeys): Transform {
  const { alg, ealg } = keys.algorithms;
  if (alg === 'null' && ealg === 'aes-gcm') return gcmTransform(keys);
  if (alg === 'aes-gmac' && ealg === 'null') return gmacTransform(keys);
  if (alg === 'null' || alg === 'aes-gmac' || ealg === 'aes-gcm') {
    throw new Error(`TS 33.203 Annex H does not allow alg=${alg} with ealg=${ealg}.`);
  }
  const cipher = {
    'aes-cbc': { name: 'aes-128-cbc', blockLength: 16 },
    'des-ede3-cbc': { name: 'des-ede3-cbc', blockLength: 8 },
    null: undefined,
  }[ealg];
  return hmacTransform(keys, alg === 'hmac-md5-96' ? 'md5' : 'sha1', cipher);
}

export function readEspHeader(packet: Buffer): EspHeader | undefined {
  if (packet.length < HEADER_LENGTH) return undefined;
  return { spi: packet.readUInt32BE(0), sequence: packet.readUInt32BE(4) };
}

/** An ESP packet (RFC 4303 2), from its SPI to its ICV. */
export function sealEsp(keys: EspKeys, { spi, sequence }: EspHeader, { protocol, payload }: EspContent): Buffer {
  const transform = transformOf(keys);
  const header = Buffer.alloc(HEADER_LENGTH);
  header.writeUInt32BE(spi, 0);
  header.writeUInt32BE(sequence, 4);
  const padLength = -(payload.length + TRAILER_LENGTH) & (transform.blockLength - 1);
  const padding = Array.from({ length: padLength }, (_, index) => index + 1);
  const plaintext = Buffer.concat([payload, Buffer.from([...padding, padLength, protocol])]);
  // Random for GCM too: the four SAs share key and salt, so their counters would repeat a nonce.
  const iv = randomBytes(transform.ivLength);
  return Buffer.concat([header, iv, ...transform.protect(header, iv, plaintext)]);
}

function withoutTrailer(plaintext: Buffer): EspContent | undefined {
  const end = plaintext.length - TRAILER_LENGTH - plaintext.readUInt8(plaintext.length - TRAILER_LENGTH);
  if (end < 0) return undefined;
  return { protocol: plaintext.readUInt8(plaintext.length - 1), payload: plaintext.subarray(0, end) };
}

function recover(keys: EspKeys, packet: Buffer): ReturnType<Transform['recover']> | undefined {
  const transform = transformOf(keys);
  const bodyStart = HEADER_LENGTH + transform.ivLength;
  const bodyEnd = packet.length - transform.icvLength;
  if (bodyEnd - bodyStart < TRAILER_LENGTH) return undefined;
  return transform.recover(
    packet.subarray(0, HEADER_LENGTH),
    packet.subarray(HEADER_LENGTH, bodyStart),
    packet.subarray(bodyStart, bodyEnd),
    packet.subarray(bodyEnd),
  );
}

export const hasGoodIcv = (keys: EspKeys, packet: Buffer): boolean => recover(keys, packet)?.authentic === true;

/** Verifies and decrypts an ESP packet. Replay and ports are the SA database's concern. */
export function openEsp(keys: EspKeys, packet: Buffer): EspResult {
  const recovered = recover(keys, packet);
  if (!recovered) return { cause: 'malformed' };
  const { authentic, plaintext } = recovered;
  const content = plaintext && withoutTrailer(plaintext);
  if (!authentic) return { cause: 'bad-icv', content };
  return content ? { content } : { cause: 'malformed' };
}
