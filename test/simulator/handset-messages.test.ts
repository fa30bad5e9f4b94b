// The messages of test/fixtures/ue-messages, sent to the SS. The expected faults are model-labelled.
import { describe, expect, it } from 'vitest';
import { sample, SAMPLES } from '../sip/messages.js';
import { field, fields, mechanisms } from './handset.js';
import { DOMAIN, IMSI_IDENTITY, messageOf, play, SET_1, SET_1_NONCE, statusOf } from './play.js';
import { headersOf, parsed } from './read.js';

const text = (number) => sample(number).toString();
const viaOf = (message) => field(message, '(?:Via|v)');
const faultsAt = (record, step) =>
  record.checks
    .filter((check) => check.step === step && check.result !== 'pass')
    .map(({ id }) => id)
    .sort();
const withHeader = (message, name, value) =>
  message.replace(new RegExp(`^${name}: .*`, 'm'), () => `${name}: ${value}`);

/** The samples' own addresses, on the simulated network. */
function benchFor(number, capabilities = []) {
  const [ue, ss] = text(number).includes('[::1]') ? ['::1', '::2'] : ['127.0.0.1', '127.0.0.2'];
  const port = Number(/:(\d+);/.exec(viaOf(text(number)))[1]);
  return { ss: { address: ss }, ue: { address: ue, capabilities }, aka: SET_1, handset: { port } };
}

/** Over the transport that its Via names. */
function send(ue, message) {
  ue.transport = viaOf(message).slice(8, 11);
  if (field(message, 'Security-Client')) ue.offer = field(message, 'Security-Client');
  return ue.exchange(message);
}

const NO_AGREEMENT = ['proxy-require', 'require', 'security-client.offer'];
const POOR_SAMSUNG = ['expiry', 'security-client.algorithms'];
const ids = (table, names) => names.map((name) => `${table}.${name}`).sort();

const OFFERS = [
  ['01', ['mtsi', 'smsip', 'video'], [], ['hmac-sha-1-96', 'aes-cbc']],
  ['04', ['mtsi', 'smsip', 'gruu'], [], ['hmac-sha-1-96', 'aes-cbc']],
  ['05', ['mtsi', 'smsip', 'gruu'], POOR_SAMSUNG, ['hmac-md5-96', 'null']],
  ['06', ['mtsi', 'smsip', 'audio', 'accesstype'], [], ['hmac-sha-1-96', 'aes-cbc']],
  ['12', ['mtsi'], ['route'], ['hmac-sha-1-96', 'aes-cbc']],
];

it.each(OFFERS)('%s draws a correct 401', async (number, capabilities, faults, [alg, ealg]) => {
  const request = text(number);
  const { record, ue } = await play('11.1', (ue) => send(ue, request), benchFor(number, capabilities));
  expect(faultsAt(record, 'C.2/4')).toEqual(ids('A.1.1', faults));
  const [response] = ue.heard;
  expect([parsed(response).statusCode, response.path.transport]).toEqual([401, viaOf(request).slice(8, 11)]);
  const headers = headersOf(response);
  const stamp = `;rport=${response.path.local.port}`;
  expect(headers).toEqual({
    via: viaOf(request).includes(';rport')
      ? `${viaOf(request).replace(';rport', stamp)};received=127.0.0.1`
      : viaOf(request),
    from: field(request, '(?:From|f)'),
    to: `${field(request, '(?:To|t)')};tag=${parsed(response).toTag}`,
    'call-id': field(request, '(?:Call-ID|i)'),
    cseq: field(request, 'CSeq'),
    'www-authenticate': expect.stringContaining(
      `realm="${DOMAIN}", nonce="${SET_1_NONCE}", algorithm=AKAv1-MD5, qop="auth"`,
    ),
    'security-server': expect.any(String),
    'content-length': '0',
  });
  expect(mechanisms(headers['security-server'])[0]).toMatchObject({ alg, ealg, 'port-c': '5063', 'port-s': '5062' });
});

it.each([
  ['03', [...NO_AGREEMENT, 'via.rport']],
  ['11', [...NO_AGREEMENT, 'expiry', 'route', 'supported.path']],
])('%s offers no security, and is told to (RFC 3329 2.3.2)', async (number, faults) => {
  const { record } = await play('11.1', (ue) => send(ue, text(number)), benchFor(number));
  expect([record.verdict, faultsAt(record, 'C.2/4')]).toEqual(['INCONC', ids('A.1.1', faults)]);
  const refusal = record.messages.at(-1);
  expect(statusOf(refusal)).toBe(421);
  expect(headersOf(refusal)).toMatchObject({
    require: 'sec-agree',
    'security-server': expect.stringMatching(/^ipsec-3gpp;/),
  });
});

it('13 draws a Digest challenge', async () => {
  const { record, ue } = await play('H.11.2', (ue) => send(ue, text('13')), benchFor('13'));
  expect(faultsAt(record, 'C.2b/2')).toEqual(ids('A.1.1', ['expiry', 'route', 'supported.path']));
  expect(headersOf(ue.heard[0])['www-authenticate']).toContain('algorithm=MD5');
});

/** Sends a first REGISTER and its sequel. The digest stays as it is; only what the SS chose at random is filled in. */
async function registerBy(ue, first, second, spell = (securityServer) => securityServer) {
  await ue.takeChallenge(await send(ue, text(first)));
  ue.verify = spell(ue.saSet.securityServer);
  const authorization = `${field(text(second), 'Authorization')},${/opaque=".*?"/.exec(ue.challenge)[0]}`;
  const answer = withHeader(withHeader(text(second), 'Security-Verify', ue.verify), 'Authorization', authorization);
  return ue.keep(await send(ue, answer));
}

const alphabetical = (value) =>
  value
    .split(', ')
    .map((entry) => entry.split(';'))
    .map(([name, ...rest]) => [name, ...[...rest, 'prot=esp', 'mod=trans'].sort()].join(';'))
    .join();

/** The sample's layout, with the values of the NOTIFY. */
function answering(number, notify) {
  const vias = fields(notify.text, 'Via');
  const laidOut = text(number).replace(/SIP\/2.0\/UDP [^,\r]+/g, () => vias.shift());
  return ['From', 'To', 'Call-ID', 'CSeq'].reduce(
    (ok, name) => withHeader(ok, name, field(notify.text, name)),
    laidOut,
  );
}

async function answerBy(ue, number) {
  const notify = await ue.nextNotify();
  await ue.send(answering(number, notify), ue.responsePath(notify));
}

it('14 follows 05 over TCP with auth-int, and 19 answers the NOTIFY', async () => {
  const script = async (ue) => {
    await registerBy(ue, '05', '14');
    await ue.subscribe();
    await answerBy(ue, '19');
    await answerBy(ue, '19');
  };
  const bench = benchFor('05', ['mtsi', 'smsip', 'gruu']);
  const { record } = await play('11.1', script, { ...bench, ss: { ...bench.ss, qop: 'auth,auth-int' } });
  expect(faultsAt(record, 'C.2/6')).toEqual(ids('A.1.1', POOR_SAMSUNG));
  expect(messageOf(record, 'C.2/7')).toMatchObject({ title: '200 OK', transport: 'TCP', spi: 31408 });
  expect([messageOf(record, '2').title, faultsAt(record, 'C.2/11'), faultsAt(record, '2')]).toEqual(['200 OK', [], []]);
});

describe('06, 15 and 17', () => {
  const script = async (ue) => {
    await registerBy(ue, '06', '15', alphabetical);
    await send(ue, withHeader(withHeader(text('17'), 'Security-Verify', ue.verify), 'Route', ue.route));
    await ue.notified();
    await ue.notified();
  };
  const bench = benchFor('06', ['mtsi', 'smsip', 'audio', 'accesstype']);

  it('pass 11.1 if their identity is on an ISIM', async () => {
    const identities = { domain: DOMAIN, impi: IMSI_IDENTITY.slice(4), impus: [IMSI_IDENTITY], derived: false };
    const { record } = await play('11.1', script, { ...bench, ue: { ...bench.ue, identities } });
    expect([record.verdict, record.checks.filter(({ result }) => result !== 'pass')]).toEqual(['PASS', []]);
    expect(messageOf(record, 'C.2/9')).toMatchObject({ transport: 'UDP', spi: 183920417 });
  });

  it('subscribe to a barred identity if it is derived from the IMSI', async () => {
    const { record } = await play('11.1', script, bench);
    expect(faultsAt(record, 'C.2/8')).toEqual(ids('A.1.4', ['from.identity', 'request-uri', 'to.identity']));
  });
});

describe('18 subscribes to a tel URI, and 20 answers the NOTIFY', () => {
  const feature = (identities) => `@case:LAB
    Feature: LAB
      Scenario: A subscription
        Given the UE is switched off, and will register with GIBA
        And the 200 OK of step 2 will follow default message A.1.3, except for:
          | Header           | Part  | Value         |
          | P-Associated-URI | value | ${identities} |
        And step 1: the UE is switched on and sends its first REGISTER
        And step 2: the SS answers the REGISTER with 200 OK
        When step 3: the UE sends a SUBSCRIBE for its registration state
        And step 4: the SS answers the SUBSCRIBE with 200 OK
        And step 5: the SS sends a NOTIFY with full state, in which the UE is registered
        And step 6: the UE answers the NOTIFY with 200 OK`;
  const script = async (ue) => {
    await ue.register();
    await send(ue, withHeader(text('18'), 'Route', ue.route));
    await answerBy(ue, '20');
  };
  const [tel, sip] = ['<tel:+15555550100>', `<sip:one@${DOMAIN}>`];

  it.each([
    ['rightly, if the network lists it first', `${tel}, ${sip}`, []],
    ['wrongly, if not', `${sip}, ${tel}`, ['from.identity', 'request-uri', 'to.identity']],
  ])('%s', async (_, identities, faults) => {
    const { record } = await play(feature(identities), script, benchFor('18'));
    expect(faultsAt(record, '3')).toEqual(ids('A.1.4', faults));
    expect([messageOf(record, '6').title, faultsAt(record, '6')]).toEqual(['200 OK', []]);
    expect(field(messageOf(record, '5').text, 'To')).toBe(`${tel};tag=2871140611`);
  });
});

it('no sample is left out above', () => {
  expect(SAMPLES.map(({ name }) => name.slice(0, 2)).join(' ')).toBe('01 03 04 05 06 11 12 13 14 15 17 18 19 20');
});
