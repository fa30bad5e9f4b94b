/** A subscriber's long-term secret. `resLength` is in bytes. */
export type AkaKey =
  | { readonly algorithm: 'milenage'; readonly k: Buffer; readonly opc: Buffer }
  | { readonly algorithm: 'xor'; readonly k: Buffer; readonly resLength: number };
