import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { AKA_UE, load } from '../bench/files.js';
import { CK, edited, IK, inspectFile, judgedIn, registration, sample, WHOLE } from '../inspect/conversation.js';

const V6 = { ue: '2001:db8::2', pcscf: '2001:db8::1' };
const CONVERSATIONS = {
  'udp4-null': {},
  'tcp4-aes': { transport: 'TCP', ealg: 'aes-cbc' },
  'udp6-aes': { ...V6, ealg: 'aes-cbc' },
  'tcp6-null': { ...V6, transport: 'TCP' },
};
const FORMS = 17;

let folder;
const at = (name) => join(folder, name);
const run = (command, ...args) => execFileSync(command, args, { cwd: folder, stdio: 'pipe', encoding: 'utf8' });

/** With one fault, which lies inside ESP. */
function stepsOf(options) {
  const steps = registration(options);
  return Object.values({ ...steps, subscribe: edited(steps.subscribe, '600000', '3600') });
}

beforeAll(() => {
  folder = mkdtempSync(join(tmpdir(), 'inspect-'));
  const conversations = Object.fromEntries(Object.entries(CONVERSATIONS).map(([name, each]) => [name, stepsOf(each)]));
  execFileSync('/usr/bin/python3', [join(import.meta.dirname, 'inspect_captures.py'), folder], {
    input: JSON.stringify({ ck: CK, ik: IK, conversations }),
  });
});
afterAll(() => rmSync(folder, { recursive: true }));

async function expectWhole(name) {
  const { ues, summary, failed, rows, warnings } = await inspectFile(at(name), { bench: load(AKA_UE) });
  expect(ues.map(judgedIn), name).toEqual([WHOLE]);
  expect([failed, summary.fail, warnings], name).toEqual([['A.1.4.expires'], 1, []]);
  const open = rows.filter(({ result }) => result === 'not-judged').map(({ id, actual }) => `${id}: ${actual}`);
  expect(open, name).toEqual([
    'timing.refresh.not-late: the file ends before the deadline',
    'timing.resubscribe.not-late: the file ends before the deadline',
  ]);
  expect(ues[0].messages, name).toHaveLength(8);
  return ues[0].messages;
}

describe.each(Object.keys(CONVERSATIONS))('%s', (name) => {
  it('is read in every form that Scapy writes', async () => {
    const files = readdirSync(folder).filter((file) => file.startsWith(`${name}.`));
    expect(files).toHaveLength(FORMS);
    for (const file of files) await expectWhole(file);
  });

  it.each(['pcapng', 'pcap', 'nsecpcap', 'modpcap'])('is read as tshark saves it in %s', async (format) => {
    run('tshark', '-r', `${name}.gtp-u-in-fragments`, '-F', format, '-w', 'saved');
    const messages = await expectWhole('saved');
    expect(messages.map(({ time }) => Math.round(time))).toEqual([0, 1, 2, 3, 4, 5, 6, 7]);
  });

  it('is read once from interfaces of different link types', async () => {
    run('editcap', '-F', 'nsecpcap', '-t', '0.002', `${name}.cooked`, 'later');
    run('mergecap', '-w', 'merged', `${name}.gtp-u-5g`, 'later', `${name}.fragments`);
    await expectWhole('merged');
  });

  it.each(['96', '700'])('fails nothing with a snapshot length of %s, and warns', async (length) => {
    run('editcap', '-s', length, `${name}.ethernet`, 'short');
    const { failed, warnings } = await inspectFile(at('short'), { bench: load(AKA_UE) });
    expect(failed.filter((id) => id !== 'A.1.4.expires')).toEqual([]);
    if (length === '96' || name.startsWith('udp')) expect(warnings.join()).toMatch(/snapshot length|only part/);
  });

  it('fails nothing else, whichever frame is lost', async () => {
    const frames = (await expectWhole(`${name}.ethernet`)).at(-1).frame;
    for (let frame = 1; frame <= frames; frame++) {
      run('editcap', `${name}.ethernet`, 'holed', String(frame));
      const { failed } = await inspectFile(at('holed'), { bench: load(AKA_UE) });
      expect(
        failed.filter((id) => id !== 'A.1.4.expires'),
        `without frame ${frame}`,
      ).toEqual([]);
    }
  });
});

it.each(['udp4-null.gtp-u-in-fragments', 'tcp6-null.vlan'])('numbers the frames of %s as tshark does', async (name) => {
  const options = ['esp.enable_null_encryption_decode_heuristic:TRUE', 'tcp.reassemble_out_of_order:TRUE'];
  const fields = ['-Y', 'sip', '-T', 'fields', '-e', 'frame.number'];
  const listed = run('tshark', '-r', name, ...options.flatMap((option) => ['-o', option]), ...fields);
  const { ues } = await inspectFile(at(name));
  expect(ues[0].messages.map(({ frame }) => frame)).toEqual(listed.trim().split('\n').map(Number));
});

it('tells the UEs of a merged capture apart', async () => {
  run('mergecap', '-w', 'both', 'udp4-null.vlan', 'tcp6-null.cooked-2');
  const { ues } = await inspectFile(at('both'));
  expect(ues.map(({ address }) => address).sort()).toEqual(['198.51.100.2', V6.ue]);
  expect(ues.map(judgedIn)).toEqual([WHOLE, WHOLE]);
});

it.each([
  ['05-samsung-udp-initial', '-u', ['A.1.1.expiry', 'A.1.1.security-client.algorithms']],
  ['01-qualcomm-compact-initial', '-T', []],
])('reads %s as text2pcap wraps it', async (name, transport, expected) => {
  writeFileSync(at('dump'), `000000 ${Buffer.from(sample(name)).toString('hex').replace(/../g, '$& ')}\n`);
  run('text2pcap', '-4', '127.0.0.1,127.0.0.2', transport, '5060,5060', 'dump', 'wrapped');
  const { failed, ids } = await inspectFile(at('wrapped'));
  expect(failed).toEqual(expected);
  expect(ids('pass')).toContain('sip.line-ends');
});
