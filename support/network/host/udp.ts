import { createSocket, type Socket } from 'node:dgram';
import { canonicalAddress, type Endpoint } from '../../packets/address.js';
import { familyOf } from '../../packets/ip.js';
import { encodeSegment } from '../../packets/segment.js';
import type { Capture } from '../capture/capture.js';
import type { Clock } from '../clock.js';
import type { Arrival, Passage } from '../link.js';
import { bindFailure } from './errors.js';

/** Rides out a burst of junk. The kernel grants at most net.core.rmem_max. */
export const RECEIVE_BUFFER = 8 * 2 ** 20;

/** UDP in the clear, on the sockets of one address. */
export class HostUdp {
  readonly #sockets = new Map<number, Socket>();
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
    const address = this.#address;
    const family = familyOf(address);
    // Addresses are literal, and skipping the resolver makes bind and send immediate.
    const socket = createSocket({ type: `udp${family}`, lookup: (host, _, found) => found(null, host, family) });
    try {
      await new Promise<void>((resolve, reject) =>
        socket.on('error', reject).bind({ address, port, exclusive: true }, resolve),
      );
    } catch (error) {
      socket.close();
      throw bindFailure(error, 'UDP', { address, port });
    }
    try {
      socket.setRecvBufferSize(RECEIVE_BUFFER);
    } catch {
      // Where Linux grants less, other systems refuse; their default will do.
    }
    const local = { address, port: socket.address().port };
    socket.on('message', (bytes, from) => {
      const time = this.#clock.now();
      const remote = { address: canonicalAddress(from.address) ?? from.address, port: from.port };
      this.#capture?.packet(time, 'in', encodeSegment({ source: remote, destination: local, payload: bytes }));
      this.#received({ time, path: { transport: 'UDP', local, remote }, bytes });
    });
    this.#sockets.set(local.port, socket);
    return local.port;
  }

  async send(bytes: Buffer, port: number, remote: Endpoint): Promise<Passage> {
    const socket = this.#sockets.get(port);
    if (!socket) throw new Error(`UDP port ${port} is closed.`);
    const local = { address: this.#address, port };
    const time = this.#clock.now();
    await new Promise<void>((resolve, reject) => {
      socket.send(bytes, remote.port, remote.address, (error) => (error ? reject(error) : resolve()));
    });
    this.#capture?.packet(time, 'out', encodeSegment({ source: local, destination: remote, payload: bytes }));
    return { time, path: { transport: 'UDP', local, remote } };
  }

  release(port: number): void {
    this.#sockets.get(port)?.close();
    this.#sockets.delete(port);
  }

  close(): void {
    for (const port of this.#sockets.keys()) this.release(port);
  }
}
