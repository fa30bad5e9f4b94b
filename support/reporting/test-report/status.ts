// What the signer puts a name to: the outcome, and every reservation on it.
import { isOpen, tally } from '../../results/campaign.js';
import { distinct, type Report } from '../../results/report.js';
import { SEAL_FILE, type Seal } from '../../results/seal.js';
import { bySource } from '../../results/sources.js';
import { count } from '../../text.js';
import { markup, type Content, type Markup } from '../markup.js';
import { row, table } from '../page.js';
import type { Campaign } from './campaign.js';
import { isOlder, passedInPart, wasTested, type TestCase } from './cases.js';
import { waiversOf } from './departures.js';

const COLUMNS: Record<string, (testCase: TestCase) => boolean> = {
  PASS: (testCase) => testCase.verdict === 'PASS' && !passedInPart(testCase),
  'PASS in part': passedInPart,
  FAIL: ({ verdict }) => verdict === 'FAIL',
  INCONC: ({ verdict }) => verdict === 'INCONC',
  'Not applicable': ({ verdict }) => verdict === 'NOT_APPLICABLE',
  'Not run': ({ verdict }) => verdict === undefined,
};

export function referenceBanner({ results }: Campaign): Content {
  const { length } = results.filter(({ scenario }) => scenario.ue.reference);
  const which = length === results.length ? 'These results come' : `${length} of these ${results.length} results come`;
  return (
    length > 0 &&
    markup`<p class="banner"><b>Reference UE.</b> ${which} from the suite's own software UE, and say nothing about any product.</p>`
  );
}

function statement({ cases, results }: Campaign): string {
  const ue = results.every(({ scenario }) => scenario.ue.reference) ? 'The reference UE' : 'The UE';
  const tested = cases.filter(wasTested);
  const [failed = 0, open = 0] = ['FAIL', 'INCONC'].map(
    (kind) => tested.filter(({ verdict }) => verdict === kind).length,
  );
  const scope = `${tested.length} of ${count(cases.length, 'test case')} ${tested.length === 1 ? 'was' : 'were'} tested.`;
  if (tested.length === 0) return `${scope} This report shows nothing about the UE.`;
  if (failed > 0) return `${scope} ${ue} failed ${failed}${open > 0 ? `, and ${open} gave no conclusion` : ''}.`;
  if (open > 0) return `${scope} ${ue} failed none, but ${open} gave no conclusion.`;
  const partly = tested.filter(passedInPart).length;
  if (partly > 0) return `${scope} ${ue} failed none, but passed ${partly} only in part.`;
  return `${scope} ${ue} passed every scenario that was run and applies to it.`;
}

/** A scenario that ran twice stands in two parts of a merged report, and each part has its own signatures. */
function otherRuns(report: Report, { bench, results }: Campaign): string | false {
  const files = new Set(results.map(({ run }) => run.bench));
  const open = report.results.filter(
    (other) => other.bench !== bench && files.has(other.run.bench) && isOpen(other.scenario),
  );
  const parts = distinct(open.map((other) => other.bench)).join(', ');
  return (
    open.length > 0 &&
    `Other runs with the same bench file had ${tally(open.map(({ scenario }) => scenario))}. See this report's part for ${parts}.`
  );
}

function reservations(report: Report, campaign: Campaign, seal: Seal): string[] {
  const { results, deviations, findings } = campaign;
  const waivers = waiversOf(results);
  const retried = results.filter(({ scenario }) => scenario.attempts?.length).length;
  const warnings = findings.filter(({ first }) => first.check.result === 'warn').length;
  const older = results.filter(isOlder).length;
  return [
    deviations.length > 0 && `Deviations: ${deviations.map(({ text }) => text).join('; ')}.`,
    waivers.length > 0 && `The bench file waives ${count(waivers.length, 'check')}. A waived check decides no verdict.`,
    retried > 0 && `${count(retried, 'result')} came from a later attempt. Section 6 lists the earlier ones.`,
    warnings > 0 && `${count(warnings, 'finding')} in section 5 only ${warnings === 1 ? 'warns' : 'warn'}.`,
    otherRuns(report, campaign),
    ...report.warnings,
    ...distinct(report.runs.flatMap(({ uncheckedEvidence }) => uncheckedEvidence ?? [])),
    older > 0 &&
      `An older release of the suite made ${count(older, 'result')}. It did not record the product, the laboratory, the bench's settings, the frame numbers, or whether a scenario was edited.`,
    !seal.recorded && `The evidence has no ${SEAL_FILE}, so nothing shows that it is unchanged since the run.`,
  ].filter((text) => typeof text === 'string');
}

const SIGNATURES = markup`<table class="signatures">${['Tested by', 'Approved by'].map(
  (role) => markup`<tr><th>${role}</th><td>Name and function</td><td>Date</td><td>Signature</td></tr>`,
)}</table>`;

export function status(report: Report, campaign: Campaign, seal: Seal): Markup {
  const totals = bySource(campaign.cases, (testCase) => testCase).map(([{ title }, cases]) =>
    row([title, ...Object.values(COLUMNS).map((counts) => cases.filter(counts).length || '–')]),
  );
  const reserved = reservations(report, campaign, seal);
  return markup`<p class="statement">${statement(campaign)}${reserved.length > 0 && ' The reservations below apply.'}</p>
    ${table({ 'Test cases': 28, ...Object.fromEntries(Object.keys(COLUMNS).map((name) => [name, 12])) }, totals)}
    <div class="signed">${
      reserved.length > 0
        ? markup`<div class="banner"><b>Reservations</b><ul>${reserved.map((text) => markup`<li>${text}</li>`)}</ul></div>`
        : markup`<p>The run had no deviation, waiver or earlier attempt.</p>`
    }
    <p>The results relate only to the item that was tested, within the limits in section 7. They are not a certification.
    The date of approval is this report's date of issue.</p>${SIGNATURES}</div>`;
}
