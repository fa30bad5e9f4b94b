// tshark reads the captures of real runs, with nothing but each scenario's esp_sa.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { ReferenceUe } from '../../dist/support/reference-ue/index.js';
import { readRunFolder } from '../../dist/support/results/read-folder.js';
import { HOSTILE_UE, runInto, SECRETS } from '../reporting/real-runs.js';
import { verdicts } from '../reporting/records.js';
import { scratchFolder } from '../support/scratch.js';
import { VERIFY_ALL } from './wire.js';

const SIP = ['sip.Request-Line', 'sip.Status-Line', 'sip.Call-ID', 'sip.CSeq', 'sip.User-Agent'];
const FIELDS = [...SIP, 'esp.spi', 'esp.icv_good', '_ws.malformed', '_ws.expert.severity', '_ws.expert.message'];
const WARNING = 0x600000;

/** The folder serves as Wireshark's profile, which is where it looks for esp_sa. */
function dissect(folder) {
  const options = [...VERIFY_ALL, ...FIELDS.flatMap((name) => ['-e', name])];
  const output = execFileSync('tshark', ['-n', '-r', join(folder, 'wire.pcapng'), '-T', 'json', ...options], {
    env: { ...process.env, WIRESHARK_CONFIG_DIR: folder },
    stdio: 'pipe',
  });
  return JSON.parse(output.toString()).map((frame) => frame._source.layers);
}

const badIcvs = (frames) => frames.filter((frame) => frame['esp.spi'] && frame['esp.icv_good']?.[0] !== '1');

function decoded(frame) {
  const spi = frame['esp.spi'] && Number(frame['esp.spi'][0]);
  const line = frame['sip.Request-Line'] ?? frame['sip.Status-Line'];
  return line ? [[line[0], frame['sip.Call-ID'][0], frame['sip.CSeq'][0], spi].join()] : [];
}

function logged({ text, spi }) {
  const header = (name) => new RegExp(`^${name}: (.*)`, 'm').exec(text)[1];
  return [text.split('\r\n')[0], header('Call-ID'), header('CSeq'), spi].join();
}

function expectAtTheirFrames(messages, frames) {
  expect(messages.flatMap(({ frame }) => decoded(frames[frame - 1]))).toEqual(messages.map(logged));
  expect(new Set(messages.map(({ frame }) => frame)).size).toBe(messages.length);
}

it('decodes every message of a whole run, with good ICVs and nothing malformed', async () => {
  const out = scratchFolder();
  expect((await runInto(out, [])).status).toBe(0);
  const { scenarios } = readRunFolder(out);
  expect(scenarios.length).toBeGreaterThan(30);
  for (const { id, messages, ue } of scenarios) {
    const frames = dissect(join(out, 'captures', id));
    expect(frames.flatMap(decoded).sort(), id).toEqual(messages.map(logged).sort());
    expectAtTheirFrames(messages, frames);
    // A UE that refuses every challenge sets up no security association.
    if (ue.security !== 'ims-aka' || messages.some(({ title }) => title.startsWith('200'))) {
      expect(
        frames.some((frame) => frame['esp.spi']),
        id,
      ).toBe(ue.security === 'ims-aka');
    }
    expect(badIcvs(frames), id).toEqual([]);
    const suspect = (frame) =>
      frame['_ws.malformed'] || frame['_ws.expert.severity']?.some((level) => Number(level) >= WARNING);
    expect(frames.filter(suspect), id).toEqual([]);
  }
});

it('finds no secret that the UE echoes, inside ESP or across TCP segments', async () => {
  const out = scratchFolder();
  await runInto(out, ['11.2'], { name: 'without GRUU' }, HOSTILE_UE);
  const [{ id, messages }] = readRunFolder(out).scenarios;
  const frames = dissect(join(out, 'captures', id));
  const agents = frames.flatMap((frame) => frame['sip.User-Agent'] ?? []);
  expect(agents).toHaveLength(messages.filter(({ text }) => text.includes('User-Agent: =')).length);
  expect(agents.length).toBeGreaterThan(4);
  const covers = Object.values(SECRETS).map((secret) => '*'.repeat(secret.length));
  for (const agent of agents) expect(agent).toContain(`${covers.join(' ')} end`);
  expect(badIcvs(frames)).toEqual([]);
});

it.each([
  ['TCP segments in ESP', '11.2', 'tcp', { segments: (length) => [100, ...Array(length >> 7).fill(120)] }],
  ['TCP segments in the clear', 'H.11.2', 'tcp', { segments: (length) => [100, length - 101] }],
  ['datagrams that arrive twice', 'H.11.2', 'udp', { datagram: () => [5, 5] }],
  ['datagrams in ESP that arrive twice', '11.2', 'udp', { datagram: () => [5, 9] }],
])('shows the message of each check at its frame, with %s', async (_, testCase, transport, conditions) => {
  const out = scratchFolder();
  const ue = ({ link, clock, settings }) =>
    new ReferenceUe(link, clock, { ...settings, transport: transport.toUpperCase() });
  const bench = (own) => ({ ...own, ss: { ...own.ss, transport } });
  const { status } = await runInto(out, [testCase], { name: 'with GRUU' }, { ue, bench, conditions });
  expect(status).toBe(0);
  const [{ id, messages, checks }] = readRunFolder(out).scenarios;
  const sip = messages.filter(({ role }) => role !== 'discarded');
  expect(new Set(sip.map((message) => message.transport))).toEqual(new Set([transport.toUpperCase()]));
  expectAtTheirFrames(sip, dissect(join(out, 'captures', id)));
  const cited = checks.map((check) => check.message && sip.find((message) => message.id === check.message).frame);
  expect(verdicts(out).scenarios[0].checks.map(({ frame }) => frame)).toEqual(cited);
});

it('would see a wrong key', async () => {
  const out = scratchFolder();
  await runInto(out, ['8.2']);
  const folder = join(out, 'captures', readRunFolder(out).scenarios[0].id);
  const table = readFileSync(join(folder, 'esp_sa'), 'utf8');
  writeFileSync(join(folder, 'esp_sa'), table.replace(/"0x\w{8}(\w+)"$/gm, '"0x00000000$1"'));
  expect(badIcvs(dissect(folder)).length).toBeGreaterThan(0);
});
