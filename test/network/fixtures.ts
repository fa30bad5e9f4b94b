import { ALGORITHM_PAIRS, type SaSet } from '../../support/ipsec/sa-set.js';
import type { Arrival, Link } from '../../support/network/link.js';
import type { Discard, Path } from '../../support/ipsec/path.js';
import type { Transport } from '../../support/packets/address.js';

/** Milenage test set 1 of TS 35.208. */
export const CK = Buffer.from('b40ba9a3c58b2a05bbf0d987b21bf8cb', 'hex');
export const IK = Buffer.from('f769bcd751044604127672711c6d3441', 'hex');

/** The SS's view of set `number`. All sets share port-s; ports lie from `base` to `base` + 39. */
export function saSetOf(ss: string, ue: string, number = 1, base = 5100, algorithms = ALGORITHM_PAIRS[0]): SaSet {
  const vary = (key: Buffer) => Buffer.from(key.map((byte) => byte ^ (2 * (number - 1))));
  return {
    number,
    algorithms,
    ck: vary(CK),
    ik: vary(IK),
    local: { address: ss, spiC: 1000 + number, spiS: 2000 + number, portS: base, portC: base + number },
    remote: {
      address: ue,
      spiC: 4089712000 + number,
      spiS: 4000 + number,
      portS: base + 20,
      portC: base + 20 + number,
    },
  };
}

export function mirror(saSet: SaSet): SaSet {
  return { ...saSet, local: saSet.remote, remote: saSet.local };
}

/** From port-c to the peer's port-s. */
export function requestPath(saSet: SaSet, transport: Transport): Path {
  const { local, remote } = saSet;
  return {
    transport,
    saSet,
    local: { address: local.address, port: local.portC },
    remote: { address: remote.address, port: remote.portS },
  };
}

export function sipMessage(bodyLength = 0): Buffer {
  const body = Array.from({ length: bodyLength }, (_, index) => (index % 89).toString(36).at(-1)).join('');
  const headers = [
    'MESSAGE sip:ue@ims.example SIP/2.0',
    'Via: SIP/2.0/UDP ims.example;branch=z9hG4bK1',
    'CSeq: 1 MESSAGE',
    'Content-Type: text/plain',
    `Content-Length: ${bodyLength}`,
  ];
  return Buffer.from(`${headers.join('\r\n')}\r\n\r\n${body}`);
}

/** Queues what a link reports. */
export class Inbox {
  readonly arrivals: Arrival[] = [];
  readonly discards: Discard[] = [];
  private wake = () => {};

  constructor(link: Link) {
    link.attach({
      received: (arrival) => {
        this.arrivals.push(arrival);
        this.wake();
      },
      discarded: (discard) => {
        this.discards.push(discard);
        this.wake();
      },
    });
  }

  /** The next arrival, joined with those after it until there are `length` bytes. */
  async arrival(length = 0): Promise<Arrival> {
    const first = await this.take(this.arrivals);
    let bytes = first.bytes;
    while (bytes.length < length) bytes = Buffer.concat([bytes, (await this.take(this.arrivals)).bytes]);
    return { ...first, bytes };
  }

  discard(): Promise<Discard> {
    return this.take(this.discards);
  }

  private async take<T>(queue: T[]): Promise<T> {
    while (queue.length === 0) await new Promise<void>((resolve) => (this.wake = resolve));
    return queue.shift() as T;
  }
}
