// A fault of the preamble stops every scenario that has that preamble. The summary names it once, with the way past it.
import { CAPABILITIES, SUBSCRIPTION_CHECK } from '../../bench/bench.js';
import type { CheckRecord } from '../../conformance/record.js';
import { describeCheck } from '../../conformance/verdict.js';
import { isAgreementCheck } from '../../conformance/without-agreement.js';
import type { ScenarioRecord } from '../../results/record.js';

type Result = Pick<ScenarioRecord, 'verdict' | 'reason' | 'checks' | 'steps'>;

interface Cause {
  /** The same for every line that this fault brings about. */
  readonly key: string;
  readonly line: string;
  readonly remedy?: string;
}

const WITHOUT_AGREEMENT = 'The UE offers no security agreement. To test the rest without one, set ss.ipsec to none.';
const WITHOUT_ESP = 'The UE uses the agreed ports without ESP. To test the rest so, set ss.ipsec to ports-only.';

function remedyFor({ id }: CheckRecord): string | undefined {
  const waiver = `add { check: ${id}, reason: TEXT } to waivers in the bench file`;
  if (id === SUBSCRIPTION_CHECK) return `To run the scenarios that need no NOTIFY, ${waiver}.`;
  // No waiver brings a message that never came, or puts a wrong secret right.
  if (/^arrival\.|\.authorization\.response$/.test(id)) return undefined;
  const capability = Object.keys(CAPABILITIES).find((name) => id.endsWith(`.${name}`));
  if (capability) return `If the UE lacks ${capability}, take it out of ue.capabilities. Otherwise ${waiver}.`;
  return `To get verdicts despite it, ${waiver}.`;
}

function causesIn({ verdict, checks, steps }: Result): Cause[] {
  if (verdict !== 'INCONC') return [];
  const faults = checks.filter(({ preamble, result }) => preamble && result === 'inconclusive');
  const noOffer = faults.find(({ id, actual }) => id.endsWith('.security-client.offer') && actual === 'none');
  const noEsp = faults.some(({ id, actual }) => id === 'sa.new' && actual.startsWith('plaintext on a protected port'));
  const ofKey = (remedy: string, line: string): Cause => ({ key: remedy, line, remedy });
  const found = [...(noOffer ? [noOffer] : []), ...faults].map((check): Cause => {
    const line = describeCheck(check);
    if (noOffer && isAgreementCheck(check)) return ofKey(WITHOUT_AGREEMENT, line);
    if (noEsp && check.id.startsWith('sa.')) return ofKey(WITHOUT_ESP, line);
    return { key: check.id, line, remedy: remedyFor(check) };
  });
  const errors = checks.every(({ preamble }) => preamble) ? steps.flatMap(({ error }) => error ?? []) : [];
  return [...found, ...errors.map((line) => (noOffer ? ofKey(WITHOUT_AGREEMENT, line) : { key: line, line }))];
}

export class SharedFaults {
  readonly #shared: (Cause & { readonly stopped: number })[];

  constructor(results: readonly Result[]) {
    const all = new Map<string, Cause & { stopped: number }>();
    for (const result of results) {
      const lines = result.reason.split('\n');
      const causes = causesIn(result).filter(({ line }) => lines.includes(line));
      for (const cause of causes.filter(({ key }, at) => causes.findIndex((other) => other.key === key) === at)) {
        const known = all.get(cause.key) ?? { ...cause, stopped: 0 };
        all.set(cause.key, { ...known, stopped: known.stopped + 1 });
      }
    }
    this.#shared = [...all.values()].filter(({ stopped }) => stopped > 1).sort((a, b) => b.stopped - a.stopped);
  }

  /** The lines of a scenario's reason, with one that points to the shared faults in place of theirs. */
  reasonOf(result: Result): string[] {
    const numbers = new Map(
      causesIn(result).map(({ key, line }) => [line, this.#shared.findIndex((fault) => fault.key === key) + 1]),
    );
    const lines = result.reason.split('\n').filter(Boolean);
    const shared = [...new Set(lines.flatMap((line) => numbers.get(line) || []))].sort((a, b) => a - b);
    const pointer = `stopped by ${shared.length > 1 ? 'causes' : 'cause'} ${shared.join(', ')} below`;
    return [...(shared.length > 0 ? [pointer] : []), ...lines.filter((line) => !numbers.get(line))];
  }

  /** Each paragraph ends with an empty line. */
  lines(): string[] {
    return this.#shared.flatMap(({ line, remedy, stopped }, index) => [
      `Cause ${index + 1} stopped ${stopped} scenarios:`,
      `    ${line}`,
      ...(remedy ? [`    ${remedy}`] : []),
      '',
    ]);
  }
}
