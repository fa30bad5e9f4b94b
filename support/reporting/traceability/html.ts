import { describeStep } from '../../conformance/verdict.js';
import {
  countVerdict,
  DISCLAIMER,
  factsOf,
  groupBy,
  judgedMessage,
  VERDICTS,
  type Report,
  type Result,
} from '../../results/report.js';
import { bySource } from '../../results/sources.js';
import { joined, markup, type Content, type Markup } from '../markup.js';
import { badge, facts, link, page, row, table } from '../page.js';
import { count } from '../../text.js';
import { describeFramed, isOwn, OWN_LEGEND, qualifiersOf } from '../wording.js';
import {
  checkAnchor,
  coverageBadge,
  evidenceSection,
  lines,
  messageAnchor,
  requirementAnchor,
  scenarioAnchor,
  scenarioTitle,
} from './evidence.js';
import { COVERAGES, type MatrixRow } from './matrix.js';
import { requirements } from './requirements.js';

const worstFirst = (results: readonly Result[]): Result[] =>
  VERDICTS.flatMap((verdict) => results.filter(({ scenario }) => scenario.verdict === verdict));

const scenarioLink = (report: Report, result: Result): Markup =>
  link(scenarioAnchor(result), scenarioTitle(report, result));

function head(report: Report): Content {
  const reference = report.results.filter(({ scenario }) => scenario.ue.reference).length;
  const which = reference === report.results.length ? 'These results' : `${reference} of these results`;
  const benches = [...groupBy(report.results, ({ bench }) => bench)].map(([bench, results]) => {
    const present = VERDICTS.filter((verdict) => countVerdict(results, verdict) > 0);
    return markup`${report.benches.length > 1 && markup`<h3>${bench}</h3>`}
      <p class="totals">${present.map((verdict) => [badge(verdict, `${countVerdict(results, verdict)} ${verdict}`), ' '])}</p>
      ${facts(factsOf(results).map(([name, values]) => [name, values.join('; ')]))}`;
  });
  return [
    markup`<p class="quiet">${DISCLAIMER}</p>`,
    reference > 0 &&
      markup`<p class="banner"><b>Reference UE.</b> ${which} come from the suite's own software UE and say nothing about any product.</p>`,
    report.warnings.map((warning) => markup`<p class="banner">${warning}</p>`),
    benches,
  ];
}

function findings(report: Report): Content {
  const found = report.results.flatMap((result) =>
    result.scenario.checks.filter((check) => check.result !== 'pass').map((check) => ({ result, check })),
  );
  const rows = COVERAGES.filter((kind) => kind !== 'pass')
    .flatMap((kind) => [
      ...groupBy(
        found.filter(({ check }) => check.result === kind),
        ({ check }) => check.id,
      ).values(),
    ])
    .map(([{ result, check }, ...others]) => {
      const message = judgedMessage(result.scenario, check);
      const more = others.map((other) =>
        link(checkAnchor(other.result, other.check), [
          scenarioTitle(report, other.result),
          ', ',
          describeStep(other.check),
        ]),
      );
      return row([
        coverageBadge(check.result),
        lines([
          ...check.requirements,
          joined(
            check.requirementIds
              .filter((id) => !check.requirements.includes(id))
              .map((id) => link(requirementAnchor(id), id)),
            ', ',
          ),
        ]),
        markup`${link(checkAnchor(result, check), check.description)}<br><b>Expected</b> ${check.expected}<br><b>Found</b> ${check.actual}`,
        markup`${scenarioTitle(report, result)}<br>${describeStep(check)}${message && [': ', link(messageAnchor(result, message.id), describeFramed(message))]}
          ${more.length > 0 && markup`<details><summary>and in ${count(more.length, 'more place')}</summary>${lines(more)}</details>`}`,
      ]);
    });
  return (
    rows.length > 0 && [
      markup`<h2 id="findings">Findings</h2>`,
      table({ Result: 14, Requirement: 18, Check: 38, Where: 30 }, rows),
    ]
  );
}

function verdictTable(report: Report, results: readonly Result[]): Markup {
  const rows = worstFirst(results).map((result) => {
    const [first, ...others] = result.scenario.reason.split('\n');
    const more = others.length > 0 && markup` <small>and ${others.length} more</small>`;
    const qualifiers = qualifiersOf(result.scenario).map((text) => markup`<div class="caveat">${text}</div>`);
    return row([
      badge(result.scenario.verdict),
      [scenarioLink(report, result), markup`<div>${first}${more}</div>`, qualifiers],
    ]);
  });
  return table({ Verdict: 17, 'Scenario, and the reason for any verdict but PASS': 83 }, rows);
}

function verdicts(report: Report): Content {
  const groups = bySource(report.results, ({ scenario }) => scenario).map(
    ([{ title }, results]) => markup`<h3>${title}</h3>${verdictTable(report, results)}`,
  );
  const own = report.results.some(({ scenario }) => isOwn(scenario));
  return markup`<h2 id="verdicts">Verdicts</h2>
    ${own && markup`<p class="quiet">${OWN_LEGEND}</p>`}
    ${groups}`;
}

export function renderTraceabilityHtml(report: Report, matrix: readonly MatrixRow[]): string {
  const found = findings(report);
  return page(
    'IMS UE conformance: traceability',
    markup`<nav>${found && link('findings', 'Findings')}${link('verdicts', 'Verdicts')}${link('coverage', 'Coverage')}
      ${link('requirements', 'Requirements by clause')}${link('ipv6-ready', 'IPv6 Ready')}${link('evidence', 'Evidence')}
      <a href="test-report.html">Test report</a><a href="traceability.csv">CSV</a><a href="allure-report/index.html">Allure report</a></nav>
      ${head(report)}${found}${verdicts(report)}${requirements(report, matrix)}
      <h2 id="evidence">Evidence</h2>
      <p class="quiet">Preamble checks that held are only counted here; verdicts.json and the Allure report list them.</p>
      ${worstFirst(report.results).map((result) => evidenceSection(report, result))}`,
  );
}
