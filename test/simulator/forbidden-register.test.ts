// REGISTER requests that must not go unnoticed, and those that must not pass for a refresh.
import { describe, expect, it } from 'vitest';
import { tripped } from '../support/run.js';
import { deviceAt, expectPass, play, rejected } from './play.js';

async function afterRejection(scenario, seconds, action, options?) {
  const script = async (ue) => {
    await rejected(ue);
    await ue.sleep(seconds);
    await action(ue);
  };
  return (await play(scenario, script, options)).record;
}

function expectFail(record, found) {
  expect([record.verdict, tripped(record)]).toEqual(['FAIL', ['silence.rejected']]);
  expect(record.reason).toMatch(found);
}

function expectDoubt(record) {
  expect([record.verdict, tripped(record)]).toEqual(['INCONC', ['silence.rejected']]);
}

const between = (from, to, saSet?) => (ue, transport) => ({
  ...{ transport, saSet: saSet && ue.saSet },
  ...{ local: ue.endpoint(from), remote: ue.endpoint(to, '192.0.2.1') },
});
const registering = (path, transport) => (ue) => ue.send(ue.registerText(), path(ue, transport));

describe.each(['UDP', 'TCP'])('in 11.1, a REGISTER over %s', (transport) => {
  it.each([
    ['the unprotected port', between(6100, 5060), /in the clear/],
    ['the SA to port-s', between(42001, 5062, true), /on SA set 1/],
    ['the SA to port-c', between(40265, 5063, true), /on SA set 1/],
    ['port-s without ESP', between(6100, 5062), /in plaintext on the protected port 5062/],
    ['port-c without ESP', between(6100, 5063), /in plaintext on the protected port 5063/],
  ])('on %s fails in the last second of the minute', async (_, path, found) => {
    const record = await afterRejection('11.1', 59.9, registering(path, transport));
    expectFail(record, found);
    expect(record.reason).toMatch(/a REGISTER after 59\.9\d+ s/);
  });

  it('fails under GIBA too', async () => {
    expectFail(await afterRejection('11.1 GIBA', 59.9, registering(between(6100, 5060), transport)), /in the clear/);
  });

  it('after the minute does not count', async () => {
    expectPass(await afterRejection('11.1', 60.1, registering(between(6100, 5060), transport)));
  });

  describe.each([undefined, '192.0.2.2'])('from a new address, where ue.address is %s,', (address) => {
    const from = (identities) => async (ue) => {
      const device = await deviceAt(ue, '192.0.2.9', { ...ue.settings.identities, ...identities });
      await Object.assign(device, { transport, callId: 'new' }).offerRegister();
    };

    it.each(['11.1', '11.1 GIBA'])("fails under the UE's identity (%s)", async (scenario) => {
      expectFail(await afterRejection(scenario, 30, from({}), { ue: { address } }), /from 192\.0\.2\.9/);
    });

    it('is that of another device if only the public identity is the same', async () => {
      expectPass(await afterRejection('11.1', 30, from({ impi: 'tablet@other.example' }), { ue: { address } }));
    });
  });
});

describe('in 11.1', () => {
  it('a REGISTER before the 200 OK may have crossed the NOTIFY, and leaves the silence in doubt', async () => {
    const script = async (ue) => {
      await ue.attach();
      const notify = await ue.nextNotify();
      await ue.send(ue.registerText());
      await ue.sleep(1);
      await ue.send(ue.okText(notify), ue.responsePath(notify));
    };
    expectDoubt((await play('11.1', script)).record);
  });

  it('a de-registration fails', async () => {
    expectFail(
      await afterRejection('11.1', 5, (ue) => ue.offerRegister({ Expires: 0 })),
      /a de-registration, after .* on SA set 1/,
    );
  });

  it('a REGISTER fails that IPsec refuses but can read', async () => {
    const action = async (ue) => {
      const spoilt = { ...ue.saSet, ik: Buffer.alloc(16) };
      await ue.link.install(spoilt);
      await ue.send(ue.registerText(), ue.path(spoilt));
    };
    expectFail(await afterRejection('11.1', 5, action), /a REGISTER, as ESP with SPI \d+ and a bad ICV/);
  });

  it('ESP that cannot be read leaves the silence in doubt', async () => {
    const record = await afterRejection('11.1', 5, async (ue) => {
      const spoilt = { ...ue.saSet, remote: { ...ue.saSet.remote, spiS: 255 } };
      await ue.link.install(spoilt);
      await ue.send(ue.registerText(), ue.path(spoilt));
    });
    expectDoubt(record);
  });

  it('so does the first REGISTER, sent again byte for byte when no copy can be under way', async () => {
    const script = async (ue) => {
      const first = ue.registerText();
      ue.keep(await ue.exchange(first));
      await ue.subscribe();
      await ue.notified();
      await ue.notified();
      await ue.sleep(30);
      await ue.send(first);
    };
    const { record } = await play('11.1 GIBA', script);
    expectDoubt(record);
  });
});

it('with ue.address, a device at another address cannot register in place of the UE', async () => {
  const { record } = await play('H.11.2', async (ue) => (await deviceAt(ue, '192.0.2.9')).register());
  expect(record.reason).toMatch(/^No UE registered/);
  expect(record.messages.map(({ title }) => title)).toEqual(['REGISTER', '403 Forbidden']);
});

describe.each(['11.2', 'H.11.2'])('in %s, at the time of step 3', (scenario) => {
  async function atStep3(action) {
    const script = async (ue) => {
      await ue.attach();
      await ue.notified();
      await ue.sleep(30);
      await action(ue);
    };
    return (await play(scenario, script)).record;
  }

  function expectNoRefresh(record) {
    expect([record.verdict, tripped(record)]).toEqual(['FAIL', ['timing.shortened.not-late']]);
    expect(record.reason).toContain('a de-registration');
  }

  it.each([
    ['in Expires', () => ({ Expires: 0 })],
    ['in Contact, beside an Expires of 600000', (ue) => ({ Contact: `<${ue.contact}>;expires=0` })],
    ['for all contacts', () => ({ Contact: '*', Expires: 0 })],
  ])('an expiry of 0 %s is no refresh', async (_, headers) => {
    expectNoRefresh(await atStep3((ue) => ue.offerRegister(headers(ue))));
  });

  it.each([0, 1])('nor is a new registration, %i s after a de-registration', async (seconds) => {
    const record = await atStep3(async (ue) => {
      await ue.send(ue.registerText({ Expires: 0 }));
      await ue.sleep(seconds);
      await ue.register();
    });
    expectNoRefresh(record);
  });

  it('a REGISTER is a refresh although it removes another contact', async () => {
    const record = await atStep3(async (ue) => {
      await ue.authenticate(await ue.offerRegister({ Contact: ['<sip:192.0.2.77>;expires=0', `<${ue.contact}>`] }));
    });
    expectPass(record);
  });
});
