// One line for each test case of the suite, grouped by source.
import { describeCheck } from '../../conformance/verdict.js';
import { repetitionsOf, tally } from '../../results/campaign.js';
import { distinct, groupBy, type Result } from '../../results/report.js';
import { bySource } from '../../results/sources.js';
import { count } from '../../text.js';
import { anchor, joined, markup, type Content, type Markup } from '../markup.js';
import { badge, callBadge, link, row, table } from '../page.js';
import { isOlder, lackedEsp, passedInPart, wasEdited, wasTested, wasWaived, type TestCase } from './cases.js';
import type { Deviation } from './departures.js';
import type { Finding } from './findings.js';

export interface Campaign {
  readonly bench: string;
  readonly results: readonly Result[];
  readonly cases: readonly TestCase[];
  readonly findings: readonly Finding[];
  readonly deviations: readonly Deviation[];
}

/** The reasons that no finding gives, such as why a scenario does not apply. */
function obstaclesOf(results: readonly Result[]): string[] {
  return distinct(
    results.flatMap(({ scenario }) => {
      const found = scenario.checks.filter(({ result }) => result !== 'pass').map(describeCheck);
      const rest = found.reduce((reason, finding) => reason.replace(finding, ''), scenario.reason);
      return rest.split('\n').filter(Boolean);
    }),
  );
}

function remarks(campaign: Campaign, testCase: TestCase): Content {
  const { results, missing } = testCase;
  const own = new Set(results);
  const findings = campaign.findings.filter(({ all }) => all.some(({ result }) => own.has(result)));
  // One that holds for every result would only repeat itself on each line.
  const deviations = campaign.deviations.filter(
    (deviation) =>
      deviation.results.length < campaign.results.length && deviation.results.some((each) => own.has(each)),
  );
  const scenarios = repetitionsOf(results).length;
  const repeated = scenarios < results.length ? `, repeated to ${results.length} results` : '';
  const inapplicable = results.filter(({ scenario }) => scenario.verdict === 'NOT_APPLICABLE');
  const others = results.filter((result) => !inapplicable.includes(result));
  const attempts = results.flatMap(({ scenario }) => scenario.attempts ?? []);
  const parts = [
    results.length > 1 &&
      `${count(scenarios, 'scenario')}${repeated}: ${tally(results.map(({ scenario }) => scenario))}.`,
    wasEdited(testCase) && 'Its steps were edited.',
    wasWaived(testCase) && 'A check that did not hold was waived.',
    lackedEsp(testCase) && 'IMS AKA ran without ESP.',
    ...missing.map((name) => `Not run: "${name}".`),
    ...obstaclesOf(others),
    ...obstaclesOf(inapplicable).map((reason) => `Not applicable: ${reason}`),
    attempts.length > 0 && `Earlier attempts: ${tally(attempts)}.`,
    findings.length + deviations.length > 0 && [
      'See ',
      joined(
        [
          ...findings.map(({ label }) => link(anchor(campaign.bench, label), label)),
          ...deviations.map(({ label }) => label),
        ],
        ', ',
      ),
      '.',
    ],
  ];
  return joined(parts.filter(Boolean), ' ');
}

function testedRow(campaign: Campaign, testCase: TestCase): Markup {
  const { case: id, title, verdict = '' } = testCase;
  const shown = passedInPart(testCase) ? badge('incomplete', 'PASS in part') : badge(verdict);
  return row([[markup`<b>${id}</b> `, title, callBadge(testCase)], shown, remarks(campaign, testCase)]);
}

function compactList(heading: Content, cases: readonly TestCase[]): Markup {
  const lines = cases.map((each) => markup`<li><b>${each.case}</b> ${each.title}${callBadge(each)}</li>`);
  return markup`<h4>${heading}</h4><ul class="cases">${lines}</ul>`;
}

/** Why a case has no verdict on the UE. The cases with one reason share it as their heading. */
function excuseOf(campaign: Campaign, { results, missing }: TestCase): string {
  const newer = campaign.results.some(isOlder) ? ', or newer than the release that made the run' : '';
  if (results.length === 0) return `Not run: not selected${newer}`;
  const rest = missing.length > 0 ? ' Their other scenarios were not selected.' : '';
  return `Not applicable: ${obstaclesOf(results).join(' ')}${rest}`;
}

export function campaignSection(campaign: Campaign): Content {
  return bySource(campaign.cases, (testCase) => testCase).map(([{ title }, cases]) => {
    const rows = cases.filter(wasTested).map((testCase) => testedRow(campaign, testCase));
    const untested = groupBy(
      cases.filter((testCase) => !wasTested(testCase)),
      (testCase) => excuseOf(campaign, testCase),
    );
    return [
      markup`<h3>${title}</h3>`,
      rows.length > 0 && table({ 'Test case': 43, Verdict: 13, Remarks: 44 }, rows),
      [...untested].map(([excuse, own]) => compactList(excuse, own)),
    ];
  });
}
