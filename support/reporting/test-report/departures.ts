// Where the testing departed from the test cases: deviations, waivers and earlier attempts.
import { describeAttempt, nameOf } from '../../results/campaign.js';
import { distinct, type Result } from '../../results/report.js';
import { count } from '../../text.js';
import { markup, type Content } from '../markup.js';

export interface Deviation {
  /** "D1" */
  readonly label: string;
  readonly text: string;
  readonly results: readonly Result[];
}

const CUT_SHORT = '--quick ended a scenario at its first FAIL, and left its later steps out';

function textsOf({ scenario }: Result): string[] {
  return [...scenario.deviations, ...(scenario.cutShort ? [CUT_SHORT] : [])];
}

export function deviationsOf(results: readonly Result[]): Deviation[] {
  return distinct(results.flatMap(textsOf)).map((text, index) => ({
    label: `D${index + 1}`,
    text,
    results: results.filter((result) => textsOf(result).includes(text)),
  }));
}

export const waiversOf = (results: readonly Result[]): string[] =>
  distinct(results.flatMap(({ run }) => run.waivers.map(({ check, reason }) => `${check}: ${reason}`)));

function attemptsOf({ scenario }: Result): string[] {
  const attempts = (scenario.attempts ?? []).map(
    (attempt) => `${describeAttempt(attempt)}: ${attempt.reason.split('\n', 1).join()}`,
  );
  return attempts.map((text) => `${scenario.case} "${nameOf(scenario)}", now ${scenario.verdict}, was ${text}`);
}

function list(title: string, items: readonly Content[]): Content {
  return items.length === 0
    ? markup`<p><b>${title}:</b> none.</p>`
    : markup`<h3>${title}</h3><ul>${items.map((item) => markup`<li>${item}</li>`)}</ul>`;
}

export function departures(results: readonly Result[], deviations: readonly Deviation[]): Content {
  const scope = ({ length }: readonly Result[]): string =>
    length === results.length ? 'every result' : `${length} of ${count(results.length, 'result')}`;
  return [
    list(
      'Deviations',
      deviations.map(({ label, text, results: own }) => markup`<b>${label}</b> ${text} <small>(${scope(own)})</small>`),
    ),
    list('Waivers', waiversOf(results)),
    list('Earlier attempts', results.flatMap(attemptsOf)),
  ];
}
