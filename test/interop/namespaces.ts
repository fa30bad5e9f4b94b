import {
  execFile,
  execFileSync,
  spawn,
  type ChildProcessWithoutNullStreams,
  type SpawnOptions,
} from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';

export interface Outcome {
  status: number;
  stdout: string;
  stderr: string;
}

/** A network namespace with its loopback up. */
export class Namespace {
  readonly name: string;
  private readonly children = new Set<ChildProcessWithoutNullStreams>();

  constructor(role: string) {
    this.name = `ims-${role}-${randomBytes(4).toString('hex')}`;
    execFileSync('ip', ['netns', 'add', this.name]);
    this.ip('link', 'set', 'lo', 'up');
  }

  /** The command line that runs `command` in here, for a bench file's `ue.control`. */
  command(...command: string[]): string[] {
    return ['ip', 'netns', 'exec', this.name, ...command];
  }

  ip(...args: string[]): string {
    return execFileSync('ip', ['-n', this.name, ...args], { encoding: 'utf8' });
  }

  /** The child's pid is the command's own, so signals reach it. */
  spawn(command: string, args: string[] = [], options: Pick<SpawnOptions, 'cwd' | 'env'> = {}) {
    const child = spawn('ip', this.command(command, ...args).slice(1), options);
    this.children.add(child);
    child.once('exit', () => this.children.delete(child));
    return child;
  }

  /** Runs a command to its end, whatever its exit status. */
  run(command: string, args: string[] = [], options: Pick<SpawnOptions, 'cwd' | 'env'> = {}): Promise<Outcome> {
    return new Promise((resolve) => {
      execFile(
        'ip',
        this.command(command, ...args).slice(1),
        { ...options, maxBuffer: 2 ** 26 },
        (error, stdout, stderr) => {
          resolve({ status: error ? Number(error.code ?? -1) : 0, stdout, stderr });
        },
      );
    });
  }

  devices(): string[] {
    return JSON.parse(this.ip('-json', 'link')).map((link: { ifname: string }) => link.ifname);
  }

  /** The ids of all processes in here, whoever started them. */
  processes(): string[] {
    return execFileSync('ip', ['netns', 'pids', this.name], { encoding: 'utf8' }).match(/\d+/g) ?? [];
  }

  /** Kills what `spawn` started and is still running. */
  async killChildren(): Promise<void> {
    await Promise.all(
      [...this.children].map((child) => {
        child.kill('SIGKILL');
        return once(child, 'exit');
      }),
    );
  }

  async close(): Promise<void> {
    await this.killChildren();
    execFileSync('ip', ['netns', 'delete', this.name]);
  }
}

/** The name of the veth end in both namespaces. */
export const DEVICE = 'eth0';

export const ADDRESSES = {
  4: { ss: '198.51.100.1', ue: '198.51.100.2' },
  6: { ss: '2001:db8::1', ue: '2001:db8::2' },
} as const;

/** Two namespaces joined by a veth pair with MTU 1500, with `ADDRESSES` ready for use. */
export function createNamespaces() {
  const namespaces = { ss: new Namespace('ss'), ue: new Namespace('ue') };
  namespaces.ss.ip('link', 'add', DEVICE, 'type', 'veth', 'peer', 'name', DEVICE, 'netns', namespaces.ue.name);
  for (const side of ['ss', 'ue'] as const) {
    const namespace = namespaces[side];
    // Duplicate address detection would hold up neighbour discovery for a second or two.
    execFileSync('ip', namespace.command('tee', `/proc/sys/net/ipv6/conf/${DEVICE}/accept_dad`).slice(1), {
      input: '0',
    });
    namespace.ip('address', 'add', `${ADDRESSES[4][side]}/24`, 'dev', DEVICE);
    namespace.ip('address', 'add', `${ADDRESSES[6][side]}/64`, 'dev', DEVICE, 'nodad');
    namespace.ip('link', 'set', DEVICE, 'up');
  }
  return {
    ...namespaces,
    async close() {
      await Promise.all([namespaces.ss.close(), namespaces.ue.close()]);
    },
  };
}
