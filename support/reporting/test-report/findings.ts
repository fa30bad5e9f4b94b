// Each finding once, however many scenarios met it.
import type { CheckRecord } from '../../conformance/record.js';
import { isIpv6ReadyId } from '../../conformance/requirements/ipv6-ready.js';
import { decides, describeStep } from '../../conformance/verdict.js';
import { capturesOf, distinct, groupBy, judgedMessage, type Report, type Result } from '../../results/report.js';
import { count } from '../../text.js';
import { anchor, markup, type Content, type Markup } from '../markup.js';
import { facts } from '../page.js';
import { coverageBadge } from '../traceability/evidence.js';
import { COVERAGES } from '../traceability/matrix.js';
import { describeMessage, describeTiming } from '../wording.js';

interface Occurrence {
  readonly result: Result;
  readonly check: CheckRecord;
}

export interface Finding {
  /** "F1" */
  readonly label: string;
  /** The one that is shown. */
  readonly first: Occurrence;
  readonly all: readonly Occurrence[];
}

/**
 * One check serves several requirements, and a breach of each is a finding of its own. A fault in a preamble is the
 * same finding as in a test body, and IPv6 Ready's ids only name a requirement again.
 */
function identityOf({ check }: Occurrence): string {
  const broken = check.requirementIds.filter((id) => !isIpv6ReadyId(id));
  return [check.id, decides(check) || check.result, ...broken].join(' ');
}

/** Each stands under the worst result that it had, and the worst come first. */
export function findingsOf(results: readonly Result[]): Finding[] {
  const rank = ({ check }: Occurrence): number => COVERAGES.indexOf(check.result);
  const found = results
    .flatMap((result) => result.scenario.checks.flatMap((check) => (check.result === 'pass' ? [] : { result, check })))
    .sort((a, b) => rank(a) - rank(b));
  return [...groupBy(found, identityOf).values()].map((all, index) => ({ label: `F${index + 1}`, first: all[0], all }));
}

function evidence(report: Report, { result, check }: Occurrence): Content {
  const message = judgedMessage(result.scenario, check);
  const capture = capturesOf(report, result).find((path) => path.endsWith('.pcapng'));
  const frame = message && (message.frame === undefined ? 'its frame was not recorded' : `frame ${message.frame}`);
  const parts = [message && describeMessage(message), frame].filter(Boolean).join(', ');
  return [
    parts || 'No single message',
    markup`<br>`,
    capture ? markup`<code>${capture}</code>` : 'There is no capture.',
  ];
}

function elsewhere({ first, all }: Finding): string | false {
  const others = all.filter((other) => other !== first);
  const cases = distinct(others.map(({ result }) => result.scenario.case));
  const same = others.every(
    ({ check }) => check.expected === first.check.expected && check.actual === first.check.actual,
  );
  return (
    others.length > 0 &&
    `${count(others.length, 'more place')}, in ${cases.join(', ')}${same ? '' : ', with other values too'}. traceability.html shows each.`
  );
}

export function findingBlock(report: Report, finding: Finding): Markup {
  const { result, check } = finding.first;
  return markup`<div class="finding" id="${anchor(result.bench, finding.label)}">
    <p><b>${finding.label}</b> ${coverageBadge(check.result)} <b>${check.description}</b> <code>${check.id}</code></p>
    ${facts([
      ['Clause', check.requirements.join(', ')],
      ['Expected', check.expected],
      ['Actual', [check.actual, check.timing && ` (${describeTiming(check.timing)})`]],
      ['Waiver', check.waiver],
      ['Where', `${result.scenario.case} "${result.scenario.name}", ${describeStep(check)}`],
      ['Evidence', evidence(report, finding.first)],
      ['Also in', elsewhere(finding)],
    ])}</div>`;
}
