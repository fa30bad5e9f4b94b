import type { Bench, Security } from '../../bench/bench.js';
import type { CheckRecord } from '../../conformance/record.js';
import { REFERENCE_BENCH } from './reference-bench.js';
import type { RunSettings } from './run-context.js';

interface Circumstances {
  readonly bench: Bench;
  readonly security?: Security;
  readonly referenceUe: boolean;
  readonly checks: readonly CheckRecord[];
}

/** Where a result was not reached as a laboratory would reach it. */
export function deviationsOf(run: RunSettings, { bench, security, referenceUe, checks }: Circumstances): string[] {
  const { scale, tolerance, early } = bench.timing;
  const fault = run.simulation?.fault;
  const waived = bench.waivers.filter(({ check }) =>
    checks.some(({ id, result }) => id === check && result === 'waived'),
  );
  return [
    referenceUe && 'reference UE',
    fault && `fault ${fault.name}`,
    !run.bench && 'simulated time',
    scale !== 1 && `scaled time (×${scale})`,
    security === 'ims-aka' && bench.ss.ipsec === 'ports-only' && 'ports-only',
    security === 'ims-aka' && bench.ss.ipsec === 'none' && 'no security agreement (ss.ipsec none)',
    security !== 'giba' && bench.ss.qop !== REFERENCE_BENCH.ss.qop && `ss.qop ${bench.ss.qop}`,
    tolerance !== REFERENCE_BENCH.timing.tolerance && `timing.tolerance ${tolerance}`,
    early !== REFERENCE_BENCH.timing.early && `timing.early ${early}`,
    ...waived.map(({ check, reason }) => `waiver of ${check}: ${reason}`),
  ].filter((deviation) => typeof deviation === 'string');
}
