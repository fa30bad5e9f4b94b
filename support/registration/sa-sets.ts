/** The SA sets of a security agreement (TS 33.203 7.4), each named by the nonce of the challenge that keyed it. */
export class SaSets {
  #temporary: string | undefined;
  #established: string | undefined;
  #old: string | undefined;
  #challengedInClear = true;
  #oldInUse = false;

  get temporary(): string | undefined {
    return this.#temporary;
  }

  get established(): string | undefined {
    return this.#established;
  }

  get old(): string | undefined {
    return this.#old;
  }

  /** The network sends on the old set until the UE has used the new one for a further message (7.4.2a). */
  get oldInUse(): boolean {
    return this.#oldInUse;
  }

  challenged(nonce: string, inClear: boolean): void {
    [this.#temporary, this.#challengedInClear] = [nonce, inClear];
  }

  /** The temporary set, if there is one, becomes the established one. */
  authenticated(): void {
    if (this.#temporary === undefined) return;
    [this.#old, this.#established, this.#temporary] = [this.#established, this.#temporary, undefined];
    this.#oldInUse = !this.#challengedInClear;
  }

  /** A new message of the UE has come over this set. */
  used(nonce: string | undefined): void {
    if (nonce !== undefined && nonce === this.#established) this.#oldInUse = false;
  }
}
