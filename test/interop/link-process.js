// A host link that remote-link.ts drives through standard input and output, one JSON value a line.
import { createInterface } from 'node:readline';
import { Capture } from '../../dist/support/network/capture/capture.js';
import { openHostLink } from '../../dist/support/network/host/link.js';
import { RealClock } from '../../dist/support/network/host/clock.js';

const clock = new RealClock();
const capture = new Capture(clock);
const saSets = new Map();
const connections = [];
let link;

const emit = (message) => console.log(JSON.stringify(message));
const revive = (_, value) => (value?.type === 'Buffer' ? Buffer.from(value.data) : value);
const exported = (passage) => ({
  ...passage,
  time: clock.epochTime(passage.time),
  path: { ...passage.path, saSet: passage.path.saSet?.number },
});

function idOf(connection) {
  if (!connections.includes(connection)) connections.push(connection);
  return connections.indexOf(connection);
}

const methods = {
  async open({ address, ipsec, user }) {
    if (user !== undefined) {
      // The checkout may be closed to that user.
      await import('../../dist/support/network/host/esp.js');
      process.setuid(user);
    }
    link = await openHostLink({ address, ipsec, clock, capture });
    link.attach({
      received: (arrival) =>
        emit({ arrival: { ...exported(arrival), connection: arrival.connection && idOf(arrival.connection) } }),
      discarded: (discard) => emit({ discard }),
    });
  },
  listen: (port) => link.listen(port),
  install: (saSet) => link.install(saSets.set(saSet.number, saSet).get(saSet.number)),
  remove: (number) => link.remove(saSets.get(number)),
  async send(bytes, path, watcher) {
    const onEnded = watcher === null ? undefined : () => emit({ ended: watcher });
    return exported(await link.send(bytes, { ...path, saSet: saSets.get(path.saSet) }, onEnded));
  },
  abort: (id) => connections[id].abort(),
  writeCapture: (folder) => capture.write(folder),
  close: () => link?.close(),
};

createInterface({ input: process.stdin }).on('line', async (line) => {
  const { id, method, args } = JSON.parse(line, revive);
  try {
    emit({ id, result: await methods[method](...args) });
  } catch (error) {
    emit({ id, error: { name: error.name, message: error.message } });
  }
});
