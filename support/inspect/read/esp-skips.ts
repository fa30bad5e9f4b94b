// A sender numbers the packets of a security association one by one (RFC 4303 3.3.3), so a skip shows a loss.
import type { EspHeader } from '../../ipsec/esp.js';
import type { Stamp } from '../../packets/capture-file.js';
import type { Hosts } from '../../packets/ip.js';
import type { BlindSpot } from '../observation.js';
import { addBlindSpot } from '../observation.js';

export class EspSkips {
  /** By sender. */
  readonly byAddress = new Map<string, BlindSpot[]>();
  readonly #highest = new Map<string, Stamp & { readonly sequence: number }>();

  see({ source, destination }: Hosts, { spi, sequence }: EspHeader, { frame, time }: Stamp): void {
    const key = `${source} ${destination} ${spi}`;
    const last = this.#highest.get(key);
    if (last && sequence <= last.sequence) return;
    this.#highest.set(key, { frame, time, sequence });
    if (!last || sequence === last.sequence + 1) return;
    const spots = this.byAddress.get(source) ?? [];
    addBlindSpot(spots, { cause: 'skip', after: last.frame, before: frame, since: last.time });
    this.byAddress.set(source, spots);
  }
}
