// REGISTER to 401 on loopback beside SIPp, and the SS's timestamps beside tshark's. Needs sipp, tshark and root.
import { execFileSync, spawn } from 'node:child_process';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { benchFile, folderWith, measureRun, quantile } from './tools.js';

const [SS_PORT, SIPP_PORT, ROUNDS] = [15_060, 15_075, 500];
/** Before each request, so that both servers are idle when it comes. */
const PAUSE = 15;
const DOMAIN = 'ims.mnc001.mcc001.3gppnetwork.org';
const IMPI = `001010123456789@${DOMAIN}`;

/** The first challenge of every test case. With no test body after it, the scenario is INCONC. */
const SCENARIO = 'Given the UE has registered with IMS security by the generic procedure of Annex C.2 up to its step 5';

function register(id, port) {
  return Buffer.from(
    [
      `REGISTER sip:${DOMAIN} SIP/2.0`,
      `Via: SIP/2.0/UDP 127.0.0.1:${port};rport;branch=z9hG4bK${id}`,
      ...[
        `From: <sip:${IMPI}>;tag=${id}`,
        `To: <sip:${IMPI}>`,
        `Call-ID: ${id}`,
        'CSeq: 1 REGISTER',
        'Max-Forwards: 70',
      ],
      ...[`Contact: <sip:127.0.0.1:${port}>;expires=600000`, 'Require: sec-agree', 'Proxy-Require: sec-agree'],
      `Authorization: Digest username="${IMPI}", realm="${DOMAIN}", uri="sip:${DOMAIN}", nonce="", response=""`,
      'Security-Client: ipsec-3gpp;alg=hmac-sha-1-96;ealg=aes-cbc;spi-c=1111;spi-s=2222;port-c=15091;port-s=15092',
      ...['Supported: path', 'Content-Length: 0', '', ''],
    ].join('\r\n'),
  );
}

async function roundTrip(socket, port, id) {
  const request = register(id, socket.address().port);
  await sleep(PAUSE);
  const reply = once(socket, 'message', { signal: AbortSignal.timeout(10_000) });
  const start = performance.now();
  socket.send(request, port, '127.0.0.1');
  const [response] = await reply;
  const time = performance.now() - start;
  if (!response.includes('SIP/2.0 401 ')) throw new Error(`Port ${port} answered ${response}`);
  return time;
}

/** Milliseconds since the epoch, by payload. */
function timesIn(capture) {
  const fields = ['-T', 'fields', '-e', 'udp.payload', '-e', 'frame.time_epoch'];
  const text = execFileSync('tshark', ['-r', capture, ...fields], {
    encoding: 'utf8',
    maxBuffer: 2 ** 26,
    stdio: 'pipe',
  });
  const rows = text
    .trim()
    .split('\n')
    .map((line) => line.split('\t'));
  return new Map(rows.map(([payload, time]) => [payload, time * 1000]));
}

function timestampErrors(wire, out, folder) {
  const merged = join(folder, 'ours.pcapng');
  const files = readdirSync(join(out, 'captures')).map((name) => join(out, 'captures', name, 'wire.pcapng'));
  execFileSync('mergecap', ['-w', merged, ...files]);
  const theirs = timesIn(wire);
  const errors = [...timesIn(merged)].map(([payload, time]) => Math.abs(time - theirs.get(payload)));
  if (errors.length !== 2 * ROUNDS || errors.some(Number.isNaN))
    throw new Error('The two captures hold different packets.');
  return errors;
}

export async function latency() {
  const blocks = Array.from({ length: ROUNDS }, (_, index) => `Scenario: ${index}\n${SCENARIO}`);
  const folder = folderWith({ 'LAB.feature': ['Feature: One challenge', ...blocks].join('\n') });
  const wire = join(folder, 'wire.pcapng');
  const script = fileURLToPath(new URL('fixed-401.xml', import.meta.url));
  const sipp = spawn('sipp', ['-sf', script, '-i', '127.0.0.1', '-p', SIPP_PORT, '-ci', '127.0.0.1', '-nostdin'], {
    cwd: folder,
    stdio: 'ignore',
  });
  const tshark = spawn('tshark', ['-q', '-i', 'lo', '-f', `udp port ${SS_PORT}`, '-w', wire], { stdio: 'ignore' });
  const socket = createSocket({ type: 'udp4', lookup: (host, _, found) => found(null, host, 4) }).bind(0, '127.0.0.1');
  const times = { ss: [], sipp: [] };
  try {
    await Promise.all([once(sipp, 'spawn'), once(tshark, 'spawn'), sleep(4000)]);
    const run = await measureRun(['LAB', '--features', folder, '--bench', benchFile(SS_PORT, {})], {
      status: 3,
      hear: async (text) => {
        if (!text.includes('Switch the UE on.')) return;
        times.sipp.push(await roundTrip(socket, SIPP_PORT, `sipp${times.sipp.length}`));
        times.ss.push(await roundTrip(socket, SS_PORT, `ss${times.ss.length}`));
      },
    });
    await sleep(1500);
    tshark.kill('SIGINT');
    await once(tshark, 'exit');
    const [ours, theirs] = [quantile(times.ss, 0.5), quantile(times.sipp, 0.5)];
    const error = quantile(timestampErrors(wire, run.out, folder), 0.99);
    return [
      [
        'REGISTER to 401, median',
        `${(ours / theirs).toFixed(1)} times SIPp (${ours.toFixed(2)} and ${theirs.toFixed(2)} ms)`,
        ours <= 10 * theirs,
      ],
      ["Timestamps against tshark's, 99th percentile", `${error.toFixed(2)} ms`, error <= 2],
    ];
  } finally {
    socket.close();
    for (const child of [sipp, tshark]) child.kill();
  }
}
