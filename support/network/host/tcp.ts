import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Server, type Socket } from 'node:net';
import { messageOf } from '../../errors.js';
import type { Path } from '../../ipsec/path.js';
import { canonicalAddress, formatEndpoint, type Endpoint } from '../../packets/address.js';
import type { Direction } from '../../packets/pcapng.js';
import type { Capture } from '../capture/capture.js';
import { TcpTrace } from '../capture/tcp-trace.js';
import type { Clock } from '../clock.js';
import type { Arrival, Connection, Passage } from '../link.js';
import { CONNECT_TIMEOUT, connectFailure, Watchers } from '../tcp.js';
import { bindFailure, codeOf } from './errors.js';

export const MOST_CONNECTIONS = 256;
const MOST_UNSENT_BYTES = 2 ** 20;

interface HostConnection extends Connection {
  readonly socket: Socket;
  readonly path: Path;
  /** Opened from here, on a port that the kernel chose. */
  readonly anyPort: boolean;
  readonly trace?: TcpTrace;
  readonly watchers: Watchers;
}

/**
 * The kernel's TCP on one address. A connection that we end is reset, not closed: that leaves no TIME_WAIT at either
 * end, so the next scenario can use the same ports at once.
 */
export class HostTcp {
  readonly #servers = new Map<number, Server>();
  /** The oldest first. */
  readonly #connections = new Set<HostConnection>();
  readonly #attempts = new Map<string, Promise<HostConnection>>();
  readonly #connecting = new Map<Socket, Path>();
  #rebinding: Promise<unknown> = Promise.resolve();
  #closed = false;
  readonly #address: string;
  readonly #clock: Clock;
  readonly #received: (arrival: Arrival) => void;
  readonly #capture: Capture | undefined;

  constructor(address: string, clock: Clock, received: (arrival: Arrival) => void, capture?: Capture) {
    this.#address = address;
    this.#clock = clock;
    this.#received = received;
    this.#capture = capture;
  }

  async listen(port: number): Promise<number> {
    const server = createServer({ noDelay: true }, (socket) => this.#accept(socket));
    try {
      await once(server.listen({ host: this.#address, port, exclusive: true }), 'listening');
    } catch (error) {
      throw bindFailure(error, 'TCP', { address: this.#address, port });
    }
    // A failed accept costs only that connection.
    server.on('error', () => undefined);
    const bound = (server.address() as AddressInfo).port;
    if (this.#closed) server.close();
    else this.#servers.set(bound, server);
    return bound;
  }

  isConnected(port: number, remote: Endpoint): boolean {
    return this.#find(port, remote) !== undefined;
  }

  async send(bytes: Buffer, port: number, remote: Endpoint, onEnded?: () => void): Promise<Passage> {
    const connection = this.#find(port, remote) ?? (await this.#attempt(port, remote));
    if (connection.socket.writableLength > MOST_UNSENT_BYTES) connection.abort();
    if (!this.#connections.has(connection)) throw connectFailure(remote, 'was closed');
    const time = this.#clock.now();
    connection.socket.write(bytes);
    connection.watchers.add(onEnded);
    connection.trace?.data(time, 'out', bytes);
    return { time, path: connection.path };
  }

  abort(which: (path: Path) => boolean): void {
    for (const connection of this.#connections) if (which(connection.path)) connection.abort();
    for (const [socket, path] of this.#connecting) if (which(path)) socket.destroy(new Error('cancelled'));
  }

  close(): void {
    this.#closed = true;
    this.abort(() => true);
    for (const server of this.#servers.values()) server.close();
    this.#servers.clear();
  }

  #find(port: number, remote: Endpoint): HostConnection | undefined {
    return [...this.#connections].findLast(
      ({ path, anyPort }) =>
        (port === 0 ? anyPort : path.local.port === port) &&
        path.remote.port === remote.port &&
        path.remote.address === remote.address,
    );
  }

  /** Sends that wait for the same connection share one attempt. */
  #attempt(port: number, remote: Endpoint): Promise<HostConnection> {
    const key = `${port} ${formatEndpoint(remote)}`;
    const attempt = this.#attempts.get(key) ?? this.#connect(port, remote).finally(() => this.#attempts.delete(key));
    this.#attempts.set(key, attempt);
    return attempt;
  }

  #connect(port: number, remote: Endpoint): Promise<HostConnection> {
    const local = { address: this.#address, port };
    return new Promise((resolve, reject) => {
      const start = (): void => {
        const socket = connect({
          host: remote.address,
          port: remote.port,
          localAddress: local.address,
          localPort: port,
          noDelay: true,
        });
        const timer = this.#clock.after(CONNECT_TIMEOUT, () => fail('got no answer'));
        const finish = (): void => {
          timer.cancel();
          this.#connecting.delete(socket);
        };
        const fail = (reason: string): void => {
          finish();
          socket.destroy();
          // The peer may have opened this very connection in the meantime.
          const opened = this.#find(port, remote);
          if (opened) resolve(opened);
          else reject(connectFailure(remote, reason));
        };
        this.#connecting.set(socket, { transport: 'TCP', local, remote });
        socket.on('error', (error) =>
          fail(codeOf(error) === 'ECONNREFUSED' ? 'was refused' : `failed (${codeOf(error) ?? messageOf(error)})`),
        );
        socket.once('connect', () => {
          finish();
          resolve(this.#adopt(socket.removeAllListeners('error'), remote, 'out', port === 0));
        });
      };
      this.#rebinding = this.#rebinding.then(() => this.#withoutListener(port, start)).catch(reject);
    });
  }

  /** Linux lets a listener join a bound port but not the reverse, and Node 20 has no SO_REUSEPORT. */
  async #withoutListener(port: number, bind: () => void): Promise<void> {
    if (this.#closed) throw new Error('The link is closed.');
    const server = this.#servers.get(port);
    this.#servers.delete(port);
    server?.close();
    try {
      bind();
    } finally {
      // Node binds a connecting socket on the next tick.
      await new Promise((resolve) => process.nextTick(resolve));
      if (server) await this.listen(port);
    }
  }

  #accept(socket: Socket): void {
    const address = canonicalAddress(socket.remoteAddress ?? '');
    if (address === undefined || socket.remotePort === undefined) {
      socket.destroy();
      return;
    }
    this.#adopt(socket, { address, port: socket.remotePort }, 'in', false);
    if (this.#connections.size > MOST_CONNECTIONS) this.#evict();
  }

  /** The address with the most connections loses one: its oldest silent one, or else its oldest. */
  #evict(): void {
    const byAddress = new Map<string, HostConnection[]>();
    let most: HostConnection[] = [];
    for (const connection of this.#connections) {
      const group = byAddress.get(connection.path.remote.address) ?? [];
      byAddress.set(connection.path.remote.address, group);
      if (group.push(connection) > most.length) most = group;
    }
    (most.find(({ socket }) => socket.bytesRead === 0) ?? most[0])?.abort();
  }

  #adopt(socket: Socket, remote: Endpoint, opened: Direction, anyPort: boolean): HostConnection {
    const path: Path = { transport: 'TCP', local: { address: this.#address, port: socket.localPort ?? 0 }, remote };
    const trace = this.#capture && new TcpTrace(this.#capture, path, opened, this.#clock.now());
    const connection: HostConnection = {
      socket,
      path,
      anyPort,
      trace,
      watchers: new Watchers(),
      abort: () => {
        if (!this.#connections.delete(connection)) return;
        socket.resetAndDestroy();
        trace?.reset(this.#clock.now(), 'out');
      },
    };
    socket.on('data', (bytes: Buffer) => {
      const time = this.#clock.now();
      trace?.data(time, 'in', bytes);
      this.#received({ time, path, bytes, connection });
    });
    socket.on('end', () => {
      if (!this.#connections.delete(connection)) return;
      // After our own FIN, the kernel would refuse to connect from a fixed port again until the peer's last ACK.
      const reset = opened === 'out' && !anyPort;
      trace?.closedByPeer(this.#clock.now(), reset);
      if (reset) socket.resetAndDestroy();
      else socket.destroy();
      connection.watchers.tell();
    });
    socket.on('error', () => {
      if (!this.#connections.delete(connection)) return;
      trace?.reset(this.#clock.now(), 'in');
      connection.watchers.tell();
    });
    this.#connections.add(connection);
    return connection;
  }
}
