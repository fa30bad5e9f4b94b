import { expect, it } from 'vitest';
import { compare } from '../../support/cli/campaign/compare.js';
import { mergeFolders } from '../../support/results/merge.js';
import { check, savedRun, scenario, scratchFolder } from '../reporting/records.js';

function compared(old, current) {
  const lines = [];
  const status = compare(old, current, (line) => lines.push(line));
  return { status, text: lines.join('\n') };
}

const OTHER = scenario({ id: 'other', order: 1 });
const withVerdict = (verdict) => savedRun(verdict ? [scenario({ verdict }), OTHER] : [OTHER]);
const withChecks = (verdict, ...checks) => savedRun([scenario({ verdict, checks })]);

it.each([
  ['PASS', 'FAIL', 1, 'Worse'],
  ['PASS', 'INCONC', 1, 'Worse'],
  ['INCONC', 'FAIL', 1, 'Worse'],
  ['NOT_APPLICABLE', 'FAIL', 1, 'Worse'],
  ['FAIL', 'PASS', 0, 'Better'],
  ['FAIL', 'INCONC', 0, 'Another verdict'],
  ['FAIL', 'NOT_APPLICABLE', 0, 'No longer tested'],
  ['PASS', undefined, 0, 'No longer tested'],
  [undefined, 'FAIL', 0, 'Only in the new run'],
])('%s, then %s', (before, after, status, heading) => {
  expect(compared(withVerdict(before), withVerdict(after))).toEqual({
    status,
    text: expect.stringContaining(`\n${heading}\n  ${before ?? 'not run'} -> ${after ?? 'not run'}  11.2`),
  });
});

it('tells a finding that has gone from one that was not checked again', () => {
  const failed = (id) => check({ id, result: 'fail', actual: '\x1b[2J' });
  const old = withChecks('FAIL', failed('mended'), failed('unreached'), failed('stays'));
  const { text } = compared(old, withChecks('FAIL', check({ id: 'mended' }), failed('stays'), failed('fresh')));
  expect([...text.matchAll(/^ +(.*) \(fail\).*\[(\w+)\]$/gm)].map(([, fate, id]) => `${fate}: ${id}`)).toEqual([
    'new: fresh',
    'gone: mended',
    'not checked again: unreached',
  ]);
  expect(text).not.toContain('\x1b');
});

it('lists a time that has moved, but no jitter', () => {
  const at = (measured) => withChecks('PASS', check({ timing: { due: 30, measured } }));
  expect(compared(at(30), at(30.4)).text).toMatch(/\n1 scenario\. Unchanged: 1\.$/);
  expect(compared(at(30), at(27.5))).toEqual({ status: 0, text: expect.stringContaining('step 3, 30 s -> 27.5 s') });
});

it('lets one bad repetition count, and keeps benches apart', () => {
  const repetitions = ['PASS', 'FAIL'].map((verdict, index) =>
    scenario({ verdict, id: `11.2-1.${index + 1}`, repetition: { scenario: '11.2-1', number: index + 1, of: 2 } }),
  );
  expect(compared(withVerdict('PASS'), savedRun(repetitions))).toEqual({
    status: 1,
    text: expect.stringContaining('PASS -> 1 FAIL, 1 PASS'),
  });
  const merged = (...verdicts) =>
    mergeFolders(
      verdicts.map((verdict, index) => savedRun([scenario({ verdict })], { bench: `${index}.yaml` })),
      scratchFolder(),
    ).folder;
  expect(compared(merged('FAIL', 'PASS'), merged('PASS', 'FAIL'))).toEqual({
    status: 1,
    text: expect.stringMatching(/Worse\n.*\[1\.yaml\]/),
  });
});

it('refuses folders that have nothing in common', () => {
  expect(() => compared(savedRun([OTHER]), savedRun([scenario()]))).toThrow('no scenario in common');
});
