import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { openAuts } from '../../support/auth/aka.js';
import { digestOf, expiryOf, tagOf } from '../../support/sip/fields.js';
import { header } from '../../support/sip/message.js';
import { protectedPath } from '../../support/sip/traffic.js';
import { IMPU, KEY, offerOf, ScriptedNetwork } from './network.js';

const md5 = (text) => createHash('md5').update(text).digest('hex');
const SHORTENED = 'state="active" event="shortened" expires="60"';
const REJECTED = 'state="terminated" event="rejected"';
const ACTIVE = 'state="active" event="registered"';

async function subscribed(seconds) {
  const network = await ScriptedNetwork.start();
  await network.respond(await network.register(seconds), 200, [['Expires', '600000']]);
  return network;
}

it('imports nothing from the SS or its checks, and keeps its faults out of its conformant code', () => {
  const folder = 'support/reference-ue';
  for (const file of readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.ts'))) {
    expect(readFileSync(`${folder}/${file}`, 'utf8'), file).not.toMatch(
      /from '.*\/(conformance|simulator|runner|faults)\//,
    );
  }
});

describe('registration', () => {
  it('takes the mechanism with the highest q, and TCP only for a large request', async () => {
    const network = await ScriptedNetwork.start();
    await network.challenge(await network.next());
    const answer = await network.next();
    expect(answer).toMatchObject({ spi: 2001, path: { transport: 'TCP' } });
    await network.accept(answer);
    expect(await network.next()).toMatchObject({ spi: 2001, path: { transport: 'UDP' }, message: { uri: IMPU } });
  });

  it.each([
    [120, 60],
    [1200, 600],
    [1201, 601],
    [1800, 1200],
  ])('refreshes %i s after %i s', async (granted, due) => {
    const network = await subscribed(granted);
    expect((await network.next(granted)).time / 1000).toBeCloseTo(due, 0);
  });

  it('refuses two challenges with a bad MAC, and is silent after the third', async () => {
    const network = await ScriptedNetwork.start();
    const key = { ...KEY, k: Buffer.alloc(16) };
    const registers = [await network.next()];
    for (let count = 0; count < 3; count++) {
      await network.challenge(registers.at(-1), { key });
      registers.push(await network.next(3600));
    }
    expect(registers.pop()).toBeUndefined();
    expect(registers.map(({ message, spi }) => [digestOf(message).get('response'), spi])).toEqual(
      Array(3).fill(['', undefined]),
    );
    expect(new Set(registers.map(offerOf).flatMap(({ spiC, spiS, portC }) => [spiC, spiS, portC])).size).toBe(9);
  });

  it('gives its SQN in auts when a challenge repeats it, over the SAs that it has', async () => {
    const network = await subscribed(120);
    const { rand } = await network.challenge(await network.next(120), { sqn: 1 });
    const refusal = await network.next();
    expect(refusal.spi).toBe(2001);
    expect(openAuts(KEY, rand, Buffer.from(digestOf(refusal.message).get('auts'), 'base64')).toString('hex')).toBe(
      '000000000001',
    );
  });

  it('does not believe a 200 OK that comes over the old SAs', async () => {
    const network = await subscribed(120);
    await network.challenge(await network.next(120));
    await network.accept(await network.next(), 600, [], protectedPath(network.sets[0], 'UDP'));
    expect((await network.next(60)).spi).toBeUndefined();
    expect(network.remarks[0]).toMatch(/did not come over the right SAs/);
  });

  it('backs off while nobody answers, and stays away after a 403', async () => {
    const network = await ScriptedNetwork.start();
    await network.next();
    const [second, third] = [await network.next(600), await network.next(600)];
    expect([second, third].map(({ time }) => Math.round(time / 1000))).toEqual([128 + 30, 128 + 30 + 128 + 60]);
    await network.respond(third, 403);
    expect(await network.next(7200)).toBeUndefined();
  });

  it('finishes a registration that is running before it de-registers', async () => {
    const network = await ScriptedNetwork.start();
    network.ue.deregister();
    const last = await network.register();
    expect([last.message.method, expiryOf(last.message), last.spi]).toEqual(['REGISTER', 0, 2001]);
  });

  it.each([
    ['auth,auth-int', 'auth', true],
    ['auth-int', 'auth-int', true],
    ['auth', 'auth', false],
  ])('answers qop="%s" with %s, and goes on only if rspauth is right (%s)', async (offered, qop, right) => {
    const network = await ScriptedNetwork.start({ security: 'sip-digest', password: 'secret' });
    await network.respond(await network.next(), 401, [
      ['WWW-Authenticate', `Digest realm="r", nonce="n", qop="${offered}"`],
    ]);
    const answer = await network.next();
    const digest = digestOf(answer.message);
    const over = (method) => {
      const a2 = `${method}:sip:example.com${qop === 'auth-int' ? `:${md5('')}` : ''}`;
      return md5(`${md5('alice@example.com:r:secret')}:n:00000001:${digest.get('cnonce')}:${qop}:${md5(a2)}`);
    };
    expect(digest.get('response')).toBe(over('REGISTER'));
    await network.accept(answer, 600, [
      ['Authentication-Info', `qop=${qop}, rspauth="${over(right ? '' : 'REGISTER')}"`],
    ]);
    expect((await network.next())?.message.method).toBe(right ? 'SUBSCRIBE' : undefined);
  });

  it('sends nothing once it is stopped', async () => {
    const network = await subscribed(120);
    network.ue.stop();
    expect(await network.next(700_000)).toBeUndefined();
  });
});

describe('security associations', () => {
  it('answers on the old set until a further message has come on the new one', async () => {
    const network = await subscribed(120);
    await network.challenge(await network.next(120));
    await network.accept(await network.next());
    const [old, fresh] = network.sets.map((saSet) => protectedPath(saSet, 'UDP'));
    await network.next(300);
    expect((await network.send('OPTIONS', {}, '', old)).spi).toBe(2001);
    expect((await network.send('OPTIONS', {}, '', fresh)).spi).toBe(2002);
    await network.next(129);
    expect(await network.send('OPTIONS', {}, '', old)).toBeUndefined();
  });

  it('ignores a request in the clear', async () => {
    const network = await subscribed();
    const path = { ...protectedPath(network.sets[0], 'UDP'), saSet: undefined };
    expect(await network.send('OPTIONS', {}, '', path)).toBeUndefined();
  });

  it('keeps them for Timer J after rejected', async () => {
    const network = await subscribed();
    await network.notify([[IMPU, REJECTED]]);
    await network.next(127);
    expect((await network.send('OPTIONS')).message.status).toBe(200);
    await network.next(2);
    expect(await network.send('OPTIONS')).toBeUndefined();
  });
});

describe('subscription', () => {
  it('heeds a NOTIFY that overtakes the 200 OK, and knows its contact in another spelling', async () => {
    const network = await ScriptedNetwork.start({ transport: 'TCP' });
    await network.register();
    const { time, message } = await network.notify([[IMPU, SHORTENED, `${network.contact.toUpperCase()};x=1`]]);
    expect(message.status).toBe(200);
    expect(((await network.next(60)).time - time) / 1000).toBeCloseTo(30, 0);
  });

  it('discards a document that is older than the last', async () => {
    const network = await subscribed();
    await network.notify([[IMPU, ACTIVE]], { version: 5 });
    await network.notify([[IMPU, SHORTENED]], { version: 4 });
    expect(await network.next(600)).toBeUndefined();
  });

  it('stays registered while one of its identities does', async () => {
    const network = await subscribed(120);
    await network.notify([
      [IMPU, ACTIVE],
      ['tel:+15555550100', ACTIVE],
    ]);
    await network.notify([['tel:+15555550100', REJECTED]]);
    expect((await network.next(120)).spi).toBe(2001);
  });

  it('turns down what is not meant for it, and survives a body that is no reginfo', async () => {
    const network = await subscribed();
    const responses = [
      await network.notify([[IMPU, SHORTENED]], { headers: { 'Call-ID': 'other' } }),
      await network.notify([[IMPU, SHORTENED]], { headers: { Event: 'presence' } }),
      await network.send('MESSAGE'),
      await network.send('NOTIFY', { Event: 'reg' }, '<reginfo version="9"><registration><contact <'),
    ];
    expect(responses.map(({ message }) => message.status)).toEqual([481, 489, 405, 200]);
    expect(await network.next(600)).toBeUndefined();
  });

  it('refreshes within the dialog, and starts a new one after a 481', async () => {
    const network = await ScriptedNetwork.start();
    const first = await network.register();
    await network.respond(first, 200, [
      ['Expires', '1800'],
      ['Contact', '<sip:scscf.example.com>'],
      ['Record-Route', '<sip:far.example.com;lr>, <sip:near.example.com;lr>'],
    ]);
    const refresh = await network.next(1800);
    expect(refresh.time / 1000).toBeCloseTo(1200, 0);
    expect([
      refresh.message.uri,
      tagOf(refresh.message, 'To'),
      ...['Call-ID', 'CSeq', 'Route'].map((name) => header(refresh.message, name)),
    ]).toEqual([
      'sip:scscf.example.com',
      'net',
      header(first.message, 'Call-ID'),
      '2 SUBSCRIBE',
      '<sip:near.example.com;lr>, <sip:far.example.com;lr>',
    ]);
    await network.respond(refresh, 481);
    const { message } = await network.next();
    expect([message.uri, tagOf(message, 'To')]).toEqual([IMPU, undefined]);
    expect(header(message, 'Call-ID')).not.toBe(header(first.message, 'Call-ID'));
  });
});
