// What the simulated network calls itself and its subscriber.
import { identitiesUnder } from '../bench/bench.js';
import { formatHost } from '../packets/address.js';
import { parseSipUri, sameUri } from '../sip/uri.js';
import type { SimulatorSettings } from './settings.js';

export interface NetworkNames {
  readonly pcscf: string;
  readonly scscf: string;
  /** The `received` that the P-CSCF adds to the Via of the S-CSCF, where the source shows one. */
  readonly scscfAddress?: string;
  readonly path: string;
  readonly serviceRoute: string;
  /** The ids in a registration state document, by the identity's place in it. */
  registrationId(index: number): string;
  contactId(index: number): string;
}

export function networkNames({ bench, profile }: SimulatorSettings): NetworkNames {
  if (profile === 'ipv6-ready') {
    return {
      pcscf: 'p.a1.under.test.com',
      scscf: 's.a1.under.test.com',
      scscfAddress: '3ffe:501:ffff:100::30',
      path: '<sip:term@p.a1.under.test.com;lr>',
      serviceRoute: '<sip:orig@s.a1.under.test.com;lr>',
      registrationId: (index) => `a${7 + index}`,
      contactId: (index) => String(76 + index),
    };
  }
  const pcscf = formatHost(bench.ss.address);
  return {
    pcscf,
    scscf: 'scscf.3gpp.org',
    path: `<sip:${pcscf};lr>`,
    serviceRoute: '<sip:scscf.3gpp.org;lr>',
    registrationId: (index) => `a${100 + index}`,
    contactId: (index) => String(980 + index),
  };
}

const TEL_URI = 'tel:+15555550100';
const SIP_IDENTITIES = 3;

/** P-Associated-URI of A.1.3. An identity derived from the IMSI is left out, and thereby barred. */
export function associatedUris({ bench, security, profile }: SimulatorSettings, to: string | undefined): string[] {
  const { impus, domain, derived } = identitiesUnder(security, bench.ue);
  const registered = impus.find((impu) => sameUri(impu, to)) ?? impus[0];
  if (profile === 'ipv6-ready') return [registered];
  const tel = impus.find((impu) => !parseSipUri(impu)) ?? TEL_URI;
  if (security === 'sip-digest') return [registered, tel];
  const own = derived ? [] : impus.filter((impu) => parseSipUri(impu));
  const spare = Array.from({ length: SIP_IDENTITIES }, (_, index) => `sip:public.identity.${index + 1}@${domain}`);
  const listed = [...own, ...spare].slice(0, SIP_IDENTITIES);
  if (own.indexOf(registered) >= SIP_IDENTITIES) listed[SIP_IDENTITIES - 1] = registered;
  return [...listed, tel];
}
