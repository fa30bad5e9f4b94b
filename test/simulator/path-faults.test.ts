// A fault of the path is INCONC, and is named. A like fault of the UE stays a FAIL.
import { describe, expect, it } from 'vitest';
import { encodeIp, PROTOCOL } from '../../dist/support/packets/ip.js';
import { encodeSegment, writeChecksum } from '../../dist/support/packets/segment.js';
import { sealEsp } from '../../dist/support/ipsec/esp.js';
import { expandKeys } from '../../dist/support/ipsec/keys.js';
import { runScenarios } from '../support/run.js';
import { conformant, expectPass, play } from './play.js';

const [SS, UE, OUTER] = ['192.0.2.1', '192.0.2.2', '198.51.100.7'];

/** Mends the checksums that it can reach, as a real one does. */
function nat({ esp = true, inside = UE, active = () => true } = {}) {
  return (packet) => {
    if (!active()) return packet;
    if (packet.protocol === PROTOCOL.ESP && !esp) return undefined;
    const swap = packet.source === inside ? { source: OUTER } : packet.destination === OUTER && { destination: inside };
    const translated = { ...packet, ...swap };
    return packet.protocol === PROTOCOL.ESP ? translated : writeChecksum(translated);
  };
}

const withBench = (ss, ue) => (bench) => ({ ...bench, ss: { ...bench.ss, ...ss }, ue: { ...bench.ue, ...ue } });
const anyAddress = (ss?) => withBench(ss, { address: undefined });

function expectInconclusive(records, cause) {
  for (const { verdict, reason } of [records].flat()) {
    expect([verdict, reason], reason).toEqual(['INCONC', expect.stringMatching(cause)]);
    expect(reason).not.toContain('check K');
  }
}

/** A datagram in ESP with a checksum of the test's choice. */
function withChecksum(ue, text, checksum, sequence) {
  const { local, remote, saSet } = ue.path();
  const inner = encodeSegment({ source: local, destination: remote, payload: Buffer.from(text) });
  inner.payload.writeUInt16BE(checksum(inner.payload.readUInt16BE(6)), 6);
  const keys = expandKeys(saSet.algorithms, saSet.ck, saSet.ik);
  const payload = sealEsp(keys, { spi: saSet.remote.spiS, sequence }, inner);
  return { ...inner, protocol: PROTOCOL.ESP, payload };
}

describe.each(['UDP', 'TCP'])('over %s', (transport) => {
  const settings = { transport };
  const handset = { transport };

  describe.each([
    ['in a preamble', '11.2', 'without GRUU'],
    ['in a test body', '8.1', undefined],
  ])('%s', (_, caseId, name) => {
    const run = (conditions, bench = anyAddress()) => runScenarios(caseId, { name, settings, conditions, bench });

    it('a NAT spoils the checksum inside ESP', async () => {
      const cause = `a good ICV, but a wrong ${transport} checksum.*names ${UE} but came from ${OUTER}, as through a NAT`;
      expectInconclusive(await run({ route: nat() }), new RegExp(cause));
    });

    it('a NAT drops ESP', async () => {
      expectInconclusive(await run({ route: nat({ esp: false }) }), /found no.*as through a NAT/);
    });

    it('a NAT lies on a path without ESP', async () => {
      expectInconclusive(await run({ route: nat() }, anyAddress({ ipsec: 'ports-only' })), /behind a NAT/);
    });

    it('a NAT hides the address that the bench file gives', async () => {
      expectInconclusive(await run({ route: nat() }, withBench({}, { address: UE })), /No UE registered.*a NAT/);
    });
  });

  it('a NAT under GIBA is named', async () => {
    const options = { name: 'GIBA', settings, conditions: { route: nat() }, bench: anyAddress() };
    for (const caseId of ['11.1', 'OWN-9']) expectInconclusive(await runScenarios(caseId, options), /behind a NAT/);
  });

  it('a NAT under SIP Digest is legal', async () => {
    const options = { handset, conditions: { route: nat() }, ue: { address: undefined } };
    expectPass((await play('H.11.2', conformant, options)).record);
  });

  it('a NAT that begins in the test body is named', async () => {
    let active = false;
    const script = async (ue) => {
      await ue.attach();
      await ue.reauthenticate(() => ue.sleep(1).then(() => (active = true))).catch(() => undefined);
    };
    const { record } = await play('11.2', script, { handset, conditions: { route: nat({ active: () => active }) } });
    expectInconclusive(record, new RegExp(`^step 3: .*good ICV, but from ${OUTER}.*a NAT does that`));
  });

  it('a NAT is named although the UE gives up its refresh and starts again', async () => {
    let active = false;
    const script = async (ue) => {
      await ue.attach();
      await ue.notified();
      await ue.sleep(30);
      active = true;
      ue.send(ue.registerText()).catch(() => undefined);
      await ue.sleep(1);
      active = false;
      await Object.assign(ue, { saSet: undefined, challenge: undefined, callId: 'again' }).offerRegister();
    };
    const { record } = await play('11.2', script, { handset, conditions: { route: nat({ active: () => active }) } });
    expectInconclusive(record, /^step 3: .*a new registration.*a NAT does that/);
  });

  it('a UE with a foreign address in Via and Contact fails, as its checksums are good', async () => {
    const script = (ue) => {
      Object.defineProperty(ue, 'hostPort', { get: () => `10.0.0.9:${ue.saSet?.local.portS ?? ue.port}` });
      return conformant(ue);
    };
    const { record } = await play('11.2', script, { handset });
    expect([record.verdict, record.reason]).toEqual(['FAIL', expect.stringContaining('found 10.0.0.9 [')]);
    expect(record.reason).not.toContain('NAT');
  });

  it('a send that the host refuses is named', async () => {
    let refusing = false;
    const script = async (ue) => {
      await ue.attach();
      await ue.reauthenticate(async () => void (refusing = true));
    };
    const refusal = ({ source }) => (refusing && source === SS ? 'EPERM' : undefined);
    const { record } = await play('11.2', script, { handset, conditions: { refusal } });
    expectInconclusive(record, /refused to send to 192.0.2.2 \(EPERM\): check its firewall/);
  });
});

it('a UE under GIBA fails for a foreign address in Contact alone', async () => {
  const script = async (ue) => {
    Object.defineProperty(ue, 'contact', { value: 'sip:10.0.0.9:5060' });
    await ue.attach();
    await ue.sleep(60);
    await ue.register();
  };
  const { record } = await play('OWN-9', script, { name: 'GIBA' });
  expect([record.verdict, record.reason]).toEqual(['FAIL', expect.stringContaining('found 10.0.0.9 [')]);
});

it('a NAT is named that UDP without a checksum gets through', async () => {
  const script = async (ue) => {
    await ue.takeChallenge(await ue.offerRegister());
    const packet = withChecksum(ue, ue.registerText(), () => 0, 1);
    ue.network.inject(encodeIp(nat()(packet)), SS);
  };
  const options = { name: 'SHA', conditions: { route: nat() }, ue: { address: undefined } };
  expectInconclusive((await play('8.1', script, options)).record, /behind a NAT/);
});

it('a wrong checksum is a fault of the UE once a good one has ruled out a NAT', async () => {
  const script = async (ue) => {
    await ue.attach();
    const packet = withChecksum(ue, ue.okText(await ue.nextNotify()), (right) => (right % 0xfffe) + 1, 50);
    ue.network.inject(encodeIp(packet), SS);
  };
  const { record } = await play('11.2', script);
  expect([record.verdict, record.reason]).toEqual(['FAIL', expect.stringContaining('a wrong UDP checksum')]);
  expect(record.reason).not.toContain('NAT');
});

describe('the way back', () => {
  /** Loses every datagram of the SS after its first `count`. */
  function deafAfter(count) {
    let sent = 0;
    return { datagram: ({ source }) => (source === SS && ++sent > count ? [] : [5]) };
  }

  it.each([
    ['11.2', 'without GRUU', 0, /^preamble.*REGISTER, so the 401 Unauthorized .*way back, to 192.0.2.2:\d+ over UDP/],
    ['H.11.2', 'without GRUU', 0, /^preamble.*REGISTER, so the 401 Unauthorized .*way back/],
    ['8.1', 'SHA', 0, /^step.*REGISTER, so the 401 Unauthorized .*way back/],
    ['8.1', 'SHA', 1, /^step.*REGISTER, so the 200 OK .*way back, to 192.0.2.2:\d+ over UDP on SA set 1/],
    ['11.2', 'without GRUU', 5, /^step 5.*REGISTER, so the 401 Unauthorized .*way back/],
  ])('is named in %s (%s), when it carries only %i datagrams', async (caseId, name, count, cause) => {
    const options = { name, settings: { transport: 'UDP' }, bench: withBench({ transport: 'udp' }) };
    expectInconclusive(await runScenarios(caseId, { ...options, conditions: deafAfter(count) }), cause);
  });

  it('is no excuse for a UE that falls silent after one copy', async () => {
    const script = async (ue) => {
      await ue.attach();
      await ue.notified();
      await ue.sleep(30);
      ue.newOffer();
      const register = ue.registerText();
      await ue.exchange(register);
      await ue.send(register);
    };
    const { record } = await play('11.2', script);
    expect([record.verdict, record.reason]).toEqual(['FAIL', expect.stringContaining('a retransmitted REGISTER')]);
  });

  it('is named when the host refuses the copies of a NOTIFY', async () => {
    let refusing = false;
    const script = async (ue) => {
      await ue.attach();
      await ue.nextNotify();
      refusing = true;
    };
    const refusal = ({ source }) => (refusing && source === SS ? 'ENETUNREACH' : undefined);
    const { record } = await play('11.2', script, { ss: { transport: 'udp' }, conditions: { refusal } });
    expectInconclusive(record, /^step 2: .*\(ENETUNREACH\): check its routes/);
  });
});
