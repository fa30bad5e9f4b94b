import type { Path } from '../ipsec/path.js';
import type { SaSet } from '../ipsec/sa-set.js';
import type { Passage } from '../network/link.js';
import type { Transport } from '../packets/address.js';
import { topVia } from './fields.js';
import type { SipMessage } from './message.js';

export const DEFAULT_SIP_PORT = 5060;

/** A message that crossed the link, in either direction. */
export interface Traffic extends Passage {
  readonly message: SipMessage;
  readonly direction: 'in' | 'out';
}

/** From our protected client port to the peer's protected server port (TS 33.203 7.1). */
export function protectedPath(saSet: SaSet, transport: Transport): Path {
  const { local, remote } = saSet;
  return {
    transport,
    local: { address: local.address, port: local.portC },
    remote: { address: remote.address, port: remote.portS },
    saSet,
  };
}

/** RFC 3261 18.2.2 and RFC 3581; but a protected response over UDP does not return to the request's source port. */
export function responsePath({ message, path }: Traffic): Path {
  if (path.transport === 'TCP') return path;
  if (path.saSet) return protectedPath(path.saSet, 'UDP');
  const via = topVia(message);
  if (!via || via.parameters.has('rport') || via.port === 0) return path;
  return { ...path, remote: { address: path.remote.address, port: via.port ?? DEFAULT_SIP_PORT } };
}
