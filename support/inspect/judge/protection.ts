// How one UE's messages were protected, as far as a capture can be trusted on that.
import type { IpsecMode } from '../../ipsec/path.js';
import type { Agreement } from '../../registration/agreement.js';
import type { Delivery } from '../../registration/history.js';
import { agreementIn } from '../../registration/history.js';
import { challengeIn } from '../challenges.js';
import type { Observation, SeenMessage } from '../observation.js';
import { isMessage } from '../observation.js';
import type { SequenceEntry } from './transactions.js';
import { COPY_TIME } from './transactions.js';

interface NumberedSet extends Agreement {
  readonly nonce?: string;
  readonly frame: number;
}

function joins({ ue, network }: Agreement, { source, destination }: Delivery): boolean {
  const ports = [source.port, destination.port].sort().join();
  return [
    [ue.portC, network.portS],
    [ue.portS, network.portC],
  ].some((pair) => pair.sort().join() === ports);
}

export class Protection {
  readonly #sets: NumberedSet[] = [];
  /** The nonces of the sets on which the network's packets have faults too: there our keys are what is wrong. */
  readonly #misread = new Set<string | undefined>();
  readonly #encryptedTimes: number[] = [];
  /** The network too uses the agreed ports without ESP, and there is no ESP at all. */
  readonly #stripped: boolean;
  readonly #portsOnly: boolean;

  constructor(sequence: readonly SequenceEntry[], ipsec: IpsecMode | 'none' | undefined) {
    this.#portsOnly = ipsec === 'ports-only';
    let networkInClear = false;
    for (const { observation, fromUe, request } of sequence) {
      if (!fromUe && observation.esp?.fault !== undefined) this.#misread.add(observation.esp.nonce);
      if (!isMessage(observation)) {
        if (fromUe && observation.cause === 'encrypted') this.#encryptedTimes.push(observation.time);
        continue;
      }
      if (fromUe) continue;
      const { message, delivery, frame } = observation;
      const agreement = request && message.status === 401 ? agreementIn({ request, response: observation }) : undefined;
      if (agreement) this.#sets.push({ ...agreement, nonce: challengeIn(message)?.get('nonce'), frame });
      const latest = this.#sets.at(-1);
      if (!delivery || !latest || !joins(latest, delivery)) continue;
      // The SS answers plaintext in kind. Where the bench file promises ESP, only the network's own port-c tells.
      networkInClear ||= ipsec === undefined || delivery.source.port === latest.network.portC;
    }
    this.#stripped = networkInClear && sequence.every(({ observation }) => !observation.esp);
  }

  /** Counts from 1. */
  setNumber(observation: Observation): number | undefined {
    const delivery = isMessage(observation) ? observation.delivery : undefined;
    const index = this.#sets.findLastIndex(
      (set) =>
        set.frame < observation.frame &&
        (observation.esp ? set.nonce === observation.esp.nonce : this.#portsOnly && delivery && joins(set, delivery)),
    );
    return index < 0 ? undefined : index + 1;
  }

  /** Under the bench file's `ports-only`, the agreed ports stand for the SAs, as in a run. */
  deliveryOf(seen: SeenMessage): Delivery | undefined {
    const byPorts = seen.delivery && !seen.esp && this.setNumber(seen) !== undefined;
    return byPorts ? { ...seen.delivery, protection: 'ports-only' } : seen.delivery;
  }

  maybeDecrypted({ esp, delivery, time }: SeenMessage): boolean {
    if (esp ?? (!delivery || this.#portsOnly)) return false;
    if (!this.#sets.some((set) => joins(set, delivery))) return false;
    // Of a run of encrypted packets, the capture reader reports the first.
    return this.#stripped || this.#encryptedTimes.some((other) => Math.abs(time - other) < COPY_TIME);
  }

  /** Why the network had to refuse a packet of the UE. */
  faultOf({ esp }: Observation): string | undefined {
    return esp?.fault === undefined || this.#misread.has(esp.nonce)
      ? undefined
      : `ESP with SPI ${esp.spi} and ${esp.fault}`;
  }
}
