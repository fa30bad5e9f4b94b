// What was tested, by whom, with which settings and against which texts.
import { ABOUT, type AboutKey } from '../../bench/about.js';
import { CAPABILITIES } from '../../bench/bench.js';
import { distinct, groupBy, type Result } from '../../results/report.js';
import { sourceOf } from '../../results/sources.js';
import { count } from '../../text.js';
import { joined, markup, type Content, type Markup } from '../markup.js';
import { facts, type Fact } from '../page.js';
import { unindent } from '../wording.js';
import { wasTested, type TestCase } from './cases.js';

const NOT_RECORDED = 'not recorded by this run';
const quiet = (text: string): Markup => markup`<span class="quiet">${text}</span>`;
const minute = (time: number): string => new Date(time).toISOString().slice(0, 16).replace('T', ' ');

/** Results of several runs may differ, and then every value stands, as does the lack of one. */
export function stated(results: readonly Result[], key: AboutKey): Content {
  const values = results.map(({ run }) => (run.about ? run.about[key] : null));
  return joined(
    distinct(values).map((value) => value ?? quiet(value === null ? NOT_RECORDED : 'not given')),
    '; ',
  );
}

function period(results: readonly Result[]): string {
  const times = results.flatMap(({ scenario: { startedAt, duration } }) => {
    const start = Date.parse(startedAt);
    return [start, start + 1000 * duration];
  });
  const ends = [times.reduce((a, b) => Math.min(a, b)), times.reduce((a, b) => Math.max(a, b))];
  return `${distinct(ends.map(minute)).join(' to ')} UTC`;
}

export function identification(results: readonly Result[]): Markup {
  const about = (...keys: AboutKey[]): Fact[] => keys.map((key) => [ABOUT[key], stated(results, key)]);
  const seen = (key: 'userAgent' | 'instanceId'): Content =>
    distinct(results.flatMap(({ scenario }) => scenario.ue[key] ?? [])).join('; ') || quiet('none seen');
  const versions = results.map(({ run }) => `${run.suiteVersion}, features ${run.featuresHash.slice(0, 12)}`);
  return markup`<div class="pair">
    ${facts([
      ...about('reportNumber', 'laboratory', 'client', 'operator'),
      ['Tested', period(results)],
      ['Test system', `ims-conformance ${distinct(versions).join('; ')}`],
    ])}
    ${facts([
      ...about('product', 'manufacturer', 'firmware', 'serial'),
      ['User-Agent seen', seen('userAgent')],
      ['Instance id seen', seen('instanceId')],
    ])}</div>`;
}

/** A feature names its source in its first sentence: "Follows 3GPP TS 34.229-1 Release 16, clause 11.2." */
function basisOf({ case: id, results }: TestCase): string[] {
  return distinct(
    results.flatMap(({ scenario }) => {
      const opening = unindent(scenario.feature.description).trim().replace(/\s+/g, ' ');
      const basis = /^Follows (.+?)\.(?: |$)/.exec(opening)?.[1];
      return basis?.replace(`, clause ${id}`, '').replace(`test ${id} of `, '') ?? [];
    }),
  );
}

const MOST_IDS = 8;

export function specifications(cases: readonly TestCase[]): Markup {
  const tested = cases.filter(wasTested);
  const bases = groupBy(
    tested.flatMap((testCase) => basisOf(testCase).map((basis) => ({ basis, id: testCase.case }))),
    ({ basis }) => basis,
  );
  const followed = [...bases].map(([basis, own]) => {
    const ids = own.length > MOST_IDS ? count(own.length, 'test case') : own.map(({ id }) => id).join(', ');
    return `${basis}, for ${ids}`;
  });
  const ofIpv6Ready = tested.filter((testCase) => sourceOf(testCase).tag === '@ipv6-ready').length;
  const defaults = [
    ofIpv6Ready < tested.length && '3GPP TS 34.229-1 V14.7.0, Annex A',
    ofIpv6Ready > 0 && 'the test profile of IPv6 Ready, ct-ims-ipv6-ue 3.0.0, for its cases',
  ];
  return facts([
    ['Test cases', followed.length > 0 && joined(followed, markup`<br>`)],
    ['Default messages', defaults.filter(Boolean).join('; ')],
    ['Requirements', '3GPP TS 24.229 as the test specifications quote it, and the documents that it cites'],
  ]);
}

export function declarations(results: readonly Result[]): Markup {
  const declared = distinct(results.map(({ scenario }) => scenario.ue.capabilities.toSorted().join(', ') || 'none'));
  const undeclared = Object.keys(CAPABILITIES).filter((name) =>
    results.every(({ scenario }) => !scenario.ue.capabilities.includes(name)),
  );
  const runs = distinct(results.map(({ run }) => run));
  const keys = distinct(runs.flatMap(({ settings = {} }) => Object.keys(settings)));
  const setting = (key: string): string =>
    distinct(runs.map(({ settings }) => (settings ? (settings[key] ?? 'not set') : NOT_RECORDED))).join('; ');
  const ixit = keys
    .filter((key) => key !== 'ue.security')
    .map((key) => markup`<li><code>${key}</code> ${setting(key)}</li>`);
  const builtIn = runs.some(({ bench }) => bench === undefined);
  return markup`${facts([
    ['Security declared', setting('ue.security')],
    ['Security used', distinct(results.flatMap(({ scenario }) => scenario.ue.security ?? [])).join(', ') || 'none'],
    ['Capabilities', joined(declared, markup`<br>`)],
    ['Not declared', undeclared.join(', ')],
    [
      'Bench',
      builtIn
        ? "Built in. Each scenario's initial conditions change its capabilities and the settings below."
        : distinct(runs.map(({ bench }) => bench)).join('; '),
    ],
    ['Settings', ixit.length === 0 && NOT_RECORDED],
  ])}<ul class="cases settings">${ixit}</ul>`;
}
