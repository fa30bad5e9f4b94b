// The SS's messages of TS 34.229-1 Annex A, row by row.
import { describe, expect, it } from 'vitest';
import { INSTANCE, mechanisms, parameter } from './handset.js';
import {
  conformant,
  DOMAIN,
  expectPass,
  IMSI_IDENTITY,
  messageOf,
  play,
  rejected,
  SET_1,
  SET_1_NONCE,
} from './play.js';
import { headersOf, parsed, urisOf } from './read.js';

const like = (pattern) => expect.stringMatching(pattern);
const tagged = (uri) => like(new RegExp(`^<${uri}>;tag=[\\w.-]+$`));
const withoutLength = (headers) => ({ ...headers, 'content-length': undefined });

/** The rows that a response copies from its request. `via` is what the SS adds to it. */
function copied(request, via = (value) => value) {
  const headers = headersOf(request);
  const to = tagged(urisOf(headers.to)[0]);
  const { from, cseq, 'call-id': callId } = headers;
  return { via: via(headers.via), from, to, cseq, 'call-id': callId, 'content-length': '0' };
}
const stamped = (via) => `${via}=5060;received=192.0.2.2`;

const aka = await play('11.2', conformant, { aka: SET_1 });
const digest = await play('H.11.2', conformant);
const giba = await play('11.1 GIBA', rejected);
const gruu = await play('11.2 GRUU', conformant);

it('the scripted UE passes each scenario that these tests read', () => {
  for (const { record } of [aka, digest, giba, gruu]) expectPass(record);
});

describe('A.1.2, 401 Unauthorized', () => {
  const challenge = (nonce, algorithm) =>
    like(
      new RegExp(`^Digest realm="${DOMAIN}", nonce="${nonce}", algorithm=${algorithm}, qop="auth", opaque="[^"]+"$`),
    );

  it('under IMS security', () => {
    const response = messageOf(aka.record, 'C.2/5');
    expect(parsed(response)).toMatchObject({ statusCode: 401, reasonPhrase: 'Unauthorized' });
    expect(headersOf(response)).toEqual({
      ...copied(messageOf(aka.record, 'C.2/4'), stamped),
      'www-authenticate': challenge(SET_1_NONCE, 'AKAv1-MD5'),
      'security-server': expect.any(String),
    });
    const [first, ...others] = mechanisms(headersOf(response)['security-server']);
    expect(first).toEqual({
      ...{ name: 'ipsec-3gpp', q: '0.9', alg: 'hmac-sha-1-96', ealg: 'aes-cbc', 'port-c': '5063', 'port-s': '5062' },
      ...{ 'spi-c': like(/^\d{3,10}$/), 'spi-s': like(/^\d{3,10}$/) },
    });
    expect(first['spi-c']).not.toBe(first['spi-s']);
    expect(others).toEqual([{ ...first, q: '0.7', alg: 'hmac-md5-96' }]);
  });

  it('under SIP Digest, with a new nonce each time', () => {
    const [first, second] = ['C.2b/3', '4'].map((step) => headersOf(messageOf(digest.record, step)));
    const rows = (step) => ({
      ...copied(messageOf(digest.record, step), stamped),
      'www-authenticate': challenge('[A-Za-z0-9+/]{43}=', 'MD5'),
    });
    expect([first, second]).toEqual([rows('C.2b/2'), rows('3')]);
    expect(parameter(first['www-authenticate'], 'nonce')).not.toBe(parameter(second['www-authenticate'], 'nonce'));
  });

  it('has the one To tag of all responses to REGISTER', () => {
    const tags = ['C.2/5', 'C.2/7', '4', '6'].map((step) => parsed(messageOf(aka.record, step)).toTag);
    expect(tags).toEqual(Array(4).fill(tags[0]));
  });
});

describe('A.1.3, 200 OK for REGISTER', () => {
  const routes = { 'service-route': '<sip:scscf.3gpp.org;lr>', path: '<sip:192.0.2.1;lr>' };
  const contact = (port) => `<sip:192.0.2.2:${port}>;+sip.instance="${INSTANCE}";expires=600000`;
  const fourIdentities = like(/^(<sip:[^>]+>, ){3}<tel:\+\d+>$/);

  it.each([
    ['IMS security', aka, ['C.2/6', 'C.2/7'], 40265, undefined, fourIdentities],
    ['GIBA', giba, ['C.2a/4', 'C.2a/5'], 5060, stamped, fourIdentities],
    [
      'SIP Digest',
      digest,
      ['C.2b/4', 'C.2b/5'],
      5060,
      stamped,
      like(new RegExp(`^<${IMSI_IDENTITY}>, <tel:\\+\\d+>$`)),
    ],
  ])('under %s', (_, { record }, steps, port, via, identities) => {
    const [request, response] = steps.map((step) => messageOf(record, step));
    expect(parsed(response)).toMatchObject({ statusCode: 200, reasonPhrase: 'OK' });
    const rows = { ...copied(request, via), ...routes, contact: contact(port), 'p-associated-uri': identities };
    const { 'authentication-info': proof, ...headers } = headersOf(response);
    expect(headers).toEqual(rows);
    expect(proof !== undefined).toBe(port === 5060 && request.text.includes('Authorization'));
  });

  it('bars the identity that is derived from the IMSI', () => {
    for (const response of [messageOf(aka.record, 'C.2/7'), messageOf(giba.record, 'C.2a/5')]) {
      expect(headersOf(response)['p-associated-uri']).not.toContain('001010123456789');
    }
  });

  it('gives GRUUs under condition A1, and keeps the public one', () => {
    const [first, later] = ['C.2/7', '6'].map((step) => parsed(messageOf(gruu.record, step)).parseHeader('Contact'));
    expect(first.getParam('pub-gruu')).toMatch(new RegExp(`^"${IMSI_IDENTITY};gr=[^;"]+"$`));
    expect(first.getParam('temp-gruu')).toMatch(new RegExp(`^"sip:[^@]+@${DOMAIN};gr"$`));
    expect(later.getParam('pub-gruu')).toBe(first.getParam('pub-gruu'));
  });

  it.each([
    ['11.1', 'C.2/7', like(/^\*;\+g\.3gpp\.atcf="<tel:.+>";\+g\.3gpp\.cs2ps-srvcc="<sip:.+>"$/)],
    ['H.11.2', 'C.2b/5', undefined],
  ])('has Feature-Caps under condition A4, but not under A5 (%s)', async (scenario, step, expected) => {
    const { record } = await play(scenario, (ue) => ue.register(), { ue: { capabilities: ['cs2ps-srvcc'] } });
    expect(headersOf(messageOf(record, step))['feature-caps']).toEqual(expected);
  });
});

describe.each([
  ['IMS security', aka, ['C.2/8', 'C.2/9', 'C.2/10'], { ss: 5062, ue: 40265 }, undefined],
  ['IMS security, with GRUU', gruu, ['C.2/8', 'C.2/9', 'C.2/10'], { ss: 5062, ue: 40265 }, undefined],
  ['GIBA', giba, ['C.2a/6', 'C.2a/7', 'C.2a/8'], { ss: 5060, ue: 5060 }, stamped],
  ['SIP Digest', digest, ['C.2b/6', 'C.2b/7', 'C.2b/8'], { ss: 5060, ue: 5060 }, stamped],
])('under %s', (_, { record }, steps, ports, via) => {
  const [subscribe, ok, notify] = steps.map((step) => messageOf(record, step));

  it('A.1.5, 200 OK for SUBSCRIBE', () => {
    expect(parsed(ok).statusCode).toBe(200);
    expect(headersOf(ok)).toEqual({
      ...copied(subscribe, via),
      ...{ contact: '<sip:scscf.3gpp.org>', expires: '600000', 'record-route': `<sip:192.0.2.1:${ports.ss};lr>` },
    });
  });

  it('A.1.6, NOTIFY', () => {
    expect(notify.text.split('\r\n')[0]).toBe(`NOTIFY sip:192.0.2.2:${ports.ue} SIP/2.0`);
    const sentBy = (host) => like(new RegExp(`^SIP/2.0/${notify.transport} ${host};branch=z9hG4bK\\w+$`));
    expect(withoutLength(headersOf(notify))).toEqual({
      via: [sentBy(`192.0.2.1:${ports.ss}`), sentBy('scscf.3gpp.org')],
      ...{ from: headersOf(ok).to, to: headersOf(subscribe).from, 'call-id': 'subscription', cseq: '1 NOTIFY' },
      ...{ 'max-forwards': '69', contact: '<sip:scscf.3gpp.org>', event: 'reg' },
      ...{ 'subscription-state': 'active;expires=600000', 'content-type': 'application/reginfo+xml' },
    });
    const vias = [notify, messageOf(record, '1')].flatMap((message) => headersOf(message).via);
    expect(new Set(vias.map((value) => parameter(value, 'branch'))).size).toBe(4);
  });
});

it('A.1.7, 423 Interval Too Brief', async () => {
  const script = async (ue) => {
    await ue.offerRegister();
    await ue.offerRegister({ Expires: 800000 });
  };
  const { record } = await play('OWN-6', script, { name: 'first REGISTER' });
  const [request, response, , challenge] = ['1', '2', '3', '4'].map((step) => messageOf(record, step));
  expect(parsed(response)).toMatchObject({ statusCode: 423, reasonPhrase: 'Interval Too Brief' });
  expect(headersOf(response)).toEqual({ ...copied(request, stamped), 'min-expires': '800000' });
  expect(parsed(response).toTag).toBe(parsed(challenge).toTag);
});
