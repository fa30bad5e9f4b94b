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

/** A node that a request has passed. `received` is what the next one adds to its Via. */
export interface Hop {
  readonly sentBy: string;
  readonly received?: string;
}

export interface OutgoingRequest {
  readonly method: string;
  readonly target: string;
  readonly headers: readonly OptionalLine[];
  readonly body?: string;
  /** Before the P-CSCF, the nearest first; by default the S-CSCF alone. */
  readonly hops?: readonly Hop[];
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
  { method, target, headers, body, hops }: OutgoingRequest,
  { flow, saSets }: Route,
  settings: SimulatorSettings,
  wanted = settings.bench.ss.transport,
): Attempt[] {
  const { pcscf, scscf, scscfAddress } = networkNames(settings);
  const branch = newBranch();
  const upstream = (hops ?? [{ sentBy: scscf, received: scscfAddress }]).map(
    ({ sentBy, received }) => `${sentBy};branch=${newBranch()}${received === undefined ? '' : `;received=${received}`}`,
  );
  const over = (transport: Transport): Attempt[] => {
    const paths = saSets.length
      ? saSets.map((saSet) => protectedPath(saSet, transport))
      : clearPaths(transport, target, flow, settings);
    return paths.map((path) => {
      // A protected request leaves from port-c, but its response belongs at port-s (TS 24.229 5.2.6.4).
      const port = path.saSet?.local.portS ?? settings.bench.ss.port;
      const vias = [`${pcscf}:${port};branch=${branch}`, ...upstream].map((via): OptionalLine => [
        'Via',
        `SIP/2.0/${transport} ${via}`,
      ]);
      const lines = [...vias, ['Max-Forwards', String(70 - upstream.length)] as const, ...headers];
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
