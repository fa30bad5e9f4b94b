import { describe, expect, it } from 'vitest';
import { buildMatrix } from '../../support/reporting/traceability/matrix.js';
import { arrangeReport } from '../../support/results/report.js';
import { renderTraceabilityCsv } from '../../support/reporting/traceability/csv.js';
import { check, message, RUN, scenario } from './records.js';

const REQUIREMENT = { id: 'R-1', clause: 'TS 24.229 5.1.1.4.2', text: 'Offer new SPIs.' };
const reportOf = (...scenarios) => arrangeReport('unused', [{ run: RUN, scenarios }]);
const coverage = (changes, requirement = REQUIREMENT) =>
  buildMatrix(reportOf(scenario(changes)), [requirement])[0].coverage.get('reference UE');

describe('the coverage of a requirement', () => {
  const skipped = [{ keyword: 'Then', text: 'more', status: 'skipped' }];

  it.each([
    ['pass', {}],
    ['fail', { checks: [check(), check({ result: 'waived' }), check({ result: 'fail' })] }],
    ['inconclusive', { checks: [check(), check({ result: 'inconclusive', preamble: true })] }],
    ['waived', { checks: [check(), check({ result: 'waived' })] }],
    ['warn', { checks: [check(), check({ result: 'warn' })] }],
    ['incomplete', { verdict: 'INCONC' }],
    ['incomplete', { verdict: 'FAIL', steps: skipped }],
    ['preamble', { checks: [check({ preamble: true })] }],
    ['uncovered', { checks: [check({ requirementIds: ['R-2'] })] }],
  ])('is %s (%#)', (expected, changes) => {
    expect(coverage(changes)).toBe(expected);
  });

  it('is not observable when the catalogue gives a reason', () => {
    expect(coverage({ checks: [] }, { ...REQUIREMENT, unobservable: 'It is internal.' })).toBe('unobservable');
  });
});

describe('a requirement that passed', () => {
  const caveats = (scenarios, settings = {}, requirement = REQUIREMENT) =>
    buildMatrix(arrangeReport('unused', [{ run: { ...RUN, settings }, scenarios }]), [requirement])[0].caveats.get(
      'reference UE',
    );
  const general = scenario({ id: 'general', case: '8.1', purposes: [] });
  const edited = scenario({ deviations: ['edited: the steps differ from those that the suite ships for 11.2'] });
  const inapplicable = scenario({ id: 'other', verdict: 'NOT_APPLICABLE', checks: [] });

  it('has no caveat if it was shown in full', () => {
    expect(caveats([scenario(), inapplicable], { 'ue.security': 'ims-aka' })).toBeUndefined();
  });

  it("names the UE's other mechanisms, if it applies under them", () => {
    const settings = { 'ue.security': 'ims-aka, giba' };
    expect(caveats([scenario()], settings)).toEqual(['Shown only under ims-aka, not under giba.']);
    expect(caveats([scenario()], settings, { ...REQUIREMENT, security: ['ims-aka'] })).toBeUndefined();
  });

  it('names the cases that aim at it too, and were not run', () => {
    const checks = [check({ requirementIds: ['REAUTH-1'] })];
    expect(caveats([scenario({ checks, purposes: [] })], {}, { ...REQUIREMENT, id: 'REAUTH-1' })).toEqual([
      expect.stringMatching(/^Shown in part: scenarios of .* aim at it too, and were not run/),
    ]);
  });

  it.each([
    [/no scenario that aims at it applies/, [general, inapplicable]],
    [/no scenario that aims at it checked it/, [general, scenario({ checks: [check({ requirementIds: ['R-2'] })] })]],
    [/only by scenarios that were edited/, [general, edited]],
    [/carries no ESP/, [scenario({ checks: [check({ id: 'sa.new' })], messages: [message({ spi: undefined })] })]],
  ])('says %s', (caveat, scenarios) => {
    expect(caveats(scenarios)).toEqual([expect.stringMatching(caveat)]);
  });
});

describe('the matrix', () => {
  it('orders clauses by number, and loses no check that the catalogue does not know', () => {
    const catalogue = ['RFC 3261 8.1', 'TS 24.229 5.1.10', 'TS 24.229 5.1.9'].map((id) => ({
      id,
      clause: id,
      text: '',
    }));
    const matrix = buildMatrix(reportOf(scenario({ checks: [check(), check({ requirementIds: [] })] })), catalogue);
    expect(matrix.map(({ requirement }) => requirement.id)).toEqual([
      'TS 24.229 5.1.9',
      'TS 24.229 5.1.10',
      'RFC 3261 8.1',
      'R-1',
      '(none)',
    ]);
  });

  it.each([
    ['PASS', ['11.2-1']],
    ['INCONC', ['11.2-1', 'sibling']],
  ])('lets a %s scenario leave a purpose to another of its case, or not', (verdict, listed) => {
    const [row] = buildMatrix(reportOf(scenario(), scenario({ id: 'sibling', verdict, checks: [] })), [REQUIREMENT]);
    expect(row.traces.map(({ result }) => result.key)).toEqual(listed);
  });

  it('credits a test purpose only with the checks of the test body that its requirements cover', () => {
    const checks = [
      check({ id: 'aimed' }),
      check({ id: 'early', preamble: true }),
      check({ id: 'other', requirementIds: ['R-2'] }),
    ];
    const report = reportOf(scenario({ checks }));
    const csv = [...renderTraceabilityCsv(report, buildMatrix(report, [REQUIREMENT]))].join('');
    for (const cells of ['"TP1","3","aimed"', '"preamble","3","early"', '"general","3","other"'])
      expect(csv).toContain(cells);
    expect(csv.match(/"TP1"/g)).toHaveLength(1);
  });
});
