import { closeSync } from 'node:fs';
import { getSystemErrorName } from 'node:util';
import { messageOf } from '../../errors.js';
import { addressText, decodeIp, familyOf, type IpPacket } from '../../packets/ip.js';
import { codeOf, espUnavailable, missingPrivilege } from './errors.js';
import {
  libc,
  nativeInt,
  openSocket,
  Reader,
  recvfrom,
  SOCK_DGRAM,
  SOCK_RAW,
  socketAddress,
  socketOption,
} from './linux.js';
import { RECEIVE_BUFFER } from './udp.js';

const SOL_IP = 0;
const SOL_IPV6 = 41;
const IP_MTU_DISCOVER = 10;
const IP_PMTUDISC_DONT = 0;
const SOL_SOCKET = 1;
const SO_ERROR = 4;
const SO_RCVBUF = 8;
const RECVERR = { 4: [SOL_IP, 11], 6: [SOL_IPV6, 25] } as const;
const MTU = { 4: [SOL_IP, 14], 6: [SOL_IPV6, 24] } as const;

function open(address: string, protocol: number, receiveBuffer = RECEIVE_BUFFER): number {
  const family = familyOf(address);
  let fd: number | undefined;
  try {
    fd = openSocket(family, SOCK_RAW, protocol);
    const local = socketAddress(address);
    libc.bind(fd, local, local.length);
    libc.setsockopt(fd, SOL_SOCKET, SO_RCVBUF, nativeInt(receiveBuffer), 4);
    // Lets a router with a smaller MTU fragment further.
    if (family === 4) libc.setsockopt(fd, SOL_IP, IP_MTU_DISCOVER, nativeInt(IP_PMTUDISC_DONT), 4);
    return fd;
  } catch (error) {
    if (fd !== undefined) closeSync(fd);
    if (codeOf(error) === 'EPERM' || codeOf(error) === 'EACCES')
      throw missingPrivilege('open a raw socket', 'CAP_NET_RAW');
    throw espUnavailable(`ESP needs a raw socket on ${address} (${messageOf(error)})`, 'Run outside any sandbox');
  }
}

/** As far as the kernel has learnt it. Connecting a UDP socket sends nothing. */
export function pathMtu(address: string): number {
  const fd = openSocket(familyOf(address), SOCK_DGRAM, 0);
  try {
    const to = socketAddress(address);
    libc.connect(fd, to, to.length);
    const [level, option] = MTU[familyOf(address)];
    return socketOption(fd, level, option);
  } catch {
    return Infinity;
  } finally {
    closeSync(fd);
  }
}

/**
 * Hears the ICMP errors for one IP protocol at one address. Without such a socket, Linux ignores Packet Too Big for
 * raw IPv6, and never learns the MTU of the path. It is a socket apart, as a pending error would end the polling of
 * the one that carries the packets.
 */
export class IcmpErrors {
  readonly #fd: number;

  constructor(address: string, protocol: number) {
    // It gets copies of the packets too, which nobody reads.
    this.#fd = open(address, protocol, 0);
    const [level, option] = RECVERR[familyOf(address)];
    libc.setsockopt(this.#fd, level, option, nativeInt(1), 4);
  }

  /** The code of the latest error since the last call. */
  take(): string | undefined {
    const errno = socketOption(this.#fd, SOL_SOCKET, SO_ERROR);
    return errno === 0 ? undefined : getSystemErrorName(-errno);
  }

  close(): void {
    closeSync(this.#fd);
  }
}

/** The packets of one IP protocol at one address. The kernel fragments and reassembles them. */
export class RawSocket {
  readonly #fd: number;
  readonly #reader: Reader;

  constructor(address: string, protocol: number, received: (packet: IpPacket) => void) {
    this.#fd = open(address, protocol);
    const buffer = Buffer.alloc(0x10000);
    const from = socketAddress(address);
    const fromSize = nativeInt(from.length);
    this.#reader = new Reader(this.#fd, () => {
      const length = recvfrom(this.#fd, buffer, buffer.length, 0, from, fromSize);
      if (length < 0) return false;
      const bytes = Buffer.from(buffer.subarray(0, length));
      // Only IPv4 hands over the IP header.
      const packet =
        familyOf(address) === 4
          ? decodeIp(bytes)
          : { source: addressText(from.subarray(8, 24)), destination: address, protocol, payload: bytes };
      if (packet) received(packet);
      return true;
    });
  }

  send({ destination, payload }: IpPacket): void {
    const to = socketAddress(destination);
    libc.sendto(this.#fd, payload, payload.length, 0, to, to.length);
  }

  close(): void {
    this.#reader.close();
  }
}
