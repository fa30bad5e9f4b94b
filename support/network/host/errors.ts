import { networkInterfaces } from 'node:os';
import { messageOf, UsageError } from '../../errors.js';
import type { Transport } from '../../packets/address.js';
import { formatEndpoint, type Endpoint } from '../../packets/address.js';

export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

export function foreignAddress(address: string): UsageError {
  const own = Object.values(networkInterfaces())
    .flatMap((entries) => entries ?? [])
    .filter((entry) => !entry.scopeid)
    .map((entry) => entry.address);
  return new UsageError(
    `${address} is not a usable address of this machine. Add it to an interface (ip address add), ` +
      `or name one of these in the bench file: ${own.join(', ')}.`,
  );
}

export function bindFailure(error: unknown, transport: Transport, local: Endpoint): UsageError {
  const what = `${transport} ${formatEndpoint(local)}`;
  switch (codeOf(error)) {
    case 'EADDRINUSE':
      return new UsageError(
        `${what} is in use. Stop the program that holds it (ss -tulpn 'sport = :${local.port}' names it), ` +
          'or choose another port in the bench file.',
      );
    case 'EACCES':
      return new UsageError(`${what} needs privileges. Run with sudo, or choose a port above 1023 in the bench file.`);
    case 'EADDRNOTAVAIL':
    case 'EAFNOSUPPORT':
    case 'EINVAL':
      return foreignAddress(local.address);
    default:
      return new UsageError(`${what} cannot be opened: ${messageOf(error)}.`);
  }
}

export function espUnavailable(cause: string, remedy: string): UsageError {
  return new UsageError(`${cause}. ${remedy}, or set ss.ipsec to ports-only if the UE can do without ESP.`);
}

export function missingPrivilege(purpose: string, capability: string): UsageError {
  return espUnavailable(
    `ESP needs the privilege to ${purpose} (${capability})`,
    'Run with sudo (in a container: --cap-add NET_ADMIN --cap-add NET_RAW)',
  );
}
