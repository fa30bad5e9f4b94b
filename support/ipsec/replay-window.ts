const SIZE = 64;

/** RFC 4303 3.4.3, without extended sequence numbers. */
export class ReplayWindow {
  #highest = 0;
  /** Bit n stands for `highest` - n. No sender uses number 0, so it counts as seen. */
  #seen = 1n;

  /** Records the number of an authentic packet. False if it was seen before or lies behind the window. */
  accept(sequence: number): boolean {
    if (sequence > this.#highest) {
      this.#seen = BigInt.asUintN(SIZE, this.#seen << BigInt(Math.min(sequence - this.#highest, SIZE)));
      this.#highest = sequence;
    }
    const age = this.#highest - sequence;
    if (age >= SIZE) return false;
    const bit = 1n << BigInt(age);
    if (this.#seen & bit) return false;
    this.#seen |= bit;
    return true;
  }
}
