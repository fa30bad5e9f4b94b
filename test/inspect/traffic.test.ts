import { createHash } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { AKA_UE, DIGEST_UE, K, load } from '../bench/files.js';
import { again, CHALLENGE, CK, edited, IK, IMPU, inspectSteps, judgedIn, PCSCF, UE } from './conversation.js';
import { registration, responseTo, WHOLE, withHeaders } from './conversation.js';

const withKey = () => ({ bench: load(AKA_UE) });
const inClear = (step) => ({ ...step, spi: undefined });
const mapped = (steps, change) => Object.values(steps).map(change);
const flow = registration();
const encrypted = registration({ ealg: 'aes-cbc' });

describe('a whole registration', () => {
  it.each(['UDP', 'TCP'])('over %s leaves no row open, given the bench file', async (transport) => {
    const { ues, summary, open, warnings } = await inspectSteps(
      registration({ transport, ealg: 'aes-cbc' }),
      withKey(),
    );
    expect(ues.map(judgedIn)).toEqual([WHOLE]);
    expect({ ...summary, open }).toMatchObject({ fail: 0, warn: 0, open: [] });
    expect(warnings).toEqual([]);
  });

  it('is drawn as a ladder', async () => {
    const { text } = await inspectSteps(flow, { json: false });
    expect(text).toContain(`UE 1: ${IMPU} at ${UE}`);
    expect(text).toMatch(/2 +1.000 s +UE <-- +401 Unauthorized +UDP\n/);
    expect(text).toMatch(/3 +2.000 s +UE --> +REGISTER \(answer\) +UDP, SA set 1, SPI 700002 +\d+ passed/);
  });

  it('has no failed check wherever the capture begins, and whichever packets it lacks', async () => {
    const steps = Object.values(flow);
    const bench = load(AKA_UE);
    for (let kept = 1; kept < 2 ** steps.length; kept++) {
      const part = steps.filter((_, index) => kept & (1 << index));
      expect((await inspectSteps(part, { bench })).failed, kept.toString(2)).toEqual([]);
    }
  });

  it('is judged once, however often each message is seen', async () => {
    const faulty = { ...flow, initial: edited(flow.initial, '600000', '60') };
    const seen = mapped(faulty, (step, at) => [0, 0.001, 0.5].map((delay) => ({ ...step, at: at + delay }))).flat();
    const { ues, summary } = await inspectSteps(seen, withKey());
    expect(ues.map(judgedIn)).toEqual([WHOLE]);
    expect(ues[0].messages.filter(({ role }) => role === 'retransmission')).toHaveLength(8);
    expect(summary.fail).toBe(1);
  });

  it('is followed where UE and network share an address', async () => {
    const local = registration({ ue: '127.0.0.1', pcscf: '127.0.0.1' });
    const { ues, failed } = await inspectSteps(local, withKey());
    expect([ues.map(judgedIn), failed]).toEqual([[WHOLE], []]);
  });
});

describe('ESP', () => {
  it('with null encryption needs no key', async () => {
    const { ids, failed } = await inspectSteps(flow);
    expect(ids('pass')).toEqual(expect.arrayContaining(['sa.new', 'sa.existing', 'A.1.1.security-verify']));
    expect(failed).toEqual([]);
  });

  it.each([
    ['no key', () => undefined, /could not be decrypted/],
    ['a wrong key', () => load(AKA_UE.replace(K, IK)), /fits no challenge/],
  ])('that is encrypted stays unjudged with %s', async (_, bench, warning) => {
    const { ues, failed, warnings } = await inspectSteps(encrypted, { bench: bench() });
    expect([judgedIn(ues[0]), failed]).toEqual([['REGISTER initial'], []]);
    expect(warnings.join()).toMatch(warning);
  });

  it('is opened by the CK and IK of the core network, which stay out of the output', async () => {
    const core = { hosts: ['198.51.100.9', PCSCF], ports: [6060, 5060] };
    const text = responseTo(encrypted.initial.text, '401 Unauthorized', `${CHALLENGE},ck="${CK}",ik="${IK}"`);
    const result = await inspectSteps([encrypted.initial, { ...core, text }, ...Object.values(encrypted).slice(1)]);
    expect(result.ues.map(judgedIn)).toEqual([WHOLE]);
    expect(result.text).not.toContain(CK);
  });

  it.each([
    ['in the clear', inClear(encrypted.answer), /plaintext on a protected port/],
    ['on a wrong SPI', { ...encrypted.answer, spi: 4711 }, /SPI 4711/],
    ['from a wrong port', { ...encrypted.answer, ports: [5060, 5068] }, /port 5060 to 5068/],
    ['with a wrong IK', { ...encrypted.answer, ik: CK }, /a bad ICV/],
    ['with other algorithms', { ...encrypted.answer, ealg: 'null' }, /null, which were not agreed/],
    ['that cannot be read at all', { ...encrypted.answer, ealg: 'des-ede3-cbc', ik: CK }, /a bad ICV/],
  ])('fails an answer %s', async (_, answer, actual) => {
    const { ues } = await inspectSteps({ ...encrypted, answer }, withKey());
    expect(ues[0].checks.filter(({ result }) => result === 'fail')).toMatchObject([
      { id: 'sa.new', actual: expect.stringMatching(actual) },
    ]);
  });

  it('fails a sequence number that is used again', async () => {
    const { failed } = await inspectSteps({ ...flow, subscribe: { ...flow.subscribe, sequence: 1 } }, withKey());
    expect(failed).toEqual(['sa.existing']);
  });

  it('does not blame the UE for keys that the network uses too', async () => {
    const steps = mapped(flow, (step) => ({ ...step, ik: CK }));
    expect((await inspectSteps(steps, withKey())).failed).toEqual([]);
  });

  it('counts where the capture shows a packet both without it and with it', async () => {
    const both = mapped(flow, (step, at) => [inClear(step), step].map((copy) => ({ ...copy, at }))).flat();
    const { ues, summary, open } = await inspectSteps(both, withKey());
    expect([ues.map(judgedIn), summary.fail, open.length]).toEqual([[WHOLE], 0, 0]);
  });

  it('is not judged where the capture shows each packet encrypted and then decrypted', async () => {
    const both = mapped(encrypted, (step, at) => [step, inClear(step)].map((copy) => ({ ...copy, at }))).flat();
    const { ues, failed, ids } = await inspectSteps(both);
    expect([judgedIn(ues[0]).length, failed]).toEqual([4, []]);
    expect(ids('not-judged')).toContain('sa.new');
  });

  it('is not judged where neither side shows any, unless the bench is ports-only', async () => {
    const stripped = mapped(flow, inClear);
    expect((await inspectSteps(stripped, withKey())).open).toEqual(['sa.existing', 'sa.new']);
    const { summary, open } = await inspectSteps(stripped, { bench: load(`ss: { ipsec: ports-only }\n${AKA_UE}`) });
    expect([summary.fail, open]).toEqual([0, []]);
  });
});

describe('other traffic', () => {
  const toCore = (step, ...lines) => ({
    hosts: [PCSCF, '198.51.100.9'],
    ports: [5060, 4060],
    text: withHeaders(step.text, ...lines).replace(/Security-\w+:.*\r\n/g, ''),
  });

  it('of the core network is no UE', async () => {
    const via = `Via: SIP/2.0/UDP ${PCSCF};branch=z9hG4bKcore`;
    const core = [
      toCore(flow.initial, via),
      toCore(flow.answer, via, 'Path: <sip:term@pcscf;lr>'),
      toCore(edited(flow.initial, /From: <.*>/, 'From: <sip:scscf.example.com>'), 'Subject: third party'),
      toCore(edited(flow.subscribe, 'Call-ID: ', '$&own'), 'P-Asserted-Identity: <sip:pcscf.example.com>'),
    ];
    const { ues, otherMessages, failed } = await inspectSteps([...core, ...Object.values(flow)], withKey());
    expect([ues.map(judgedIn), otherMessages, failed]).toEqual([[WHOLE], 4, []]);
  });

  it('of the UE is shown, not judged', async () => {
    const presence = (step) => edited(edited(step, 'Event: reg', 'Event: presence'), 'Call-ID: ', '$&other');
    const extra = [flow.subscribe, flow.notify, flow.notified].map(presence);
    const { ues } = await inspectSteps([...Object.values(flow), ...extra]);
    expect([judgedIn(ues[0]), ues[0].messages.length]).toEqual([WHOLE, 11]);
  });

  it.each(['198.51.100.3', UE])('of a second UE at %s is judged apart, without the bench file', async (ue) => {
    const other = mapped(registration({ ue }), (step) => ({
      ...step,
      text: step.text
        .replaceAll('123456789', '000000002')
        .replace('Call-ID: ', '$&2')
        .replace('Expires: 600000', 'Expires: 60')
        .replaceAll('I1U8', 'AAAA'),
    }));
    const { ues } = await inspectSteps(mapped(flow, (step, at) => [step, other[at]]).flat(), withKey());
    expect(ues.map(judgedIn)).toEqual([WHOLE, WHOLE]);
    expect(ues.map(({ bench }) => bench)).toEqual([true, false]);
    const failed = ues.map(({ checks }) => checks.filter(({ result }) => result === 'fail').map(({ id }) => id));
    expect(failed).toEqual([[], ['A.1.1.expiry', 'A.1.1.expiry', 'A.1.4.expires']]);
  });
});

describe('the UE is not blamed for a network that', () => {
  const answerInClear = { ...edited(flow.answer, /Security-Verify.*\r\n/, ''), spi: undefined, ports: [5060, 5060] };
  const refusal = responseTo(flow.notify.text, '481 Call/Transaction Does Not Exist', 'P-Access-Network-Info: ADSL');
  const inDialog = again(flow.subscribe.text)
    .replace(/^To: .*/m, '$&;tag=network')
    .replace(/ \S+/, ' sip:scscf.example.com');

  it.each(
    Object.entries({
      'offers no qop': {
        ...flow,
        challenge: edited(flow.challenge, ',qop="auth"', ''),
        answer: edited(flow.answer, 'qop=auth,nc=00000001,', ''),
      },
      'gives no Service-Route': {
        ...flow,
        registered: edited(flow.registered, /Service-Route.*\r\n/, ''),
        subscribe: edited(flow.subscribe, /, <sip:orig.*/, ''),
      },
      'sends no Security-Server': [flow.initial, edited(flow.challenge, /Security-Server.*\r\n/, ''), answerInClear],
      'asks for a longer expiry': [
        flow.initial,
        { ...flow.challenge, text: responseTo(flow.initial.text, '423 Interval Too Brief', 'Min-Expires: 700000') },
        { ...flow.initial, text: again(flow.initial.text).replace('600000', '700000') },
      ],
      'names its client port in the Via of a NOTIFY': {
        ...flow,
        notify: edited(flow.notify, ':5068', ':5066'),
        notified: { ...inClear(edited(flow.notified, ':5068', ':5066')), ports: [52114, 5066] },
      },
      'notifies an unknown subscription': [flow.notify, { ...flow.notified, text: refusal }],
      'lets the subscription be refreshed': { ...flow, refresh: { ...flow.subscribe, text: inDialog } },
    }),
  )('%s', async (_, steps) => {
    const { failed, ues } = await inspectSteps(steps);
    expect(failed).toEqual([]);
    expect(ues[0].messages.at(-1).role).toBe('judged');
  });

  it('uses AKAv2', async () => {
    const steps = mapped(flow, (step) => edited(edited(step, 'AKAv1', 'AKAv2'), 'response="2', 'response="3'));
    const { failed, open } = await inspectSteps(steps, withKey());
    expect([failed, open]).toEqual([[], ['A.1.1.authorization.response']]);
  });
});

describe('SIP Digest', () => {
  const md5 = (text) => createHash('md5').update(text).digest('hex');
  const bench = () => ({ bench: load(`${DIGEST_UE}  password: a-long-password\n`) });
  const challenge = (algorithm, nonce) =>
    `WWW-Authenticate: Digest realm="example.com",nonce="${nonce}",qop="auth",algorithm=${algorithm}`;

  function exchange(cseq, [nonce, nc], status, ...lines) {
    const secret = md5('alice@example.com:example.com:a-long-password');
    const response = md5(`${secret}:${nonce}:0000000${nc}:c:auth:${md5('REGISTER:sip:example.com')}`);
    const credentials = `Authorization: Digest username="alice@example.com",realm="example.com",uri="sip:example.com",nonce="${nonce}",qop=auth,nc=0000000${nc},cnonce="c",response="${response}"`;
    const text = [
      'REGISTER sip:example.com SIP/2.0',
      `Via: SIP/2.0/UDP ${UE};branch=z9hG4bK${cseq}`,
      'From: <sip:alice@example.com>;tag=1\r\nTo: <sip:alice@example.com>\r\nCall-ID: 1\r\nMax-Forwards: 70',
      `CSeq: ${cseq} REGISTER\r\nContact: <sip:${UE}>\r\nExpires: 600000\r\nSupported: path`,
      ...(nonce ? [credentials] : []),
      'P-Access-Network-Info: ADSL;dsl-location="x"\r\nContent-Length: 0\r\n\r\n',
    ].join('\r\n');
    return [
      { ...flow.initial, text },
      { ...flow.challenge, text: responseTo(text, status, ...lines) },
    ];
  }
  const start = [
    ...exchange(1, [], '401 Unauthorized', challenge('SHA-256', 'other'), challenge('MD5', 'one')),
    ...exchange(2, ['one', 1], '200 OK', 'Authentication-Info: nextnonce="two"'),
  ];

  it('may use the second of two challenges, and then nextnonce', async () => {
    const steps = [...start, ...exchange(3, ['two', 1], '200 OK'), ...exchange(4, ['two', 2], '200 OK')];
    const { ues, summary, open } = await inspectSteps(steps, bench());
    expect(judgedIn(ues[0])).toEqual(['initial', 'answer', 'refresh', 'refresh'].map((name) => `REGISTER ${name}`));
    expect([summary.fail, open]).toEqual([0, []]);
  });

  it('may not make up a nonce', async () => {
    const { failed } = await inspectSteps([...start, ...exchange(3, ['three', 2], '200 OK')], bench());
    expect(failed).toEqual(['A.1.1.authorization.nonce']);
  });

  it('may count on where the network repeats its nonce', async () => {
    const repeated = exchange(3, ['two', 1], '401 Unauthorized', challenge('MD5', 'two'));
    expect((await inspectSteps([...start, ...repeated, ...exchange(4, ['two', 2], '200 OK')], bench())).failed).toEqual(
      [],
    );
  });

  it('may begin again without credentials after an error or the expiry, but not before', async () => {
    const failedIn = async (...steps) =>
      (await inspectSteps([...start, ...steps], bench())).failed.filter((id) => id.startsWith('A.'));
    const [bare] = exchange(4, [], '');
    expect(await failedIn(...exchange(3, ['two', 1], '500 Server Error'), bare)).toEqual([]);
    const granted = exchange(3, ['two', 1], '200 OK', 'Expires: 60');
    expect(await failedIn(...granted, { ...bare, at: 70 })).toEqual([]);
    expect(await failedIn(...granted, { ...bare, at: 35 })).toEqual(['A.1.1.authorization.present']);
  });

  it('needs no credentials for a registrar that asks for none', async () => {
    const { ues, failed } = await inspectSteps([...exchange(1, [], '200 OK'), ...exchange(2, [], '200 OK')], bench());
    expect([judgedIn(ues[0]), failed]).toEqual([['REGISTER initial', 'REGISTER refresh'], []]);
  });
});
