import { describe, expect, it } from 'vitest';
import { REQUIREMENTS } from '../../dist/support/conformance/requirements/index.js';
import { PROCEDURE_REQUIREMENTS } from '../../dist/support/conformance/requirements/procedures.js';
import { ALL_CHECKS } from '../../dist/support/conformance/tables/index.js';
import { bindStep, stepDefinitions } from '../../dist/support/runner/cucumber/definitions.js';
import { planRun } from '../../dist/support/runner/features/plan.js';
import { runSuite } from '../../dist/support/runner/cucumber/run-suite.js';
import { readSuite } from '../../dist/support/runner/features/suite.js';
import { suite, tripped } from '../support/run.js';

const definitions = await stepDefinitions();
const definitionsOf = ({ scenarios }) =>
  scenarios.flatMap(({ steps }) => steps.map((step) => bindStep(step, definitions).definition));
const bound = definitionsOf(suite);
const records = await runSuite(await planRun(suite, {}), {});

describe('steps', () => {
  it('none is undefined, ambiguous or superseded', () => {
    expect(bound.length).toBeGreaterThan(0);
    expect(bound.filter(({ phrase }) => phrase.superseded).map(({ pattern }) => pattern)).toEqual([]);
  });

  it('no phrase is without a scenario that uses it', () => {
    const others = readSuite(['test/fixtures/released-features', 'test/fixtures/lab-features']);
    const used = new Set(definitionsOf(others));
    expect(definitions.filter((definition) => !used.has(definition)).map(({ pattern }) => pattern)).toEqual([]);
  });

  it.each([
    ['8.2', 1, 6],
    ['11.1', 1, 2],
    ['11.2', 1, 6],
    ['H.11.2', 1, 6],
    ['UE-RG-B-3-AKA', 1, 16],
    ['8.1', 4, 11],
    ['9.1', 1, 12],
    ['9.2', 1, 6],
    ['10.1', 1, 5],
  ])('%s has the steps %i to %i of its source, in order', (caseId, first, last) => {
    const numbers = suite.scenarios
      .filter((scenario) => scenario.case === caseId)
      .map((scenario) => scenario.steps.flatMap(({ text }) => /^step (\d+):/.exec(text)?.[1] ?? []).join());
    expect(new Set(numbers)).toEqual(new Set([Array.from({ length: last - first + 1 }, (_, n) => first + n).join()]));
  });
});

describe('traceability', () => {
  const ids = REQUIREMENTS.map(({ id }) => id);

  it('requirement ids and check ids are unique', () => {
    expect(new Set(ids).size).toBe(ids.length);
    expect(new Set(ALL_CHECKS.map(({ id }) => id)).size).toBe(ALL_CHECKS.length);
  });

  it('every check cites known requirements', () => {
    const astray = ALL_CHECKS.filter(
      ({ requirements, citesIfBroken = [], citesIfHeld = [], concerns, breaks }) =>
        !requirements.length ||
        [...requirements, ...citesIfBroken, ...citesIfHeld, ...Object.keys({ ...concerns, ...breaks })].some(
          (id) => !ids.includes(id),
        ),
    );
    expect(astray.map(({ id }) => id)).toEqual([]);
  });

  it('every clause tag cites a known requirement', () => {
    const known = REQUIREMENTS.map(({ clause }) => clause.replace('TS 24.229 ', '@ts24.229:'));
    const tags = suite.scenarios
      .flatMap((scenario) => scenario.tags)
      .filter((tag) => !/^@(case:|(3gpp|ipv6-ready|own|call)$)/.test(tag));
    expect(tags.length).toBeGreaterThan(0);
    expect(tags.filter((tag) => !known.includes(tag))).toEqual([]);
  });

  it('every check that runs names a clause', () => {
    const checks = records.flatMap((record) => record.checks.map((check) => ({ ...check, case: record.case })));
    const bare = checks.filter(({ requirements }) => requirements.length === 0);
    expect([...new Set(bare.map((check) => `${check.case} ${check.step} ${check.id}`))]).toEqual([]);
  });

  it('the whole suite exercises every observable requirement of the default messages and test cases', () => {
    const exercised = new Set(records.flatMap(({ checks }) => checks.flatMap(({ requirementIds }) => requirementIds)));
    const left = REQUIREMENTS.filter(({ id, unobservable }) => !unobservable && !exercised.has(id));
    expect(left.filter((each) => !PROCEDURE_REQUIREMENTS.includes(each)).map(({ id }) => id)).toEqual([]);
  });

  it.each(suite.features)('$name exercises, in its test body, what its purposes cite', ({ file, purposes }) => {
    const checks = records.filter(({ feature }) => feature.file === file).flatMap((record) => record.checks);
    const exercised = checks.filter(({ preamble }) => !preamble).flatMap(({ requirementIds }) => requirementIds);
    const excused = REQUIREMENTS.filter(({ unobservable }) => unobservable).map(({ id }) => id);
    const cited = purposes.flatMap(({ requirementIds }) => requirementIds);
    expect(cited.length).toBeGreaterThan(0);
    expect(cited.filter((id) => !exercised.includes(id) && !excused.includes(id))).toEqual([]);
  });

  it('each feature names its release, or is marked as ours', () => {
    for (const { name, tags, description } of suite.features) {
      expect(tags.includes('@own'), name).toBe(name.startsWith('OWN-'));
      expect(description).toMatch(
        tags.includes('@own') ? /not a 3GPP test case/ : /Follows .*(Release|draft|IPv6 Ready)/,
      );
    }
  });
});

it.each(records)('the reference UE passes $case without a warning: $name', (record) => {
  expect([record.verdict, record.reason, tripped(record)]).toEqual(['PASS', '', []]);
  expect(record.deviations).toEqual(['reference UE', 'simulated time']);
});
