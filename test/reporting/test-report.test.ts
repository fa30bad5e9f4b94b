import { describe, expect, it } from 'vitest';
import { renderTestReport } from '../../support/reporting/test-report/document.js';
import { arrangeReport } from '../../support/results/report.js';
import { shippedCases } from '../../support/results/shipped.js';
import { check, message, RUN, scenario, textOf } from './records.js';

const [WITHOUT, WITH] = shippedCases()
  .find(({ id }) => id === '11.2')
  .scenarios.map(
    ({ name }, index) =>
      (changes = {}) =>
        scenario({ id: `s${index}`, name, deviations: [], ...changes }),
  );
const LAB_RUN = { ...RUN, bench: 'phone.yaml', about: { product: 'Phone', firmware: '1.0' }, settings: {} };
const attempts = [{ verdict: 'FAIL', reason: 'step 3', startedAt: RUN.startedAt, ue: scenario().ue }];
const FAILED = { verdict: 'FAIL', checks: [check({ result: 'fail' })], messages: [message({ frame: 17 })] };

const pageOf = (...runs) =>
  renderTestReport(arrangeReport('unused', runs), { digest: 'cd'.repeat(32), recorded: true });
const reportOf = (scenarios, run = {}) => textOf(pageOf({ run: { ...LAB_RUN, ...run }, scenarios }));
const lineOf = (text, id) => text.split('\n').find((line) => line.startsWith(`${id} `));

describe('the verdict of a case', () => {
  const waived = { checks: [check(), check({ result: 'waived', waiver: 'known' })] };
  const edited = { deviations: ['edited: the steps differ from those that the suite ships for 11.2'] };
  const inapplicable = { verdict: 'NOT_APPLICABLE', reason: 'It needs gruu.', checks: [] };
  const inconclusive = { verdict: 'INCONC', reason: 'No UE came.' };
  const IN_PART = 'The UE failed none, but passed 1 only in part.';

  it.each([
    [/\| PASS \|/, 'The UE passed every scenario', [WITHOUT(), WITH()]],
    [/\| PASS \|.*Not applicable: It needs gruu/, 'The UE passed every scenario', [WITHOUT(), WITH(inapplicable)]],
    [/\| PASS \|.*Earlier attempts: 1 FAIL/, 'The UE passed every scenario', [WITHOUT({ attempts }), WITH()]],
    [/\| FAIL \|.*1 FAIL, 1 PASS.*See F1/, 'The UE failed 1.', [WITHOUT(), WITH(FAILED)]],
    [/\| INCONC \|.*No UE came/, 'but 1 gave no conclusion', [WITHOUT(), WITH(inconclusive)]],
    [/\| PASS in part \|.*Not run: ".*with GRUU"/, IN_PART, [WITHOUT()]],
    [/\| PASS in part \|.*Its steps were edited/, IN_PART, [WITHOUT(edited), WITH(edited)]],
    [/\| PASS in part \|.*without ESP/, IN_PART, [WITHOUT({ deviations: ['ports-only'] }), WITH()]],
    [/\| PASS in part \|.*was waived/, IN_PART, [WITHOUT(waived), WITH()]],
  ])('is %s', (line, statement, scenarios) => {
    const text = reportOf(scenarios);
    expect(lineOf(text, '11.2')).toMatch(line);
    expect(text).toContain(statement);
  });

  it('is none where nothing applies', () => {
    const text = reportOf([WITHOUT(inapplicable), WITH(inapplicable)]);
    expect(text).toContain('This report shows nothing about the UE.');
    expect(text).toMatch(/Not applicable: It needs gruu\.\n11\.2 /);
  });
});

describe('the list of cases', () => {
  it('has one line for each case of the suite', () => {
    const lines = reportOf([WITHOUT()]).split('\n');
    for (const { id } of shippedCases())
      expect(
        lines.filter((line) => line.startsWith(`${id} `)),
        id,
      ).toHaveLength(1);
  });

  it.each(['@case:12.1 @3gpp', '@3gpp', '@case:11.2 @case:12.1'])("puts a lab's case apart, with %s", (tags) => {
    const text = reportOf([scenario({ case: '12.1', tags: tags.split(' ') })]);
    expect(text).toMatch(/^3GPP TS 34\.229-1 \| – \|/m);
    expect(text).toMatch(/^The lab's own \| 1 \|/m);
  });
});

describe('a finding', () => {
  it('stands once, with its clause, values and frame', () => {
    const inPreamble = { verdict: 'INCONC', checks: [check({ result: 'inconclusive', preamble: true })] };
    const text = reportOf([WITHOUT(inPreamble), WITH(FAILED)]);
    expect(text.match(/^F\d .*/gm)).toEqual([expect.stringMatching(/^F1 failed Security-Client offers/)]);
    expect(text).toMatch(
      /Clause \| TS 24.229 5.1.1.4.2.*Expected \| a new spi-c.*Actual \| 4098.*frame 17.*1 more place/s,
    );
  });

  it('does not hide the breach of another requirement that the same check found', () => {
    const other = check({ result: 'fail', requirementIds: ['R-2'], requirements: ['RFC 3261 10.2'], actual: '7' });
    const text = reportOf([WITHOUT(FAILED), WITH({ ...FAILED, checks: [other] })]);
    expect(text.match(/^(Clause|Actual) \| [^|]*/gm).map((line) => line.trim())).toEqual([
      'Clause | TS 24.229 5.1.1.4.2',
      'Actual | 4098',
      'Clause | RFC 3261 10.2',
      'Actual | 7',
    ]);
  });
});

describe('the reservations above the signatures', () => {
  const above = (text) => text.slice(text.indexOf('2 Conformance status'), text.indexOf('Tested by'));

  it.each([
    ['The run had no deviation', {}, {}],
    ['Deviations: ports-only.', { deviations: ['ports-only'] }, {}],
    ['--quick ended a scenario', { ...FAILED, cutShort: true }, {}],
    ['waives 1 check', {}, { waivers: [{ check: 'sa.new', reason: 'known' }] }],
    ['1 result came from a later attempt', { attempts }, {}],
    ['only shard 1/2', {}, { shard: '1/2' }],
    ['An older release', {}, { about: undefined, settings: undefined }],
  ])('say "%s"', (words, changes, run) => {
    expect(above(reportOf([WITHOUT(changes)], run))).toContain(words);
  });

  it('are named in the statement, if there are any', () => {
    expect(reportOf([WITHOUT({ attempts }), WITH()])).toContain('applies to it. The reservations below apply.');
    expect(reportOf([WITHOUT(), WITH()])).toContain('applies to it.\n');
  });

  it('of a part that passed say that the same bench failed in another', () => {
    const secondPart = (bench) => {
      const runs = [
        { run: { ...LAB_RUN, bench }, scenarios: [WITHOUT(FAILED)] },
        { run: LAB_RUN, scenarios: [WITHOUT(), WITH()] },
      ];
      return above(textOf(pageOf(...runs)).split('Bench 2 of 2')[1]);
    };
    expect(secondPart('phone.yaml')).toContain('Other runs with the same bench file had 1 FAIL.');
    expect(secondPart('modem.yaml')).toContain('The run had no deviation');
  });
});

it('keeps `about` out of the markup and the style sheet', () => {
  const hostile = '"}</style><img src=x>\u202e';
  const about = { product: hostile, reportNumber: hostile };
  const page = pageOf({ run: { ...LAB_RUN, about }, scenarios: [WITHOUT()] });
  expect(page).not.toMatch(/<img|\u202e/);
  expect(page.match(/<\/style>/g)).toHaveLength(1);
});
