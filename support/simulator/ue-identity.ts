import type { Bench } from '../bench/bench.js';
import { addressOf, digestOf } from '../sip/fields.js';
import type { SipMessage } from '../sip/message.js';
import type { Traffic } from '../sip/traffic.js';
import { sameUri } from '../sip/uri.js';

/** `moved` is a REGISTER in the UE's name from another address, as after a new attach. */
export type Sender = 'ue' | 'moved' | 'other';

/** Tells the UE from other devices: by address and identity, never by port. */
export class UeIdentity {
  #address: string | undefined;
  readonly #ue: Bench['ue'];
  /** The public identities that the network has given the UE. */
  readonly #associated: () => readonly string[];

  constructor(ue: Bench['ue'], associated: () => readonly string[]) {
    this.#ue = ue;
    this.#associated = associated;
    this.#address = ue.address;
  }

  /** Undefined until the bench or a first REGISTER has told it. */
  get address(): string | undefined {
    return this.#address;
  }

  /** Whether a first REGISTER is the UE's. If the bench file fixes the address, no other will do. */
  mayBegin(register: Traffic): boolean {
    return this.senderOf(register) === 'ue' || this.#ue.address === undefined;
  }

  adopt(address: string): void {
    this.#address = address;
  }

  senderOf({ message, path }: Traffic): Sender {
    if (path.saSet) return 'ue';
    const known = path.remote.address === this.#address;
    if (known) return this.#namesUe(message) ? 'ue' : 'other';
    if (message.method !== 'REGISTER') return 'other';
    if (this.#address === undefined) return this.#namesUe(message) ? 'ue' : 'other';
    // Devices may share a public identity, but not a private one.
    const username = digestOf(message)?.get('username');
    return (username === undefined ? this.#namesUe(message) : this.#isPrivate(username)) ? 'moved' : 'other';
  }

  #isPrivate(username: string | undefined): boolean {
    return username !== undefined && [this.#ue.identities.impi, this.#ue.imsiIdentities?.impi].includes(username);
  }

  /** One right identity is enough, so that the checks get to name the wrong ones. */
  #namesUe(message: SipMessage): boolean {
    const { identities, imsiIdentities } = this.#ue;
    const impus = [...identities.impus, ...(imsiIdentities?.impus ?? []), ...this.#associated()];
    const named = [addressOf(message, 'From')?.uri, addressOf(message, 'To')?.uri, message.uri];
    return (
      this.#isPrivate(digestOf(message)?.get('username')) ||
      named.some((uri) => impus.some((impu) => sameUri(impu, uri)))
    );
  }
}
