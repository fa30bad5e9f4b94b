// Runs the built command as its user does.
import { spawn } from 'node:child_process';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { onTestFinished } from 'vitest';

export const MAIN = resolve('dist/support/cli/main.js');
export const UE_COMMAND = `exec "${process.execPath}" "${MAIN}" ue --bench "$IMS_BENCH"`;

export function launch(args: string[], cwd: string) {
  const child = spawn(process.execPath, [MAIN, ...args], { cwd });
  onTestFinished(() => void child.kill('SIGKILL'));
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
  const ended = once(child, 'close').then(([status]) => ({ status, ...output }));
  /** Resolves when the terminal has shown `text`. */
  const shown = (text: string) =>
    new Promise<void>((done, fail) => {
      const look = () => output.stdout.includes(text) && done();
      child.stdout.on('data', look);
      look();
      void ended.then(() => fail(new Error(`The command ended without "${text}":\n${output.stdout}${output.stderr}`)));
    });
  return { child, ended, shown };
}

export const command = (args: string[], cwd: string) => launch(args, cwd).ended;

export const verdictsIn = (folder: string) => JSON.parse(readFileSync(join(folder, 'verdicts.json'), 'utf8')).scenarios;

let nextPort = 20_000 + (process.pid % 100) * 100;

/** The first of 12 ports, below those that the system hands out. */
export async function freePort() {
  for (;;) {
    const port = (nextPort += 12);
    const socket = createSocket('udp4').bind(port, '127.0.0.1');
    const free = await once(socket, 'listening').then(
      () => true,
      () => false,
    );
    socket.close();
    if (free) return port;
  }
}

/** A bench on loopback that needs no privileges. Its UE is the reference UE, as a process of its own. */
export async function loopbackBench(folder: string, { ss = {}, ue = {}, ...rest } = {}) {
  const bench = {
    ss: { address: '127.0.0.1', port: await freePort(), ipsec: 'ports-only', ...ss },
    ue: {
      security: ['ims-aka', 'sip-digest', 'giba'],
      imsi: '001010123456789',
      aka: { k: '0396eb317b6d1c36f19c1c84cd6ffd16', op: 'ff53bade17df5d4e793073ce9d7579fa' },
      password: 'loopback-password',
      control: { start: UE_COMMAND },
      ...ue,
    },
    ...rest,
  };
  const file = join(folder, 'bench.json');
  writeFileSync(file, JSON.stringify(bench));
  return { file, ...bench };
}
