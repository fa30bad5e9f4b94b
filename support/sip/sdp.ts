// Session descriptions (RFC 4566), line by line. Nothing is dropped or repaired, as a check has to see it.
import { isIPv6 } from '../packets/address.js';

export const SDP_TYPE = 'application/sdp';

/** One stream of PCMU. Neither the SS nor the reference UE sends or reads media. */
export function audioSession(user: string, address: string, port: number): string {
  const origin = `IN ${isIPv6(address) ? 'IP6' : 'IP4'} ${address}`;
  const session = ['v=0', `o=${user} 1 1 ${origin}`, 's=-', `c=${origin}`, 't=0 0'];
  return [...session, `m=audio ${port} RTP/AVP 0`, 'b=AS:75', 'a=rtpmap:0 PCMU/8000', ''].join('\r\n');
}

/** The lines of the session, and those of each stream from its m= on. */
export interface Sdp {
  readonly session: readonly string[];
  readonly streams: readonly (readonly string[])[];
}

export function parseSdp(text: string): Sdp {
  const [session = [], ...streams] = text.split(/^(?=m=)/m).map((part) => part.split(/\r?\n/).filter(Boolean));
  return session[0]?.startsWith('m=') ? { session: [], streams: [session, ...streams] } : { session, streams };
}
