// What the reference UE says about itself.
import type { Capability } from '../bench/bench.js';
import type { UeSettings } from './settings.js';

export const REFERENCE_USER_AGENT = 'ims-conformance-reference-ue';

/** TS 24.229 5.1.1.2.1 and 5.1.1.3. */
export const REQUESTED_EXPIRY = 600_000;

/** TAC 00101000 is a test code (GSMA TS.06). A fixed device has a UUID instead (TS 23.003 13.8). */
const IMEI_URN = 'urn:gsma:imei:00101000-000001-0';
const UUID_URN = 'urn:uuid:6f1d3c52-8a0e-4b7c-9d25-0c34229a1001';

export function featureTags({ capabilities, security }: UeSettings): string {
  const tags: Partial<Record<Capability, string>> = {
    mtsi: '+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mmtel"',
    gruu: `+sip.instance="<${security === 'sip-digest' ? UUID_URN : IMEI_URN}>"`,
    smsip: '+g.3gpp.smsip',
    video: 'video',
    audio: 'audio',
    'cs2ps-srvcc': '+g.3gpp.cs2ps-srvcc',
    'cs2ps-srvcc-alerting': '+g.3gpp.cs2ps-srvcc-alerting',
    accesstype: `+g.3gpp.accesstype="${capabilities.includes('wlan') ? 'wlan1' : 'cellular2'}"`,
  };
  return capabilities.map((capability) => (tags[capability] ? `;${tags[capability]}` : '')).join('');
}

/** P-Access-Network-Info (TS 24.229 7.2A.4). The MAC address is one for documentation (RFC 7042). */
export function accessNetwork({ capabilities, security }: UeSettings): string {
  if (security === 'sip-digest') return 'ADSL;dsl-location="line-1"';
  if (capabilities.includes('wlan')) return 'IEEE-802.11n;i-wlan-node-id=00005e005301';
  if (capabilities.includes('nr')) return '3GPP-NR-TDD;utran-cell-id-3gpp=00101000001000000001';
  return '3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=0010100010000001';
}

/** In milliseconds, for a registration or a subscription (TS 24.229 5.1.1.4.1, 5.1.1.3). */
export function refreshDelay(seconds: number): number {
  return 1000 * (seconds > 1200 ? seconds - 600 : seconds / 2);
}
