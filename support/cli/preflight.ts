import { PROTECTED_CLIENT_PORTS, type Bench } from '../bench/bench.js';
import { openHostLink } from '../network/host-link.js';
import { RealClock } from '../network/real-clock.js';
import type { SuiteScenario } from '../runner/suite.js';
import { ipsecModeOf } from '../runner/testbed.js';
import { SECURITY_NAMES } from '../simulator/settings.js';

function usesAka({ steps }: SuiteScenario, { ue }: Bench): boolean {
  const named = Object.entries(SECURITY_NAMES).find(([, name]) =>
    steps.some(({ text }) => text.includes(`with ${name}`)),
  );
  return ue.security.includes('ims-aka') && (named?.[0] ?? ue.security[0]) === 'ims-aka';
}

/** Throws a UsageError if the machine cannot do what these scenarios will ask of it. */
export async function preflight(bench: Bench, scenarios: readonly SuiteScenario[]): Promise<void> {
  const { address, port, protectedPort } = bench.ss;
  const aka = scenarios.some((scenario) => usesAka(scenario, bench));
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
