import { afterEach, beforeEach, describe, expect, it } from 'vitest';
import type { SaSet } from '../../support/ipsec/sa-set.js';
import type { Clock } from '../../support/network/clock.js';
import type { Link } from '../../support/network/link.js';
import type { Path } from '../../support/ipsec/path.js';
import type { Transport } from '../../support/packets/address.js';
import { Inbox, mirror, requestPath, saSetOf, sipMessage } from './fixtures.js';

export interface Rig {
  clock: Clock;
  ss: Link;
  ue: Link;
  /** The first of 40 free ports. */
  base: number;
}

/** What every kind of link must do. Each call of `open` in one test gives the same addresses and ports. */
export function describeLink(name: string, open: () => Promise<Rig>) {
  describe(name, () => {
    let rig: Rig;
    let inboxes: Map<Link, Inbox>;
    const start = async () => {
      rig = await open();
      inboxes = new Map([rig.ss, rig.ue].map((link) => [link, new Inbox(link)]));
    };
    const stop = () => Promise.all([rig.ss.close(), rig.ue.close()]);
    beforeEach(start);
    afterEach(stop);

    const inboxOf = (link: Link) => inboxes.get(link) as Inbox;
    const newSet = (number: number) => saSetOf(rig.ss.address, rig.ue.address, number, rig.base);
    const install = async (atSs: SaSet) => {
      const atUe = mirror(atSs);
      await Promise.all([rig.ss.install(atSs), rig.ue.install(atUe)]);
      return { atSs, atUe };
    };
    const deliver = async (from: Link, to: Link, path: Path, bytes = sipMessage()) => {
      const sent = await rig.clock.until(from.send(bytes, path));
      const arrival = await rig.clock.until(inboxOf(to).arrival(bytes.length));
      expect(arrival.bytes.toString()).toBe(bytes.toString());
      expect(arrival.path).toMatchObject({ transport: path.transport, local: path.remote, remote: sent.path.local });
      expect(arrival.spi).toBe(sent.spi);
      expect(inboxOf(to).discards).toEqual([]);
      return arrival;
    };
    /** A request from port-c, and its answer. */
    const exchange = async (from: Link, own: SaSet, to: Link, peer: SaSet, transport: Transport, bytes?: Buffer) => {
      const esp = from.ipsec === 'esp';
      const request = await deliver(from, to, requestPath(own, transport), bytes);
      expect(request.path.saSet).toBe(peer);
      expect(request.path.remote.port).toBe(own.local.portC);
      expect(request.spi).toBe(esp ? peer.local.spiS : undefined);
      const answer = await deliver(to, from, request.path, bytes);
      expect(answer.path.saSet).toBe(own);
      expect(answer.spi).toBe(esp ? own.local.spiC : undefined);
      return request;
    };
    const clearPath = (transport: Transport, port: number, from = 0): Path => ({
      transport,
      local: { address: rig.ue.address, port: from },
      remote: { address: rig.ss.address, port },
    });

    it.each(['UDP', 'TCP'] as const)('carries %s in the clear, there and back', async (transport) => {
      const request = await deliver(rig.ue, rig.ss, clearPath(transport, await rig.ss.listen(0)));
      expect(request.path.saSet).toBeUndefined();
      expect(request.spi).toBeUndefined();
      await deliver(rig.ss, rig.ue, request.path);
    });

    it('keeps one connection for sends from any port, also when they overlap', async () => {
      const path = clearPath('TCP', await rig.ss.listen(0));
      await rig.clock.until(Promise.all([rig.ue.send(Buffer.from('a'), path), rig.ue.send(Buffer.from('b'), path)]));
      const first = await rig.clock.until(inboxOf(rig.ss).arrival(2));
      expect(first.bytes.toString()).toBe('ab');
      expect(first.connection).toBeDefined();
      expect((await deliver(rig.ue, rig.ss, path)).connection).toBe(first.connection);
    });

    it('carries UDP and TCP above the MTU on one SA set, opened by either side', async () => {
      const { atSs, atUe } = await install(newSet(1));
      for (const transport of ['UDP', 'TCP', 'UDP'] as const) {
        await exchange(rig.ue, atUe, rig.ss, atSs, transport, sipMessage(5000));
        await exchange(rig.ss, atSs, rig.ue, atUe, transport, sipMessage(5001));
      }
      await exchange(rig.ss, atSs, rig.ue, atUe, 'TCP', sipMessage(100_000));
    });

    it.each(['UDP', 'TCP'] as const)('tells apart two sets that share port-s over %s', async (transport) => {
      const old = await install(newSet(1));
      await exchange(rig.ue, old.atUe, rig.ss, old.atSs, transport);
      const fresh = await install(newSet(2));
      for (const { atSs, atUe } of [fresh, old]) await exchange(rig.ue, atUe, rig.ss, atSs, transport);
      rig.ss.remove(old.atSs);
      rig.ue.remove(old.atUe);
      await exchange(rig.ss, fresh.atSs, rig.ue, fresh.atUe, transport);
      await exchange(rig.ue, fresh.atUe, rig.ss, fresh.atSs, transport);
    });

    it('serves a peer whose port-c is its port-s', async () => {
      const usual = newSet(1);
      const { atSs, atUe } = await install({ ...usual, remote: { ...usual.remote, portC: usual.remote.portS } });
      for (const transport of ['UDP', 'TCP'] as const) {
        await exchange(rig.ue, atUe, rig.ss, atSs, transport);
        await exchange(rig.ss, atSs, rig.ue, atUe, transport);
      }
    });

    it.each(['UDP', 'TCP'] as const)('gives no SA set to %s from a foreign port to port-s', async (transport) => {
      const { atSs } = await install(newSet(1));
      expect((await deliver(rig.ue, rig.ss, clearPath(transport, atSs.local.portS))).path.saSet).toBeUndefined();
    });

    it.each(['UDP', 'TCP'] as const)('credits clear %s on the agreed ports only without ESP', async (transport) => {
      const { atSs, atUe } = await install(newSet(1));
      await exchange(rig.ue, atUe, rig.ss, atSs, transport);
      const clear = await deliver(rig.ue, rig.ss, clearPath(transport, atSs.local.portS, atUe.local.portC));
      expect(clear.path.saSet).toBe(rig.ss.ipsec === 'esp' ? undefined : atSs);
      expect(clear.spi).toBeUndefined();
    });

    it('keeps the ports of a deleted set open', async () => {
      const { atSs, atUe } = await install(newSet(1));
      rig.ss.remove(atSs);
      await rig.ss.listen(0);
      const late = await deliver(rig.ue, rig.ss, clearPath('UDP', atSs.local.portS, atUe.local.portC));
      expect(late.path.saSet).toBeUndefined();
    });

    it('rejects a refused connection', async () => {
      await expect(rig.clock.until(rig.ue.send(sipMessage(), clearPath('TCP', rig.base + 39)))).rejects.toThrow(
        `:${rig.base + 39} was refused`,
      );
    });

    it('tells a sender when the peer ends the connection', async () => {
      const { atSs } = await install(newSet(1));
      const path = requestPath(atSs, 'TCP');
      const ended = new Promise<void>((resolve) => void rig.ss.send(sipMessage(), path, resolve));
      (await rig.clock.until(inboxOf(rig.ue).arrival(sipMessage().length))).connection?.abort();
      await rig.clock.until(ended);
      await deliver(rig.ss, rig.ue, path);
    });

    it('connects anew after an abort', async () => {
      const { atSs, atUe } = await install(newSet(1));
      const first = await exchange(rig.ue, atUe, rig.ss, atSs, 'TCP');
      first.connection?.abort();
      // A round trip, so that the reset has arrived.
      await exchange(rig.ss, atSs, rig.ue, atUe, 'TCP');
      expect((await exchange(rig.ue, atUe, rig.ss, atSs, 'TCP')).connection).not.toBe(first.connection);
    });

    it('gives the same ports and connections to the next link at once', async () => {
      for (const closesFirst of ['ss', 'ue', 'ss'] as const) {
        const { atSs, atUe } = await install(newSet(1));
        await exchange(rig.ue, atUe, rig.ss, atSs, 'TCP');
        await exchange(rig.ss, atSs, rig.ue, atUe, 'TCP');
        await rig[closesFirst].close();
        await expect(rig[closesFirst].send(sipMessage(), clearPath('UDP', rig.base))).rejects.toThrow('closed');
        await stop();
        await start();
      }
    });
  });
}
