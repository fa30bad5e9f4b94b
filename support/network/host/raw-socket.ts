import { closeSync } from 'node:fs';
import { messageOf } from '../../errors.js';
import { addressText, decodeIp, familyOf, type IpPacket } from '../../packets/ip.js';
import { codeOf, espUnavailable, missingPrivilege } from './errors.js';
import { libc, nativeInt, openSocket, Reader, recvfrom, SOCK_RAW, socketAddress } from './linux.js';
import { RECEIVE_BUFFER } from './udp.js';

const SOL_IP = 0;
const IP_MTU_DISCOVER = 10;
const IP_PMTUDISC_DONT = 0;
const SOL_SOCKET = 1;
const SO_RCVBUF = 8;

function open(address: string, protocol: number): number {
  const family = familyOf(address);
  let fd: number | undefined;
  try {
    fd = openSocket(family, SOCK_RAW, protocol);
    const local = socketAddress(address);
    libc.bind(fd, local, local.length);
    libc.setsockopt(fd, SOL_SOCKET, SO_RCVBUF, nativeInt(RECEIVE_BUFFER), 4);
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
