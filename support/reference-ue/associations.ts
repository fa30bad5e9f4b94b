import { randomInt } from 'node:crypto';
import type { SaParameters, SaSet } from '../ipsec/sa-set.js';
import { ALGORITHM_PAIRS } from '../ipsec/sa-set.js';
import type { Link } from '../network/link.js';
import type { SipMessage } from '../sip/message.js';
import { headerList } from '../sip/message.js';
import type { Mechanism } from '../sip/security-header.js';
import { formatMechanism, ipsecMechanismsOf, offers, saParametersOf } from '../sip/security-header.js';
import type { Behaviour, RegisterOccasion } from './behaviour.js';

export interface Association {
  readonly saSet: SaSet;
  /** As the 401 gave it, for Security-Verify. */
  readonly securityServer: string;
}

const preference = ({ parameters }: Mechanism): number => Number(parameters.get('q') ?? 1);

export const securityClient = (offer: SaParameters): string =>
  ALGORITHM_PAIRS.map((pair) => formatMechanism(offer, pair)).join(', ');

/** The UE's SA sets, from offer to deletion (TS 33.203 7.2 and 7.4). */
export class Associations {
  established?: Association;
  #temporary?: Association;
  #old?: Association;
  #offer?: SaParameters;
  #sets = 0;
  #nextSpi = randomInt(2 ** 16, 2 ** 30);
  readonly #link: Link;
  readonly #pcscf: string;
  readonly #behaviour: Required<Behaviour>;
  /** Runs an action once every transaction that is now open has ended. */
  readonly #afterTransactions: (action: () => void, milliseconds?: number) => void;

  constructor(
    link: Link,
    pcscf: string,
    behaviour: Required<Behaviour>,
    afterTransactions: (action: () => void, milliseconds?: number) => void,
  ) {
    this.#link = link;
    this.#pcscf = pcscf;
    this.#behaviour = behaviour;
    this.#afterTransactions = afterTransactions;
  }

  /** New SPIs and a new client port. The server port lasts as long as the registration. */
  async newOffer(occasion: RegisterOccasion): Promise<SaParameters> {
    const portS = this.#offer?.portS ?? (await this.#link.listen(0));
    const fresh = { spiC: this.#nextSpi++, spiS: this.#nextSpi++, portC: await this.#link.listen(0), portS };
    return (this.#offer = this.#behaviour.offer(fresh, this.#offer, occasion));
  }

  /** Undefined if the challenge has no Security-Server that the UE can use. */
  async setUp(challenge: SipMessage, keys: Pick<SaSet, 'ck' | 'ik'>): Promise<Association | undefined> {
    this.dropTemporary();
    const mechanisms = ipsecMechanismsOf(challenge, 'Security-Server').sort((a, b) => preference(b) - preference(a));
    for (const mechanism of mechanisms) {
      const algorithms = ALGORITHM_PAIRS.find((pair) => offers(mechanism, pair));
      const network = saParametersOf(mechanism);
      if (!algorithms || !network || !this.#offer) continue;
      const saSet = this.#behaviour.saSet({
        number: ++this.#sets,
        local: { ...this.#offer, address: this.#link.address },
        remote: { ...network, address: this.#pcscf },
        algorithms,
        ck: keys.ck,
        ik: keys.ik,
      });
      await this.#link.install(saSet);
      return (this.#temporary = { saSet, securityServer: headerList(challenge, 'Security-Server').join(', ') });
    }
    return undefined;
  }

  /** On the 200 OK, the temporary set takes over. */
  establish(): void {
    if (!this.#temporary) return;
    this.#retire(this.#old);
    if (this.established && !this.#behaviour.keepsOldSas) this.#link.remove(this.established.saSet);
    [this.#old, this.established, this.#temporary] = [this.established, this.#temporary, undefined];
  }

  /** The old set stays until a further message has arrived on the new one (TS 33.203 7.4.1a). */
  heardOn(saSet: SaSet | undefined): void {
    if (!saSet || saSet !== this.established?.saSet) return;
    this.#retire(this.#old);
    this.#old = undefined;
  }

  dropTemporary(): void {
    if (this.#temporary) this.#link.remove(this.#temporary.saSet);
    this.#temporary = undefined;
  }

  /** The registration has ended. Its sets serve only the transactions that are still open (TS 24.229 5.1.1.7). */
  release(): void {
    for (const association of [this.#old, this.established, this.#temporary]) this.#retire(association);
    this.#old = this.established = this.#temporary = this.#offer = undefined;
  }

  /** No transaction is left for the sets to serve, so they go at once. */
  discard(): void {
    const sets = [this.#old, this.established, this.#temporary].flatMap((association) => association?.saSet ?? []);
    const remove = (): void => sets.forEach((saSet) => this.#link.remove(saSet));
    this.#old = this.established = this.#temporary = undefined;
    this.#afterTransactions(remove, 0);
  }

  #retire(association: Association | undefined): void {
    if (association) this.#afterTransactions(() => this.#link.remove(association.saSet));
  }
}
