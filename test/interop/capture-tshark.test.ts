import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { ALGORITHM_PAIRS } from '../../support/ipsec/sa-set.js';
import { Capture } from '../../support/network/capture/capture.js';
import { RealClock } from '../../support/network/host/clock.js';
import { SimulatedClock } from '../../support/network/simulated/clock.js';
import { SimulatedNetwork } from '../../support/network/simulated/network.js';
import { Inbox, mirror, requestPath, saSetOf, sipMessage } from '../network/fixtures.js';
import { ADDRESSES, createNamespaces } from './namespaces.js';
import { RemoteLink } from './remote-link.js';
import { VERIFY_ALL } from './wire.js';

/** Wireshark has no AES-GMAC. */
const PAIRS = ALGORITHM_PAIRS.filter(({ alg }) => alg !== 'aes-gmac');
const FIELDS = [
  'frame.time_epoch',
  'esp.spi',
  'esp.icv_good',
  'sip.Method',
  '_ws.expert.severity',
  '_ws.expert.message',
];
const WARNING = 0x600000;

let lab, folder;
beforeAll(() => {
  lab = createNamespaces();
  folder = mkdtempSync(join(tmpdir(), 'capture-'));
});
afterAll(async () => {
  await lab.close();
  rmSync(folder, { recursive: true });
});

function dissect() {
  const options = [...VERIFY_ALL, ...FIELDS.flatMap((name) => ['-e', name])];
  const output = execFileSync('tshark', ['-r', join(folder, 'wire.pcapng'), '-T', 'json', ...options], {
    env: { ...process.env, WIRESHARK_CONFIG_DIR: folder },
    stdio: 'pipe',
  });
  return JSON.parse(output.toString()).map((frame) => frame._source.layers);
}

/** A large message and a small answer over UDP and TCP: in the clear, then with each algorithm pair. */
async function converse(clock, ss, ue) {
  const [atSs, atUe] = [new Inbox(ss), new Inbox(ue)];
  const exchange = async (path) => {
    await clock.until(ue.send(sipMessage(3000), path));
    const request = await clock.until(atSs.arrival(sipMessage(3000).length));
    await ss.send(sipMessage(), request.path);
    await clock.until(atUe.arrival());
  };
  const remote = { address: ss.address, port: await ss.listen(5060) };
  for (const transport of ['UDP', 'TCP'])
    await exchange({ transport, local: { address: ue.address, port: 5060 }, remote });
  for (const [index, algorithms] of PAIRS.entries()) {
    const saSet = saSetOf(ss.address, ue.address, index + 1, 5100, algorithms);
    const mirrored = mirror(saSet);
    await Promise.all([ss.install(saSet), ue.install(mirrored)]);
    for (const transport of ['UDP', 'TCP']) await exchange(requestPath(mirrored, transport));
  }
}

function expectCleanDissection(tolerated = []) {
  const frames = dissect();
  const esp = frames.filter((frame) => frame['esp.spi']);
  expect(frames.filter((frame) => frame['sip.Method'])).toHaveLength(4 + 4 * PAIRS.length);
  expect(esp.filter((frame) => frame['sip.Method'])).toHaveLength(4 * PAIRS.length);
  expect(esp.filter((frame) => frame['esp.icv_good']?.[0] !== '1')).toEqual([]);
  const warnings = frames.flatMap(
    (frame) => frame['_ws.expert.message']?.filter((_, index) => frame['_ws.expert.severity'][index] >= WARNING) ?? [],
  );
  expect(warnings.filter((warning) => !tolerated.includes(warning))).toEqual([]);
  expect(Math.abs(frames[0]['frame.time_epoch'][0] - Date.now() / 1000)).toBeLessThan(600);
}

describe.each([4, 6])('tshark, given our esp_sa, over IPv%d', (family) => {
  const addresses = ADDRESSES[family];

  it('decodes a capture of the simulated link', async () => {
    const clock = new SimulatedClock();
    const network = new SimulatedNetwork(clock);
    const capture = new Capture(clock);
    const ss = network.link(addresses.ss, { ipsec: 'esp', capture });
    await converse(clock, ss, network.link(addresses.ue, { ipsec: 'esp' }));
    capture.write(folder);
    expectCleanDissection();
  });

  it('decodes a capture of the host link', async () => {
    const [ss, ue] = await Promise.all(['ss', 'ue'].map((side) => new RemoteLink(lab[side], addresses[side]).open()));
    await converse(new RealClock(), ss, ue);
    await ss.call('writeCapture', folder);
    await Promise.all([ss.close(), ue.close()]);
    // On a busy machine the kernel's TCP sends a segment twice, and the peer says so.
    expectCleanDissection(['D-SACK Sequence', 'This frame is a (suspected) out-of-order segment']);
  });
});
