// A reason says where to look: at a port, a protocol, an earlier challenge or a key of the bench file.
import { describe, expect, it } from 'vitest';
import { runScenarios } from '../support/run.js';
import { parameter } from './handset.js';
import { hex, play } from './play.js';

const expectResult = ({ verdict, reason }, expected, cause) =>
  expect([verdict, reason], reason).toEqual([expected, expect.stringMatching(cause)]);

/** Up to the 401 of step 4. `answer` also gets what the UE knew before it. */
const atStep5 = (answer) => async (ue) => {
  await ue.attach();
  await ue.notified();
  await ue.sleep(30);
  const before = {
    ...ue.saSet,
    nonce: parameter(ue.challenge, 'nonce'),
    challenge: ue.challenge,
    password: ue.password,
  };
  await answer(ue, await ue.offerRegister(), before);
};

describe.each(['UDP', 'TCP'])('over %s', (transport) => {
  const options = { handset: { transport }, ss: { transport: transport.toLowerCase() } };

  it.each([
    ['11.2', (ue) => ue.attach(), 'FAIL', `40265 over ${transport} on SA set 1`],
    ['11.2', (ue) => ue.register().then(() => ue.subscribe()), 'INCONC', `40265 over ${transport} on SA set 1`],
    ['H.11.2', (ue) => ue.attach(), 'FAIL', `\\d+ over ${transport}\\)`],
  ])('an unanswered NOTIFY of %s has its destination named', async (scenario, script, verdict, destination) => {
    const { record } = await play(scenario, script, options);
    expectResult(record, verdict, new RegExp(`the NOTIFY of \\d+ bytes went to 192.0.2.2:${destination}`));
  });

  it('an answer under the keys of the previous challenge', async () => {
    const script = atStep5(async (ue, challenge, { ck, ik }) => {
      await ue.takeChallenge(challenge, (set) => ({ ...set, ck, ik }));
      await ue.send(ue.registerText()).catch(() => undefined);
    });
    const { record } = await play('11.2', script, options);
    expectResult(record, 'FAIL', /ESP with SPI \d+ and the keys of the previous challenge/);
  });

  it.each([
    ['11.2', ({ challenge, password }) => ({ challenge, password }), /nonce: .*, that of the previous challenge/],
    ['H.11.2', ({ challenge }) => ({ challenge }), /nonce: .*, that of the previous challenge/],
    ['11.2', ({ password }) => ({ password }), /computed with the RES of the previous challenge/],
  ])('an answer in %s with values of the previous challenge', async (scenario, stale, cause) => {
    const script = atStep5(async (ue, challenge, before) => {
      await ue.takeChallenge(challenge);
      await ue.send(Object.assign(ue, stale(before)).registerText());
    });
    expectResult((await play(scenario, script, options)).record, 'FAIL', cause);
  });

  describe('an XOR card', () => {
    const xor = (resLength) => ({ algorithm: 'xor', k: hex('000102030405060708090a0b0c0d0e0f'), resLength });
    const bench = (resLength) => (own) => ({ ...own, ue: { ...own.ue, aka: { ...own.ue.aka, key: xor(resLength) } } });

    it.each([
      ['11.2', 16, 8],
      ['8.1', 16, 4],
      ['8.1', 8, 16],
      ['OWN-10', 16, 8],
    ])('in %s, with a resLength of %i and a RES of %i bytes', async (caseId, configured, actual) => {
      const settings = { transport, akaKey: xor(actual) };
      for (const record of await runScenarios(caseId, { settings, bench: bench(configured) }))
        expectResult(record, 'INCONC', new RegExp(`set ue.aka.resLength to ${actual} `));
    });

    it('fails for a RES that it cuts after a whole one', async () => {
      const script = atStep5(async (ue, challenge) => {
        await ue.takeChallenge(challenge);
        await ue.send(ue.registerText({ Authorization: ue.credentials({ password: ue.password.subarray(0, 8) }) }));
      });
      const { record } = await play('11.2', script, { ...options, aka: { key: xor(16) } });
      expectResult(record, 'FAIL', /computed with a RES of 8 bytes \[/);
    });
  });

  describe('a response that nothing explains', () => {
    const wrongFromTheStart = (secret) => (ue) => {
      ue.settings = { ...ue.settings, ...secret(ue.settings) };
      return ue.register();
    };
    const wrongOpc = wrongFromTheStart(({ akaKey }) => ({ akaKey: { ...akaKey, opc: Buffer.alloc(16) } }));

    it.each([
      ['8.1', { name: 'SHA' }, 'FAIL'],
      ['11.2', {}, 'INCONC'],
    ])('points at OPc in %s', async (scenario, selection, verdict) => {
      const { record } = await play(scenario, wrongOpc, { ...options, ...selection, ss: { ipsec: 'ports-only' } });
      expectResult(
        record,
        verdict,
        /found [\da-f]{32} .*check K in the bench file, and whether the card has OP or OPc/,
      );
    });

    it('points at the password', async () => {
      const { record } = await play(
        'H.11.2',
        wrongFromTheStart(() => ({ password: 'another' })),
        options,
      );
      expectResult(record, 'INCONC', /check ue.password/);
    });

    it.each(['11.2', 'H.11.2'])('points at no secret that an authentication of %s has proved', async (scenario) => {
      const script = atStep5(async (ue, challenge) => {
        await ue.takeChallenge(challenge);
        await ue.send(ue.registerText({ Authorization: ue.credentials({ password: 'another' }) }));
      });
      const { record } = await play(scenario, script, { ...options, ss: { ipsec: 'ports-only' } });
      expectResult(record, 'FAIL', /found [\da-f]{32} \[/);
    });

    it('points at no key that an ICV has proved', async () => {
      const script = async (ue) => {
        await ue.takeChallenge(await ue.offerRegister());
        await ue.send(ue.registerText({ Authorization: ue.credentials({ password: 'another' }) }));
      };
      expectResult((await play('11.2', script, options)).record, 'INCONC', /found [\da-f]{32} \[/);
    });
  });
});

const UPGRADE = 'GET / HTTP/1.1\r\nHost: pcscf\r\nUpgrade: websocket\r\nSec-WebSocket-Protocol: sip\r\n\r\n';

describe.each([
  ['WebSocket', 'TCP', Buffer.from(UPGRADE)],
  ['TLS', 'TCP', hex('16030100c8010000c40303')],
  ['TLS', 'TCP', hex('16030100c8010000c403030a0a')],
  ['DTLS', 'UDP', hex('16fefd000000000000000000')],
])('a UE that speaks %s over %s', (name, transport, bytes) => {
  const speak = (ue) => ue.link.send(bytes, ue.path(null, transport));

  it('in place of its first REGISTER', async () => {
    expectResult((await play('H.11.2', speak)).record, 'INCONC', new RegExp(`only a ${name} handshake`));
  });

  it('in place of its refresh', async () => {
    const script = async (ue) => {
      await ue.attach();
      await ue.notified();
      await speak(ue);
    };
    expectResult((await play('H.11.2', script)).record, 'FAIL', new RegExp(`but a ${name} handshake`));
  });
});
