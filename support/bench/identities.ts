import type { Identities } from './bench.js';

/** The identities of a UE without an ISIM (TS 23.003 13.2, 13.3 and 13.4B). */
export function identitiesFromImsi(imsi: string, mncLength: 2 | 3): Identities {
  const mcc = imsi.slice(0, 3);
  const mnc = imsi.slice(3, 3 + mncLength).padStart(3, '0');
  const domain = `ims.mnc${mnc}.mcc${mcc}.3gppnetwork.org`;
  const impi = `${imsi}@${domain}`;
  return { domain, impi, impus: [`sip:${impi}`], derived: true };
}
