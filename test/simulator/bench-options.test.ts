// What the bench file changes in the SS's messages.
import { describe, expect, it } from 'vitest';
import { tripped } from '../support/run.js';
import { field, mechanisms, parameter } from './handset.js';
import { conformant, expectPass, hex, IMSI_IDENTITY, messageOf, play, rejected, SET_1, statusOf } from './play.js';
import { headersOf, reginfoOf, urisOf } from './read.js';

describe.each(['11.2', 'H.11.2'])('qop in %s', (scenario) => {
  it.each([
    ['none', undefined, undefined],
    ['auth', 'auth', 'auth'],
    ['auth-int', 'auth-int', 'auth-int'],
    ['auth,auth-int', 'auth,auth-int', 'auth-int'],
  ])('%s', async (qop, offered, used) => {
    const { record } = await play(scenario, conformant, { ss: { qop }, handset: { qop: 'auth-int' } });
    expectPass(record);
    const challenge = headersOf(messageOf(record, '4'))['www-authenticate'];
    expect(parameter(challenge, 'qop')).toBe(offered);
    // Above all no ck and no ik.
    const names = [...challenge.matchAll(/ (\w+)=/g)].map(([, name]) => name);
    expect(names.filter((name) => name !== 'qop')).toEqual(['realm', 'nonce', 'algorithm', 'opaque']);
    expect(parameter(headersOf(messageOf(record, '5')).authorization, 'qop')).toBe(used);
  });
});

it.each([16, 8])('the XOR algorithm, with a RES of %i bytes', async (resLength) => {
  const key = { algorithm: 'xor', k: hex('000102030405060708090a0b0c0d0e0f'), resLength };
  const { record, ue } = await play('11.1', rejected, { aka: { key, rand: SET_1.rand } });
  expectPass(record);
  const nonce = parameter(headersOf(messageOf(record, 'C.2/5'))['www-authenticate'], 'nonce');
  expect(Buffer.from(nonce, 'base64').subarray(16)).toEqual(hex('bd9232ae9a09800023543ebd92122e9a'));
  expect(ue.password).toEqual(hex('23543ebd9232ae9a2983ec46a24ab13a').subarray(0, resLength));
});

describe('an ISIM', () => {
  const impus = ['sip:one@isim.example', 'sip:two@isim.example', 'sip:three@isim.example'];
  const isim = (...more) => ({
    identities: { domain: 'isim.example', impi: 'private@isim.example', impus: [...impus, ...more], derived: false },
  });

  it.each(impus)('may register %s, and gets all its identities and a tel URI', async (impu) => {
    const { record } = await play('11.1', rejected, { ue: isim('tel:+15555550123'), handset: { impu } });
    expectPass(record);
    expect(parameter(headersOf(messageOf(record, 'C.2/5'))['www-authenticate'], 'realm')).toBe('isim.example');
    expect(urisOf(headersOf(messageOf(record, 'C.2/7'))['p-associated-uri'])).toEqual([...impus, 'tel:+15555550123']);
    const aors = reginfoOf(messageOf(record, '1')).registration.map(({ aor }) => aor);
    expect(aors).toEqual([impus[0], 'tel:+15555550123', impus[1], impus[2]]);
  });

  it('rules out the identity that is derived from the IMSI', async () => {
    const { record } = await play('11.1', rejected, { ue: isim(), handset: { impu: IMSI_IDENTITY } });
    expect(tripped(record)).toEqual(['A.1.1.from.identity', 'A.1.1.to.identity']);
  });

  it('plays no part under GIBA', async () => {
    const { record } = await play('11.1 GIBA', rejected, { ue: isim() });
    expectPass(record);
    expect(headersOf(messageOf(record, 'C.2a/4')).to).toBe(`<${IMSI_IDENTITY}>`);
  });
});

describe('the algorithms', () => {
  const PAIRS = ['hmac-md5-96', 'hmac-sha-1-96']
    .flatMap((alg) => ['des-ede3-cbc', 'aes-cbc', 'null'].map((ealg) => [alg, ealg]))
    .concat([
      ['aes-gmac', 'null'],
      ['null', 'aes-gcm'],
    ]);
  const offer = (pairs) => ({ algorithms: pairs.map(([alg, ealg]) => `alg=${alg};ealg=${ealg}`) });
  const chosen = (record, step) => mechanisms(headersOf(messageOf(record, step))['security-server'])[0];

  it.each(PAIRS)('can be pinned to %s with %s', async (alg, ealg) => {
    const { record } = await play('11.2', conformant, { ss: { alg, ealg }, handset: offer(PAIRS) });
    expectPass(record);
    for (const step of ['C.2/5', '4']) expect(chosen(record, step)).toMatchObject({ alg, ealg });
  });

  it('otherwise come from the offer, however poor', async () => {
    const { record } = await play('11.1', rejected, { handset: offer([['hmac-md5-96', 'null']]) });
    expect(chosen(record, 'C.2/5')).toMatchObject({ alg: 'hmac-md5-96', ealg: 'null' });
    expect(tripped(record)).toEqual(['A.1.1.security-client.algorithms']);
    expect(messageOf(record, '2').saSet).toBe(1);
  });

  it('draw 494 with those of the SS if the UE lacks the pinned ones (RFC 3329 2.3.1)', async () => {
    const ss = { alg: 'hmac-sha-1-96', ealg: 'des-ede3-cbc' };
    const { record } = await play('11.1', (ue) => ue.offerRegister(), { ss });
    expect(record.verdict).toBe('INCONC');
    expect(record.reason).toContain('no usable Security-Client for hmac-sha-1-96 with des-ede3-cbc');
    const refusal = record.messages.at(-1);
    expect(statusOf(refusal)).toBe(494);
    expect(mechanisms(headersOf(refusal)['security-server'])).toEqual([{ name: 'ipsec-3gpp', ...ss }]);
  });
});

describe('ss.transport', () => {
  it.each([
    ['auto', 'UDP', ['TCP', 'UDP']],
    ['auto', 'TCP', ['TCP', 'TCP']],
    ['udp', 'TCP', ['UDP', 'UDP']],
    ['tcp', 'UDP', ['TCP', 'TCP']],
  ])('%s, with a UE on %s, sends a large and a small NOTIFY over %j', async (transport, own, expected) => {
    const { record, ue } = await play('11.2', conformant, { ss: { transport }, handset: { transport: own } });
    expectPass(record);
    const notifies = ue.all('NOTIFY');
    expect(notifies.map(({ text }) => text.length > 1300)).toEqual([true, false]);
    expect(notifies.map(({ path }) => path.transport)).toEqual(expected);
    expect(notifies.map(({ text }) => field(text, 'Via').slice(8, 11))).toEqual(expected);
  });

  it('auto falls back to UDP if the UE accepts no connection', async () => {
    const { record, ue } = await play('11.1', rejected, { conditions: { blocksTcp: () => true } });
    expectPass(record);
    expect(ue.all('NOTIFY').map(({ text, path }) => [text.length > 1300, path.transport])).toEqual(
      Array(2).fill([true, 'UDP']),
    );
  });
});

describe('a UE that tries IMS security where the scenario has GIBA', () => {
  const script = async (ue) => {
    ue.aka = true;
    await ue.offerRegister();
    Object.assign(ue, { aka: false, offer: undefined });
    await rejected(ue);
  };

  it('draws 420, and is judged from its next REGISTER on', async () => {
    const { record, ue } = await play('11.1 GIBA', script);
    expectPass(record);
    expect([statusOf(ue.heard[0]), headersOf(ue.heard[0]).unsupported]).toEqual([420, 'sec-agree']);
    expect(headersOf(messageOf(record, 'C.2a/4')).cseq).toBe('2 REGISTER');
  });

  it('is warned if the bench file gives it only GIBA', async () => {
    const { record } = await play('11.1 GIBA', script, { ue: { security: ['giba'] } });
    expect([record.verdict, tripped(record)]).toEqual(['PASS', ['A.1.1.sec-agree.giba']]);
  });
});
