// The terms that the features use, for a reader who knows neither the suite nor every specification.
import type { ReviewedFeature } from '../../results/review.js';

export interface GlossaryEntry {
  readonly term: string;
  /** Matches a text that uses the term. */
  readonly usedIn: RegExp;
  readonly meaning: string;
}

const entry = (term: string, usedIn: RegExp, meaning: string): GlossaryEntry => ({ term, usedIn, meaning });

// prettier-ignore
const GLOSSARY: readonly GlossaryEntry[] = [
  entry('AKA, AKAv1-MD5', /\bAKA/, 'Authentication and Key Agreement. The network and the UICC prove to each other that they share a key, and derive the keys for IPsec. AKAv1-MD5 is its form in SIP.'),
  entry('AMF', /\bAMF/, 'Authentication Management Field: two bytes of the AUTN that the network chooses.'),
  entry('aor', /\baor\b|address of record/, 'Address of record: a public user identity, as the body of a NOTIFY names it.'),
  entry('AUTS', /\bauts\b/i, "The card's request to resynchronise the sequence number."),
  entry('Bench file', /bench file/, 'The file in which a lab describes its UE and its network: addresses, identities, keys and capabilities.'),
  entry('Challenge', /challenge/i, 'A 401 Unauthorized with a fresh value, the nonce, from which the UE computes its credentials.'),
  entry('Contact', /\bcontact\b/i, 'The address at which one UE is reached. A registration binds it to a public user identity.'),
  entry('Default message', /default message/i, 'The contents that Annex A of TS 34.229-1 gives a message. A test case states only its exceptions.'),
  entry('Deviation', /deviation/i, 'A way in which a run differs from the specified test. The reports list each.'),
  entry('Dialog', /\bdialog/i, 'A lasting relation between two SIP parties, such as a subscription.'),
  entry('ESP', /\bESP\b/, 'Encapsulating Security Payload: the IPsec protocol that protects SIP between the UE and the network.'),
  entry('Full state, partial state', /(full|partial) state/, 'A NOTIFY reports either every registration of the user, or only what has changed.'),
  entry('Generic procedure', /generic procedure/i, 'A sequence from Annex C of TS 34.229-1 that many test cases share, such as the registration C.2.'),
  entry('GIBA', /\bGIBA\b/, 'GPRS-IMS-Bundled Authentication: the network trusts the address of the bearer and sends no challenge.'),
  entry('GRUU', /\bGRUU/, 'Globally Routable User agent URI: an address for one device of a user.'),
  entry('ICS, IXIT', /\b(ICS|IXIT)\b/, "The maker's statements of what a UE supports, and of the values that a lab needs to test it."),
  entry('IMS security', /IMS security/, 'Authentication by AKA, after which IPsec security associations protect every message.'),
  entry('IMSI', /\bIMSI\b/, 'The number that identifies a subscriber to a mobile network.'),
  entry('MAC', /\bMAC\b/, 'Message Authentication Code: the part of the AUTN that shows that the network has the key.'),
  entry('OPTIONS', /\bOPTIONS\b/, 'A request that changes nothing. The SS sends it to see whether the UE still answers.'),
  entry('P-CSCF, S-CSCF', /CSCF/, "The UE's first point of contact in the IMS network, and the server that registers it. The SS plays both."),
  entry('PDP context', /PDP context/, 'The data connection that gives a mobile UE its IP address.'),
  entry('port-c, port-s', /\bport-[cs]\b|protected (client|server) port/, 'The protected client port and the protected server port of one side.'),
  entry('Private user identity, IMPI', /\bIMPI\b|private (user )?identit/i, 'The identity that the network authenticates.'),
  entry('Public user identity, IMPU', /\bIMPU|public (user )?identit/i, 'An identity at which the user is reached.'),
  entry('RAND, AUTN', /\b(RAND|AUTN)\b/, "The random number in an AKA challenge, and the network's proof that goes with it."),
  entry('Reading', /\bReadings?\b/, 'Our decision where a source contradicts itself or leaves room.'),
  entry('Refresh, reregistration', /refresh|re-?regist/i, 'A REGISTER that renews a registration before it expires.'),
  entry('Reg event package', /reg event/, 'With SUBSCRIBE, the UE asks for the state of its registration. The network reports each change in a NOTIFY.'),
  entry('REGISTER', /\bREGISTER\b/, 'The request by which a UE registers, refreshes its registration or ends it.'),
  entry('RES', /\bRES\b/, "The card's answer to an AKA challenge."),
  entry('Security association, SA', /security association|\bSAs?\b/i, 'Protects one direction between two ports. A registration agrees on a set of four. A new set is temporary until the 200 OK.'),
  entry('SIP Digest, Digest-MD5', /SIP Digest|Digest-MD5/, 'Authentication by a password, without IPsec.'),
  entry('SPI, spi-c, spi-s', /\bspi/i, 'Security Parameter Index: the number in each protected packet that names its security association.'),
  entry('SQN', /\bSQN\b/, 'The sequence number in an AKA challenge, by which the card refuses an old one.'),
  entry('SS', /\bSS\b/, 'System Simulator: this suite, as it plays the network.'),
  entry('Test purpose, TP', /\bTP\d/, 'One thing that a test case sets out to show.'),
  entry('UE', /\bUE\b/, 'User Equipment: the phone, modem, gateway or SIP stack under test.'),
  entry('UICC, ISIM, USIM', /\b(UICC|ISIM|USIM)\b/, 'The UICC is the SIM card. Its ISIM holds the IMS identities; with only a USIM they derive from the IMSI.'),
];

function textsOf({ name, description, blocks }: ReviewedFeature): (string | undefined)[] {
  const steps = blocks.flatMap((block) => block.steps);
  return [
    name,
    description,
    ...blocks.flatMap((block) => [block.name, block.description]),
    ...blocks.flatMap(({ examples }) => examples.flatMap(({ rows }) => rows.flatMap(({ cells }) => cells))),
    ...steps.flatMap(({ heading, text, docString, table = [] }) => [heading, text, docString, ...table.flat()]),
    ...steps.flatMap(({ plays }) => plays.flatMap(({ meaning, lab }) => [meaning, lab])),
  ];
}

/** The entries that the features' own text uses, or the small print under their steps. */
export function glossaryFor(features: readonly ReviewedFeature[]): GlossaryEntry[] {
  const text = features.flatMap(textsOf).join(' ').replace(/\s+/g, ' ');
  return GLOSSARY.filter(({ usedIn }) => usedIn.test(text));
}
