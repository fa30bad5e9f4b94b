import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { expect } from 'vitest';
import type { Link } from '../../support/network/link.js';
import type { Namespace } from './namespaces.js';

const SCRIPT = fileURLToPath(new URL('link-process.js', import.meta.url));
const revive = (_, value) => (value?.type === 'Buffer' ? Buffer.from(value.data) : value);

/** The compiled host link, in a process inside a namespace. Its times are epoch times. */
export class RemoteLink implements Link {
  readonly child;
  private readonly exit;
  private readonly calls = [];
  private readonly saSets = new Map();
  private readonly connections = [];
  private readonly watchers = [];
  private user;

  /** `prefix` is a command that runs Node, such as setpriv. */
  constructor(
    namespace: Namespace,
    readonly address: string,
    readonly ipsec = 'esp',
    prefix: string[] = [],
  ) {
    const [command, ...args] = [...prefix, process.execPath, SCRIPT];
    this.child = namespace.spawn(command, args);
    this.child.stderr.pipe(process.stderr);
    this.exit = once(this.child, 'exit');
    createInterface({ input: this.child.stdout }).on('line', (line) => this.handle(JSON.parse(line, revive)));
  }

  async open(user?: number) {
    await this.call('open', { address: this.address, ipsec: this.ipsec, user });
    return this;
  }

  attach(user) {
    this.user = user;
  }

  listen(port) {
    return this.call('listen', port);
  }

  install(saSet) {
    this.saSets.set(saSet.number, saSet);
    return this.call('install', saSet);
  }

  remove(saSet) {
    void this.call('remove', saSet.number);
  }

  async send(bytes, path, onEnded?) {
    const watcher = onEnded ? this.watchers.push(onEnded) - 1 : null;
    return this.imported(await this.call('send', bytes, { ...path, saSet: path.saSet?.number }, watcher));
  }

  /** Also holds that a closed link lets its process end by itself. */
  async close() {
    if (this.child.stdin.writableEnded) return;
    await this.call('close');
    this.child.stdin.end();
    expect(await this.exit).toEqual([0, null]);
  }

  call(method, ...args) {
    return new Promise((resolve, reject) => {
      if (this.child.stdin.writableEnded) throw new Error('The process is closed.');
      const id = this.calls.push({ resolve, reject }) - 1;
      this.child.stdin.write(`${JSON.stringify({ id, method, args })}\n`);
    });
  }

  private imported(passage) {
    return { ...passage, path: { ...passage.path, saSet: this.saSets.get(passage.path.saSet) } };
  }

  private handle({ id, result, error, arrival, discard, ended }) {
    if (arrival) {
      const { connection } = arrival;
      if (connection !== undefined) this.connections[connection] ??= { abort: () => this.call('abort', connection) };
      this.user?.received({ ...this.imported(arrival), connection: this.connections[connection] });
    } else if (discard) this.user?.discarded(discard);
    else if (ended !== undefined) this.watchers[ended]();
    else if (error) this.calls[id].reject(Object.assign(new Error(), error));
    else this.calls[id].resolve(result);
  }
}
