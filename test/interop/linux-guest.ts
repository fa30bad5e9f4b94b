import { once } from 'node:events';
import { chmodSync, copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import type { Path } from '../../support/ipsec/path.js';
import { PATIENCE } from '../support/patience.js';
import { DEVICE, type Namespace } from './namespaces.js';

const socketOf = ({ transport, local, remote }: Path) => ({ transport, local, remote });

/** Debian's user-mode Linux, as a process in a namespace. It sees the host's files read-only. One call at a time. */
export class LinuxGuest {
  readonly folder = mkdtempSync(join(tmpdir(), 'ims-guest-'));
  readonly #namespace: Namespace;
  readonly #child;
  readonly #closed;
  readonly #answers;
  #console = '';
  #calls = 0;

  constructor(namespace: Namespace) {
    this.#namespace = namespace;
    // The kernel's command line could not name a checkout with a space in its path.
    const init = join(this.folder, 'init');
    copyFileSync(join(import.meta.dirname, 'linux_guest.py'), init);
    chmodSync(init, 0o755);
    this.#child = namespace.spawn(
      'setpriv',
      [
        // The kernel's host processes end with their PID namespace, and that ends with this process.
        ...['--pdeathsig', 'KILL', 'unshare', '--pid', '--fork', '--kill-child'],
        // A kernel that panics signals its whole process group.
        ...['setsid', 'linux.uml', 'mem=128M', 'quiet', `uml_dir=${this.folder}`],
        ...['rootfstype=hostfs', 'ro', `init=${init}`],
        ...['con=null', 'ssl=null', 'con0=null,fd:2', 'con1=fd:0,fd:1'],
        `vec0:transport=raw,ifname=${DEVICE},vec=0`,
      ],
      { env: { PATH: process.env.PATH, HOME: this.folder, TMPDIR: this.folder } },
    );
    this.#closed = once(this.#child, 'close');
    this.#child.stderr.on('data', (text) => (this.#console += text));
    this.#child.stdin.on('error', (error) => (this.#console += error.message));
    this.#answers = createInterface({ input: this.#child.stdout })[Symbol.asyncIterator]();
  }

  /** Takes the place of the namespace's own stack on its device. `addresses` have prefix lengths. */
  async boot(addresses: string[]): Promise<void> {
    this.#namespace.ip('address', 'flush', 'dev', DEVICE);
    this.#namespace.ip('link', 'set', DEVICE, 'promisc', 'on');
    await this.#answer();
    await this.#call('set_patience', PATIENCE.timeout / 1000);
    await this.run('ip', 'link', 'set', 'vec0', 'up');
    for (const address of addresses) await this.run('ip', 'address', 'add', address, 'dev', 'vec0');
  }

  /** Resolves to the command's output, and rejects if it fails. */
  run(...command: string[]): Promise<string> {
    return this.#call('run', ...command);
  }

  /** For UDP and TCP. */
  listen(address: string, port: number): Promise<void> {
    return this.#call('listen', address, port);
  }

  send(bytes: Buffer, path: Path): Promise<void> {
    return this.#call('send', bytes.toString('hex'), socketOf(path));
  }

  /** The next datagram, or the next `length` bytes of the connection. */
  async receive(length: number, path: Path): Promise<Buffer> {
    return Buffer.from(await this.#call('receive', length, socketOf(path)), 'hex');
  }

  hasInput(path: Path): Promise<boolean> {
    return this.#call('has_input', socketOf(path));
  }

  /** Kills the kernel and not `unshare`, which then waits until the PID namespace is empty. */
  async close(): Promise<void> {
    const { pid, exitCode, signalCode } = this.#child;
    if (exitCode === null && signalCode === null) {
      const kernel = Number(readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8'));
      process.kill(kernel || pid, 'SIGKILL');
    }
    await this.#closed;
    rmSync(this.folder, { recursive: true, force: true });
  }

  #call(method: string, ...args: unknown[]) {
    // A call goes in a file, because the guest's console stops reading after some 4 kB at once.
    const file = join(this.folder, `call-${++this.#calls}.json`);
    writeFileSync(file, JSON.stringify([method, ...args]));
    this.#child.stdin.write(`${file}\n`);
    return this.#answer();
  }

  async #answer() {
    for (;;) {
      const { done, value } = await this.#answers.next();
      if (done) {
        await this.#closed;
        throw new Error(`The guest has ended:\n${this.#console}`);
      }
      // The kernel prints its first checks here, before it has a console.
      if (!value.startsWith('{')) {
        this.#console += `${value}\n`;
        continue;
      }
      const { result, error } = JSON.parse(value);
      if (error) throw new Error(`In the guest: ${error}`);
      return result;
    }
  }
}
