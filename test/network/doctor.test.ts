import { randomInt } from 'node:crypto';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { describe, expect, it } from 'vitest';
import { doctor } from '../../support/cli/doctor.js';

const address = `127.${randomInt(1, 255)}.${randomInt(256)}.1`;

async function examine(security, ss = {}) {
  const lines = [];
  const bench = { ss: { address, port: 25300, protectedPort: 25302, ipsec: 'ports-only', ...ss }, ue: { security } };
  return { status: await doctor(bench, (line) => lines.push(line)), text: lines.join('\n') };
}

describe('doctor', () => {
  it('asks nothing of ESP or protected ports for SIP Digest', async () => {
    const { status, text } = await examine(['sip-digest'], { ipsec: 'esp' });
    expect(status).toBe(0);
    expect(text).toMatch(/^skipped +ESP/m);
    expect(text).not.toContain('25302');
  });

  it('lists every port in use, with its remedy', async () => {
    const sockets = [25300, 25304].map((port) => createSocket('udp4').bind(port, address));
    await Promise.all(sockets.map((socket) => once(socket, 'listening')));
    const { status, text } = await examine(['ims-aka']);
    for (const socket of sockets) socket.close();
    expect(status).toBe(2);
    expect(text.match(/(?<=^PROBLEM +Port )\d+(?=.*Stop the program)/gm)).toEqual(['25300', '25304']);
    expect((await examine(['ims-aka'])).status).toBe(0);
  });

  it('names a foreign address once', async () => {
    const { status, text } = await examine(['ims-aka'], { address: '203.0.113.77' });
    expect(status).toBe(2);
    expect(text.match(/^PROBLEM.*/gm)).toEqual([expect.stringContaining('ip address add')]);
  });
});
