// How a request of the SS reaches the UE. It goes only to the address that the UE sends from.
import type { Path } from '../../ipsec/path.js';
import type { SaSet } from '../../ipsec/sa-set.js';
import type { Transport } from '../../packets/address.js';
import { canonicalAddress } from '../../packets/address.js';
import type { OptionalLine } from '../../sip/draft.js';
import { draft, newBranch, serialise } from '../../sip/draft.js';
import type { Attempt } from '../../sip/stack.js';
import { DEFAULT_SIP_PORT, protectedPath } from '../../sip/traffic.js';
import { parseSipUri } from '../../sip/uri.js';
import { networkNames } from '../network-names.js';
import type { SimulatorSettings } from '../settings.js';

/** RFC 3261 18.1.1. */
const LARGEST_DATAGRAM = 1300;

export interface OutgoingRequest {
  readonly method: string;
  readonly target: string;
  readonly headers: readonly OptionalLine[];
  readonly body?: string;
}

/** `flow` is the path of the UE's latest request in this matter. */
export interface Route {
  readonly flow: Path;
  readonly saSets: readonly SaSet[];
}

function clearPaths(transport: Transport, target: string, flow: Path, settings: SimulatorSettings): Path[] {
  const { address, port } = settings.bench.ss;
  const uri = parseSipUri(target);
  const behindNat = !uri || (canonicalAddress(uri.host) !== undefined && uri.host !== flow.remote.address);
  const remote = behindNat ? flow.remote : { address: flow.remote.address, port: uri.port ?? DEFAULT_SIP_PORT };
  const fresh = { transport, remote, local: { address, port: transport === 'UDP' ? port : 0 } };
  return transport === 'TCP' && flow.transport === 'TCP' ? [flow, fresh] : [fresh];
}

export function attemptsFor(
  { method, target, headers, body }: OutgoingRequest,
  { flow, saSets }: Route,
  settings: SimulatorSettings,
  wanted = settings.bench.ss.transport,
): Attempt[] {
  const { pcscf, scscf, scscfAddress } = networkNames(settings);
  const received = scscfAddress === undefined ? '' : `;received=${scscfAddress}`;
  const branches = [newBranch(), newBranch()];
  const over = (transport: Transport): Attempt[] => {
    const paths = saSets.length
      ? saSets.map((saSet) => protectedPath(saSet, transport))
      : clearPaths(transport, target, flow, settings);
    return paths.map((path) => {
      // A protected request leaves from port-c, but its response belongs at port-s (TS 24.229 5.2.6.4).
      const port = path.saSet?.local.portS ?? settings.bench.ss.port;
      const vias: OptionalLine[] = [
        ['Via', `SIP/2.0/${transport} ${pcscf}:${port};branch=${branches[0] ?? ''}`],
        ['Via', `SIP/2.0/${transport} ${scscf};branch=${branches[1] ?? ''}${received}`],
      ];
      const lines = [...vias, ['Max-Forwards', '69'] as const, ...headers];
      return { path, bytes: serialise(draft(`${method} ${target} SIP/2.0`, lines, body)) };
    });
  };
  if (wanted === 'tcp') return over('TCP');
  const datagrams = over('UDP');
  const prefersTcp =
    flow.transport === 'TCP' ||
    parseSipUri(target)?.parameters.get('transport')?.toLowerCase() === 'tcp' ||
    datagrams.some(({ bytes }) => bytes.length > LARGEST_DATAGRAM);
  return wanted === 'auto' && prefersTcp ? [...over('TCP'), ...datagrams] : datagrams;
}
