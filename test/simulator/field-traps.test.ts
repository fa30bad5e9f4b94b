// Where other networks have gone wrong with real handsets.
import { describe, expect, it } from 'vitest';
import { openChallenge } from '../../dist/support/auth/aka.js';
import { tripped } from '../support/run.js';
import { field, mechanisms, parameter } from './handset.js';
import { conformant, expectPass, hex, IMSI_IDENTITY, messageOf, play, rejected, SET_1, statusOf } from './play.js';
import { headersOf, reginfoOf } from './read.js';

const portsOf = ({ path }) => [path.transport, path.remote.port, path.local.port];

describe('a RES with a zero byte', () => {
  const options = { ss: { qop: 'none' }, aka: { rand: hex('00000000000000000000000000000014') } };

  it('counts whole', async () => {
    const { record } = await play('11.1', rejected, options);
    expectPass(record);
    expect(messageOf(record, 'C.2/5').text).toContain('nonce="AAAAAAAAAAAAAAAAAAAAFHNtTBwMmIAAAUyvHoOT+wc="');
    expect(messageOf(record, 'C.2/6').text).toContain('response="07097b41457ff4c8c4d094de7d362ee8"');
  });

  it('is named as the cause if the UE cuts it', async () => {
    const script = async (ue) => {
      await ue.takeChallenge(await ue.offerRegister());
      await ue.send(ue.registerText({ Authorization: ue.credentials({ password: hex('8b85') }) }));
    };
    const { record } = await play('11.1', script, options);
    expect(record.reason).toContain('c21f620ac77e9caba97a284f6ac9502f, computed with RES cut at its first zero byte');
    expect(statusOf(record.messages.at(-1))).toBe(403);
  });
});

it.each(['UDP', 'TCP'])('AUTS in the preamble draws a new challenge for the new offer, over %s', async (transport) => {
  const script = async (ue) => {
    await ue.authenticate(await ue.refuseChallenge(await ue.offerRegister(), '000000001000'));
    await ue.subscribe();
    await ue.notified();
    await ue.reauthenticate();
  };
  const { record, ue } = await play('11.2', script, { aka: { rand: SET_1.rand }, handset: { transport } });
  expectPass(record);
  expect(ue.auts).toBe('RR6L7LQ7BcVC+xeK+y0=');
  const [first, second] = ue
    .all('SIP/2.0 401')
    .map(({ text }) => openChallenge(ue.settings.akaKey, parameter(field(text, 'WWW-Authenticate'), 'nonce')));
  expect([second.macValid, second.sqn.toString('hex')]).toEqual([true, '000000001020']);
  expect(second.rand).not.toEqual(first.rand);
  // The SPIs of the second Security-Client.
  expect(messageOf(record, 'C.2/7').spi).toBe(transport === 'UDP' ? 4089712219 : 4089712218);
  expect(record.notes.join()).toContain('resynchronisation');
});

describe('the security associations', () => {
  it('carry a response over UDP from port-c to port-s, although Via has rport', async () => {
    const { ue, record } = await play('11.2', conformant, { ss: { transport: 'udp' } });
    expectPass(record);
    expect(messageOf(record, 'C.2/6').text).toMatch(/^Via: .*;rport\r$/m);
    expect(ue.heard.slice(1).map(portsOf)).toEqual([...Array(5).fill(['UDP', 5063, 40265]), ['UDP', 5064, 40265]]);
  });

  it('carry a response over TCP on its connection, and a request on one from port-c to port-s', async () => {
    const { ue } = await play('11.1', rejected, { handset: { transport: 'TCP' } });
    expect(ue.all('SIP/2.0 200').map(portsOf)).toEqual(Array(2).fill(['TCP', 5062, 42001]));
    expect(ue.all('NOTIFY').map(portsOf)).toEqual(Array(2).fill(['TCP', 5063, 40265]));
  });

  it('take no datagram from port-s to port-c', async () => {
    const script = async (ue) => {
      await ue.attach();
      const notify = await ue.nextNotify();
      await ue.send(ue.okText(notify), notify.path);
    };
    const { record } = await play('11.1', script, { ss: { transport: 'udp' } });
    expect([record.verdict, tripped(record)]).toEqual(['FAIL', ['sa.existing']]);
    expect(messageOf(record, '2')).toMatchObject({ source: '192.0.2.2:40265', destination: '192.0.2.1:5063' });
  });

  it('carry a NOTIFY from port-c, whose Via names port-s', async () => {
    const { record } = await play('11.2', conformant);
    const notify = messageOf(record, '1');
    expect([notify.source, headersOf(notify).via[0].split(';')[0]]).toEqual([
      '192.0.2.1:5063',
      'SIP/2.0/UDP 192.0.2.1:5062',
    ]);
  });

  it('serve a UE that changes its transport, and cuts a REGISTER with a compact length into segments', async () => {
    const script = async (ue) => {
      await ue.takeChallenge(await ue.offerRegister());
      ue.transport = 'TCP';
      ue.keep(await ue.exchange(ue.registerText().replace('Content-Length:', 'l:')));
      ue.transport = 'UDP';
      await ue.subscribe();
      await ue.notified();
      await ue.notified();
    };
    const { record } = await play('11.1', script, { conditions: { segments: () => [7, 300] } });
    expectPass(record);
    const steps = ['C.2/4', 'C.2/6', 'C.2/7', 'C.2/8', 'C.2/9'].map((step) => messageOf(record, step));
    expect(steps.map(({ transport, saSet }) => `${transport} ${saSet}`)).toEqual([
      'UDP undefined',
      'TCP 1',
      'TCP 1',
      'UDP 1',
      'UDP 1',
    ]);
  });

  it('stay as they are after a refresh that draws 200 OK', async () => {
    const script = async (ue) => {
      await ue.attach();
      for (const seconds of [60, 600, 1200]) await ue.sleep(seconds).then(ue.register);
    };
    const { record, ue } = await play('8.2', script);
    expectPass(record);
    expect(ue.offers).toBe(4);
    for (const step of ['2', '4', '6']) {
      expect(messageOf(record, step)).toMatchObject({ spi: 4089712217, source: '192.0.2.1:5063' });
    }
  });

  it('last until the 200 OK for a de-registration has left', async () => {
    const script = async (ue) => {
      await ue.attach();
      await ue.offerRegister({ Expires: 0 });
    };
    const { record } = await play('OWN-8', script, { name: 'IMS security' });
    expectPass(record);
    const ok = record.messages.findLast(({ from }) => from === 'SS');
    expect([ok.title, headersOf(ok).cseq, ok.spi]).toEqual(['200 OK', '3 REGISTER', 4089712217]);
  });
});

describe('Security-Verify', () => {
  const verifying = (rewrite) => async (ue) => {
    const challenge = await ue.offerRegister();
    await ue.takeChallenge(challenge, (set) => ({ ...set, securityServer: rewrite(set.securityServer) }));
    const Contact = `<${ue.contact}>;audio;+sip.instance="<urn:gsma:imei:35000000-000000-0>"`;
    ue.keep(await ue.exchange(ue.registerText({ From: `<${ue.impu}>;tag=another`, Contact })));
    await ue.subscribe();
    await ue.notified();
    await ue.notified();
  };
  const sorted = (value) =>
    mechanisms(value)
      .map(({ name, ...parameters }) => {
        const entries = Object.entries({ ...parameters, prot: 'esp', mod: 'trans' });
        return [name, ...entries.map((entry) => entry.join('=')).sort()].join('; ');
      })
      .join();

  it('may have another order and spell out the defaults, beside a new From tag', async () => {
    expectPass((await play('11.1', verifying(sorted))).record);
  });

  it('may not have another value', async () => {
    const { record } = await play(
      '11.1',
      verifying((value) => sorted(value).replace('port-c=5063', 'port-c=5064')),
    );
    expect(tripped(record)).toEqual(['A.1.1.security-verify', 'A.1.4.security-verify']);
  });
});

describe('a NOTIFY', () => {
  it('goes to the Contact of the SUBSCRIBE, and lists only that of the protected REGISTER', async () => {
    const script = async (ue) => {
      await ue.register();
      await ue.subscribe({ Contact: `<sip:001010123456789@${ue.hostPort}>` });
      await ue.notified();
      await ue.reauthenticate();
    };
    const { record, ue } = await play('11.2', script);
    expectPass(record);
    const notify = messageOf(record, '1');
    expect(notify.text).toMatch(/^NOTIFY sip:001010123456789@192.0.2.2:40265 /);
    const { from, to } = headersOf(notify);
    expect([from.split(';')[0], to]).toEqual([`<${ue.identity}>`, `<${ue.identity}>;tag=ue`]);
    expect(reginfoOf(notify).registration.map(({ contact }) => contact.uri)).toEqual(['sip:192.0.2.2:40265']);
  });

  it('has no GRUU, nor has the 200 OK, unless the REGISTER asked for one', async () => {
    const { record } = await play('11.2 GRUU', conformant, { handset: { gruu: false } });
    expect(messageOf(record, '1').text).toContain('shortened');
    expect(record.messages.filter(({ text }) => text.includes('gruu'))).toEqual([]);
  });

  it('escapes markup from the UE', async () => {
    const uri = `sip:a&b'c@192.0.2.2:5060?x=1&y=2`;
    const script = async (ue) => {
      ue.callId = '<a>"b"&c';
      ue.keep(await ue.offerRegister({ Contact: `<${uri}>;+sip.instance="<urn:gsma:imei:35000000-000000-0>"` }));
      await ue.subscribe({ Contact: `<${ue.contact}>` });
    };
    const { record } = await play('11.1 GIBA', script, { ue: { capabilities: ['gruu'] } });
    const notify = messageOf(record, 'C.2a/8');
    expect(notify.text).toContain('&lt;urn:gsma:imei:35000000-000000-0&gt;');
    const [{ contact }] = reginfoOf(notify).registration;
    expect(contact).toMatchObject({ uri, callid: '<a>"b"&c' });
    expect(contact['gr:pub-gruu'].uri).toContain(IMSI_IDENTITY);
  });
});

describe('a first REGISTER from another port than 5060', () => {
  const fromPort = (via) => async (ue) => {
    await ue.link.listen(5060);
    await ue.authenticate(
      await ue.offerRegister({ Via: `SIP/2.0/${ue.transport} 192.0.2.2:5060;branch=z9hG4bKa${via}` }),
    );
    await ue.subscribe();
    await ue.notified();
    await ue.notified();
  };

  it.each([
    ['UDP', ';rport', 6100, []],
    ['UDP', '', 5060, ['A.1.1.via.rport']],
    ['TCP', '', 49152, []],
  ])('over %s with "%s" in Via is answered at port %i', async (transport, via, port, faults) => {
    const { record, ue } = await play('11.1', fromPort(via), { handset: { transport, port: 6100 } });
    expect(portsOf(ue.heard[0])).toEqual([transport, 5060, port]);
    expect(tripped(record)).toEqual(faults);
    expect(ue.heard.slice(1).map(({ spi }) => spi !== undefined)).toEqual(Array(4).fill(true));
  });
});
