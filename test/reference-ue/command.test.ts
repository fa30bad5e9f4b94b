import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { runUe } from '../../support/cli/ue.js';
import { UsageError } from '../../support/errors.js';
import { responseTo, serialise } from '../../support/sip/draft.js';
import { expiryOf } from '../../support/sip/fields.js';
import { header } from '../../support/sip/message.js';
import { parseMessage } from '../../support/sip/parser.js';
import { load } from '../bench/files.js';
import { PATIENCE } from '../support/patience.js';
import { scratchFolder } from '../support/scratch.js';

async function registrar() {
  const socket = createSocket('udp4');
  await once(socket.bind(0, '127.0.0.1'), 'listening');
  onTestFinished(() => socket.close());
  const received = [];
  socket.on('message', (bytes, source) => {
    const message = parseMessage(bytes);
    received.push(message);
    const response = responseTo(message, source, true, {
      status: 200,
      headers: [['Contact', header(message, 'Contact')]],
    });
    socket.send(serialise(response), source.port, source.address);
  });
  const ss = `ss:\n  address: 127.0.0.1\n  port: ${socket.address().port}\n`;
  return { received, bench: load(`${ss}ue:\n  security: giba\n  imsi: 001010123456789\n`) };
}

it.each(['SIGINT', 'SIGTERM'])('registers with its fault, de-registers on SIGUSR2 and ends on %s', async (signal) => {
  const { bench, received } = await registrar();
  const pidFile = join(scratchFolder(), 'ue.pid');
  const lines = [];
  const status = runUe(bench, { fault: 'short-expiry', pidFile }, (line) => lines.push(line));
  const expiries = () => received.filter(({ method }) => method === 'REGISTER').map((message) => expiryOf(message));
  await vi.waitFor(
    () => expect(lines.join('\n')).toMatch(/-> REGISTER \(UDP to 127[^]*<- 200 OK[^]*-> SUBSCRIBE/),
    PATIENCE,
  );
  expect(readFileSync(pidFile, 'utf8')).toBe(`${process.pid}\n`);
  process.emit('SIGUSR2');
  await vi.waitFor(() => expect([...new Set(expiries())]).toEqual([3600, 0]), PATIENCE);
  process.emit(signal);
  expect(await status).toBe(0);
  expect(existsSync(pidFile)).toBe(false);
});

it.each([
  [{ fault: 'late-refesh' }, 'Did you mean "late-refresh"?'],
  [{ security: 'gib' }, 'Did you mean "giba"?'],
  [{ security: 'ims-aka' }, 'ue.security in the bench file has only: giba'],
  [{ transport: 'tpc' }, 'Did you mean "tcp"?'],
  [{ address: 'localhost' }, 'no IP address'],
  [{ address: '::1' }, 'must both be IPv4, or both IPv6'],
  [{ pidFile: join(import.meta.dirname, 'no-such-folder', 'ue.pid') }, '--pid-file cannot be written'],
])('refuses %o before it sends anything', async (options, text) => {
  const { bench, received } = await registrar();
  const error = await runUe(bench, options, () => undefined).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(UsageError);
  expect(error.message).toContain(text);
  expect(received).toEqual([]);
});
