import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadBench } from '../../support/bench/load.js';
import { scratchFolder } from '../support/scratch.js';

export const K = '465b5ce8b199b49faa5f0a2ee238a6bc';
export const OP = 'cdc202d5123e20f62b6d676ac72cb318';
export const OPC = 'cd63cb71954a9f4e48a5994e37a02baf';
export const AKA_UE = `ue:\n  security: ims-aka\n  imsi: 001010123456789\n  aka:\n    k: ${K}\n    opc: ${OPC}\n`;
export const DIGEST_UE =
  'ue:\n  security: sip-digest\n  domain: example.com\n  impi: alice@example.com\n  impus: [sip:alice@example.com]\n';

/** The bench that a file with this content gives, without the file's path. */
export function load(content) {
  const file = join(scratchFolder(), 'bench.yaml');
  writeFileSync(file, content);
  return { ...loadBench(file, { checkIds: ['register.route', '8.10'] }), file: undefined };
}
