// A registration with one fault, as particular tools print it.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { edited, inspectBytes, judgedIn, registration, WHOLE } from './conversation.js';

const conformant = registration({ transport: 'TCP' });
const STEPS = Object.values({ ...conformant, answer: edited(conformant.answer, 'Expires: 600000', 'Expires: 3600') });
const each = (print) => STEPS.map((step) => print(step.text, step)).join('');
const PLAIN = each((text) => text.replaceAll('\r', ''));
const pieces = (text, size) => text.match(new RegExp(`[^]{1,${size}}`, 'g'));
const startLine = (text) => text.slice(0, text.indexOf('\r'));
const hex = (text) => Buffer.from(text).toString('hex');

/** `tcpdump -A` prints the header's bytes too, and the 10 of an address as a line end. */
function tcpdump(size, lost = -1) {
  const sent = new Map();
  const packets = STEPS.flatMap(({ text, hosts, ports }) =>
    pieces(text, size).map((piece) => {
      const flow = `${hosts[0]}.${ports[0]} > ${hosts[1]}.${ports[1]}`;
      const from = sent.get(flow) ?? 1;
      sent.set(flow, from + piece.length);
      const heading = `03:04:05.000000 IP ${flow}: Flags [P.], seq ${from}:${from + piece.length}, ack 1, length ${piece.length}`;
      return `${heading}\n${'E..@....@.$M\n3d.'.padEnd(40, '.')}${piece.replaceAll('\r', '')}\n`;
    }),
  );
  return packets.filter((_, index) => index !== lost).join('');
}

describe('the finding is kept in', () => {
  it.each(
    Object.entries({
      "tcpdump's segments": tcpdump(536),
      "ngrep's rows": each((text, { hosts, ports }) => {
        const rows = pieces(text.replaceAll('\r\n', '..'), 75).map((row) => `  ${row}\n`);
        return `#\nT ${hosts[0]}:${ports[0]} -> ${hosts[1]}:${ports[1]} [AP]\n${rows.join('')}`;
      }),
      'a hex dump': each((text) => {
        const offset = (index) => (16 * index).toString(16).padStart(4, '0');
        return `${pieces(text, 16)
          .map((row, index) => `${offset(index)}  ${hex(row).replace(/../g, '$& ')}\n`)
          .join('')}\n`;
      }),
      "tshark's columns": each((text) => `1\t${text.replace('\r\n', '\t\t').replaceAll('\r\n', '\\r\\n')}\n`),
      "syslog, behind Kamailio's prefix": each(
        (text) => `kamailio[12]: INFO: {1 1 REGISTER abc} <script>: ${text.replaceAll('\r\n', '#015#012')}\n`,
      ),
      'a log that sums up each message first': each((text) => `[-->] ${startLine(text)} [CSeq: 1 REGISTER]\n${text}`),
      "a container's coloured log": PLAIN.replace(
        /(.*)\n/g,
        (_, line) => `${JSON.stringify({ log: `\x1b[0;32m${line}\x1b[0m\n` })}\n`,
      ),
      'what grep prints': PLAIN.replace(/^.*\n/gm, (line) => `sip.log${line.includes('REGISTER') ? ':' : '-'}${line}`),
      'a mail with remarks': PLAIN.replace(/^(Max-Forwards|Expires).*/gm, '$&   <-- is this right?'),
      'a quoted-printable mail': PLAIN.replaceAll('=', '=3D').replace(/.{70}(?<!=|=3)/g, '$&=\n'),
      'a text with masked identities': PLAIN.replace(/(?<=^From: <sip:001)\d+/gm, '**'),
    }),
  )('%s', async (_, text) => {
    const { ues, failed } = await inspectBytes(text);
    expect([ues.map(judgedIn), failed]).toEqual([[WHOLE], ['A.1.1.expiry']]);
  });

  it.each([PLAIN, gzipSync(PLAIN)])('standard input (%#)', (input) => {
    const main = join(import.meta.dirname, '../../dist/support/cli/main.js');
    const { status, stdout } = spawnSync(process.execPath, [main, 'inspect', '-'], { input, encoding: 'utf8' });
    expect([status, stdout]).toEqual([1, expect.stringContaining('failed: A.1.1.expiry\n')]);
  });
});

it("does not join tcpdump's segments across one that is missing", async () => {
  const { ues, failed } = await inspectBytes(tcpdump(536, 1));
  expect([ues[0].messages[0].role, failed]).toEqual(['unread', ['A.1.1.expiry']]);
});

it('refuses a gzip file that unpacks past the limit', async () => {
  const member = gzipSync(Buffer.alloc(2 ** 24));
  await expect(inspectBytes(Buffer.concat(Array(65).fill(member)))).rejects.toThrow(/1 GiB/);
});
