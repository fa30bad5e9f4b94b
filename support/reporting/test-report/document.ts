// The test report, for printing and signing. It has the order of ISO 9646-5, and the contents of ISO/IEC 17025 7.8.
import { SUITE_VERSION } from '../../package.js';
import { distinct, groupBy, type Report, type Result } from '../../results/report.js';
import { SEAL_FILE, type Seal } from '../../results/seal.js';
import { shippedCases } from '../../results/shipped.js';
import { printable } from '../../text.js';
import { markup, Markup, type Content } from '../markup.js';
import { page } from '../page.js';
import { campaignSection, type Campaign } from './campaign.js';
import { testCasesOf } from './cases.js';
import { departures, deviationsOf } from './departures.js';
import { findingBlock, findingsOf } from './findings.js';
import { declarations, identification, specifications } from './set-up.js';
import { referenceBanner, status } from './status.js';

const STYLE = `
body { max-width: 920px; }
h2 { font-size: 1.2rem; margin: 1.2em 0 .4em; border-bottom-width: 1px; }
h3 { font-size: 1rem; margin: .9em 0 .2em; }
h4 { font-size: .9rem; margin: .5em 0 .1em; font-weight: 400; font-style: italic; }
th, td { padding: 2px 6px; }
.facts th { width: 10.5em; }
.facts th, .facts td { padding-block: 2px; }
.pair { display: grid; grid-template-columns: 1fr 1fr; gap: 0 18px; align-items: start; }
.statement { font-size: 1.1rem; font-weight: 600; }
ul { padding-left: 1.3em; }
.cases { columns: 2; margin: .2em 0; padding: 0; list-style: none; font-size: .85rem; line-height: 1.35; }
.cases li { padding-left: 1em; text-indent: -1em; break-inside: avoid; }
.cases .badge { padding: 0 3px; font-size: .72rem; line-height: 1.2; text-indent: 0; }
.settings code { color: #55616e; }
.finding, .signed { break-inside: avoid; }
.signatures tr > * { height: 3.4em; border: 1px solid #9aa5b1; }
.signatures th { width: 8em; }
.signatures td { color: #55616e; font-size: .8rem; }
.limits { font-size: .9rem; }
footer { margin-top: 1em; }
@media screen { .sheet { margin-top: 4em; } }
@media print { :root { font-size: 9pt; } }`;

const LIMITS = [
  'The suite tests IMS registration and its subscription, and calls only as far as those need them. It tests no media, TLS, SigComp, emergency service or radio access.',
  'Its own tests use a reference UE, SIPp and baresip. It has not been compared with a validated test system.',
  'A message is judged at its time of arrival, against the window that the step and timing.tolerance give, with no allowance for measurement uncertainty. The window of the official test system is not public.',
  "The laboratory sees to the conditions that the suite cannot check, such as the UE's card. The product and its capabilities are as they were declared.",
  'The limits page of the manual has the full list.',
];

const LONGEST_HEAD = 60;

/** ISO/IEC 17025 wants each page to be known as a part of its report. Only hex escapes reach the style sheet. */
function runningFoot({ results }: Report, { digest }: Seal): string {
  const numbers = distinct(results.flatMap(({ run }) => run.about?.reportNumber ?? [])).join('; ');
  const reference = results.some(({ scenario }) => scenario.ue.reference) && 'reference UE';
  const parts = [`Test report ${numbers.slice(0, LONGEST_HEAD)}`, reference, `evidence ${digest.slice(0, 16)}`];
  const escaped = printable(parts.filter(Boolean).join(' · ')).replace(
    /./gsu,
    (character) => `\\${character.codePointAt(0)?.toString(16) ?? ''} `,
  );
  return `@page { @bottom-left { content: "${escaped}"; font: 8pt sans-serif; } }`;
}

function evidence({ digest, recorded }: Seal): Markup {
  const meaning = recorded
    ? `It is that of ${SEAL_FILE}, which lists the SHA-256 of each record and capture. "ims-conformance report" checks them.`
    : 'It is that of the records and captures as they were when this page was made, and not when the tests ran.';
  return markup`<p>SHA-256 of the evidence: <code>${digest}</code><br>${meaning}</p>`;
}

function campaignOf(bench: string, results: readonly Result[]): Campaign {
  return {
    bench,
    results,
    cases: testCasesOf(shippedCases(), results),
    findings: findingsOf(results),
    deviations: deviationsOf(results),
  };
}

function sections(report: Report, campaign: Campaign, seal: Seal): Content {
  const { results, cases, findings, deviations } = campaign;
  return markup`${referenceBanner(campaign)}
    <h2>1 Identification</h2>${identification(results)}${specifications(cases)}
    <h2>2 Conformance status</h2>${status(report, campaign, seal)}
    <h2>3 Declared capabilities (ICS) and bench settings (IXIT)</h2>${declarations(results)}
    <h2>4 Test campaign</h2>
    <p class="quiet">These are the test cases of version ${SUITE_VERSION}. A case has the worst verdict of its scenarios.
    It is PASS in part if a scenario was not run, was edited, needed a waiver, or ran IMS AKA without ESP.</p>
    ${campaignSection(campaign)}
    <h2>5 Findings</h2>${findings.length > 0 ? findings.map((finding) => findingBlock(report, finding)) : markup`<p>None.</p>`}
    <h2>6 Deviations, waivers and earlier attempts</h2>${departures(results, deviations)}
    <h2>7 Limits of the suite</h2><ul class="limits">${LIMITS.map((limit) => markup`<li>${limit}</li>`)}</ul>
    <h2>8 Evidence</h2>${evidence(seal)}<p><b>End of the report.</b></p>`;
}

/** Each bench gets a whole report, as one UE's pass says nothing about another. */
export function renderTestReport(report: Report, seal: Seal): string {
  const benches = [...groupBy(report.results, ({ bench }) => bench)].map(([bench, results], index, all) => {
    const heading = all.length > 1 && markup`<p class="statement">Bench ${index + 1} of ${all.length}: ${bench}</p>`;
    const body = sections(report, campaignOf(bench, results), seal);
    return markup`<article${index > 0 && markup` class="sheet"`}>${heading}${body}</article>`;
  });
  return page(
    'IMS UE conformance: test report',
    [
      markup`<nav><a href="traceability.html">Traceability</a><a href="allure-report/index.html">Allure report</a></nav>`,
      benches,
    ],
    new Markup(STYLE + runningFoot(report, seal)),
  );
}
