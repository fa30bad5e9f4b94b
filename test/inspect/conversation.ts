// A registration with a network that is not our SS, built on the iPhone-shaped sample messages.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inspect } from '../../support/cli/inspect.js';
import { sealEsp } from '../../support/ipsec/esp.js';
import { expandKeys } from '../../support/ipsec/keys.js';
import { encodeIp } from '../../support/packets/ip.js';
import { encodePcapng } from '../../support/packets/pcapng.js';
import { encodeSegment } from '../../support/packets/segment.js';
import { scratchFolder } from '../support/scratch.js';

export const SAMPLES = join(import.meta.dirname, '../fixtures/ue-messages');
export const sample = (name) => readFileSync(join(SAMPLES, `${name}.sip`), 'utf8');

export const UE = '198.51.100.2';
export const PCSCF = '198.51.100.1';
export const DOMAIN = 'ims.mnc001.mcc001.3gppnetwork.org';
export const IMPU = `sip:001010123456789@${DOMAIN}`;
/** Milenage test set 1 of TS 35.208. */
export const NONCE = 'I1U8vpY3qJ0hiuZNrke/NVXzKLQ1d7m5Sp/6w1Tfr7M=';
export const CK = 'b40ba9a3c58b2a05bbf0d987b21bf8cb';
export const IK = 'f769bcd751044604127672711c6d3441';
export const CHALLENGE = `WWW-Authenticate: Digest realm="${DOMAIN}",nonce="${NONCE}",algorithm=AKAv1-MD5,qop="auth"`;

const UE_TO_NETWORK = { fromUe: true, ports: [52114, 5068], spi: 700002 };
const NETWORK_TO_UE = { fromUe: false, ports: [5066, 58367], spi: 183920417 };

export const withHeaders = (text, ...lines) => text.replace('\r\n', `\r\n${lines.join('\r\n')}\r\n`);

export function responseTo(request, status, ...lines) {
  const echoed = request.split('\r\n').filter((line) => /^(Via|From|To|Call-ID|CSeq):/.test(line));
  return [`SIP/2.0 ${status}`, ...echoed, ...lines, 'Content-Length: 0', '', ''].join('\r\n');
}

/** The next request of the same Call-ID. */
export const again = (request) =>
  request.replace(/CSeq: (\d+)/, (_, number) => `CSeq: ${Number(number) + 1}`).replace('z9hG4bK', '$&x');

/** By name, in order. Each step is { fromUe, ports: [source, destination], spi?, text }. */
export function registration({ ue = UE, pcscf = PCSCF, transport = 'UDP', ealg = 'null' } = {}) {
  const [ueHost, pcscfHost] = [ue, pcscf].map((address) => (address.includes(':') ? `[${address}]` : address));
  const adapted = (name) =>
    sample(name)
      .replace('127.0.0.1:5068', `${pcscfHost}:5068`)
      .replaceAll('127.0.0.1', ueHost)
      .replace(/SIP\/2.0\/(UDP|TCP)/, `SIP/2.0/${transport}`)
      .replace('ealg=null;mod=trans;port-c=5066', `ealg=${ealg};mod=trans;port-c=5066`);
  const [initial, answer, subscribe] = ['06-iphone-initial', '15-iphone-protected', '17-iphone-subscribe'].map(adapted);
  const server = `Security-Server: ipsec-3gpp;q=0.1;spi-c=700001;spi-s=700002;port-c=5066;port-s=5068;alg=hmac-sha-1-96;ealg=${ealg}`;
  const granted = [`P-Associated-URI: <${IMPU}>`, `Service-Route: <sip:orig@scscf.${DOMAIN};lr>`, 'Expires: 3600'];
  const notify = [
    `NOTIFY sip:${ueHost}:58367 SIP/2.0`,
    `Via: SIP/2.0/${transport} ${pcscfHost}:5068;branch=z9hG4bKp1`,
    `Via: SIP/2.0/UDP scscf.${DOMAIN};branch=z9hG4bKs1`,
    `From: <${IMPU}>;tag=network`,
    `To: <${IMPU}>;tag=P0nB5xJt7M`,
    'Call-ID: w3EoZk6CuS1fHa9YrD4iLq8N',
    'CSeq: 1 NOTIFY',
    'Event: reg',
    'Subscription-State: active;expires=3600',
    'Content-Length: 0\r\n\r\n',
  ].join('\r\n');
  const tcp = transport === 'TCP';
  const back = tcp ? { fromUe: false, ports: [5068, 52114], spi: 71530264 } : NETWORK_TO_UE;
  const steps = {
    initial: { fromUe: true, ports: [5060, 5060], text: initial },
    challenge: { fromUe: false, ports: [5060, 5060], text: responseTo(initial, '401 Unauthorized', CHALLENGE, server) },
    answer: { ...UE_TO_NETWORK, text: answer },
    registered: { ...back, text: responseTo(answer, '200 OK', ...granted) },
    subscribe: { ...UE_TO_NETWORK, text: subscribe },
    subscribed: { ...back, text: responseTo(subscribe, '200 OK', 'Expires: 3600') },
    notify: { ...NETWORK_TO_UE, text: notify },
    notified: {
      ...(tcp ? { fromUe: true, ports: [58367, 5066], spi: 700001 } : UE_TO_NETWORK),
      text: responseTo(notify, '200 OK', 'P-Access-Network-Info: 3GPP-E-UTRAN-FDD'),
    },
  };
  const hosts = (fromUe) => (fromUe ? [ue, pcscf] : [pcscf, ue]);
  return Object.fromEntries(
    Object.entries(steps).map(([name, step]) => [name, { ...step, hosts: hosts(step.fromUe), ealg, tcp }]),
  );
}

export const edited = (step, pattern, replacement) => ({ ...step, text: step.text.replace(pattern, replacement) });

/** One IP packet a step, a second apart unless a step has `at`. */
export function captureOf(steps, tunnel = (packet) => packet) {
  const [sent, sealed] = [new Map(), new Map()];
  const frames = Object.values(steps).map((step, index) => {
    const { hosts, ports, spi, text, ealg = 'null', ik = IK, at = index } = step;
    const sequence = step.sequence ?? (sealed.get(spi) ?? 0) + 1;
    sealed.set(spi, sequence);
    const [source, destination] = [0, 1].map((end) => ({ address: hosts[end], port: ports[end] }));
    const payload = Buffer.from(text);
    const stream = [...hosts, ...ports, spi].join();
    const { acknowledgment = 0, flags = 0x18 } = step;
    const tcp = step.tcp ? { sequence: sent.get(stream) ?? 0, acknowledgment, flags } : undefined;
    sent.set(stream, (tcp?.sequence ?? 0) + payload.length + (flags & 2 ? 1 : 0));
    let packet = encodeSegment({ source, destination, payload, tcp });
    if (spi) {
      const keys = expandKeys({ alg: 'hmac-sha-1-96', ealg }, Buffer.from(CK, 'hex'), Buffer.from(ik, 'hex'));
      packet = { ...packet, protocol: 50, payload: sealEsp(keys, { spi, sequence }, packet) };
    }
    return { epochTime: 1e12 + 1000 * at, direction: 'in', bytes: tunnel(encodeIp(packet)) };
  });
  return encodePcapng(frames);
}

export async function inspectFile(file, options = {}) {
  const [printed, warnings] = [[], []];
  const output = { print: (text) => printed.push(text), warn: (text) => warnings.push(text) };
  const status = await inspect(file, { json: true, ...options }, output);
  const text = printed.join('\n');
  const json = options.json === false ? { ues: [] } : JSON.parse(text);
  const rows = json.ues.flatMap(({ checks }) => checks);
  /** Without the rows on behaviour, which a short capture leaves open. */
  const open = [
    ...new Set(rows.filter(({ result, cause }) => result === 'not-judged' && !cause).map(({ id }) => id)),
  ].sort();
  const ids = (result) => [...new Set(rows.filter((row) => row.result === result).map(({ id }) => id))].sort();
  return { ...json, status, text, warnings, rows, open, ids, failed: ids('fail') };
}

export function saved(content) {
  const file = join(scratchFolder(), 'saved');
  writeFileSync(file, content);
  return file;
}

export const inspectBytes = (content, options = {}) => inspectFile(saved(content), options);
export const inspectSteps = (steps, options = {}) => inspectBytes(captureOf(steps), options);

/** Such as "REGISTER initial". */
export const judgedIn = ({ messages }) =>
  messages.filter(({ role }) => role === 'judged').map(({ title, purpose = [] }) => [title, ...purpose].join(' '));

export const WHOLE = ['REGISTER initial', 'REGISTER answer', 'SUBSCRIBE', '200 OK'];
