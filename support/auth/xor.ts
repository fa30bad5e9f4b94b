import { rotateLeft, xor, type AkaFunctions } from './functions.js';

/** The test algorithm of a test USIM (TS 34.108 8.1.2), in which f1* and f5* equal f1 and f5. */
export function xorAlgorithm(k: Buffer, resLength: number, rand: Buffer): AkaFunctions {
  const xdout = xor(k, rand);
  const mac = (sqn: Buffer, amf: Buffer): Buffer => xor(Buffer.concat([sqn, amf]), xdout);
  const ak = xdout.subarray(3, 9);
  return {
    macA: mac,
    macS: mac,
    res: xdout.subarray(0, resLength),
    ck: rotateLeft(xdout, 1),
    ik: rotateLeft(xdout, 2),
    ak,
    akS: ak,
  };
}
