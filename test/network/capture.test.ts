import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { Capture } from '../../support/network/capture/capture.js';
import { encodeIp } from '../../support/packets/ip.js';
import { encodeSegment } from '../../support/packets/segment.js';
import { SimulatedClock } from '../../support/network/simulated/clock.js';
import { saSetOf } from './fixtures.js';

const [SS, UE, STRANGER] = ['198.51.100.1', '198.51.100.2', '198.51.100.3'];
const datagram = (address, text) =>
  encodeSegment({
    source: { address, port: 5060 },
    destination: { address: SS, port: 5060 },
    payload: Buffer.from(text),
  });

function written(capture) {
  const folder = mkdtempSync(join(tmpdir(), 'capture-'));
  capture.write(folder);
  const files = {
    wire: readFileSync(join(folder, 'wire.pcapng')),
    espSa: readFileSync(join(folder, 'esp_sa'), 'utf8'),
  };
  rmSync(folder, { recursive: true });
  return files;
}

describe('a capture', () => {
  it('masks cleartext and mends its checksum, leaving the original alone', () => {
    const mask = (payload) => Buffer.from(payload.toString().replace('secret', '******'));
    const capture = new Capture(new SimulatedClock(), { mask });
    const packet = datagram(UE, 'a secret word');
    capture.packet(0, 'in', packet);
    const { wire } = written(capture);
    expect(wire.includes(encodeIp(datagram(UE, 'a ****** word')))).toBe(true);
    expect(wire.includes('secret')).toBe(false);
    expect(packet.payload.includes('secret')).toBe(true);
  });

  it('keeps the packets of the UE through floods before and after it is known', () => {
    const capture = new Capture(new SimulatedClock());
    const junk = datagram(STRANGER, 'x'.repeat(1000));
    const flood = () => {
      for (let count = 0; count < 50_000; count++) capture.packet(0, 'in', junk);
    };
    flood();
    capture.packet(1, 'in', datagram(UE, 'first REGISTER'));
    capture.focus(UE);
    flood();
    capture.packet(2, 'in', datagram(UE, 'second REGISTER'));
    flood();
    const { wire } = written(capture);
    expect(wire.toString('latin1')).toMatch(/of 150002 packets were left out.*first REGISTER.*second REGISTER/s);
    expect(wire.length).toBeLessThan(3 * 2 ** 20);
  });

  it('limits what it keeps of the UE too', () => {
    const capture = new Capture(new SimulatedClock());
    capture.focus(UE);
    const large = datagram(UE, 'x'.repeat(60_000));
    for (let count = 0; count < 1000; count++) capture.packet(0, 'in', large);
    expect(written(capture).wire.length).toBeLessThan(17 * 2 ** 20);
  });

  it('writes both files when empty, and four rows for an SA set', () => {
    const capture = new Capture(new SimulatedClock());
    expect(written(capture).wire.readUInt32LE(8)).toBe(0x1a2b3c4d);
    capture.saSet(saSetOf(SS, UE));
    expect(written(capture).espSa.match(/^"IPv4"/gm)).toHaveLength(4);
  });
});
