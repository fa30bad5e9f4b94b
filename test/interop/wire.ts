import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { vi } from 'vitest';
import { PATIENCE } from '../support/patience.js';
import { ADDRESSES, DEVICE, type Namespace } from './namespaces.js';

/** The options that make tshark decrypt ESP, and verify each ICV and checksum. */
export const VERIFY_ALL = [
  'esp.enable_encryption_decode',
  'esp.enable_authentication_check',
  'ip.check_checksum',
  'udp.check_checksum',
  'tcp.check_checksum',
].flatMap((name) => ['-o', `${name}:TRUE`]);

/** The kernel chooses the UE's ports, and tshark takes some of them, such as 47808 and 57000, for other protocols. */
const SIP_ON_ANY_PORT = ['udp', 'tcp'].flatMap((transport) => ['-d', `${transport}.port==1024-65535,sip`]);

const FIELDS = {
  number: 'frame.number',
  time: 'frame.time_epoch',
  protocols: 'frame.protocols',
  spi: 'esp.spi',
  icvGood: 'esp.icv_good',
  method: 'sip.Method',
  status: 'sip.Status-Code',
  cseq: 'sip.CSeq',
  malformed: '_ws.malformed',
};

const END_MARK = 'The recording ends here.';

/** Records the UE's end of the veth until the returned function is called, which writes `file`. */
export async function record(ue: Namespace, file: string) {
  const child = ue.spawn('dumpcap', ['-q', '-i', DEVICE, '-w', '-']);
  const closed = once(child, 'close');
  const chunks = [];
  let output = '';
  child.stdout.on('data', (chunk) => chunks.push(chunk));
  child.stderr.on('data', (chunk) => (output += chunk));
  const until = async (happened: () => boolean) => {
    await vi.waitUntil(() => happened() || child.exitCode !== null, PATIENCE);
    if (child.exitCode !== null) throw new Error(output);
  };
  await until(() => output.includes('File: '));
  return async () => {
    // The kernel hands over packets late but in order, so all are in once a last one is.
    await ue.run('bash', ['-c', `echo ${END_MARK} > /dev/udp/${ADDRESSES[4].ss}/9`]);
    await until(() => Buffer.concat(chunks).includes(END_MARK));
    child.kill('SIGTERM');
    await closed;
    writeFileSync(file, Buffer.concat(chunks));
  };
}

/** The ESP and SIP frames of a capture, as tshark reads them with the `esp_sa` in the folder `keys`. */
export async function dissect(file: string, keys: string) {
  const { stdout } = await promisify(execFile)(
    'tshark',
    [
      ...['-r', file, '-Y', '(esp or sip) and not icmp and not icmpv6', '-T', 'json'],
      ...['-o', 'esp.enable_encryption_decode:TRUE', '-o', 'esp.enable_authentication_check:TRUE'],
      ...SIP_ON_ANY_PORT,
      ...Object.values(FIELDS).flatMap((name) => ['-e', name]),
    ],
    { env: { ...process.env, WIRESHARK_CONFIG_DIR: keys }, maxBuffer: 2 ** 26 },
  );
  return JSON.parse(stdout).map(({ _source: { layers } }) => {
    const frame = Object.fromEntries(Object.entries(FIELDS).map(([key, name]) => [key, layers[name] ?? []]));
    return {
      number: Number(frame.number[0]),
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
