import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { schedule } from '../../dist/support/cli/campaign/schedule.js';
import { REQUIREMENTS } from '../../dist/support/conformance/requirements/index.js';
import { faultNamed } from '../../dist/support/reference-ue/faults/index.js';
import { ReferenceUe } from '../../dist/support/reference-ue/index.js';
import { buildMatrix } from '../../dist/support/reporting/traceability/matrix.js';
import { arrangeReport } from '../../dist/support/results/report.js';
import { runSuite } from '../../dist/support/runner/cucumber/run-suite.js';
import { readSuite } from '../../dist/support/runner/features/suite.js';
import { RUN } from '../reporting/records.js';
import { scratchFolder, suite, tripped } from '../support/run.js';

/** The first scenario of a case, without --quick and with it. */
async function both(caseId, simulation, from = suite) {
  const { plan, quick } = await schedule(from, [caseId], { quick: true });
  const [[whole], [cut]] = [
    await runSuite(plan.slice(0, 1), { simulation }),
    await runSuite(plan.slice(0, 1), { simulation, quick }),
  ];
  return { whole, cut };
}

const outline = ({ verdict, steps, checks, cutShort }) => ({
  ...{ verdict, steps, cutShort },
  checks: checks.map(({ id, stepIndex, result }) => `${stepIndex} ${id} ${result}`).sort(),
});

it.each(['no-max-forwards', 'late-refresh'])('ends 8.2 at the first refresh, with %s', async (name) => {
  const { whole, cut } = await both('8.2', { fault: faultNamed(name) });
  expect(cut).toMatchObject({
    verdict: 'FAIL',
    cutShort: true,
    reason: expect.stringContaining('Cut short by --quick'),
  });
  expect(tripped(cut)).toEqual(tripped(whole));
  expect([cut, whole].map(({ messages }) => messages.at(-1).time < 100)).toEqual([true, false]);

  const aims = cut.purposes.flatMap(({ requirementIds }) => requirementIds);
  const matrix = buildMatrix(arrangeReport('', [{ run: RUN, scenarios: [cut] }]), REQUIREMENTS);
  const coverages = matrix.flatMap(({ requirement, coverage }) =>
    aims.includes(requirement.id) ? [...coverage.values()] : [],
  );
  expect(coverages.length).toBeGreaterThan(0);
  expect(coverages).not.toContain('pass');
});

it.each([
  ['an INCONC, which may yet become a FAIL', { fault: faultNamed('early-refresh') }, 'INCONC'],
  [
    'a waived fault',
    {
      fault: faultNamed('no-max-forwards'),
      bench: (bench) => ({
        ...bench,
        waivers: ['sip.mandatory-headers', 'A.1.1.max-forwards', 'A.1.4.max-forwards'].map((check) => ({
          check,
          reason: 'known',
        })),
      }),
    },
    'PASS',
  ],
])('cuts nothing for %s', async (_, simulation, verdict) => {
  const { whole, cut } = await both('8.2', simulation);
  expect([cut.verdict, cut.cutShort, tripped(cut)]).toEqual([verdict, undefined, tripped(whole)]);
});

it('gives no FAIL for a refusal that a wrong key in the bench file takes out of the verdict', async () => {
  const bytes = (sent, { occasion }) =>
    occasion === 'refusal' ? Buffer.from(String(sent).replace(/^Max-Forwards:.*\r\n/m, '')) : sent;
  const ue = ({ link, clock, settings }) =>
    new ReferenceUe(link, clock, { ...settings, akaKey: { ...settings.akaKey, k: Buffer.alloc(16, 7) } }, { bytes });
  const { whole, cut } = await both('9.2', { ue });
  expect(whole.reason).toContain('The UE refused a valid challenge');
  expect([whole.verdict, cut.verdict]).toEqual(['INCONC', 'INCONC']);
});

it('gives a UE that passes the same record', async () => {
  const { whole, cut } = await both('11.2', {});
  expect(outline(cut)).toEqual(outline(whole));
});

it('does not judge a message by a default that a later step replaces', async () => {
  const folder = scratchFolder();
  const { text } = suite.scenarios.find((scenario) => scenario.case === '11.2').file;
  const edited = text
    .replace('@case:11.2', '@case:LAB')
    .replace(/(Security-Client +\| spi-c +\|)[^|]+/, '$1 as in the previous REGISTER ');
  writeFileSync(join(folder, 'LAB.feature'), edited);
  const simulation = { fault: faultNamed('keeps-spi-c') };
  expect((await both('11.2', simulation)).cut.verdict).toBe('FAIL');
  const { whole, cut } = await both('LAB', simulation, readSuite([folder]));
  expect(whole.verdict, whole.reason).toBe('PASS');
  expect(outline(cut)).toEqual(outline(whole));
});
