// A noisy neighbour on loopback, for the benchmark and for a test.
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';

const [SS, NEIGHBOUR] = ['127.0.0.1', '127.0.0.3'];
const BURST = 100;

function junk(index) {
  if (index % 4 > 0) return Buffer.alloc(1 + ((index * 37) % 1400), index);
  const method = index % 8 ? 'OPTIONS' : 'REGISTER';
  return Buffer.from(
    `${method} sip:junk.example SIP/2.0\r\nVia: SIP/2.0/UDP ${NEIGHBOUR};rport;branch=z9hG4bK${index}\r\n` +
      `From: <sip:${index}@junk.example>;tag=1\r\nTo: <sip:${index}@junk.example>\r\nCall-ID: ${index}\r\n` +
      `CSeq: 1 ${method}\r\nContact: <sip:${NEIGHBOUR}>\r\nContent-Length: 0\r\n\r\n`,
  );
}

/**
 * Opens 200 idle connections, and sends 100,000 datagrams over `seconds`, a quarter of them SIP from strangers.
 * Resolves to a function that closes the connections.
 */
export async function flood(ports, seconds) {
  const connections = Array.from({ length: 200 }, (_, index) =>
    connect({ host: SS, port: ports[index % ports.length], localAddress: NEIGHBOUR }).on('error', () => undefined),
  );
  await Promise.all(connections.map((connection) => once(connection, 'connect')));
  const socket = createSocket('udp4').bind(0, NEIGHBOUR);
  await once(socket, 'listening');
  const start = performance.now();
  for (let index = 0; index < 100_000; index++) {
    const port = ports[Math.floor(index / 8) % ports.length];
    if (index % BURST < BURST - 1) socket.send(junk(index), port, SS);
    else {
      await new Promise((sent) => socket.send(junk(index), port, SS, sent));
      await sleep(Math.max(0, start + (index * seconds) / 100 - performance.now()));
    }
  }
  socket.close();
  return () => connections.forEach((connection) => connection.destroy());
}
