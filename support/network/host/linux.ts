import koffi from 'koffi';
import { closeSync } from 'node:fs';
import { getSystemErrorName } from 'node:util';
import { addressBytes } from '../../packets/ip.js';

const ADDRESS_FAMILY = { 4: 2, 6: 10 } as const;
export const SOCK_DGRAM = 2;
export const SOCK_RAW = 3;
const SOCK_NONBLOCK = 0x800;
const SOCK_CLOEXEC = 0x80000;

/** Reads at one go, after which timers and other sockets get their turn. */
const BATCH = 64;

const library = koffi.load(null);

/** A C function that throws, as Node's own do, an error with a `code`. */
function systemCall(name: string, result: string, parameters: string[]): (...values: (number | Buffer)[]) => number {
  const call = library.func(name, result, parameters);
  return (...values) => {
    const returned = Number(call(...values));
    if (returned >= 0) return returned;
    const code = getSystemErrorName(-koffi.errno());
    throw Object.assign(new Error(`${name} ${code}`), { code });
  };
}

export const libc = {
  socket: systemCall('socket', 'int', ['int', 'int', 'int']),
  bind: systemCall('bind', 'int', ['int', 'void *', 'uint32']),
  connect: systemCall('connect', 'int', ['int', 'void *', 'uint32']),
  setsockopt: systemCall('setsockopt', 'int', ['int', 'int', 'int', 'void *', 'uint32']),
  getsockopt: systemCall('getsockopt', 'int', ['int', 'int', 'int', 'void *', 'void *']),
  sendto: systemCall('sendto', 'long', ['int', 'void *', 'size_t', 'int', 'void *', 'uint32']),
  ioctl: systemCall('ioctl', 'int', ['int', 'unsigned long', 'void *']),
};

/** These two give -1 when nothing waits: too common a case for an exception. */
export const read = library.func('long read(int, void *, size_t)') as (
  fd: number,
  into: Buffer,
  size: number,
) => number;
export const recvfrom = library.func('long recvfrom(int, void *, size_t, int, void *, void *)') as (
  fd: number,
  into: Buffer,
  size: number,
  flags: number,
  source: Buffer,
  sourceSize: Buffer,
) => number;

export function openSocket(family: 4 | 6, type: number, protocol: number): number {
  return libc.socket(ADDRESS_FAMILY[family], type | SOCK_NONBLOCK | SOCK_CLOEXEC, protocol);
}

export function nativeShort(value: number): Buffer {
  return Buffer.from(Uint16Array.of(value).buffer);
}

export function nativeInt(value: number): Buffer {
  return Buffer.from(Int32Array.of(value).buffer);
}

export function socketOption(fd: number, level: number, option: number): number {
  const value = new Int32Array(1);
  libc.getsockopt(fd, level, option, Buffer.from(value.buffer), nativeInt(4));
  return value[0] ?? 0;
}

/** A sockaddr_in or sockaddr_in6, with port 0. */
export function socketAddress(address: string): Buffer {
  const bytes = addressBytes(address);
  const ipv4 = bytes.length === 4;
  const structure = Buffer.alloc(ipv4 ? 16 : 28);
  nativeShort(ADDRESS_FAMILY[ipv4 ? 4 : 6]).copy(structure);
  bytes.copy(structure, ipv4 ? 4 : 8);
  return structure;
}

/** Owns a non-blocking descriptor, and calls `readOne` from the event loop until that returns false. */
export class Reader {
  readonly #poll: { close(): void };
  #closed = false;
  readonly #fd: number;
  readonly #readOne: () => boolean;

  constructor(fd: number, readOne: () => boolean) {
    this.#fd = fd;
    this.#readOne = readOne;
    // Koffi calls back outside Node's callback scope, where promises would not run and errors would be lost.
    this.#poll = koffi.node.poll(fd, { readable: true }, () => setImmediate(() => this.drain()));
  }

  drain(): void {
    for (let count = 0; count < BATCH; count++) if (this.#closed || !this.#readOne()) return;
  }

  close(): void {
    this.#closed = true;
    this.#poll.close();
    closeSync(this.#fd);
  }
}
