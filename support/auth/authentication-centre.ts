import { createHash, randomBytes } from 'node:crypto';
import type { AkaSettings } from './aka.js';
import { generateVector, openAuts, RAND_LENGTH, SQN_LENGTH, type AuthenticationVector } from './aka.js';

export type ChallengeKind = 'valid' | 'zero-byte-res' | 'bad-mac' | 'bad-sqn';

/** SQN is SEQ followed by a 5-bit IND, and a USIM wants SEQ to rise (TS 33.102 C.3.2). */
const SQN_STEP = 2 ** 5;
const SQN_MODULUS = 2 ** (8 * SQN_LENGTH);
/** A test USIM checks no SQN, and asks for resynchronisation when it sees this AMF (TS 34.108 8.1.2.2). */
const AMF_RESYNCH = Buffer.from('ffff', 'hex');

const hasNoZero = (res: Buffer): boolean => !res.includes(0);
/** So early that a RES cut there is shorter than any card's, and cannot be taken for a wrong `resLength`. */
const hasInnerZero = (res: Buffer): boolean => [1, 2, 3].includes(res.indexOf(0)) && res.at(-1) !== 0;

/** Makes the challenges of one subscriber. It lives for a whole run, as a card refuses an SQN that it has seen. */
export class AuthenticationCentre {
  readonly #settings: AkaSettings;
  #sqn: number;
  #firstRand: Buffer | undefined;
  #draws = 0;
  #inStep = false;

  constructor(settings: AkaSettings) {
    this.#settings = settings;
    this.#sqn = settings.sqn.readUIntBE(0, SQN_LENGTH);
    this.#firstRand = settings.rand;
  }

  /** Whether the card has accepted an SQN of this centre, or has told its own. */
  get inStep(): boolean {
    return this.#inStep;
  }

  /** The card has accepted a challenge. */
  confirm(): void {
    this.#inStep = true;
  }

  next(kind: ChallengeKind = 'valid'): AuthenticationVector {
    const { key, amf } = this.#settings;
    if (kind === 'bad-sqn') return this.#draw(Buffer.alloc(SQN_LENGTH), AMF_RESYNCH, hasNoZero);
    const sqn = this.#takeSqn();
    if (kind === 'zero-byte-res') return this.#draw(sqn, amf, hasInnerZero);
    if (kind === 'bad-mac') return withBadMac(this.#draw(sqn, amf, hasNoZero));
    const rand = this.#firstRand;
    this.#firstRand = undefined;
    // Some stacks cut RES at a zero byte, and would otherwise fail 3 % of runs at random.
    return rand ? generateVector(key, rand, sqn, amf) : this.#draw(sqn, amf, hasNoZero);
  }

  /**
   * Continues just above the card's SQN, even if that is a step back: a card also refuses an SQN too far ahead.
   * Returns that SQN. Undefined, and nothing changes, if the AUTS is not the card's answer to `rand`.
   */
  resynchronise(rand: Buffer, auts: Buffer): Buffer | undefined {
    const cardSqn = openAuts(this.#settings.key, rand, auts);
    if (!cardSqn) return undefined;
    this.#continueAfter(cardSqn);
    this.#inStep = true;
    return cardSqn;
  }

  #takeSqn(): Buffer {
    const sqn = Buffer.alloc(SQN_LENGTH);
    sqn.writeUIntBE(this.#sqn, 0, SQN_LENGTH);
    this.#continueAfter(sqn);
    return sqn;
  }

  #continueAfter(sqn: Buffer): void {
    this.#sqn = (sqn.readUIntBE(0, SQN_LENGTH) + SQN_STEP) % SQN_MODULUS;
  }

  #draw(sqn: Buffer, amf: Buffer, accepts: (res: Buffer) => boolean): AuthenticationVector {
    for (;;) {
      const vector = generateVector(this.#settings.key, this.#nextRand(), sqn, amf);
      if (accepts(vector.res)) return vector;
    }
  }

  #nextRand(): Buffer {
    const seed = this.#settings.rand;
    if (!seed) return randomBytes(RAND_LENGTH);
    return createHash('sha256').update(seed).update(String(this.#draws++)).digest().subarray(0, RAND_LENGTH);
  }
}

function withBadMac(vector: AuthenticationVector): AuthenticationVector {
  const autn = Buffer.from(vector.autn);
  autn[autn.length - 1] = autn.readUInt8(autn.length - 1) ^ 0xff;
  return { ...vector, autn, nonce: Buffer.concat([vector.rand, autn]).toString('base64') };
}
