import { describeCheck } from '../conformance/verdict.js';
import { xmlBuilder } from '../fast-xml.js';
import { attemptLines, nameOf } from '../results/campaign.js';
import type { ScenarioRecord } from '../results/record.js';
import { countVerdict, factsOf, groupBy, withBench, type Report, type Result } from '../results/report.js';
import { sourceOf } from '../results/sources.js';
import { printable, printableLines } from '../text.js';
import { caseTitle } from './wording.js';

const ELEMENTS = { FAIL: 'failure', INCONC: 'error', NOT_APPLICABLE: 'skipped' } as const;

function totals(results: readonly Result[]): object {
  return {
    '@_tests': results.length,
    '@_failures': countVerdict(results, 'FAIL'),
    '@_errors': countVerdict(results, 'INCONC'),
    '@_time': results.reduce((sum, { scenario }) => sum + scenario.duration, 0).toFixed(3),
  };
}

function outcome({ verdict, reason }: ScenarioRecord): object {
  if (verdict === 'PASS') return {};
  const message = { '@_message': printable(reason.split('\n')[0] ?? '') };
  const detail = verdict === 'NOT_APPLICABLE' ? {} : { '@_type': verdict, '#text': printableLines(reason) };
  return { [ELEMENTS[verdict]]: { ...message, ...detail } };
}

function remarks(scenario: ScenarioRecord): string[] {
  const { verdict, deviations, checks, notes } = scenario;
  return [
    `Verdict: ${verdict}`,
    ...attemptLines(scenario),
    ...deviations.map((deviation) => `Deviation: ${deviation}`),
    ...checks.filter(({ result }) => result === 'warn').map((check) => `Warning: ${describeCheck(check)}`),
    ...checks.filter(({ result }) => result === 'waived').map((check) => `Waived: ${describeCheck(check)}`),
    ...notes.map((note) => `Note: ${note}`),
  ];
}

export function renderJunit(report: Report): string {
  const suites = groupBy(report.results, (result) => withBench(report, result, caseTitle(result.scenario)));
  const testsuite = [...suites].map(([name, results]) => ({
    '@_name': printable(name),
    ...totals(results),
    '@_skipped': countVerdict(results, 'NOT_APPLICABLE'),
    properties: {
      property: [
        ['Source', [sourceOf(results[0].scenario).title]] as const,
        ...factsOf(results),
        ...report.warnings.map((warning) => ['Warning', [warning]] as const),
      ].map(([fact, values]) => ({ '@_name': fact, '@_value': printable(values.join('; ')) })),
    },
    testcase: results.map(({ scenario }) => ({
      '@_classname': printable(name),
      '@_name': printable(nameOf(scenario)),
      '@_time': scenario.duration.toFixed(3),
      ...outcome(scenario),
      'system-out': remarks(scenario).map(printable).join('\n'),
    })),
  }));
  const builder = xmlBuilder({
    ignoreAttributes: false,
    suppressBooleanAttributes: false,
    suppressEmptyNode: true,
    format: true,
  });
  return builder.build({
    '?xml': { '@_version': '1.0', '@_encoding': 'UTF-8' },
    testsuites: { '@_name': 'ims-conformance', ...totals(report.results), testsuite },
  });
}
