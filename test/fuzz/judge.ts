import { CAPABILITIES } from '../../support/bench/bench.js';
import { citationFor, judge } from '../../support/conformance/check.js';
import { afterRegister, afterResponse, NO_HISTORY } from '../../support/registration/history.js';
import { defaultChecks } from '../../support/conformance/tables/index.js';
import { tagOf } from '../../support/sip/fields.js';
import { sample } from '../sip/messages.js';

const DOMAIN = 'ims.mnc001.mcc001.3gppnetwork.org';
const IMPI = `001010123456789@${DOMAIN}`;
const hex = (text) => Buffer.from(text, 'hex');
const text = (...lines) => Buffer.from([...lines, 'Content-Length: 0', '', ''].join('\r\n'));

/** The UE behind the sample messages, with Milenage test set 1 of TS 35.208. */
export const KNOWN_UE = {
  identities: { domain: DOMAIN, impi: IMPI, impus: [`sip:${IMPI}`], derived: true },
  capabilities: Object.keys(CAPABILITIES),
  akaKey: {
    algorithm: 'milenage',
    k: hex('465b5ce8b199b49faa5f0a2ee238a6bc'),
    opc: hex('cd63cb71954a9f4e48a5994e37a02baf'),
  },
  password: 'secret',
};

const CHALLENGE = text(
  'SIP/2.0 401 Unauthorized',
  `WWW-Authenticate: Digest realm="${DOMAIN}",nonce="I1U8vpY3qJ0hiuZNrke/NVXzKLQ1d7m5Sp/6w1Tfr7M=",algorithm=AKAv1-MD5,qop="auth",opaque="o"`,
  'Security-Server: ipsec-3gpp;q=0.1;spi-c=700001;spi-s=700002;port-c=5066;port-s=5068;alg=hmac-sha-1-96;ealg=null',
);
const GRANT = text(
  'SIP/2.0 200 OK',
  `Contact: ${/^Contact: (<.*?>)/m.exec(sample('15').toString())[1]};expires=600000;pub-gruu="sip:${IMPI};gr=1"`,
  `P-Associated-URI: <sip:${IMPI}>, <tel:+15550100>`,
  `Service-Route: <sip:scscf.${DOMAIN};lr>`,
);
const NOTIFY = text(
  'NOTIFY sip:127.0.0.1:6700 SIP/2.0',
  'Via: SIP/2.0/UDP pcscf.example:5068;branch=z9hG4bKp-6d21f8',
  `From: <sip:${IMPI}>;tag=net-4471`,
  `To: <sip:${IMPI}>;tag=b05e7c38`,
  'CSeq: 2 NOTIFY',
  'Subscription-State: terminated',
);

const SUBSCRIBED = text(
  'SIP/2.0 200 OK',
  `From: <sip:${IMPI}>;tag=P0nB5xJt7M`,
  `To: <sip:${IMPI}>;tag=net-4471`,
  'Call-ID: w3EoZk6CuS1fHa9YrD4iLq8N',
  `Contact: <sip:scscf.${DOMAIN}>`,
  'Record-Route: <sip:127.0.0.1:5068;lr>',
);
const edited = (number, from, to) => Buffer.from(sample(number).toString().replace(from, to));

/** Each message of the UE, the purpose of a REGISTER, and the network's part in the exchange. */
export const CONVERSATION = [
  { ue: sample('06'), purpose: 'initial', network: text('SIP/2.0 423 Interval Too Brief', 'Min-Expires: 800000') },
  { ue: sample('06'), purpose: 'initial', network: CHALLENGE },
  { ue: sample('15'), purpose: 'answer', network: GRANT },
  { ue: sample('17'), network: SUBSCRIBED },
  { ue: sample('19'), network: NOTIFY },
  { ue: edited('17', /^To: .*/m, '$&;tag=net-4471'), network: text('SIP/2.0 481 Subscription Does Not Exist') },
  { ue: sample('17'), network: SUBSCRIBED },
  { ue: sample('15'), purpose: 'refresh', network: CHALLENGE },
  { ue: sample('15'), purpose: 'refusal', network: CHALLENGE },
  { ue: edited('15', 'Digest ', '$&auts="AAAAAAAAAAAAAAAAAAA=",'), purpose: 'refusal', network: CHALLENGE },
  { ue: sample('15'), purpose: 'answer', network: GRANT },
  { ue: sample('19'), network: NOTIFY },
  { ue: sample('15'), purpose: 'deregistration', network: GRANT },
];

export const DELIVERY = {
  time: 0,
  transport: 'UDP',
  source: { address: '127.0.0.1', port: 6701 },
  destination: { address: '127.0.0.1', port: 5068 },
  protection: 'esp',
  spi: 700002,
};

/** Runs the default checks on each message of a parsed conversation, with the history that the earlier ones left. */
export function* judgeAll(conversation, { profile, security, ue, delivery }) {
  let history = NO_HISTORY;
  for (const turn of conversation) {
    const [own, other] = [turn.ue, turn.network].map((message) => ({ message, delivery }));
    const purpose = turn.ue.method === 'REGISTER' ? (turn.purpose ?? 'refresh') : undefined;
    const request = turn.ue.method === undefined ? other : undefined;
    const setUp = turn.ue.method === 'SUBSCRIBE' && tagOf(turn.ue, 'To') ? history.subscription : undefined;
    const dialog = setUp && { setUp, previous: setUp.request };
    const subject = { ...own, profile, security, purpose, history, ue, request, dialog };
    for (const check of defaultChecks(subject)) {
      const finding = judge(check, subject);
      if (finding) yield { check, finding, citation: citationFor(check, subject, finding.outcome) };
    }
    if (purpose) history = afterRegister(history, own, purpose);
    if (!request) history = afterResponse(history, { request: own, response: other });
  }
}
