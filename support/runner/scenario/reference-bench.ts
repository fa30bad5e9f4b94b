// The bench of a run without a bench file. Its addresses exist on the simulated link only, and its keys are public.
import type { Bench, Capability } from '../../bench/bench.js';
import { CAPABILITIES } from '../../bench/bench.js';
import { identitiesFromImsi } from '../../bench/identities.js';

const hex = (text: string): Buffer => Buffer.from(text, 'hex');
const identities = identitiesFromImsi('001010123456789', 2);

export const REFERENCE_BENCH: Bench = {
  ss: { address: '192.0.2.1', port: 5060, protectedPort: 5062, ipsec: 'esp', transport: 'auto', qop: 'auth' },
  ue: {
    security: ['ims-aka', 'sip-digest', 'giba'],
    address: '192.0.2.2',
    identities,
    imsiIdentities: identities,
    aka: {
      // Test set 1 of TS 35.207.
      key: {
        algorithm: 'milenage',
        k: hex('465b5ce8b199b49faa5f0a2ee238a6bc'),
        opc: hex('cd63cb71954a9f4e48a5994e37a02baf'),
      },
      amf: hex('8000'),
      sqn: hex('000000000020'),
    },
    password: 'reference-password',
    capabilities: (Object.keys(CAPABILITIES) as Capability[]).filter(
      (capability) => capability !== 'wlan' && capability !== 'nr',
    ),
    control: {},
  },
  timing: { scale: 1, tolerance: 0.1, early: 'inconclusive', startup: 120 },
  waivers: [],
};

/** With the addresses, ports and identities of the IPv6 Ready suite. */
export function overIpv6(bench: Bench): Bench {
  const identities = {
    domain: 'under.test.com',
    impi: 'UEa1_private@under.test.com',
    impus: ['sip:UEa1_public_1@under.test.com'],
    derived: false,
  } as const;
  return {
    ...bench,
    ss: { ...bench.ss, address: '3ffe:501:ffff:100::10', protectedPort: 10_001 },
    ue: { ...bench.ue, address: '3ffe:501:ffff:1000::1000', identities },
  };
}
