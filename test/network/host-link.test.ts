import { randomInt } from 'node:crypto';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { UsageError } from '../../support/errors.js';
import { openHostLink } from '../../support/network/host/link.js';
import { MOST_CONNECTIONS } from '../../support/network/host/tcp.js';
import { RealClock } from '../../support/network/host/clock.js';
import { PATIENCE } from '../support/patience.js';
import { Inbox, sipMessage } from './fixtures.js';
import { describeLink } from './link-contract.js';

vi.mock('koffi', () => {
  throw new Error('no native module');
});

const clock = new RealClock();
const network = `127.${randomInt(1, 255)}.${randomInt(256)}`;
const [SS, UE, STRANGER] = [1, 2, 3].map((host) => `${network}.${host}`);
const open = (address) => openHostLink({ address, ipsec: 'ports-only', clock });

async function openForTest(address) {
  const link = await open(address);
  onTestFinished(() => link.close());
  return link;
}

describeLink('the host link under ports-only', async () => ({
  clock,
  ss: await open(SS),
  ue: await open(UE),
  base: 25100,
}));

describe('the host link', () => {
  it('names a port in use, and frees the half that it had bound', async () => {
    const server = createServer().listen(25200, SS);
    await once(server, 'listening');
    const link = await openForTest(SS);
    const failure = await link.listen(25200).catch((error) => error);
    expect(failure).toBeInstanceOf(UsageError);
    expect(failure.message).toContain(`TCP ${SS}:25200 is in use. Stop the program`);
    server.close();
    expect(await link.listen(25200)).toBe(25200);
  });

  it.each(['203.0.113.77', '2001:db8::77', '0.0.0.0', '::'])('refuses %s as its address', async (address) => {
    const failure = await open(address).catch((error) => error);
    expect(failure).toBeInstanceOf(UsageError);
    expect(failure.message).toMatch(/is not a usable address of this machine.*127\.0\.0\.1/);
  });

  it('offers ports-only where ESP cannot work', async () => {
    const openEsp = () => openHostLink({ address: SS, ipsec: 'esp', clock });
    const platform = vi.spyOn(process, 'platform', 'get');
    onTestFinished(() => platform.mockRestore());
    platform.mockReturnValue('darwin');
    await expect(openEsp()).rejects.toThrow(/ESP needs Linux.*ports-only/);
    platform.mockReturnValue('linux');
    await expect(openEsp()).rejects.toThrow(/ESP needs the koffi package.*ports-only/s);
  });

  it('listens on its own address only', async () => {
    const port = await (await openForTest(SS)).listen(0);
    await expect(once(connect(port, STRANGER), 'connect')).rejects.toThrow('ECONNREFUSED');
    const socket = createSocket('udp4').bind(port, STRANGER);
    await expect(once(socket, 'listening')).resolves.toEqual([]);
    socket.close();
  });

  it('connects again from the same port as soon as the peer has closed', async () => {
    const ss = await openForTest(SS);
    const heard = [];
    const server = createServer((socket) =>
      socket
        .on('error', () => undefined)
        .once('data', (bytes) => {
          heard.push([socket.remotePort, bytes.toString()]);
          socket.end();
        }),
    ).listen(0, UE);
    onTestFinished(() => void server.close());
    await once(server, 'listening');
    const remote = { address: UE, port: server.address().port };
    const path = { transport: 'TCP', local: { address: SS, port: await ss.listen(0) }, remote };
    await new Promise((resolve) => void ss.send(Buffer.from('first'), path, resolve));
    await ss.send(Buffer.from('second'), path);
    await vi.waitFor(() => expect(heard).toEqual(['first', 'second'].map((text) => [path.local.port, text])), PATIENCE);
  });

  it('sheds the idle connections of another address, never those of the UE', async () => {
    const [ss, ue] = [await openForTest(SS), await openForTest(UE)];
    const inbox = new Inbox(ss);
    const port = await ss.listen(0);
    const send = async (from) => {
      await ue.send(sipMessage(), {
        transport: 'TCP',
        local: { address: UE, port: from },
        remote: { address: SS, port },
      });
      return inbox.arrival();
    };
    const before = await send(0);
    let shed = 0;
    for (let count = 0; count < MOST_CONNECTIONS + 50; count++) {
      const idle = connect({ port, host: SS, localAddress: STRANGER });
      await once(
        idle.on('error', () => shed++),
        'connect',
      );
    }
    await vi.waitFor(() => expect(shed).toBe(51), PATIENCE);
    expect((await send(0)).connection).toBe(before.connection);
    expect((await send(25201)).path.remote).toEqual({ address: UE, port: 25201 });
  });
});
