import { hasAgreement, ipsecModeOf, PROTECTED_CLIENT_PORTS, type Bench } from '../bench/bench.js';
import { RealClock } from '../network/host/clock.js';
import { openHostLink } from '../network/host/link.js';
import type { Rehearsal } from '../runner/review/rehearsal.js';

/** Throws a UsageError if the machine cannot do what these scenarios will ask of it. */
export async function preflight(bench: Bench, rehearsals: readonly Rehearsal[]): Promise<void> {
  const { address, port, protectedPort } = bench.ss;
  const { security: mechanisms } = bench.ue;
  const aka =
    mechanisms.includes('ims-aka') &&
    rehearsals.some(({ security = mechanisms[0] }) => hasAgreement({ bench, security }));
  const link = await openHostLink({
    address,
    clock: new RealClock(),
    ipsec: aka ? ipsecModeOf(bench, 'ims-aka') : 'ports-only',
  });
  try {
    await link.listen(port);
    for (let offset = 0; aka && offset <= PROTECTED_CLIENT_PORTS; offset++) await link.listen(protectedPort + offset);
  } finally {
    await link.close();
  }
}
