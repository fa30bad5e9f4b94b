// The last part of the traceability page: for each scenario, its ladder and each message with its checks.
import type { CheckRecord, MessageRecord } from '../../conformance/record.js';
import { attemptLines, isOpen, nameOf } from '../../results/campaign.js';
import type { ScenarioRecord } from '../../results/record.js';
import { capturesOf, groupBy, withBench, type Report, type Result } from '../../results/report.js';
import { headerKey } from '../../sip/message.js';
import { renderLadder } from '../ladder-svg.js';
import { buildLadder, looseChecks } from '../ladder.js';
import { anchor, joined, markup, type Content, type Markup } from '../markup.js';
import { badge, callBadge, facts, link, ownBadge, row, table } from '../page.js';
import { count } from '../../text.js';
import { describeCarriage, describeFramed, describeTiming } from '../wording.js';
import { COVERAGE, worstResult, type Coverage } from './matrix.js';

export const scenarioAnchor = ({ key }: Result): string => anchor('scenario', key);
export const requirementAnchor = (id: string): string => anchor('requirement', id);
export const messageAnchor = ({ key }: Result, id: number): string => anchor('message', key, id);

const CHECK_NUMBERS = new WeakMap<ScenarioRecord, Map<CheckRecord, number>>();

export function checkAnchor({ key, scenario }: Result, check: CheckRecord): string {
  const numbers = CHECK_NUMBERS.get(scenario) ?? new Map(scenario.checks.map((each, index) => [each, index]));
  CHECK_NUMBERS.set(scenario, numbers);
  return anchor('check', key, numbers.get(check) ?? 0);
}

export const coverageBadge = (coverage: Coverage): Markup => badge(coverage, COVERAGE[coverage].label);

export function scenarioTitle(report: Report, result: Result): Content {
  const { scenario } = result;
  return [withBench(report, result, `${scenario.case} ${nameOf(scenario)}`), ownBadge(scenario), callBadge(scenario)];
}

export const lines = (texts: readonly Content[]): Content => joined(texts, markup`<br>`);

function checkRow(result: Result, check: CheckRecord): Markup {
  const requirements = check.requirementIds.map((id) => link(requirementAnchor(id), id));
  const waiver = check.waiver !== undefined && markup`<br><b>Waiver:</b> ${check.waiver}`;
  const timing = check.timing && markup`<br><small>${describeTiming(check.timing)}</small>`;
  const message =
    check.result !== 'pass' &&
    check.message !== undefined &&
    markup`<div class="screen">${link(messageAnchor(result, check.message), 'Show the message')}</div>`;
  return row(
    [
      coverageBadge(check.result),
      markup`${check.description}${waiver}<br><small><code>${check.id}</code> ${joined(requirements, ', ')}</small>`,
      check.expected,
      [check.actual, timing, message],
    ],
    checkAnchor(result, check),
  );
}

function checkTables(result: Result, checks: readonly CheckRecord[]): Content {
  const list = (some: readonly CheckRecord[]): Content =>
    some.length > 0 &&
    table(
      { Result: 14, Check: 36, Expected: 25, Actual: 25 },
      some.map((check) => checkRow(result, check)),
    );
  const broken = checks.filter((check) => check.result !== 'pass');
  const held = checks.filter((check) => check.result === 'pass' && !check.preamble);
  const folded = markup`<details><summary>${count(held.length, 'other check')} held</summary>${list(held)}</details>`;
  return broken.length > 0 ? [list(broken), held.length > 0 && folded] : list(held);
}

/** Marks the lines of the headers that a check found fault with. */
function messageText({ text, title }: MessageRecord, checks: readonly CheckRecord[]): Content {
  const faulted = new Set(
    checks.flatMap(({ result, header }) => (result !== 'pass' && header ? headerKey(header) : [])),
  );
  const fields = (text || title).trimEnd().split(/\r?\n(?![ \t])/);
  const marked = (field: string): boolean => faulted.has(headerKey(field.split(':', 1).join().trim()));
  return joined(
    fields.map((field) => (marked(field) ? markup`<mark>${field}</mark>` : field)),
    '\n',
  );
}

function messageBlock(result: Result, message: MessageRecord, checks: readonly CheckRecord[]): Markup {
  const worst = worstResult(checks);
  const open = worst !== undefined && worst !== 'pass';
  const tally = count(checks.length, checks.every((check) => check.preamble) ? 'preamble check' : 'check');
  return markup`<details class="message${!open && ' screen'}"${open && ' open'}><summary>
    ${message.step !== undefined && markup`<b>Step ${message.step}</b>`} ${describeFramed(message)}
    ${worst && markup`<small>${tally}</small> ${coverageBadge(worst)}`}</summary>
    ${checkTables(result, checks)}
    <div id="${messageAnchor(result, message.id)}">
    <small>${message.source} → ${message.destination}, ${describeCarriage(message)}</small>
    <pre>${messageText(message, checks)}</pre></div></details>\n`;
}

export function evidenceSection(report: Report, result: Result): Markup {
  const { verdict, reason, deviations, notes, purposes, checks, messages } = result.scenario;
  const captures = capturesOf(report, result).map(
    (path) => markup`<a href="${path.split('/').map(encodeURIComponent).join('/')}">${path}</a>`,
  );
  const about: [string, readonly Content[]][] = [
    ['Test case', [result.scenario.feature.name]],
    ['Reason', reason ? reason.split('\n') : []],
    ['Test purposes', purposes.map(({ id, text }) => markup`<b>${id}</b> ${text}`)],
    ['Deviations', deviations.length > 0 ? [deviations.join('; ')] : []],
    ['Attempts', attemptLines(result.scenario)],
    ['Cut short', result.scenario.cutShort ? ['--quick left out the steps after the first FAIL.'] : []],
    ['Notes', notes],
    ['Capture', captures],
  ];
  // The table of verdicts and the matrix have all that paper needs of such a result.
  const quiet = !isOpen(result.scenario) && checks.every((check) => check.result === 'pass');
  const loose = looseChecks(messages, checks);
  const byMessage = groupBy(checks, ({ message }) => message);
  const drawn = buildLadder(messages, checks).flatMap(({ arrow }) => arrow?.message ?? []);
  const exchange = markup`<details${verdict === 'PASS' ? markup` class="screen"` : ' open'}><summary>Ladder diagram</summary>
    ${renderLadder(result.scenario)}</details>`;
  return markup`<section id="${scenarioAnchor(result)}"${quiet && markup` class="screen"`}><h3>${badge(verdict)} ${scenarioTitle(report, result)}</h3>
    ${facts(about.map(([name, values]) => [name, values.length > 0 && lines(values)]))}
    ${messages.length > 0 && exchange}${drawn.map((message) => messageBlock(result, message, byMessage.get(message.id) ?? []))}${checkTables(result, loose)}</section>\n`;
}
