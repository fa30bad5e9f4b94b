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

  /** Writes a file under /proc/sys/net, which each namespace has for itself. */
  setting(name: string, value: string): void {
    execFileSync('ip', this.command('tee', `/proc/sys/net/${name}`).slice(1), { input: value });
  }

  /** Adds an nftables chain with one rule, such as `('filter', 'input', 'iifname "eth0" drop')`. */
  firewall(type: 'filter' | 'nat', hook: string, rule: string): void {
    const input = `table inet lab { chain ${type}_${hook} { type ${type} hook ${hook} priority 0; ${rule}; }; }`;
    execFileSync('ip', this.command('nft', input).slice(1));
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

/** With a router, the UE has a network of its own. */
export const ROUTED = {
  4: { ue: '203.0.113.2', ueGateway: '203.0.113.254', ssGateway: '198.51.100.254' },
  6: { ue: '2001:db8:1::2', ueGateway: '2001:db8:1::fe', ssGateway: '2001:db8::fe' },
} as const;

function configure(namespace: Namespace, device: string, addressOf: (family: 4 | 6) => string): void {
  // Duplicate address detection would hold up neighbour discovery for a second or two.
  namespace.setting(`ipv6/conf/${device}/accept_dad`, '0');
  namespace.ip('address', 'add', `${addressOf(4)}/24`, 'dev', device);
  namespace.ip('address', 'add', `${addressOf(6)}/64`, 'dev', device, 'nodad');
  namespace.ip('link', 'set', device, 'up');
}

/** Two namespaces joined by a veth pair with MTU 1500, with `ADDRESSES` ready for use. */
export function createNamespaces() {
  const namespaces = { ss: new Namespace('ss'), ue: new Namespace('ue') };
  namespaces.ss.ip('link', 'add', DEVICE, 'type', 'veth', 'peer', 'name', DEVICE, 'netns', namespaces.ue.name);
  for (const side of ['ss', 'ue'] as const) configure(namespaces[side], DEVICE, (family) => ADDRESSES[family][side]);
  return {
    ...namespaces,
    async close() {
      await Promise.all([namespaces.ss.close(), namespaces.ue.close()]);
    },
  };
}

/** The same with a router between them, whose devices are `to-ss` and `to-ue`. Only the UE's link has `mtu`. */
export function createRoutedNamespaces(mtu = 1500) {
  const namespaces = { ss: new Namespace('ss'), ue: new Namespace('ue'), router: new Namespace('router') };
  const { router } = namespaces;
  for (const side of ['ss', 'ue'] as const) {
    const [host, device] = [namespaces[side], `to-${side}`];
    router.ip('link', 'add', device, 'type', 'veth', 'peer', 'name', DEVICE, 'netns', host.name);
    configure(router, device, (family) => ROUTED[family][`${side}Gateway`]);
    configure(host, DEVICE, (family) => (side === 'ss' ? ADDRESSES[family].ss : ROUTED[family].ue));
    for (const family of [4, 6]) host.ip('route', 'add', 'default', 'via', ROUTED[family][`${side}Gateway`]);
  }
  router.ip('link', 'set', 'to-ue', 'mtu', String(mtu));
  namespaces.ue.ip('link', 'set', DEVICE, 'mtu', String(mtu));
  for (const name of ['ipv4/ip_forward', 'ipv6/conf/all/forwarding']) router.setting(name, '1');
  return {
    ...namespaces,
    async close() {
      await Promise.all(Object.values(namespaces).map((namespace) => namespace.close()));
    },
  };
}
