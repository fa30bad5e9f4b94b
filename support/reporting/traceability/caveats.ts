// Why a requirement whose checks all held is still not shown in full.
import type { Requirement } from '../../conformance/requirement.js';
import { isIpv6ReadyId } from '../../conformance/requirements/ipv6-ready.js';
import { isProtection } from '../../conformance/tables/protection.js';
import type { CheckRecord } from '../../conformance/record.js';
import type { TestPurpose } from '../../results/record.js';
import { distinct, judgedMessage, type Result } from '../../results/report.js';
import { isEdited, type ShippedCase } from '../../results/shipped.js';
import { count } from '../../text.js';

interface Shown {
  readonly result: Result;
  readonly purposes: readonly TestPurpose[];
  readonly body: readonly CheckRecord[];
}

const MOST_CASES = 6;

/** `results` are those of one bench. The function that it returns takes a requirement's traces on that bench. */
export function caveatFinder(
  results: readonly Result[],
  suite: readonly ShippedCase[],
): (requirement: Requirement, traces: readonly Shown[]) => string[] {
  // A run of an older release has only the mechanisms that its scenarios used.
  const mechanisms = distinct(
    results.flatMap(({ run, scenario }) => run.settings?.['ue.security']?.split(', ') ?? scenario.ue.security ?? []),
  );
  const ran = new Set(results.map(({ scenario }) => `${scenario.case}\n${scenario.name}`));
  const open = suite.filter(({ id, scenarios }) => scenarios.some(({ name }) => !ran.has(`${id}\n${name}`)));

  return ({ id, security }, traces) => {
    const shown = traces.filter(({ body }) => body.length > 0);
    const ipv6Ready = isIpv6ReadyId(id);
    const under = distinct(shown.flatMap(({ result }) => result.scenario.ue.security ?? []));
    // IPv6 Ready has no variant for GIBA.
    const applies = (name: string): boolean =>
      (security?.some((each) => each === name) ?? true) && !(ipv6Ready && name === 'giba');
    const others = mechanisms.filter((name) => applies(name) && !under.includes(name));
    // Its cases repeat the purposes of 3GPP's and ours, for an IPv6 bench.
    const left = open
      .filter(({ aims, tags }) => aims.includes(id) && (ipv6Ready || !tags.includes('@ipv6-ready')))
      .map((testCase) => testCase.id);
    const aiming = traces.filter(({ purposes }) => purposes.length > 0);
    const ruledOut = aiming.every(({ result }) => result.scenario.verdict === 'NOT_APPLICABLE');
    const aimed = aiming.filter(({ body }) => body.length > 0);
    const edited = (aimed.length > 0 ? aimed : shown).every(({ result }) => isEdited(result.scenario));
    const withoutEsp = shown.some(({ result, body }) =>
      body.some((check) => {
        const message = judgedMessage(result.scenario, check);
        return message?.saSet !== undefined && message.spi === undefined && isProtection(check.id);
      }),
    );
    return [
      under.length > 0 &&
        others.length > 0 &&
        `Shown only under ${under.join(' and ')}, not under ${others.join(' or ')}.`,
      left.length > 0 &&
        `Shown in part: scenarios of ${left.length > MOST_CASES ? count(left.length, 'test case') : left.join(', ')} aim at it too, and were not run.`,
      aiming.length > 0 &&
        aimed.length === 0 &&
        `Shown in part: no scenario that aims at it ${ruledOut ? 'applies to this bench' : 'checked it in its test body'}.`,
      edited && 'Shown only by scenarios that were edited.',
      withoutEsp && 'Shown in part: the protected ports were checked, but ports-only carries no ESP.',
    ].filter((caveat) => typeof caveat === 'string');
  };
}
