import type { CheckRecord } from '../../conformance/record.js';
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
import { anchor, joined, markup, type Content, type Markup } from '../markup.js';
import { badge, clauseLink, link, page, row, table } from '../page.js';
import { count } from '../../text.js';
import { describeMessage, isOwn, OWN_LEGEND } from '../wording.js';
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
import { compareClauses, COVERAGE, COVERAGES, type Coverage, type MatrixRow, type Trace } from './matrix.js';

const worstFirst = (results: readonly Result[]): Result[] =>
  VERDICTS.flatMap((verdict) => results.filter(({ scenario }) => scenario.verdict === verdict));

const scenarioLink = (report: Report, result: Result): Markup =>
  link(scenarioAnchor(result), scenarioTitle(report, result));

function head(report: Report): Content {
  const reference = report.results.filter(({ scenario }) => scenario.ue.reference).length;
  const which = reference === report.results.length ? 'These results' : `${reference} of these results`;
  const benches = [...groupBy(report.results, ({ bench }) => bench)].map(([bench, results]) => {
    const present = VERDICTS.filter((verdict) => countVerdict(results, verdict) > 0);
    const facts = factsOf(results).map(
      ([name, values]) => markup`<tr><th>${name}</th><td>${values.join('; ')}</td></tr>`,
    );
    return markup`${report.benches.length > 1 && markup`<h3>${bench}</h3>`}
      <p class="totals">${present.map((verdict) => [badge(verdict, `${countVerdict(results, verdict)} ${verdict}`), ' '])}</p>
      <table class="facts">${facts}</table>`;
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
    .flatMap(([first, ...others]) => {
      if (!first) return [];
      const { result, check } = first;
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
        markup`${scenarioTitle(report, result)}<br>${describeStep(check)}${message && [': ', link(messageAnchor(result, message.id), describeMessage(message))]}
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

function verdicts(report: Report): Content {
  const rows = worstFirst(report.results).map((result) => {
    const [first, ...others] = result.scenario.reason.split('\n');
    const more = others.length > 0 && markup` <small>and ${others.length} more</small>`;
    return row([badge(result.scenario.verdict), [scenarioLink(report, result), markup`<div>${first}${more}</div>`]]);
  });
  const own = report.results.some(({ scenario }) => isOwn(scenario));
  return markup`<h2 id="verdicts">Verdicts</h2>
    ${own && markup`<p class="quiet">${OWN_LEGEND}</p>`}
    ${table({ Verdict: 17, 'Scenario, and the reason for any verdict but PASS': 83 }, rows)}`;
}

function traceLines(report: Report, { result, purposes, body, preamble }: Trace): Markup {
  const listed = [...preamble.filter((check) => check.result !== 'pass'), ...body];
  const checkLink = (check: CheckRecord): Content => [
    link(checkAnchor(result, check), check.id),
    check.result !== 'pass' && [' ', coverageBadge(check.result)],
  ];
  const steps = [...groupBy(listed, (check) => describeStep({ ...check, header: undefined }))].map(
    ([step, checks]) => markup`<div><small>${step}: ${joined(checks.map(checkLink), ', ')}</small></div>`,
  );
  const unreached =
    purposes.length > 0 && body.length === 0 && markup`<div><small>no check of it ran in the test body</small></div>`;
  const aim =
    body.length === 0 && purposes.length === 0 ? 'Preamble' : purposes.map(({ id }) => id).join(', ') || 'General';
  const wording = purposes.map(({ text }) => text).join(' ');
  return markup`<div class="trace"><b${wording && markup` title="${wording}"`}>${aim}</b> ${scenarioTitle(report, result)}
    ${link(scenarioAnchor(result), badge(result.scenario.verdict))}${steps}${unreached}</div>\n`;
}

function requirementRow(report: Report, { requirement, traces, coverage }: MatrixRow): Markup {
  const troubled = ({ body, preamble }: Trace): boolean =>
    [...body, ...preamble].some(({ result }) => result !== 'pass');
  const quiet = traces.filter((trace) => !troubled(trace));
  const general = quiet.filter(({ purposes, body }) => purposes.length === 0 && body.length > 0);
  const generalChecks = general.reduce((sum, { body }) => sum + body.length, 0);
  const setUp = traces.flatMap(({ preamble }) => preamble).filter(({ result }) => result === 'pass').length;
  const shown = [...traces.filter(troubled), ...quiet.filter(({ purposes }) => purposes.length > 0)];
  const evidence = [
    shown.map((trace) => traceLines(report, trace)),
    general.length > 0 &&
      markup`<details><summary><b>General</b> ${count(generalChecks, 'check')} held in ${count(general.length, 'scenario')},
        outside the test purposes</summary>${general.map((trace) => traceLines(report, trace))}</details>`,
    setUp > 0 && markup`<div class="quiet">${count(setUp, 'check')} held in preambles</div>`,
    requirement.unobservable,
  ];
  const several = report.benches.length > 1;
  const badges = [...coverage].map(([bench, covered]) => [
    several && markup`<small>${bench}</small><br>`,
    coverageBadge(covered),
  ]);
  const source =
    requirement.quotedIn !== undefined && markup` <small class="nowrap">(TS 34.229-1 ${requirement.quotedIn})</small>`;
  return row(
    [markup`<b>${requirement.id}</b> ${requirement.text}${source}`, lines(badges), evidence],
    requirementAnchor(requirement.id),
  );
}

/** For one requirement on all benches. */
const worstCoverage = ({ coverage }: MatrixRow): Coverage =>
  COVERAGES.find((kind) => [...coverage.values()].includes(kind)) ?? 'uncovered';

/** The requirements that the conformance requirement of each official test case quotes. */
function quoted(matrix: readonly MatrixRow[]): Markup {
  const sources = [...groupBy(matrix, ({ requirement }) => requirement.quotedIn ?? '')].filter(([source]) => source);
  const rows = sources
    .sort(([a], [b]) => compareClauses(a, b))
    .map(([source, all]) => {
      const byCoverage = groupBy(all, worstCoverage);
      const groups = COVERAGES.flatMap((kind) => {
        const ids = (byCoverage.get(kind) ?? []).map(({ requirement }) => requirement.id).sort(compareClauses);
        const links = joined(
          ids.map((id) => markup`<span class="nowrap">${link(requirementAnchor(id), id)}</span>`),
          ', ',
        );
        return ids.length > 0
          ? markup`<div class="trace">${badge(kind, `${ids.length} ${COVERAGE[kind].label}`)} ${links}</div>`
          : [];
      });
      return row([`TS 34.229-1 ${source}`, groups]);
    });
  return markup`<h3>By conformance requirement</h3>${table({ 'Quoted in': 20, Requirements: 80 }, rows)}`;
}

function requirements(report: Report, matrix: readonly MatrixRow[]): Content {
  const tally = (rows: readonly MatrixRow[], kind: string, bench: string): number =>
    rows.filter(({ coverage }) => coverage.get(bench) === kind).length;
  const several = report.benches.length > 1;
  const legend = COVERAGES.map((kind) => {
    const totals = report.benches.map((bench) => `${several ? `${bench}: ` : ''}${tally(matrix, kind, bench)}`);
    return row([coverageBadge(kind), lines(totals), COVERAGE[kind].meaning]);
  });
  const clauses = [...groupBy(matrix, ({ requirement }) => requirement.clause)];
  const index = clauses.map(([clause, rows]) => {
    const badges = COVERAGES.flatMap((kind) => {
      const total = rows.filter((each) => worstCoverage(each) === kind).length;
      return total > 0 ? [[' ', badge(kind, `${total} ${COVERAGE[kind].label}`)]] : [];
    });
    return markup`<li>${link(anchor('clause', clause), clause)}<div>${badges}</div></li>`;
  });
  const sections = clauses.map(
    ([clause, rows]) => markup`<section id="${anchor('clause', clause)}">
      <h3>${clause} <small class="screen">${clauseLink(clause, 'source ↗')}</small></h3>
      ${table(
        { Requirement: 33, Coverage: 16, 'Test purpose, scenario, verdict, step and check': 51 },
        rows.map((each) => requirementRow(report, each)),
      )}</section>`,
  );
  return markup`<h2 id="coverage">Coverage</h2>
    ${table({ Coverage: 15, Requirements: 17, Meaning: 68 }, legend)}${quoted(matrix)}
    <h3>By clause</h3><ul class="clauses">${index}</ul>
    <h2 id="requirements" class="sheet">Requirements by clause</h2>${sections}`;
}

export function renderTraceabilityHtml(report: Report, matrix: readonly MatrixRow[]): string {
  const found = findings(report);
  return page(
    'IMS UE conformance: traceability',
    markup`<nav>${found && link('findings', 'Findings')}${link('verdicts', 'Verdicts')}${link('coverage', 'Coverage')}
      ${link('requirements', 'Requirements by clause')}${link('evidence', 'Evidence')}
      <a href="traceability.csv">CSV</a><a href="allure-report/index.html">Allure report</a></nav>
      ${head(report)}${found}${verdicts(report)}${requirements(report, matrix)}
      <h2 id="evidence" class="sheet">Evidence</h2>
      <p class="quiet">Preamble checks that held are only counted here; verdicts.json and the Allure report list them.</p>
      ${worstFirst(report.results).map((result) => evidenceSection(report, result))}`,
  );
}
