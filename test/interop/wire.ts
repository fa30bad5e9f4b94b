import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { vi } from 'vitest';
import { DEVICE, type Namespace } from './namespaces.js';

/** The options that make tshark decrypt ESP, and verify each ICV and checksum. */
export const VERIFY_ALL = [
  'esp.enable_encryption_decode',
  'esp.enable_authentication_check',
  'ip.check_checksum',
  'udp.check_checksum',
  'tcp.check_checksum',
].flatMap((name) => ['-o', `${name}:TRUE`]);

const FIELDS = {
  time: 'frame.time_epoch',
  protocols: 'frame.protocols',
  spi: 'esp.spi',
  icvGood: 'esp.icv_good',
  method: 'sip.Method',
  status: 'sip.Status-Code',
  cseq: 'sip.CSeq',
  malformed: '_ws.malformed',
};

/** Records a namespace's veth into `file` until the returned function is called. */
export async function record(namespace: Namespace, file: string) {
  const child = namespace.spawn('dumpcap', ['-q', '-i', DEVICE, '-w', file]);
  const exit = once(child, 'exit');
  let output = '';
  child.stderr.on('data', (chunk) => (output += chunk));
  await vi.waitUntil(() => output.includes('File: ') || child.exitCode !== null, 60_000);
  if (child.exitCode !== null) throw new Error(output);
  return async () => {
    // The kernel hands over packets in batches, four times a second.
    await sleep(1000);
    child.kill('SIGTERM');
    await exit;
  };
}

/** The ESP and SIP frames of a capture, as tshark reads them with the `esp_sa` in the folder `keys`. */
export async function dissect(file: string, keys: string) {
  const { stdout } = await promisify(execFile)(
    'tshark',
    [
      ...['-r', file, '-Y', '(esp or sip) and not icmp and not icmpv6', '-T', 'json'],
      ...['-o', 'esp.enable_encryption_decode:TRUE', '-o', 'esp.enable_authentication_check:TRUE'],
      ...Object.values(FIELDS).flatMap((name) => ['-e', name]),
    ],
    { env: { ...process.env, WIRESHARK_CONFIG_DIR: keys }, maxBuffer: 2 ** 26 },
  );
  return JSON.parse(stdout).map(({ _source: { layers } }) => {
    const frame = Object.fromEntries(Object.entries(FIELDS).map(([key, name]) => [key, layers[name] ?? []]));
    return {
      time: frame.time[0] * 1000,
      transport: frame.protocols[0].includes(':tcp') ? 'tcp' : 'udp',
      spi: frame.spi[0],
      sound: frame.malformed.length === 0 && (frame.spi.length === 0 || frame.icvGood[0] === '1'),
      cseqs: frame.cseq,
      titles: [...frame.status, ...frame.method],
    };
  });
}

/** Each SIP message once, whatever was retransmitted. */
export function messagesOf(frames) {
  const messages = frames.flatMap(({ titles, cseqs, spi, transport }) =>
    titles.map((title, index) => ({ title, cseq: cseqs[index], spi, transport })),
  );
  return [...new Map(messages.map((message) => [JSON.stringify(message), message])).values()];
}
