// Initial conditions on the UE, its card and the SS. They stand before the first message.
import { Given } from '@cucumber/cucumber';
import type { Security } from '../support/bench/bench.js';
import type { EncryptionAlgorithm, IntegrityAlgorithm } from '../support/ipsec/sa-set.js';
import { explained } from '../support/runner/cucumber/phrases.js';
import type { ScenarioRun } from '../support/runner/scenario/scenario-run.js';

const ONLY_IF = 'The scenario applies only if the bench file';
const SAME_AS_CARD = 'The values in the bench file must be those on the UICC.';

const needAka = ({ conditions }: ScenarioRun): void => conditions.needSecurity('ims-aka');
const needDigest = ({ conditions }: ScenarioRun): void => conditions.needSecurity('sip-digest');

Given(
  'the UICC in the UE has an ISIM and a USIM, or only a USIM',
  explained({ meaning: `${ONLY_IF} lists IMS security.`, lab: 'Put such a UICC into the UE.' }, needAka),
);

Given(
  'the UICC in the UE has a USIM, but no ISIM',
  explained(
    {
      meaning: `${ONLY_IF} lists IMS security. If it gives the identities of an ISIM, the test runs and the result notes that.`,
      lab: 'Put such a UICC into the UE.',
    },
    (scenario) => {
      needAka(scenario);
      const { bench, notes } = scenario.conditions;
      if (!bench.ue.identities.derived)
        notes.push('The bench file gives the identities of an ISIM, where the test case has only a USIM.');
    },
  ),
);

Given(
  'the UICC in the UE has a SIM application for GIBA, or an ISIM and a USIM, or only a USIM',
  explained(
    { meaning: `${ONLY_IF} lists GIBA, and so has an IMSI.`, lab: 'Put such a UICC into the UE.' },
    ({ conditions }) => conditions.needSecurity('giba'),
  ),
);

Given(
  'the SS holds the identities, the home domain and the IMS AKA key of that UICC',
  explained({ meaning: `${ONLY_IF} lists IMS security, and so has these values.`, lab: SAME_AS_CARD }, needAka),
);

Given(
  'the SS holds( the IMSI of the USIM, the home domain name, the public and private user identities, and) the secret IMS AKA key that it shares with the UICC for its private user identity, the IMPI',
  explained({ meaning: `${ONLY_IF} lists IMS security, and so has these values.`, lab: SAME_AS_CARD }, needAka),
);

Given(
  'the SS can authenticate that IMPI with AKAv1-MD5, by TS 33.203 clause 6.1 and RFC 3310',
  explained({ meaning: `${ONLY_IF} lists IMS security.` }, needAka),
);

Given(
  'the UE holds the home domain name, the public and private user identities, and SIP Digest credentials',
  explained({ meaning: `${ONLY_IF} lists SIP Digest.`, lab: 'Configure the UE with these values.' }, needDigest),
);

Given(
  'the SS holds the same home domain name, public and private user identities, and SIP Digest credentials',
  explained(
    {
      meaning: `${ONLY_IF} lists SIP Digest, and so has these values.`,
      lab: 'The values in the bench file must be those in the UE.',
    },
    needDigest,
  ),
);

Given(
  'the SS can authenticate that private user identity, the IMPI, with MD5, by TS 33.203 clause 6.1 and RFC 3310',
  explained({ meaning: `${ONLY_IF} lists SIP Digest.` }, needDigest),
);

Given(
  'the SS listens on( the SIP default) port {number}, for both UDP and TCP',
  explained(
    { meaning: 'If the bench file gives another port, the SS uses that one, and the result lists it as a deviation.' },
    ({ conditions }, port: number) => conditions.wantPort(port),
  ),
);

Given(
  'the UE is switched off, and will register with {security}',
  explained(
    { meaning: `${ONLY_IF} lists this mechanism.`, advice: 'Write IMS security, SIP Digest or GIBA.' },
    ({ conditions }, security: Security) => conditions.needSecurity(security),
  ),
);

Given(
  'the UE uses GRUUs',
  explained({ meaning: `${ONLY_IF} lists the capability gruu.` }, ({ conditions }) =>
    conditions.needCapability('gruu', true),
  ),
);

Given(
  'the UE does not use GRUUs',
  explained({ meaning: `${ONLY_IF} does not list the capability gruu.` }, ({ conditions }) =>
    conditions.needCapability('gruu', false),
  ),
);

Given(
  'the UE is attached over WLAN',
  explained({ meaning: `${ONLY_IF} lists the capability wlan.` }, ({ conditions }) =>
    conditions.needCapability('wlan', true),
  ),
);

Given(
  'the UE has an IPv6 address, from a router advertisement or from DHCPv6( by SOLICIT, ADVERTISE, REQUEST and REPLY)',
  explained(
    { meaning: `${ONLY_IF} gives the SS an IPv6 address.`, lab: 'Give the UE its address in one of these ways.' },
    ({ conditions }) => conditions.needIpv6(),
  ),
);

Given(
  'the security associations use real ESP',
  explained({ meaning: `${ONLY_IF} does not say ports-only.` }, ({ conditions }) => conditions.needEsp()),
);

Given(
  'the SS prefers the integrity algorithm {algorithm}',
  explained(
    {
      meaning: 'The SS puts this algorithm first in its offer. If the UE lacks it, the result is INCONC.',
      advice: 'Write HMAC-MD5-96 or HMAC-SHA-1-96.',
    },
    ({ conditions }, alg: IntegrityAlgorithm) => conditions.needAlgorithm(alg),
  ),
);

Given(
  'the SS offers only the integrity algorithm {algorithm} with the encryption algorithm {cipher}',
  explained(
    {
      meaning: `${ONLY_IF} pins no other algorithms. If the UE lacks this pair, the result is INCONC.`,
      advice: 'Write HMAC-MD5-96 or HMAC-SHA-1-96, and 3DES-CBC or AES-CBC.',
    },
    ({ conditions }, alg: IntegrityAlgorithm, ealg: EncryptionAlgorithm) => conditions.needAlgorithms(alg, ealg),
  ),
);

Given(
  'the SS and its checks follow the IPv6 Ready suite',
  explained(
    { meaning: 'The SS sends the messages of that suite, and judges by its observable results instead of Annex A.' },
    ({ conditions }) => (conditions.profile = 'ipv6-ready'),
  ),
);
