import { CAPABILITIES } from './bench.js';

const capabilityLines = Object.entries(CAPABILITIES).map(([name, meaning]) => `  #   ${name}: ${meaning}`);

/** The bench file that `init` writes. */
export const BENCH_TEMPLATE = `# A bench file of ims-conformance; docs/bench-file.md describes every key.
# Only the UE's security, identity and secret are required. Keep a file with real keys out of version control.

ss:
  address: 127.0.0.1 # this machine's IPv4 or IPv6 address, which the UE has as its P-CSCF
  port: 5060 # UDP and TCP
  ipsec: esp # or ports-only: the security agreement without ESP; or none: IMS AKA without the agreement
  transport: auto # of the SS's requests: auto, udp or tcp
  # protectedPort: 5062 # the SS also uses the 8 ports above it
  # alg: hmac-sha-1-96 # alg and ealg pin the algorithms; by default the SS chooses from the UE's offer
  # ealg: aes-cbc
  # qop: auth # or auth-int, 'auth,auth-int', none

ue:
  security: [ims-aka] # any of ims-aka, sip-digest, giba
  # address: 127.0.0.1 # take only this address for the UE

  # With a USIM alone, the identities derive from the IMSI.
  imsi: '001010123456789'
  mncLength: 2
  # With an ISIM, or for SIP Digest, give them:
  # domain: ims.example.com
  # impi: user@ims.example.com
  # impus: ['sip:user@ims.example.com', 'tel:+15550100']

  # Milenage test set 1 of TS 35.207. Replace it with the values of your card.
  aka:
    algorithm: milenage # or xor for a test USIM, which has no opc
    k: 465b5ce8b199b49faa5f0a2ee238a6bc
    opc: cd63cb71954a9f4e48a5994e37a02baf # or op, if you were given OP
  # password: 'for SIP Digest'

  # What the UE supports, out of:
${capabilityLines.join('\n')}
  capabilities: []
  # switchable: smsip # or video: a capability of that list which the user can switch off and on

  # Shell commands. Without them, the operator is prompted.
  # control:
  #   start: ./switch-on.sh # runs once the SS listens; may stay running
  #   deregister: ./deregister.sh
  #   call: ./call.sh "$IMS_CALLEE" # without it or the capability calls, no scenario makes a call
  #   hangUp: ./hang-up.sh
  #   stop: ./switch-off.sh

timing:
  scale: 1 # above 1 only for a software UE whose clock runs as fast
  tolerance: 0.1 # a REGISTER due at N seconds is on time within N +/- 10 %
  early: inconclusive # an earlier one: inconclusive, pass or fail
  startup: 120 # real seconds to wait for the first REGISTER

# Checks that still run but do not decide the verdict, each as { check: ID, reason: TEXT }.
waivers: []

# Free text for the test report. "run --about firmware=1.2" goes before it.
# about:
#   product: Example phone
#   firmware: '1.0' # also manufacturer, serial, laboratory, client, operator and reportNumber
`;
