// Traffic that a test does not ask about is logged, answered as a network would, and changes no verdict.
import { tripped } from '../support/run.js';
import { describe, expect, it } from 'vitest';
import { field } from './handset.js';
import { deviceAt, expectPass, messageOf, play, statusOf } from './play.js';
import { headersOf, reginfoOf } from './read.js';

const STRANGER = { domain: 'other.example', impi: 'guest@other.example', impus: ['sip:guest@other.example'] };
const asking = (method, headers) => (ue) => ue.exchange(ue.request(method, ue.identity, headers));

/** Each resolves to the SS's response. */
const REQUESTS = [
  ['OPTIONS', asking('OPTIONS'), 200],
  ['PUBLISH', asking('PUBLISH', { Event: 'presence', Expires: 600 }), 503],
  ['MESSAGE', asking('MESSAGE'), 200],
  ['a SUBSCRIBE to another event package', asking('SUBSCRIBE', { Event: 'message-summary', Expires: 3600 }), 489],
  ['a BYE for no dialog', asking('BYE', { To: '<sip:b@other.example>;tag=1' }), 481],
  [
    'a de-registration left over from an earlier scenario',
    (ue) => {
      const headers = { 'Call-ID': 'earlier', CSeq: '9 REGISTER', Expires: 0, Authorization: undefined };
      return ue.exchange(ue.registerText(headers), ue.path(null));
    },
    200,
  ],
  [
    'another device at another address',
    async (ue) => {
      ue.neighbour ??= await deviceAt(ue, '192.0.2.9', STRANGER);
      return ue.neighbour.offerRegister();
    },
    403,
  ],
  [
    'another device at the same address',
    (ue) => {
      const [From, To] = ['<sip:guest@other.example>;tag=1', '<sip:guest@other.example>'];
      const Authorization = 'Digest username="guest@other.example",nonce="",response=""';
      const headers = { From, To, Authorization, 'Call-ID': 'guest', CSeq: '1 REGISTER' };
      const path = { transport: 'UDP', local: ue.endpoint(5070), remote: ue.settings.pcscf };
      return ue.exchange(ue.registerText({ ...headers, Contact: '<sip:guest@192.0.2.2:5070>' }), path);
    },
    403,
  ],
];

/** Plays a scenario, with `disturb` before each message of the UE and in the middle of each wait. */
async function disturbed(scenario, disturb, { warnings = [], ...options } = {}) {
  const results = [];
  const script = async (ue) => {
    ue.identity = ue.impu;
    const pause = async () => {
      results.push(await disturb(ue));
      await ue.sleep(0.05);
    };
    const register = async () => {
      const response = await ue.offerRegister();
      await pause();
      await ue.authenticate(response);
    };
    const notified = async () => {
      const notify = await ue.nextNotify();
      const early = pause();
      await ue.sleep(0.1);
      await ue.send(ue.okText(notify), ue.responsePath(notify));
      await early;
    };
    await pause();
    await register();
    await pause();
    await ue.subscribe();
    await notified();
    await notified();
    await Promise.all([ue.sleep(30), ue.sleep(10).then(pause)]);
    if (scenario.includes('11.2')) await register();
  };
  const outcome = await play(scenario, script, options);
  const { verdict, reason } = outcome.record;
  expect([verdict, reason, tripped(outcome.record)]).toEqual(['PASS', '', warnings]);
  expect(results).toHaveLength(scenario.includes('11.2') ? 7 : 6);
  return { ...outcome, results };
}

describe.each(['11.1', '11.1 GIBA', '11.2', 'H.11.2'])('throughout %s', (scenario) => {
  it.each(REQUESTS)('%s', async (name, request, status) => {
    const ended = scenario.startsWith('11.1');
    const needsRegistration = !/device|de-registration/.test(name);
    const ping = name === 'OPTIONS';
    const warnings = ended && needsRegistration && !(ping && scenario.endsWith('GIBA')) ? ['silence.unregistered'] : [];
    const { record, results } = await disturbed(scenario, request, { warnings, ue: { address: undefined } });
    // The first two come before the UE is registered, and in 11.1 the last two after it is rejected.
    const statuses = results.map(statusOf);
    const [before, after] = [statuses.splice(0, 2), ended ? statuses.splice(-2) : []];
    expect(statuses).toEqual(statuses.map(() => status));
    expect(before[1]).toBe(needsRegistration && !ping && !scenario.endsWith('GIBA') ? 403 : status);
    expect(after).toEqual(after.map(() => (warnings.length > 0 ? 403 : status)));
    const warned = record.checks.find(({ id }) => id === 'silence.unregistered')?.message;
    const background = record.messages.filter(({ role, id }) => role === 'background' || id === warned);
    expect(background.filter(({ from }) => from === 'SS').map(({ text }) => text)).toEqual(
      results.map(({ text }) => text),
    );
    expect(background).toHaveLength(2 * results.length);
  });

  it.each(['UDP', 'TCP'])('keep-alives over %s', async (transport) => {
    const { record, ue, results } = await disturbed(scenario, (ue) => ue.send('\r\n\r\n'), { handset: { transport } });
    expect(record.messages.filter(({ title }) => title === 'keep-alive')).toHaveLength(results.length);
    // RFC 5626 4.4.1 has a pong only on a connection.
    expect(ue.all('\r\n')).toHaveLength(transport === 'TCP' ? results.length : 0);
  });

  it('a STUN binding request', async () => {
    const stun = Buffer.from('000100002112a442000102030405060708090a0b', 'hex');
    const { record, results } = await disturbed(scenario, (ue) => ue.send(stun));
    expect(record.messages.filter(({ role }) => role === 'discarded')).toHaveLength(results.length);
  });

  it('a copy of each datagram, a second later', async () => {
    const script = async (ue) => {
      const { send } = ue;
      ue.send = (text, path = ue.path()) => {
        if (path.transport === 'UDP') void ue.sleep(1).then(() => send(text, path));
        return send(text, path);
      };
      await ue.attach();
      await (scenario.includes('11.2') ? ue.reauthenticate() : ue.notified());
    };
    const { record, ue } = await play(scenario, script, { ss: { transport: 'udp' } });
    expect([record.verdict, tripped(record)]).toEqual(['PASS', scenario === '11.2' ? ['sa.receives-on-new'] : []]);
    const copies = record.messages.filter(({ role, from }) => role === 'retransmission' && from === 'UE');
    expect(copies).toHaveLength({ '11.1 GIBA': 4, '11.2': 7 }[scenario] ?? 5);
    // The same bytes, and so no second challenge.
    expect(ue.heard.filter(({ text }) => text === ue.heard[0].text)).toHaveLength(2);
  });
});

it('a PUBLISH is put off for two hours (C.5)', async () => {
  const { results } = await disturbed('11.2', REQUESTS[1][1]);
  expect(headersOf(results[2])).toMatchObject({ 'retry-after': '7200' });
});

it('under scaled time, a copy that has queued for half a real second is still a copy', async () => {
  const script = async (ue) => {
    const first = ue.registerText();
    const challenge = await ue.exchange(first);
    await ue.authenticate(challenge);
    await ue.sleep(50);
    await ue.send(first);
    await ue.sleep(10);
    await ue.register();
  };
  const { record } = await play('OWN-9', script, { name: 'SIP Digest', timing: { scale: 100 } });
  expect(headersOf(messageOf(record, '1')).cseq).toBe('3 REGISTER');
});

describe.each(['11.2', '11.2 GRUU', 'H.11.2'])('in the preamble of %s', (scenario) => {
  const inDialog = (ue, ok, headers) => ue.subscribe({ To: field(ok.text, 'To'), CSeq: '2 SUBSCRIBE', ...headers });

  /** Answers every NOTIFY, and re-authenticates after `shortened`. */
  async function obey(ue) {
    while (!(await ue.notified()).text.includes('shortened'));
    await ue.sleep(30);
    await ue.register();
  }

  it.each(['before the SUBSCRIBE', 'across the NOTIFY'])('a refresh %s', async (moment) => {
    const script = async (ue) => {
      await ue.register();
      if (moment === 'before the SUBSCRIBE') await ue.register();
      await ue.subscribe();
      await Promise.all([moment === 'across the NOTIFY' && ue.register(), obey(ue)]);
    };
    const { record } = await play(scenario, script);
    expectPass(record);
    const background = record.messages.filter(({ role }) => role === 'background');
    expect(background.map((message) => [message.title, headersOf(message).cseq])).toEqual([
      ['REGISTER', '3 REGISTER'],
      ['200 OK', '3 REGISTER'],
    ]);
  });

  it('a query for the bindings, with a Call-ID of its own', async () => {
    let response;
    const script = async (ue) => {
      await ue.register();
      const query = { Contact: undefined, Expires: undefined, 'Call-ID': 'query', CSeq: '700 REGISTER' };
      response = await ue.exchange(ue.registerText(query));
      await ue.subscribe();
      await obey(ue);
    };
    expectPass((await play(scenario, script)).record);
    expect(headersOf(response).contact).toMatch(/^<sip:192.0.2.2:\d+>;.*expires=600000/);
  });

  it('a re-SUBSCRIBE, whose NOTIFY is answered before that of step 1 leaves', async () => {
    const script = async (ue) => {
      await ue.register();
      const ok = await ue.subscribe();
      await Promise.all([inDialog(ue, ok), obey(ue)]);
    };
    const { record, ue } = await play(scenario, script);
    expectPass(record);
    expect(ue.all('NOTIFY').map((notify) => [headersOf(notify).cseq, reginfoOf(notify).version])).toEqual([
      ['1 NOTIFY', '0'],
      ['2 NOTIFY', '1'],
      ['3 NOTIFY', '2'],
    ]);
    const answered = record.messages.findLast(({ text }) => text.includes('CSeq: 2 NOTIFY'));
    expect([answered.from, answered.time <= messageOf(record, '1').time]).toEqual(['UE', true]);
  });

  it('a new subscription in place of the first', async () => {
    const script = async (ue) => {
      await ue.register();
      const ok = await ue.subscribe();
      await Promise.all([inDialog(ue, ok, { Expires: 0 }), ue.subscribe({ 'Call-ID': 'second' }), obey(ue)]);
    };
    const { record, ue } = await play(scenario, script);
    expectPass(record);
    expect(headersOf(ue.all('NOTIFY')[1])['subscription-state']).toMatch(/^terminated/);
    expect(headersOf(messageOf(record, '1'))['call-id']).toBe('second');
  });
});
