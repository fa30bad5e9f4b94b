// What a NAT between the UE and the network does to the addresses of a message.
import { canonicalAddress } from '../../packets/address.js';
import { boundContact, topVia } from '../../sip/fields.js';
import type { SipMessage } from '../../sip/message.js';
import { parseSipUri } from '../../sip/uri.js';
import type { Subject } from '../check.js';

/** Unspecified, loopback, multicast and broadcast: no packet leaves a UE from there. */
const NO_SOURCE = /^(0\.|127\.|2(2[4-9]|3\d)\.|255\.|::1?$|ff[\da-f]{2}:)/;

/**
 * The address that the UE has if a NAT has given its REGISTER this source. A UE behind a NAT names one address
 * throughout, so Via and Contact that disagree are its own fault.
 */
export function addressBehindNat(register: SipMessage, source: string): string | undefined {
  const hosts = [topVia(register)?.host, parseSipUri(boundContact(register)?.uri)?.host];
  const [address, ...others] = new Set(hosts.flatMap((host) => canonicalAddress(host ?? '') ?? []));
  return address && others.length === 0 && address !== source && !NO_SOURCE.test(address) ? address : undefined;
}

/** No NAT can mend a checksum inside ESP, so a good one there rules it out. */
export function natExplains(host: string, subject: Subject): boolean {
  const { delivery, history, purpose } = subject;
  if (delivery?.protection === 'esp' && !delivery.unchecked) return false;
  const first = purpose === 'initial' ? subject : history.first;
  return first?.delivery !== undefined && host === addressBehindNat(first.message, first.delivery.source.address);
}
