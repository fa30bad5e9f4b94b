// Runs the built command as its user does.
import { spawn } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join, resolve } from 'node:path';
import { onTestFinished } from 'vitest';

export const MAIN = resolve('dist/support/cli/main.js');
export const CUCUMBER = resolve('node_modules/@cucumber/cucumber/bin/cucumber.js');
export const UE_COMMAND = `exec "${process.execPath}" "${MAIN}" ue --bench "$IMS_BENCH"`;

/** `prefix` is a command that runs Node, such as nice. */
export function launch(args: string[], cwd: string, prefix: string[] = []) {
  const [program, ...rest] = [...prefix, process.execPath, MAIN, ...args];
  const child = spawn(program, rest, { cwd });
  onTestFinished(() => void child.kill('SIGKILL'));
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
  const ended = once(child, 'close').then(([status]) => ({ status, ...output }));
  /** Resolves when the terminal has shown `text`, and that later than `after`. */
  const shown = (text: string, after = '') =>
    new Promise<void>((done, fail) => {
      const look = () => {
        const from = output.stdout.indexOf(after);
        if (from >= 0 && output.stdout.includes(text, from)) done();
      };
      child.stdout.on('data', look);
      look();
      void ended.then(() => fail(new Error(`The command ended without "${text}":\n${output.stdout}${output.stderr}`)));
    });
  return { child, ended, shown };
}

export const command = (args: string[], cwd: string) => launch(args, cwd).ended;

export const verdictsIn = (folder: string) => JSON.parse(readFileSync(join(folder, 'verdicts.json'), 'utf8')).scenarios;

const BLOCK = 12;
const binds = (socket) =>
  once(socket, 'listening').then(
    () => true,
    () => false,
  );

async function isFree(port: number) {
  const sockets = [createSocket('udp4').bind(port, '127.0.0.1'), createServer().listen(port, '127.0.0.1')];
  const bound = await Promise.all(sockets.map(binds));
  await Promise.all(sockets.map((socket) => new Promise((closed) => socket.close(closed))));
  return bound.every(Boolean);
}

/**
 * The first of the 11 ports that an SS needs, below those that the system hands out. An SS frees its ports between
 * scenarios, so this process holds a twelfth for as long as it lives, which keeps other test files off the block.
 */
export async function freePort() {
  for (;;) {
    const first = 20_000 + BLOCK * randomInt(1000);
    const ports = Array.from({ length: BLOCK - 1 }, (_, index) => first + index);
    const claim = createSocket('udp4')
      .bind(first + BLOCK - 1, '127.0.0.1')
      .unref();
    if ((await binds(claim)) && (await Promise.all(ports.map(isFree))).every(Boolean)) return first;
    claim.close();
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
