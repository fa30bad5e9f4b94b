import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { UsageError } from '../../support/errors.js';
import { AKA_UE, K, load } from '../bench/files.js';
import { scratchFolder } from '../support/scratch.js';
import { inspectBytes, inspectFile, judgedIn, sample, SAMPLES, withHeaders } from './conversation.js';

const NO_AGREEMENT = ['proxy-require', 'require', 'security-client.offer'];
/** Model-labelled, from TS 24.229 and A.1.1. */
const EXPECTED = {
  '01-qualcomm-compact-initial': [],
  '03-qualcomm-no-secagree-initial': [...NO_AGREEMENT, 'via.rport'],
  '04-samsung-tcp-initial': [],
  '05-samsung-udp-initial': ['expiry', 'security-client.algorithms'],
  '06-iphone-initial': [],
  '11-pjsip-aka-initial': [...NO_AGREEMENT, 'expiry', 'route', 'supported.path'],
  '12-route-first-multiline-initial': ['route'],
  '13-fixed-gateway-digest-initial': ['expiry', 'route', 'supported.path'],
  '14-samsung-protected-auth-int': ['expiry', 'security-client.algorithms'],
  '15-iphone-protected': [],
  '17-iphone-subscribe': [],
  '18-qualcomm-subscribe-tel': [],
  '19-samsung-notify-200': [],
  '20-qualcomm-notify-200': [],
};
const ANY_UE = `${AKA_UE.replace('ims-aka', '[ims-aka, sip-digest, giba]')}  password: a-long-password\n`;

describe('the sample messages', () => {
  it('all have an expectation', () => {
    expect(readdirSync(SAMPLES).sort()).toEqual(Object.keys(EXPECTED).map((name) => `${name}.sip`));
  });

  it.each(Object.entries(EXPECTED))('%s, with and without a bench file', async (name, rows) => {
    for (const bench of [undefined, load(ANY_UE)]) {
      const { failed, status, summary } = await inspectBytes(sample(name), { bench });
      expect(failed).toEqual(rows.map((row) => `A.1.1.${row}`).sort());
      expect(status).toBe(rows.length > 0 ? 1 : 0);
      expect(summary.pass).toBeGreaterThanOrEqual(5);
    }
  });

  it('leave open what one message cannot show', async () => {
    const { ids, ues } = await inspectBytes(sample('15-iphone-protected'));
    const open = ['sa.new', 'sip.line-ends', 'A.1.1.security-verify', 'A.1.1.from.identity', 'A.1.1.contact.mtsi'];
    expect(ids('not-judged')).toEqual(expect.arrayContaining([...open, 'A.1.1.authorization.response']));
    expect(judgedIn(ues[0])).toEqual(['REGISTER answer refresh']);
    expect((await inspectBytes(sample('19-samsung-notify-200'))).ids('not-judged')).toContain('A.3.1.via');
  });

  it.each(['14-samsung-protected-auth-int', '15-iphone-protected'])('%s has its digest verified by K', async (name) => {
    const bench = load(AKA_UE);
    expect((await inspectBytes(sample(name), { bench })).ids('pass')).toContain('A.1.1.authorization.response');
    const wrong = await inspectBytes(sample(name).replace(/response="./, 'response="0'), { bench });
    expect(wrong.ids('pass')).not.toContain('A.1.1.authorization.response');
  });

  it('are held to the mechanism, capabilities and waivers of the bench file', async () => {
    const bench = load(`${AKA_UE}  capabilities: [mtsi]\n`);
    const waivers = [{ check: 'A.1.1.route', reason: 'agreed' }];
    const { failed, ids } = await inspectBytes(sample('13-fixed-gateway-digest-initial'), {
      bench: { ...bench, waivers },
    });
    expect(failed).toEqual(expect.arrayContaining(['A.1.1.authorization.present', 'A.1.1.contact.mtsi']));
    expect(ids('waived')).toEqual(['A.1.1.route']);
  });

  it('are judged by the profile that is asked for', async () => {
    const text = sample('05-samsung-udp-initial');
    expect((await inspectBytes(text, { profile: 'ipv6-ready' })).failed).toEqual(['v6.register.expiry']);
    await expect(inspectBytes(text, { profile: 'v6' })).rejects.toThrow(/annex-a or ipv6-ready/);
  });
});

describe('pasted text', () => {
  const original = sample('05-samsung-udp-initial');
  const utf16 = (text) => Buffer.from(text, 'utf16le');

  it.each(
    Object.entries({
      'LF line ends': original.replaceAll('\r', ''),
      'CR line ends': original.replaceAll('\n', ''),
      'doubled line ends': original.replaceAll('\r', '\n'),
      'no closing empty line': original.trimEnd(),
      'empty lines round it': `\n\n${original}\n \n`,
      'a byte-order mark': `\ufeff${original}`,
      'UTF-16LE': utf16(`\ufeff${original}`),
      'UTF-16BE': utf16(`\ufeff${original}`).swap16(),
      'UTF-16 without a mark': utf16(original),
      'the colours of a terminal': original.replace(/^.+/gm, '\x1b[1;32m$&\x1b[0m'),
      'an indent and trailing spaces': original.replace(/^.+/gm, '    $&  '),
      'a log line and a fence': `12:00:01 sent 900 bytes\n\`\`\`\n${original.trimEnd()}\n\`\`\`\nAny idea?`,
    }),
  )('with %s gives the same findings', async (_, content) => {
    expect((await inspectBytes(content)).ues[0].checks).toEqual((await inspectBytes(original)).ues[0].checks);
  });

  it.each([
    ['a body that lost its CRs', 'Content-Length: 6\nContent-Type: text/plain\n\na\nb\n', 'pass'],
    ['a body that lost its last line end', 'Content-Length: 6\nContent-Type: text/plain\n\na\nb', 'pass'],
    ['a body that was left out', 'Content-Length: 6\nContent-Type: text/plain\n', 'not-judged'],
    ['a log line after it', 'Content-Length: 0\n\n--end msg--\n', 'not-judged'],
    ['a length, and no sign of a body', 'Content-Length: 6\n\n', 'fail'],
  ])('with %s is not blamed for the paste', async (_, end, result) => {
    const { ids } = await inspectBytes(original.replace('Content-Length: 0\r\n\r\n', end));
    expect(ids(result)).toContain('sip.content-length');
  });

  it('without Content-Length is blamed for an absent field only if no log may have cut it off', async () => {
    const text = sample('04-samsung-tcp-initial').replace(/^(Content-Length|Supported):.*\r\n/gm, '');
    expect((await inspectBytes(text)).failed).toEqual(['A.1.1.supported.path']);
    for (const pasted of [text.trimEnd(), `Sip Message = ${text}`])
      expect((await inspectBytes(pasted)).failed).toEqual([]);
  });

  it.each([
    ['a request of another method', original.replaceAll('REGISTER', 'OPTIONS')],
    ['a REGISTER that a P-CSCF has passed on', withHeaders(original, 'Via: SIP/2.0/UDP p', 'Path: <sip:p;lr>')],
  ])('that is %s is not judged, and says so', async (_, content) => {
    const { status, ues, warnings } = await inspectBytes(content);
    expect([status, ues]).toEqual([0, []]);
    expect(warnings.at(-1)).toMatch(/^Nothing was judged/);
  });
});

describe('the output', () => {
  it('names each fault with its values and clause, and each open row with its reason', async () => {
    const { text } = await inspectBytes(sample('05-samsung-udp-initial'), { json: false });
    expect(text).toMatch(/FAIL +A.1.1.expiry \(Expires\)\n +expected: 600000\n +actual: +3600\n +see: +TS 24.229/);
    expect(text).toMatch(/Not judged\n +no way to tell without the packet:\n +sa.none/);
    expect(text).toMatch(/\n2 failed checks; \d+ passed, \d+ not judged.$/);
  });

  it.each([true, false])('shows no secret and no terminal escape (JSON: %s)', async (json) => {
    const route = `Route: <sip:${K}@x;a-long-password>\x1b[2J\u009b\u202e`;
    const content = withHeaders(sample('06-iphone-initial'), route, `User-Agent: \x1b]0;x\x07 ${K.toUpperCase()}`);
    const { text } = await inspectBytes(content, { bench: load(ANY_UE), json });
    expect(text).toContain('<sip:********@x;********>');
    expect(text.toLowerCase()).not.toContain(K);
    expect(text.replaceAll('\n', '')).not.toMatch(/[\p{Cc}\u202e]/u);
  });
});

describe('an unreadable file', () => {
  it.each([
    ['', /empty/],
    ['Dear colleague,\n', /neither a pcap or pcapng capture nor a SIP message/],
    [Buffer.from('d4c3b2a10200', 'hex'), /header of the capture is cut off/],
    [Buffer.from('1f8b0000', 'hex'), /gzip/],
    [withHeaders(sample('06-iphone-initial'), `Subject: ${'x'.repeat(70_000)}`), /too large/],
  ])('is refused with its cause (%#)', async (content, cause) => {
    const error = await inspectBytes(content).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(UsageError);
    expect(error.message).toMatch(cause);
  });

  it('may be missing, or a folder', async () => {
    await expect(inspectFile(`${scratchFolder()}/none`)).rejects.toThrow(/none\. There is no such file/);
    await expect(inspectFile(scratchFolder())).rejects.toThrow(/is a folder/);
  });
});

it('is a command, with the exit statuses 0, 1 and 2', () => {
  const main = join(import.meta.dirname, '../../dist/support/cli/main.js');
  const run = (name) =>
    spawnSync(process.execPath, [main, 'inspect', join(SAMPLES, name), '--json'], { encoding: 'utf8' });
  const [good, bad, missing] = ['06-iphone-initial.sip', '05-samsung-udp-initial.sip', 'none'].map(run);
  expect([good.status, bad.status, missing.status]).toEqual([0, 1, 2]);
  expect(JSON.parse(bad.stdout).summary.fail).toBe(2);
  expect(missing.stderr).toMatch(/^[^\n]*There is no such file.\n$/);
});
