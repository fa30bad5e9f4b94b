import { describe, expect, it } from 'vitest';
import { ALL_CHECKS } from '../../dist/support/conformance/tables/index.js';
import { faultNamed, FAULTS } from '../../dist/support/reference-ue/faults/index.js';
import { runScenarios, suite, tripped } from '../support/run.js';

const EXPECTATIONS = FAULTS.flatMap((fault) => [fault, ...fault.elsewhere].map((expected) => ({ ...expected, fault })));

describe('each fault gives its verdict, and trips exactly its checks', () => {
  it.for(EXPECTATIONS.map((expected) => [expected.fault.name, expected.case, expected]))(
    '%s in %s',
    async ([, caseId, { fault, scenario, verdict, checks }]) => {
      for (const record of await runScenarios(caseId, { name: scenario, fault })) {
        expect({ verdict: record.verdict, checks: tripped(record) }, `${record.name}\n${record.reason}\n`).toEqual({
          verdict,
          checks: checks.toSorted(),
        });
        expect(record.checks.filter(({ requirements }) => requirements.length === 0)).toEqual([]);
        // No fault may trip up the SS itself: each line of a reason is a check, or says what the UE left it unable to do.
        expect(
          record.reason
            .split('\n')
            .filter((line) => !/^$|\]$|^The (UE refused|UE did not fall back|SS cannot challenge)/.test(line)),
        ).toEqual([]);
      }
    },
  );
});

describe('the catalogue', () => {
  it('trips every check', () => {
    const reached = new Set(EXPECTATIONS.flatMap(({ checks }) => checks));
    expect(ALL_CHECKS.map(({ id }) => id).filter((id) => !reached.has(id))).toEqual([]);
  });

  it('fails every scenario', () => {
    const fails = (scenario) =>
      EXPECTATIONS.some(
        (expected) =>
          expected.verdict === 'FAIL' &&
          expected.case === scenario.case &&
          scenario.name.includes(expected.scenario ?? ''),
      );
    expect(suite.scenarios.filter((scenario) => !fails(scenario)).map(({ id }) => id)).toEqual([]);
  });

  it('finds each fault by a name of its own', () => {
    expect(FAULTS.filter((fault) => faultNamed(fault.name) !== fault || !/^[a-z\d-]+$/.test(fault.name))).toEqual([]);
  });
});
