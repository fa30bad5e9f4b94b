import { createSocket } from 'node:dgram';
import { rmSync, writeFileSync } from 'node:fs';
import { isIPv6 } from 'node:net';
import { ipsecModeOf, type Bench } from '../bench/bench.js';
import { messageOf, UsageError } from '../errors.js';
import { RealClock } from '../network/host/clock.js';
import { openHostLink } from '../network/host/link.js';
import type { Endpoint } from '../packets/address.js';
import { canonicalAddress, formatEndpoint } from '../packets/address.js';
import { faultNamed } from '../reference-ue/faults/index.js';
import { ReferenceUe, ueSettingsOf } from '../reference-ue/index.js';
import { titleOf } from '../sip/message.js';
import type { Traffic } from '../sip/traffic.js';
import { printable, suggestion } from '../text.js';
import { followCommands } from './ue-commands.js';

export interface UeOptions {
  readonly fault?: string;
  readonly security?: string;
  readonly transport?: string;
  readonly address?: string;
  readonly pidFile?: string;
  readonly commands?: string;
}

const TRANSPORTS = { udp: 'UDP', tcp: 'TCP', auto: 'auto' } as const;
const ENDING_SIGNALS = ['SIGINT', 'SIGTERM'] as const;

function oneOf<T extends string>(value: string, choices: readonly T[], source: string, kind: string): T {
  const choice = choices.find((candidate) => candidate === value.toLowerCase());
  if (choice) return choice;
  const hint = suggestion(value, choices);
  throw new UsageError(`${source} is "${printable(value)}", but ${kind}: ${choices.join(', ')}.${hint}`);
}

/** Connecting a UDP socket only asks the routing table; nothing is sent. */
async function sourceAddressFor({ address, port }: Endpoint): Promise<string> {
  const socket = createSocket(isIPv6(address) ? 'udp6' : 'udp4');
  try {
    await new Promise((resolve, reject) => socket.on('error', reject).on('connect', resolve).connect(port, address));
    return socket.address().address;
  } catch (error) {
    throw new UsageError(`This machine has no route to ss.address ${address} (${messageOf(error)}).`);
  } finally {
    socket.close();
  }
}

async function ownAddress({ ss, ue }: Bench, given: string | undefined): Promise<string> {
  const written = given ?? ue.address ?? (await sourceAddressFor(ss));
  const address = canonicalAddress(written);
  if (address === undefined) throw new UsageError(`--address is "${printable(written)}", which is no IP address.`);
  if (isIPv6(address) !== isIPv6(ss.address)) {
    throw new UsageError(`--address ${address} and ss.address ${ss.address} must both be IPv4, or both IPv6.`);
  }
  return address;
}

function describe({ direction, message, path, spi }: Traffic, retransmission: boolean): string {
  const way = `${path.transport} ${direction === 'out' ? 'to' : 'from'} ${formatEndpoint(path.remote)}`;
  const notes = [way, path.saSet && `SA set ${path.saSet.number}`, spi && `SPI ${spi}`, retransmission && 'repeated'];
  return `${direction === 'out' ? '->' : '<-'} ${titleOf(message)} (${notes.filter(Boolean).join(', ')})`;
}

function writePid(file: string): void {
  try {
    writeFileSync(file, `${process.pid}\n`);
  } catch (error) {
    throw new UsageError(`--pid-file cannot be written: ${printable(messageOf(error))}`);
  }
}

/** Runs the reference UE on this machine's network until SIGINT or SIGTERM. Resolves to the exit status. */
export async function runUe(bench: Bench, options: UeOptions, print: (line: string) => void): Promise<number> {
  const behaviour = options.fault === undefined ? {} : faultNamed(options.fault).behaviour();
  const security = oneOf(
    options.security ?? (process.env.IMS_SECURITY || bench.ue.security[0]),
    bench.ue.security,
    options.security === undefined ? 'IMS_SECURITY' : '--security',
    'ue.security in the bench file has only',
  );
  const transport = oneOf(options.transport ?? 'auto', ['udp', 'tcp', 'auto'], '--transport', 'it must be one of');
  const address = await ownAddress(bench, options.address);

  const clock = new RealClock(bench.timing.scale);
  const link = await openHostLink({ address, ipsec: ipsecModeOf(bench, security), clock });
  const log = (text: string): void => print(`${(clock.now() / 1000).toFixed(3).padStart(10)} s  ${printable(text)}`);
  const settings = { ...ueSettingsOf(bench, security), transport: TRANSPORTS[transport] };
  const ue = new ReferenceUe(link, clock, settings, {
    ...behaviour,
    remark: log,
    observed: (traffic, retransmission, controls) => {
      log(describe(traffic, retransmission));
      behaviour.observed?.(traffic, retransmission, controls);
    },
  });

  const deregister = (): void => ue.deregister();
  let end = (): void => undefined;
  const ended = new Promise<void>((resolve) => (end = resolve));
  process.on('SIGUSR2', deregister);
  for (const signal of ENDING_SIGNALS) process.on(signal, end);
  let written: string | undefined;
  let unfollow: (() => void) | undefined;
  try {
    if (options.commands !== undefined) unfollow = followCommands(options.commands, ue, log);
    if (options.pidFile !== undefined) writePid(options.pidFile);
    written = options.pidFile;
    const fault = options.fault === undefined ? '' : `, with the fault ${options.fault}`;
    print(`Reference UE at ${address}, registering by ${security} with ${formatEndpoint(settings.pcscf)}${fault}.`);
    await ue.start();
    await ended;
    return 0;
  } finally {
    unfollow?.();
    ue.stop();
    await link.close();
    if (written !== undefined) rmSync(written, { force: true });
    process.off('SIGUSR2', deregister);
    for (const signal of ENDING_SIGNALS) process.off(signal, end);
  }
}
