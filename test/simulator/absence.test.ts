// When an awaited message does not come, the reason says what came instead.
import { describe, expect, it } from 'vitest';
import { tripped } from '../support/run.js';
import { hex, play, statusOf } from './play.js';

const OP_HINT = /OP or OPc/;

/** 11.2 up to the 401 of step 4, which goes to `answer`. */
async function step5(answer, options?) {
  const script = async (ue) => {
    await ue.attach();
    await ue.notified();
    await ue.sleep(30);
    await answer(ue, await ue.offerRegister());
  };
  const { record } = await play('11.2', script, options);
  expect(record.verdict).toBe('FAIL');
  return record;
}

const spoiling = (alter) => async (ue, challenge) => {
  await ue.takeChallenge(challenge, alter);
  await ue.send(ue.registerText()).catch(() => undefined);
};
const WRONG_IK = (set) => ({ ...set, ik: Buffer.alloc(16) });

it.each([
  ['nc=00000001', 'nc=00000002', 'Authorization: expected nc: 00000001; found 00000002'],
  ['nonce="', 'nonce="x', 'Authorization: expected nonce: '],
  [':40265;branch', ':42002;branch', 'Via: expected port: 40265; found 42002'],
])('a reason names the part of the header that holds %s', async (right, wrong, reason) => {
  const record = await step5(async (ue, challenge) => {
    await ue.takeChallenge(challenge);
    await ue.send(ue.registerText().replace(right, wrong));
  });
  expect(record.reason).toContain(reason);
  expect(record.reason).not.toMatch(/ (\w+): \1: /);
});

it('a reason shows the entry that differs at the end of a long offer', async () => {
  const algorithms = ['hmac-md5-96', 'hmac-sha-1-96'].flatMap((alg) =>
    ['des-ede3-cbc', 'aes-cbc', 'null'].map((ealg) => `alg=${alg};ealg=${ealg}`),
  );
  const answer = async (ue, challenge) => {
    await ue.takeChallenge(challenge);
    await ue.send(ue.registerText({ 'Security-Client': ue.offer.replace(/40265$/, '40266') }));
  };
  const { reason } = await step5(answer, { handset: { algorithms } });
  expect(reason).toMatch(/Security-Client: expected entry 6 of 6: .*port-s=40265.*; found .*port-s=40266/);
});

describe('in place of the REGISTER of step 5', () => {
  it('nothing', async () => {
    const { reason } = await step5(() => undefined);
    expect(reason).toBe('step 5: expected another REGISTER; found nothing in 30 s [arrival.answer]');
  });

  describe.each(['UDP', 'TCP'])('over %s', (transport) => {
    it.each([
      [
        'an unknown SPI',
        (set) => ({ ...set, remote: { ...set.remote, spiS: 255 } }),
        /SPI 255, which belongs to no SA/,
      ],
      ['a bad ICV', WRONG_IK, /SPI \d+ and a bad ICV/],
      [
        'the wrong ports',
        (set) => ({ ...set, local: { ...set.local, portC: 43000 } }),
        /from port 43000 to port 5062, though that SA leads from port 42002 to port 5062/,
      ],
    ])('ESP with %s', async (_, alter, cause) => {
      const record = await step5(spoiling(alter), { handset: { transport } });
      expect(tripped(record)).toEqual(['arrival.answer']);
      expect(record.reason).toMatch(/found none in 30 s, but ESP with /);
      expect(record.reason).toMatch(cause);
    });

    it.each([
      ['plaintext on a protected port', (ue) => ({ ...ue.path(), saSet: undefined }), /plaintext on a protected port/],
      [
        'plaintext on the unprotected port',
        (ue) => ue.path(null),
        /found plaintext, in the clear from port \d+ to 5060/,
      ],
      ['the old SA set', (ue) => ue.path(ue.sets[0]), /found the old \(existing\) security associations/],
    ])('that REGISTER, but as %s', async (_, path, cause) => {
      const answer = async (ue, challenge) => {
        await ue.takeChallenge(challenge);
        await ue.send(ue.registerText(), path(ue));
      };
      const record = await step5(answer, { handset: { transport } });
      expect(tripped(record)).toEqual(['sa.new']);
      expect(record.reason).toMatch(cause);
    });
  });

  it('a message that is cut short over TCP', async () => {
    const answer = async (ue, challenge) => {
      await ue.takeChallenge(challenge);
      await ue.send(ue.registerText().replace('Content-Length: 0', 'Content-Length: 9'));
    };
    const { reason } = await step5(answer, { handset: { transport: 'TCP' } });
    expect(reason).toContain('an unfinished message over TCP, as after a wrong Content-Length');
  });

  it.each([
    ['RES as lower-case hex text', (ue) => ({ password: ue.password.toString('hex') })],
    ['RES as upper-case hex text', (ue) => ({ password: ue.password.toString('hex').toUpperCase() })],
    ['the username "001010123456789"', () => ({ username: '001010123456789' })],
    ['an empty password', () => ({ password: '' })],
  ])('a digest that was computed with %s', async (cause, mistake) => {
    const record = await step5(async (ue, challenge) => {
      await ue.takeChallenge(challenge);
      await ue.send(ue.registerText({ Authorization: ue.credentials(mistake(ue)) }));
    });
    expect(tripped(record)).toEqual(['A.1.1.authorization.response']);
    expect(record.reason).toContain(`computed with ${cause}`);
  });
});

describe('in place of the 200 OK of step 2', () => {
  async function step2(answer) {
    const script = async (ue) => {
      await ue.attach();
      await answer(ue, ue.okText(await ue.nextNotify()));
    };
    const { record } = await play('11.1', script, { ss: { transport: 'udp' } });
    expect(record.verdict).toBe('FAIL');
    return record.reason;
  }

  it('nothing', async () => {
    expect(await step2(() => undefined)).toContain('expected a response to the NOTIFY; found nothing in 128 s');
  });

  it('ESP with a replayed number', async () => {
    const reason = await step2(async (ue, ok) => {
      // A set that is installed anew counts from 1 again.
      ue.link.remove(ue.saSet);
      await ue.link.install(ue.saSet);
      await ue.send(ok);
    });
    expect(reason).toMatch(/but ESP with SPI \d+ and the replayed sequence number 1 /);
  });

  it.each([5062, 5063])('that response in plaintext, on the protected port %i', async (port) => {
    const path = (ue) => ({ transport: 'UDP', local: ue.endpoint(42001), remote: ue.endpoint(port, '192.0.2.1') });
    expect(await step2((ue, ok) => ue.send(ok, path(ue)))).toContain('found plaintext on a protected port');
  });

  it('a response to something else', async () => {
    const reason = await step2((ue, ok) =>
      ue.send(ok.replaceAll('z9hG4bK', 'z9hG4bKx').replace('2 NOTIFY', '7 NOTIFY')),
    );
    expect(reason).toContain('but 200 OK that answers no awaited request on SA set 1');
  });
});

describe('the first challenge mentions OP against OPc', () => {
  const emptyResponse = (ue) => ue.offerRegister();
  const wrongAuts = (ue, challenge) => {
    ue.settings = { ...ue.settings, akaKey: { ...ue.settings.akaKey, opc: hex('cdc202d5123e20f62b6d676ac72cb318') } };
    return ue.refuseChallenge(challenge, '000000001000');
  };

  it.each([
    ['silence', () => undefined, 'nothing in 128 s', 401],
    ['a bad ICV', spoiling(WRONG_IK), 'a bad ICV', 401],
    ['a MAC failure', emptyResponse, 'as after a MAC failure', 403],
    ['an AUTS under another key', wrongAuts, 'an AUTS that does not resynchronise', 403],
  ])('after %s', async (_, answer, cause, lastStatus) => {
    const { record } = await play('11.2', async (ue) => answer(ue, await ue.offerRegister()));
    expect(record.verdict).toBe('INCONC');
    expect(record.reason).toContain(cause);
    expect(record.reason).toMatch(OP_HINT);
    expect(statusOf(record.messages.findLast(({ from }) => from === 'SS'))).toBe(lastStatus);
  });

  it('but not after ESP whose ICV proves the key', async () => {
    const wrongPort = spoiling((set) => ({ ...set, local: { ...set.local, portC: 43000 } }));
    const { record } = await play('11.2', async (ue) => wrongPort(ue, await ue.offerRegister()));
    expect(record.reason).toContain('from port 43000');
    expect(record.reason).not.toMatch(OP_HINT);
  });

  it('but not under SIP Digest', async () => {
    const { record } = await play('H.11.2', (ue) => ue.offerRegister());
    expect(record.reason).toContain('nothing in 32 s');
    expect(record.reason).not.toMatch(OP_HINT);
  });
});

it('in place of any UE, a device with another identity', async () => {
  const handset = { impu: 'sip:guest@other.example', impi: 'guest@other.example' };
  const { record } = await play('11.2', (ue) => ue.offerRegister(), { handset });
  expect(record.verdict).toBe('INCONC');
  expect(record.reason).toContain(
    'REGISTER of sip:guest@other.example from 192.0.2.2:5060, whom the bench file does not',
  );
});
