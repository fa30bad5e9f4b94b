import { createCipheriv } from 'node:crypto';
import { rotateLeft, xor, type AkaFunctions } from './functions.js';

function kernel(k: Buffer): (block: Buffer) => Buffer {
  const cipher = createCipheriv('aes-128-ecb', k, null).setAutoPadding(false);
  return (block) => cipher.update(block);
}

export function deriveOpc(k: Buffer, op: Buffer): Buffer {
  return xor(op, kernel(k)(op));
}

/** TS 35.206 4.1, with its default rotations and constants. */
export function milenage(k: Buffer, opc: Buffer, rand: Buffer): AkaFunctions {
  const encrypt = kernel(k);
  const temp = encrypt(xor(rand, opc));
  const out1 = (sqn: Buffer, amf: Buffer): Buffer => {
    const in1 = Buffer.concat([sqn, amf, sqn, amf]);
    return xor(encrypt(xor(temp, rotateLeft(xor(in1, opc), 8))), opc);
  };
  const out = (rotation: number, constant: number): Buffer => {
    const block = rotateLeft(xor(temp, opc), rotation);
    block[15] = block.readUInt8(15) ^ constant;
    return xor(encrypt(block), opc);
  };
  const out2 = out(0, 1);
  return {
    macA: (sqn, amf) => out1(sqn, amf).subarray(0, 8),
    macS: (sqn, amf) => out1(sqn, amf).subarray(8),
    res: out2.subarray(8),
    ck: out(4, 2),
    ik: out(8, 4),
    ak: out2.subarray(0, 6),
    akS: out(12, 8).subarray(0, 6),
  };
}
