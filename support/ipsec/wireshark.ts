import { familyOf } from '../packets/ip.js';
import { expandKeys } from './keys.js';
import { pairsOf } from './sa-database.js';
import type { SaSet } from './sa-set.js';

const ENCRYPTION = {
  'aes-cbc': 'AES-CBC [RFC3602]',
  'des-ede3-cbc': 'TripleDES-CBC [RFC2451]',
  'aes-gcm': 'AES-GCM with 16 octet ICV [RFC4106]',
  null: 'NULL',
};

const INTEGRITY = {
  'hmac-sha-1-96': 'HMAC-SHA-1-96 [RFC2404]',
  'hmac-md5-96': 'HMAC-MD5-96 [RFC2403]',
  null: 'NULL',
};

function hex(bytes: Buffer): string {
  return bytes.length > 0 ? `0x${bytes.toString('hex')}` : '';
}

function rowsOf(saSet: SaSet): string[] {
  const { alg, ealg } = saSet.algorithms;
  if (alg === 'aes-gmac') return [`# SA set ${saSet.number} uses AES-GMAC, which Wireshark cannot decode.`];
  const { encryptionKey, integrityKey, salt } = expandKeys(saSet.algorithms, saSet.ck, saSet.ik);
  const keys = [ENCRYPTION[ealg], hex(Buffer.concat([encryptionKey, salt])), INTEGRITY[alg], hex(integrityKey)];
  const row = (source: string, destination: string, spi: number): string =>
    [`IPv${familyOf(source)}`, source, destination, `0x${spi.toString(16).padStart(8, '0')}`, ...keys]
      .map((field) => `"${field}"`)
      .join(',');
  return pairsOf(saSet).flatMap(({ local, remote, inboundSpi, outboundSpi }) => [
    row(remote.address, local.address, inboundSpi),
    row(local.address, remote.address, outboundSpi),
  ]);
}

/** The text of Wireshark's `esp_sa` table. */
export function espSaTable(saSets: readonly SaSet[]): string {
  return ['# ESP SAs for Wireshark: copy this file into a profile folder.', ...saSets.flatMap(rowsOf), ''].join('\n');
}
