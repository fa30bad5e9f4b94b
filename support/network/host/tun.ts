import { closeSync, constants, openSync, writeSync } from 'node:fs';
import { messageOf } from '../../errors.js';
import { decodeIp, encodeIp, type IpPacket } from '../../packets/ip.js';
import { MSS } from '../../packets/segment.js';
import { codeOf, espUnavailable, missingPrivilege } from './errors.js';
import { libc, nativeInt, nativeShort, openSocket, read, Reader, SOCK_DGRAM, socketAddress } from './linux.js';

const NAME = 'imsesp';
const NAME_SIZE = 16;
const IFREQ_SIZE = 40;
const TUNSETIFF = 0x400454ca;
const SIOCSIFFLAGS = 0x8914;
const SIOCSIFADDR = 0x8916;
const SIOCSIFNETMASK = 0x891c;
const SIOCSIFMTU = 0x8922;
const SIOCGIFINDEX = 0x8933;
const IFF_UP = 0x1;
const IFF_TUN = 0x1;
const IFF_NO_PI = 0x1000;

/** The kernel derives from this both the MSS that it announces and the largest segment that it sends. */
const MTU = MSS + 40;

const HOSTS = 254;

/** Returns the kernel's answer: a name, in which it has replaced %d, and a number. */
function configure(fd: number, request: number, name: string, value: Buffer): { name: string; value: number } {
  const ifreq = Buffer.alloc(IFREQ_SIZE);
  ifreq.write(name);
  value.copy(ifreq, NAME_SIZE);
  libc.ioctl(fd, request, ifreq);
  return {
    name: ifreq.toString('latin1', 0, ifreq.indexOf(0)),
    value: new Int32Array(ifreq.buffer)[NAME_SIZE / 4] ?? 0,
  };
}

function create(): { fd: number; name: string; prefix: string; address: string } {
  let fd: number | undefined;
  const control = openSocket(4, SOCK_DGRAM, 0);
  try {
    fd = openSync('/dev/net/tun', constants.O_RDWR | constants.O_NONBLOCK);
    const { name } = configure(fd, TUNSETIFF, `${NAME}%d`, nativeShort(IFF_TUN | IFF_NO_PI));
    // From the range for test equipment (RFC 2544). The device's number keeps two processes apart.
    const prefix = `198.19.${name.slice(NAME.length)}`;
    // The connections of a killed process linger on its address, so each device takes another: indexes are not reused.
    const address = `${prefix}.${1 + (configure(control, SIOCGIFINDEX, name, nativeInt(0)).value % HOSTS)}`;
    configure(control, SIOCSIFMTU, name, nativeInt(MTU));
    configure(control, SIOCSIFADDR, name, socketAddress(address));
    configure(control, SIOCSIFNETMASK, name, socketAddress('255.255.255.0'));
    configure(control, SIOCSIFFLAGS, name, nativeShort(IFF_UP));
    return { fd, name, prefix, address };
  } catch (error) {
    if (fd !== undefined) closeSync(fd);
    if (codeOf(error) === 'EPERM' || codeOf(error) === 'EACCES')
      throw missingPrivilege('create a TUN device', 'CAP_NET_ADMIN and access to /dev/net/tun');
    throw espUnavailable(
      `TCP inside ESP needs a TUN device, and none could be made (${messageOf(error)})`,
      'Run "modprobe tun" (in a container: --device /dev/net/tun)',
    );
  } finally {
    closeSync(control);
  }
}

/** A private IPv4 network between this process and the kernel. It vanishes with its descriptor, however we end. */
export class Tun {
  readonly name: string;
  /** The kernel's address. */
  readonly address: string;
  /** The addresses that this process may speak as. */
  readonly peerAddresses: readonly string[];
  readonly #fd: number;
  readonly #reader: Reader;

  constructor(received: (packet: IpPacket) => void) {
    const { fd, name, prefix, address } = create();
    this.#fd = fd;
    this.name = name;
    this.address = address;
    this.peerAddresses = Array.from({ length: HOSTS }, (_, index) => `${prefix}.${index + 1}`).filter(
      (peer) => peer !== address,
    );
    const buffer = Buffer.alloc(MTU);
    this.#reader = new Reader(fd, () => {
      const length = read(fd, buffer, buffer.length);
      if (length < 0) return false;
      const packet = decodeIp(Buffer.from(buffer.subarray(0, length)));
      if (packet) received(packet);
      return true;
    });
  }

  write(packet: IpPacket): void {
    writeSync(this.#fd, encodeIp(packet));
  }

  /** Reads now what the kernel has sent so far. */
  flush(): void {
    this.#reader.drain();
  }

  close(): void {
    this.#reader.close();
  }
}
