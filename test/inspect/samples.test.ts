// Each file stands for a kind of log or capture.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { again, captureOf, edited, inspectBytes, inspectFile, judgedIn, registration } from './conversation.js';

const FOLDER = join(import.meta.dirname, '../fixtures/inspect');
const inspected = (name, options = {}) => inspectFile(join(FOLDER, name), options);
const rows = ({ ues }) => ues.flatMap(({ checks }) => checks.map(({ message, id, result }) => [message, id, result]));
const BOTH = [['REGISTER initial', 'REGISTER answer']];

describe('a plain file', () => {
  it.each([
    ['00-good.txt', [['REGISTER initial']], []],
    ['00-good.pcap', BOTH, []],
    ['00-bad.pcap', BOTH, ['A.1.1.expiry']],
  ])('%s', async (name, judged, faults) => {
    const { ues, failed, status, warnings } = await inspected(name);
    expect([ues.map(judgedIn), failed, status, warnings]).toEqual([judged, faults, faults.length, []]);
  });
});

describe('a text', () => {
  const wrapped = readdirSync(FOLDER).filter((name) => /^0[14]-(?!four)/.test(name));

  it.each(wrapped)('%s gives the rows of the plain message, and says what was undone', async (name) => {
    const result = await inspected(name);
    expect(rows(result)).toEqual(rows(await inspected('00-good.txt')));
    expect(result.warnings[0]).toMatch(/^Undone in the text/);
  });

  it('with four messages has its answer judged against the 401', async () => {
    const { ues, failed, ids } = await inspected('04-four-messages.txt');
    expect([ues.map(judgedIn), failed]).toEqual([BOTH, []]);
    expect(ids('pass')).toEqual(expect.arrayContaining(['A.1.1.authorization.nonce', 'A.1.1.security-verify']));
  });

  it('with an unusual method has nothing to judge', async () => {
    const { status, warnings } = await inspected('10-token-method.txt');
    expect([status, warnings.at(-1)]).toEqual([
      0,
      expect.stringMatching(/^Nothing was judged.*1 SIP message \(X-PING/),
    ]);
  });
});

describe('a first REGISTER for another identity under the same Call-ID', () => {
  const first = registration();
  const other = (step) => edited({ ...step, text: again(step.text) }, /001010123456789(?=@[\w.]+>)/g, '+15555550100');
  const asText = (steps) => steps.map(({ text }) => text).join('');

  it.each([captureOf, asText])('is no answer to the challenge, which may still come (%#)', async (saved) => {
    const answer = { ...first.answer, text: again(first.answer.text) };
    const { ues, failed } = await inspectBytes(saved([first.initial, first.challenge, other(first.initial), answer]));
    expect([ues.map(judgedIn), failed]).toEqual([[...BOTH, ['REGISTER initial']], []]);
  });
});

describe('a capture', () => {
  it.each(['02-vxlan.pcap', '05-pktap.pcap'])('%s gives the rows of the plain one', async (name) => {
    expect(rows(await inspected(name))).toEqual(rows(await inspected('00-bad.pcap')));
  });

  it.each([
    ['02-scat.pcap', ['sa.none', 'sa.new', 'A.1.1.via.host', 'A.1.1.contact.host']],
    ['05-exported-pdus.pcap', ['sa.new']],
  ])('%s keeps the finding, and leaves open what its format loses', async (name, open) => {
    const { ues, failed, ids } = await inspected(name);
    expect([ues.map(judgedIn), failed]).toEqual([BOTH, ['A.1.1.expiry']]);
    expect(ids('not-judged')).toEqual(expect.arrayContaining(open));
    expect(ids('pass')).not.toContain('sa.new');
  });

  it('with the last segment of a message shows that part, with a warning', async () => {
    const { ues, status, warnings } = await inspected('03-last-segment.pcap');
    expect(ues[0].messages[2]).toMatchObject({ frame: 3, title: 'part of a message', role: 'unread' });
    expect([status, warnings]).toEqual([0, [expect.stringContaining('only part of some packets or messages')]]);
  });

  it('without Security-Server does not ask for Security-Verify', async () => {
    const { failed, ids } = await inspected('06-no-security-server.pcap');
    expect(failed).toEqual(['A.1.1.proxy-require', 'A.1.1.require', 'A.1.1.security-client.offer']);
    expect(ids('not-judged')).toContain('A.1.1.security-verify');
  });

  it('that is busy has each finding printed once, with its count and frames', async () => {
    const { text } = await inspected('07-busy.pcap.gz', { json: false });
    expect(text.split('\n').length).toBeLessThanOrEqual(300);
    expect(text.match(/(?<=FAIL +)A\.\S+/g)).toEqual(['A.1.1.expiry', 'A.1.1.supported.path']);
    expect(text).toMatch(/expiry \(Expires\), 1300 times\n(.*\n){3} +in: +frames 1, 5, .* more/);
  });

  it('with a REGISTER for another identity after a 401 takes it for a first one', async () => {
    const { ues, failed } = await inspected('08-other-identity.pcap');
    expect([ues.flatMap(judgedIn), failed]).toEqual([['REGISTER initial', 'REGISTER initial'], []]);
  });

  it('of a call says that the UE does not register in it', async () => {
    const { status, warnings } = await inspected('09-call-only.pcap');
    expect([status, warnings.at(-1)]).toEqual([0, expect.stringContaining('The UE does not register in the file.')]);
  });

  it('with bytes behind a UDP message gives a warning only', async () => {
    const { status, ids } = await inspected('10-extra-octets.pcap');
    expect([status, ids('warn')]).toEqual([0, ['sip.trailing-bytes']]);
  });
});
