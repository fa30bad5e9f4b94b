// The other party of a call, and the nodes on the way to it. None exists: they are only names in header fields.
import { identitiesUnder } from '../../bench/bench.js';
import { parseAddress } from '../../sip/fields.js';
import { splitList } from '../../sip/syntax.js';
import { parseSipUri } from '../../sip/uri.js';
import { networkNames } from '../network-names.js';
import type { SimulatorSettings } from '../settings.js';
import type { Hop } from '../traffic/routing.js';

export interface FarNetwork {
  readonly identity: string;
  readonly contact: string;
  /** The proxies beyond the P-CSCF that stay in the dialog, the nearest first. */
  readonly routeSet: readonly string[];
  /** What a request of the other party passes before the P-CSCF, the nearest first. */
  hops(method: 'INVITE' | 'BYE'): Hop[];
}

const READY_SCSCFS = new Map([['s.a3.under.test.com', '3ffe:501:ffff:300::30']]);

/** The S-CSCF is the last node of the Service-Route. */
export function farNetwork(settings: SimulatorSettings, serviceRoute = ''): FarNetwork {
  const names = networkNames(settings);
  const host = parseSipUri(parseAddress(splitList(serviceRoute, ',').at(-1) ?? '').uri)?.host;
  const scscf = host === undefined || host.includes(':') ? names.scscf : host;
  if (settings.profile === 'annex-a') {
    return {
      identity: `sip:callee@${identitiesUnder(settings.security, settings.bench.ue).domain}`,
      contact: 'sip:callee@callee.invalid',
      routeSet: [scscf],
      hops: () => [{ sentBy: scscf }, { sentBy: 'callee.invalid' }],
    };
  }
  const port = settings.security === 'ims-aka' ? 22_222 : 5060;
  const own = { sentBy: scscf, received: READY_SCSCFS.get(scscf) ?? names.scscfAddress };
  const icscf = { sentBy: 'i.a1.under.test.com', received: '3ffe:501:ffff:100::20' };
  const foreign = [
    { sentBy: 's.a2.under.test.com', received: '3ffe:501:ffff:200::30' },
    { sentBy: 'p.a2.under.test.com', received: '3ffe:501:ffff:200::10' },
  ];
  return {
    identity: 'sip:UEa2_public_1@under.test.com',
    contact: `sip:UEa2_public_1@nodea2.under.test.com:${port}`,
    routeSet: [own, ...foreign].map(({ sentBy }) => sentBy),
    hops: (method) => [
      own,
      ...(method === 'INVITE' ? [icscf] : []),
      ...foreign,
      { sentBy: `[3ffe:501:ffff:2000::1000]:${port}` },
    ],
  };
}
