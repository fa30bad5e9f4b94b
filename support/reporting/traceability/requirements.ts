// The middle of the traceability page: each requirement with its coverage, and the checks behind it.
import type { CheckRecord } from '../../conformance/record.js';
import { isIpv6ReadyId } from '../../conformance/requirements/ipv6-ready.js';
import { describeStep } from '../../conformance/verdict.js';
import { groupBy, judgedMessage, type Report } from '../../results/report.js';
import { count } from '../../text.js';
import { anchor, joined, markup, type Content, type Markup } from '../markup.js';
import { badge, clauseLink, link, row, table } from '../page.js';
import { checkAnchor, coverageBadge, lines, requirementAnchor, scenarioAnchor, scenarioTitle } from './evidence.js';
import { compareClauses, COVERAGE, COVERAGES, type Coverage, type MatrixRow, type Trace } from './matrix.js';

const IN_PART = badge('incomplete', 'in part');

function traceLines(report: Report, { result, purposes, body, preamble }: Trace): Markup {
  const listed = [...preamble.filter((check) => check.result !== 'pass'), ...body];
  const checkLink = (check: CheckRecord): Content => [
    link(checkAnchor(result, check), check.id),
    check.result !== 'pass' && [' ', coverageBadge(check.result)],
  ];
  const placeOf = (check: CheckRecord): string => {
    const frame = judgedMessage(result.scenario, check)?.frame;
    return `${describeStep({ ...check, header: undefined })}${frame === undefined ? '' : `, frame ${frame}`}`;
  };
  const steps = [...groupBy(listed, placeOf)].map(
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

const troubled = ({ body, preamble }: Trace): boolean => [...body, ...preamble].some(({ result }) => result !== 'pass');

/** On paper, the others stand only in the index of clauses. */
const isPrinted = ({ traces }: MatrixRow): boolean =>
  traces.some(
    (trace) => troubled(trace) || (trace.purposes.length > 0 && trace.result.scenario.verdict !== 'NOT_APPLICABLE'),
  );

function requirementRow(report: Report, entry: MatrixRow): Markup {
  const { requirement, traces, coverage, caveats } = entry;
  const quiet = traces.filter((trace) => !troubled(trace));
  const general = quiet.filter(({ purposes, body }) => purposes.length === 0 && body.length > 0);
  const generalChecks = general.reduce((sum, { body }) => sum + body.length, 0);
  const setUp = traces.flatMap(({ preamble }) => preamble).filter(({ result }) => result === 'pass').length;
  const shown = [...traces.filter(troubled), ...quiet.filter(({ purposes }) => purposes.length > 0)];
  const several = report.benches.length > 1;
  const evidence = [
    [...caveats].map(
      ([bench, texts]) => markup`<div class="caveat">${several && `${bench}: `}${texts.join(' ')}</div>`,
    ),
    shown.map((trace) => traceLines(report, trace)),
    general.length > 0 &&
      markup`<details><summary><b>General</b> ${count(generalChecks, 'check')} held in ${count(general.length, 'scenario')},
        outside the test purposes</summary>${general.map((trace) => traceLines(report, trace))}</details>`,
    setUp > 0 && markup`<div class="quiet">${count(setUp, 'check')} held in preambles</div>`,
    requirement.unobservable,
  ];
  const badges = [...coverage].map(([bench, covered]) => [
    several && markup`<small>${bench}</small><br>`,
    coverageBadge(covered),
    caveats.has(bench) && [' ', IN_PART],
  ]);
  const source =
    requirement.quotedIn !== undefined && markup` <small class="nowrap">(TS 34.229-1 ${requirement.quotedIn})</small>`;
  return row(
    [markup`<b>${requirement.id}</b> ${requirement.text}${source}`, lines(badges), evidence],
    requirementAnchor(requirement.id),
    !isPrinted(entry) && 'screen',
  );
}

/** For one requirement on all benches. */
const worstCoverage = ({ coverage }: MatrixRow): Coverage =>
  COVERAGES.find((kind) => [...coverage.values()].includes(kind)) ?? 'uncovered';

/** The ids of `rows`, behind a badge for each coverage. */
function idsByCoverage(rows: readonly MatrixRow[]): Content {
  const sorted = rows.toSorted((a, b) => compareClauses(a.requirement.id, b.requirement.id));
  return COVERAGES.map((kind) => {
    const links = sorted
      .filter((each) => worstCoverage(each) === kind)
      .map(
        ({ requirement: { id }, caveats }) =>
          markup`<span class="nowrap">${link(requirementAnchor(id), id)}${caveats.size > 0 && '*'}</span>`,
      );
    return links.length > 0 && [badge(kind, `${links.length} ${COVERAGE[kind].label}`), ' ', joined(links, ', '), ' '];
  });
}

/** The requirements that the conformance requirement of each official test case quotes. */
function quoted(matrix: readonly MatrixRow[]): Markup {
  const rows = [...groupBy(matrix, ({ requirement }) => requirement.quotedIn ?? '')]
    .filter(([source]) => source)
    .sort(([a], [b]) => compareClauses(a, b))
    .map(([source, all]) => row([`TS 34.229-1 ${source}`, idsByCoverage(all)]));
  return markup`<h3>By conformance requirement</h3>${table({ 'Quoted in': 20, Requirements: 80 }, rows)}`;
}

function legend(report: Report, matrix: readonly MatrixRow[]): Markup {
  const totals = (counts: (entry: MatrixRow, bench: string) => boolean): Content =>
    lines(
      report.benches.map(
        (bench) =>
          `${report.benches.length > 1 ? `${bench}: ` : ''}${matrix.filter((entry) => counts(entry, bench)).length}`,
      ),
    );
  const inPart = row([
    ['of these, ', IN_PART],
    totals(({ caveats }, bench) => caveats.has(bench)),
    "Marked *. Not under each of the UE's mechanisms, not by every test that aims at it, by edited steps, or without ESP.",
  ]);
  const rows = COVERAGES.map((kind) => [
    row([coverageBadge(kind), totals(({ coverage }, bench) => coverage.get(bench) === kind), COVERAGE[kind].meaning]),
    kind === 'pass' && inPart,
  ]);
  return table({ Coverage: 17, Requirements: 15, Meaning: 68 }, rows);
}

/** The index of clauses, and a table for each. `view` keeps the anchors of the two views apart. */
function byClause(report: Report, matrix: readonly MatrixRow[], view: string): { index: Markup; sections: Content } {
  const clauses = [...groupBy(matrix, ({ requirement }) => requirement.clause)];
  const index = clauses.map(
    ([clause, rows]) => markup`<li>${link(anchor(view, clause), clause)}<div>${idsByCoverage(rows)}</div></li>`,
  );
  const sections = clauses.map(
    ([clause, rows]) => markup`<section id="${anchor(view, clause)}"${!rows.some(isPrinted) && markup` class="screen"`}>
      <h3>${clause} <small class="screen">${clauseLink(clause, 'source ↗')}</small></h3>
      ${table(
        { Requirement: 33, Coverage: 16, 'Test purpose, scenario, verdict, step, frame and check': 51 },
        rows.map((each) => requirementRow(report, each)),
      )}</section>`,
  );
  return { index: markup`<ul class="clauses">${index}</ul>`, sections };
}

function ipv6ReadyView(report: Report, matrix: readonly MatrixRow[]): Markup {
  const { index, sections } = byClause(report, matrix, 'ipv6-ready');
  const content = markup`${legend(report, matrix)}<h3>By clause</h3>${index}${sections}`;
  const heading = markup`<h2 id="ipv6-ready">IPv6 Ready's requirement ids</h2>`;
  return matrix.some(({ coverage }) =>
    [...coverage.values()].some((kind) => kind !== 'uncovered' && kind !== 'unobservable'),
  )
    ? markup`${heading}${content}`
    : markup`${heading}<details><summary>No check of this run exercised any of these ${matrix.length}.</summary>${content}</details>`;
}

export function requirements(report: Report, matrix: readonly MatrixRow[]): Content {
  const views = groupBy(matrix, ({ requirement }) => isIpv6ReadyId(requirement.id));
  const main = views.get(false) ?? [];
  const { index, sections } = byClause(report, main, 'clause');
  return markup`<h2 id="coverage">Coverage of TS 24.229 and the documents that it cites</h2>
    ${legend(report, main)}${quoted(main)}<h3>By clause</h3>${index}
    <h2 id="requirements">Requirements by clause</h2>
    <p class="quiet">Only the requirements with a finding or a test purpose are printed. The screen and the CSV file have all.</p>
    ${sections}${ipv6ReadyView(report, views.get(true) ?? [])}`;
}
