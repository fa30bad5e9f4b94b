// The test cases of the suite, each with what one bench has to show for it.
import type { Verdict } from '../../conformance/record.js';
import { isEdited, subjectOf, type ShippedCase } from '../../results/shipped.js';
import { distinct, groupBy, VERDICTS, type Result } from '../../results/report.js';

export interface TestCase {
  readonly case: string;
  readonly title: string;
  readonly tags: readonly string[];
  readonly results: readonly Result[];
  /** The worst of its results; absent if it has none. */
  readonly verdict?: Verdict;
  /** The names of the suite's scenarios that have no result. */
  readonly missing: readonly string[];
}

/** The suite's cases in their order, then those that only the results have. */
export function testCasesOf(suite: readonly ShippedCase[], results: readonly Result[]): TestCase[] {
  const shipped = new Map(suite.map((each) => [each.id, each]));
  const resultsOf = groupBy(results, ({ scenario }) => scenario.case);
  return distinct([...shipped.keys(), ...resultsOf.keys()]).map((id) => {
    const own = resultsOf.get(id) ?? [];
    const records = own.map(({ scenario }) => scenario);
    const {
      title = distinct(records.map(subjectOf)).join('; '),
      tags = records.flatMap((record) => record.tags),
      scenarios = [],
    } = shipped.get(id) ?? {};
    return {
      case: id,
      title,
      tags,
      results: own,
      verdict: VERDICTS.find((verdict) => records.some((record) => record.verdict === verdict)),
      missing: scenarios.map(({ name }) => name).filter((name) => !records.some((record) => record.name === name)),
    };
  });
}

export const wasEdited = ({ results }: TestCase): boolean => results.some(({ scenario }) => isEdited(scenario));

export const wasWaived = ({ results }: TestCase): boolean =>
  results.some(({ scenario }) => scenario.checks.some(({ result }) => result === 'waived'));

const WITHOUT_ESP = /^(ports-only|no security agreement)/;

export const lackedEsp = ({ results }: TestCase): boolean =>
  results.some(
    ({ scenario }) => scenario.verdict === 'PASS' && scenario.deviations.some((text) => WITHOUT_ESP.test(text)),
  );

/** A pass of some scenarios, of other steps, by a waiver or without IPsec is no pass of the case. */
export const passedInPart = (testCase: TestCase): boolean =>
  testCase.verdict === 'PASS' &&
  (testCase.missing.length > 0 || wasEdited(testCase) || wasWaived(testCase) || lackedEsp(testCase));

/** From a release that recorded neither `about` nor the settings, and had fewer cases. */
export const isOlder = ({ run }: Result): boolean => run.settings === undefined;

export const wasTested = ({ verdict }: TestCase): boolean => verdict !== undefined && verdict !== 'NOT_APPLICABLE';
