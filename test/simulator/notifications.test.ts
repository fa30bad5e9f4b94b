// The specific message contents of 11.1, 11.2, H.11.2 and UE-RG-B-3-AKA.
import { describe, expect, it } from 'vitest';
import { INSTANCE, mechanisms, parameter } from './handset.js';
import { conformant, expectPass, messageOf, play, rejected } from './play.js';
import { headersOf, parsed, reginfoOf, urisOf } from './read.js';

const xmlns = 'urn:ietf:params:xml:ns:reginfo';
const GRUUINFO = { 'xmlns:gr': 'urn:ietf:params:xml:ns:gruuinfo' };
const PROTECTED_CONTACT = 'sip:192.0.2.2:40265';

/** The default identity, the tel URI, then the others. */
function identitiesIn(ok) {
  const [first, ...others] = urisOf(headersOf(ok)['p-associated-uri']);
  return [first, others.at(-1), ...others.slice(0, -1)];
}
const element = (aor, index, state, contact) => ({
  ...{ aor, state, id: `a${100 + index}` },
  contact: { id: String(980 + index), state, ...contact },
});

describe('the body of A.1.6', () => {
  const eventAt = (index) => (index === 1 ? 'created' : 'registered');

  it.each([
    ['11.2', ['C.2/7', 'C.2/10'], PROTECTED_CONTACT, 4],
    ['H.11.2', ['C.2b/5', 'C.2b/8'], 'sip:192.0.2.2:5060', 2],
  ])('in %s', async (scenario, steps, uri, count) => {
    const { record } = await play(scenario, conformant);
    const [ok, notify] = steps.map((step) => messageOf(record, step));
    const registration = identitiesIn(ok).map((aor, i) => element(aor, i, 'active', { event: eventAt(i), uri }));
    expect(registration).toHaveLength(count);
    expect(reginfoOf(notify)).toEqual({ xmlns, version: '0', state: 'full', registration });
  });

  it('with GRUUs, which the tel URI shares with the default identity', async () => {
    const { record } = await play('11.2 GRUU', conformant);
    const { registration, ...root } = reginfoOf(messageOf(record, 'C.2/10'));
    expect(root).toEqual({ xmlns, ...GRUUINFO, version: '0', state: 'full' });
    const [first, tel, ...others] = registration.map(({ contact }) => contact);
    expect(tel).toEqual({ ...first, id: '981', event: 'created', callid: undefined, cseq: undefined });
    for (const contact of [first, ...others]) expect(contact).toMatchObject({ callid: 'registration', cseq: '2' });
    expect(others.map((contact) => contact['gr:pub-gruu'].uri.split(';gr=')[0])).toEqual(
      registration.slice(2).map(({ aor }) => aor),
    );
    expect(new Set([first, ...others].map((contact) => contact['gr:temp-gruu'].uri)).size).toBe(3);
  });
});

it.each([
  ['11.1', 'C.2/7', PROTECTED_CONTACT, []],
  ['11.1', 'C.2/7', PROTECTED_CONTACT, ['gruu']],
  ['11.1 GIBA', 'C.2a/5', 'sip:192.0.2.2:5060', []],
])('%s: step 1 terminates and rejects four identities (%#)', async (scenario, step, uri, capabilities) => {
  const { record } = await play(scenario, rejected, { ue: { capabilities } });
  expectPass(record);
  const notify = messageOf(record, '1');
  expect(headersOf(notify)).toMatchObject({ cseq: '2 NOTIFY', 'subscription-state': 'terminated;expires=0' });
  const identities = identitiesIn(messageOf(record, step));
  const registration = identities.map((aor, index) => element(aor, index, 'terminated', { event: 'rejected', uri }));
  expect(registration).toHaveLength(4);
  expect(reginfoOf(notify)).toEqual({ xmlns, version: '1', state: 'full', registration });
});

describe('11.2', () => {
  const shortened = { event: 'shortened', expires: '60', uri: PROTECTED_CONTACT };

  it('step 1 shortens the default identity', async () => {
    const { record } = await play('11.2', conformant);
    const notify = messageOf(record, '1');
    expect(headersOf(notify)).toMatchObject({ cseq: '2 NOTIFY', 'subscription-state': 'active;expires=600000' });
    const registration = [element(identitiesIn(messageOf(record, 'C.2/7'))[0], 0, 'active', shortened)];
    expect(reginfoOf(notify)).toEqual({ xmlns, version: '1', state: 'partial', registration });
  });

  it('step 1 with GRUU names the latest REGISTER, the instance and the GRUUs that were given', async () => {
    const { record } = await play('11.2 GRUU', async (ue) => {
      await ue.register();
      await ue.register();
      await ue.subscribe();
      await ue.notified();
      await ue.reauthenticate();
    });
    expectPass(record);
    const ok = messageOf(record, 'C.2/7');
    const contact = {
      ...{ ...shortened, callid: 'registration', cseq: '3' },
      'unknown-param': { name: '+sip.instance', '#text': `"${INSTANCE}"` },
      'gr:pub-gruu': { uri: parameter(headersOf(ok).contact, 'pub-gruu') },
      'gr:temp-gruu': { uri: parameter(headersOf(ok).contact, 'temp-gruu'), 'first-cseq': '2' },
    };
    const registration = [element(identitiesIn(ok)[0], 0, 'active', contact)];
    expect(reginfoOf(messageOf(record, '1'))).toEqual({
      ...{ xmlns, ...GRUUINFO, version: '1', state: 'partial', registration },
    });
  });

  it.each(['UDP', 'TCP'])('steps 1 to 4 use the old SA set over %s, and 5 and 6 the new', async (transport) => {
    const { record } = await play('11.2', conformant, { handset: { transport } });
    expectPass(record);
    const [old, renewed] = [
      ['C.2/4', 'C.2/5'],
      ['3', '4'],
    ].map(([register, challenge]) => ({
      ue: mechanisms(headersOf(messageOf(record, register))['security-client'])[0],
      ss: mechanisms(headersOf(messageOf(record, challenge))['security-server'])[0],
      rand: parameter(headersOf(messageOf(record, challenge))['www-authenticate'], 'nonce').slice(0, 21),
    }));
    expect(renewed.rand).not.toBe(old.rand);
    for (const side of ['ue', 'ss']) {
      expect(new Set([old, renewed].flatMap((set) => [set[side]['spi-c'], set[side]['spi-s']])).size).toBe(4);
      expect(renewed[side]['port-c']).not.toBe(old[side]['port-c']);
      expect(renewed[side]['port-s']).toBe(old[side]['port-s']);
    }
    // The four SAs of TS 33.203 7.1, each by its SPI and ports.
    const sa = (set, from, fromPort, to, toPort) =>
      [`spi-${toPort}`, `port-${toPort}`].map((name) => set[to][name]).concat(set[from][`port-${fromPort}`]);
    const request = (set, from, to) => sa(set, from, 'c', to, 's');
    const response = (set, from, to) => (transport === 'UDP' ? request(set, from, to) : sa(set, from, 's', to, 'c'));
    const carriage = ['1', '2', '3', '4', '5', '6'].map((step) => {
      const { spi, source, destination } = messageOf(record, step);
      return [String(spi), destination.split(':')[1], source.split(':')[1]];
    });
    expect(carriage).toEqual([
      ...[request(old, 'ss', 'ue'), response(old, 'ue', 'ss')],
      ...[request(old, 'ue', 'ss'), response(old, 'ss', 'ue')],
      ...[request(renewed, 'ue', 'ss'), response(renewed, 'ss', 'ue')],
    ]);
  });
});

describe('UE-RG-B-3-AKA', async () => {
  const { record } = await play('UE-RG-B-3-AKA', async (ue) => {
    await conformant(ue);
    await ue.notified();
  });
  const identity = 'sip:UEa1_public_1@under.test.com';
  const uri = 'sip:[3ffe:501:ffff:1000::1000]:40265';
  const body = (version, contact) => ({
    ...{ xmlns, version, state: 'full' },
    registration: [
      { aor: identity, id: 'a7', state: 'active', contact: { id: '76', state: 'active', uri, ...contact } },
    ],
  });

  it('passes', () => expectPass(record));

  it('message 9', () => {
    const notify = messageOf(record, '9');
    expect(headersOf(notify)).toEqual({
      via: [
        expect.stringMatching(/^SIP\/2.0\/UDP p.a1.under.test.com:10001;branch=z9hG4bK\w+$/),
        expect.stringMatching(/^SIP\/2.0\/UDP s.a1.under.test.com;branch=z9hG4bK\w+;received=3ffe:501:ffff:100::30$/),
      ],
      ...{ from: `<${identity}>;tag=${parsed(messageOf(record, '6')).toTag}`, to: `<${identity}>;tag=ue` },
      ...{ 'max-forwards': '69', 'call-id': 'subscription', cseq: '2 NOTIFY', event: 'reg' },
      ...{ 'subscription-state': 'active;expires=600000', contact: '<sip:s.a1.under.test.com>' },
      ...{ 'content-type': 'application/reginfo+xml', 'content-length': expect.any(String) },
    });
    expect(reginfoOf(notify, { version: '1.0' })).toEqual(body('1', { event: 'shortened', expires: '60' }));
  });

  it('messages 7 and 15', () => {
    expect(reginfoOf(messageOf(record, '7'))).toEqual(body('0', { event: 'registered' }));
    expect(reginfoOf(messageOf(record, '15'))).toEqual(body('2', { event: 'registered' }));
    // No further message of the UE has come over the new set yet (TS 33.203 7.4.2a).
    expect(messageOf(record, '15').saSet).toBe(1);
  });

  it('message 12 has no qop, no opaque and one mechanism without ealg', () => {
    expect(headersOf(messageOf(record, '12'))).toMatchObject({
      'www-authenticate': expect.stringMatching(
        /^Digest realm="under.test.com", nonce="[^"]{44}", algorithm=AKAv1-MD5$/,
      ),
      'security-server': expect.stringMatching(
        /^ipsec-3gpp;alg=hmac-sha-1-96;spi-c=\d+;spi-s=\d+;port-c=\d+;port-s=10001$/,
      ),
    });
  });

  it('messages 6 and 14', () => {
    expect(headersOf(messageOf(record, '6'))).toMatchObject({
      ...{ 'record-route': '<sip:p.a1.under.test.com:10001;lr>', contact: '<sip:s.a1.under.test.com>' },
      ...{ expires: '600000', 'allow-events': 'reg' },
    });
    expect(headersOf(messageOf(record, '14'))).toMatchObject({
      ...{ path: '<sip:term@p.a1.under.test.com;lr>', 'service-route': '<sip:orig@s.a1.under.test.com;lr>' },
      ...{ 'p-associated-uri': `<${identity}>`, contact: expect.stringMatching(/;expires=600000$/) },
      date: expect.stringMatching(/^\w{3}, \d\d \w{3} \d{4} [\d:]{8} GMT$/),
    });
  });
});
