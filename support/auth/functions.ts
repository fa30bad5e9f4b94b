/** What the functions of TS 33.102 6.3 give for one K and one RAND. */
export interface AkaFunctions {
  /** f1 */
  macA(sqn: Buffer, amf: Buffer): Buffer;
  /** f1* */
  macS(sqn: Buffer, amf: Buffer): Buffer;
  /** f2 */
  readonly res: Buffer;
  /** f3 */
  readonly ck: Buffer;
  /** f4 */
  readonly ik: Buffer;
  /** f5 */
  readonly ak: Buffer;
  /** f5* */
  readonly akS: Buffer;
}

/** As long as `left`. */
export function xor(left: Buffer, right: Buffer): Buffer {
  const result = Buffer.alloc(left.length);
  for (let index = 0; index < left.length; index++) result[index] = left.readUInt8(index) ^ right.readUInt8(index);
  return result;
}

export function rotateLeft(block: Buffer, bytes: number): Buffer {
  return Buffer.concat([block.subarray(bytes), block.subarray(0, bytes)]);
}
