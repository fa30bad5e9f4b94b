import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import type { Path } from '../../support/ipsec/path.js';
import { ALGORITHM_PAIRS } from '../../support/ipsec/sa-set.js';
import { Inbox, mirror, requestPath, saSetOf } from '../network/fixtures.js';
import { PATIENCE } from '../support/patience.js';
import { LinuxGuest } from './linux-guest.js';
import { ADDRESSES, createNamespaces } from './namespaces.js';
import { RemoteLink } from './remote-link.js';
import { annexI, countersOf, installInKernel } from './xfrm.js';

/** The datagrams need every length of padding for a 16-byte block. The last length is above the MTU. */
const LENGTHS = { UDP: [...Array.from({ length: 16 }, (_, index) => index + 1), 4000], TCP: [1, 4000] };
const SOON = { ...PATIENCE, interval: 2 };

const SPOILED = ALGORITHM_PAIRS.flatMap((algorithms) => {
  const salted = algorithms.alg === 'aes-gmac' || algorithms.ealg === 'aes-gcm';
  return (salted ? ['key', 'salt'] : ['key']).map((part) => ({ ...algorithms, part }));
});

const reversed = (path: Path): Path => ({ ...path, local: path.remote, remote: path.local });
const withOneBitWrong = (hex: string) => (parseInt(hex[0], 16) ^ 1).toString(16) + hex.slice(1);

let lab;
let guest: LinuxGuest;
beforeAll(async () => {
  lab = createNamespaces();
  guest = new LinuxGuest(lab.ue);
  await guest.boot([`${ADDRESSES[4].ue}/24`, `${ADDRESSES[6].ue}/64`]);
});
afterAll(async () => {
  await guest?.close();
  const left = lab.ue.processes();
  await lab.close();
  expect(left).toEqual([]);
});

it("keeps the guest from writing to the host's files", async () => {
  await expect(guest.run('touch', join(guest.folder, 'written'))).rejects.toThrow('Read-only file system');
});

describe.each([4, 6])('the host link against a Linux kernel over IPv%d', (family) => {
  const { ss, ue } = ADDRESSES[family];
  let link: RemoteLink;
  let sets = 0;
  beforeAll(async () => {
    link = await new RemoteLink(lab.ss, ss).open();
  });
  afterAll(() => link.close());

  /** Gives both sides a set with its own ports, SPIs, CK and IK. `ours` is the SS's view of it. */
  async function agree(algorithms, edit = (keys) => keys) {
    sets += 1;
    const ours = saSetOf(ss, ue, sets, 5000 + 100 * sets, algorithms);
    const theirs = mirror(ours);
    const inbox = new Inbox(link);
    await link.install(ours);
    await installInKernel(guest, theirs, edit(annexI(theirs)));
    return { ours, theirs, inbox };
  }

  it.each(ALGORITHM_PAIRS)('exchanges UDP and TCP on all four SAs with $alg and $ealg', async (algorithms) => {
    const { ours, theirs, inbox } = await agree(algorithms);

    async function toKernel(bytes: Buffer, path: Path) {
      await link.send(bytes, path);
      expect(await guest.receive(bytes.length, reversed(path))).toEqual(bytes);
    }

    async function fromKernel(bytes: Buffer, path: Path, spi: number) {
      await guest.send(bytes, reversed(path));
      await vi.waitFor(() => expect(inbox.arrivals.length + inbox.discards.length).toBeGreaterThan(0), SOON);
      expect(inbox.discards).toEqual([]);
      expect(await inbox.arrival(bytes.length)).toMatchObject({ bytes, path, spi });
    }

    for (const transport of ['UDP', 'TCP'] as const) {
      const atPortC = requestPath(ours, transport);
      const atPortS = { ...reversed(requestPath(theirs, transport)), saSet: ours };
      for (const length of LENGTHS[transport]) {
        // The kernel speaks first, because our side names the cause of a refusal at once.
        await fromKernel(Buffer.alloc(length, 'from the kernel'), atPortS, ours.local.spiS);
        await toKernel(Buffer.alloc(length, 'our answer'), atPortS);
        await toKernel(Buffer.alloc(length, 'to the kernel'), atPortC);
        await fromKernel(Buffer.alloc(length, 'its answer'), atPortC, ours.local.spiC);
      }
    }

    expect(inbox.discards).toEqual([]);
    for (const spi of [theirs.local.spiC, theirs.local.spiS]) {
      const { accepted, integrityFailures } = await countersOf(guest, theirs, spi);
      expect(accepted).toBeGreaterThanOrEqual(LENGTHS.UDP.length + LENGTHS.TCP.length);
      expect(integrityFailures).toBe(0);
    }
  });

  it.each(SPOILED)('delivers nothing either way with $alg, $ealg and a wrong $part', async ({ alg, ealg, part }) => {
    const spoil = (keys) => ({ ...keys, [part]: withOneBitWrong(keys[part]) });
    const { ours, theirs, inbox } = await agree({ alg, ealg }, spoil);
    const path = requestPath(ours, 'UDP');

    await link.send(Buffer.from('to the kernel'), path);
    const counters = () => countersOf(guest, theirs, theirs.local.spiS);
    await vi.waitFor(async () => expect(await counters()).not.toEqual({ accepted: 0, integrityFailures: 0 }), PATIENCE);
    expect(await counters()).toEqual({ accepted: 0, integrityFailures: 1 });
    expect(await guest.hasInput(reversed(path))).toBe(false);

    await guest.send(Buffer.from('from the kernel'), reversed(path));
    await vi.waitFor(() => expect(inbox.arrivals.length + inbox.discards.length).toBeGreaterThan(0), SOON);
    expect(inbox.arrivals).toEqual([]);
    expect(inbox.discards).toMatchObject([{ cause: 'bad-icv', source: ue, spi: ours.local.spiC }]);
  });
});
