import { resolve } from 'node:path';
import { describeCheck } from '../../conformance/verdict.js';
import { UsageError } from '../../errors.js';
import { tally } from '../../results/campaign.js';
import type { FindingChange, ScenarioChange, Trend } from '../../results/comparison.js';
import { compareReports } from '../../results/comparison.js';
import { readRuns } from '../../results/read-folder.js';
import type { ScenarioRecord } from '../../results/record.js';
import type { Report } from '../../results/report.js';
import { arrangeReport, factsOf } from '../../results/report.js';
import { count, printable } from '../../text.js';

const HEADINGS: Record<Trend, string> = {
  worse: 'Worse',
  untested: 'No longer tested',
  better: 'Better',
  changed: 'Another verdict',
  added: 'Only in the new run',
  same: 'The same verdict, with other changes',
};

const FATES: Record<FindingChange['fate'], string> = { new: 'new', gone: 'gone', unchecked: 'not checked again' };

function verdictsOf(records: readonly ScenarioRecord[]): string {
  return records.length > 1 ? tally(records) : (records[0]?.verdict ?? 'not run');
}

function describe({ scenario, bench, trend, before, after, findings, timings }: ScenarioChange): string[] {
  const unexplained = trend !== 'same' && !findings.some(({ fate }) => fate === 'new');
  const reason = unexplained ? after.find((record) => record.reason !== '')?.reason.split('\n')[0] : undefined;
  return [
    `  ${verdictsOf(before)} -> ${verdictsOf(after)}  ${scenario.case}  ${scenario.name}${bench ? ` [${bench}]` : ''}`,
    ...(reason ? [`      ${reason}`] : []),
    ...findings.map(({ fate, check }) => `      ${FATES[fate]} (${check.result}): ${describeCheck(check)}`),
    ...timings.map((timing) => `      timing: step ${timing.step}, ${timing.before} s -> ${timing.after} s`),
  ];
}

function hasChanged({ trend, before, after, findings, timings }: ScenarioChange): boolean {
  const shareOf = (records: readonly ScenarioRecord[]): number =>
    records.filter(({ verdict }) => verdict === 'FAIL' || verdict === 'INCONC').length / (records.length || 1);
  return trend !== 'same' || findings.length + timings.length > 0 || shareOf(before) !== shareOf(after);
}

/** What differs in the UE, the bench or the suite, and may explain a change. */
function differingFacts(old: Report, current: Report): string[] {
  const [before = new Map<string, string>(), after = before] = [old, current].map(
    ({ results }) => new Map(factsOf(results).map(([name, values]) => [name, values.toSorted().join('; ')])),
  );
  return [...new Set([...before.keys(), ...after.keys()])]
    .filter((name) => before.get(name) !== after.get(name))
    .map((name) => `${name}: ${before.get(name) ?? 'not given'} -> ${after.get(name) ?? 'not given'}`);
}

/** Returns the exit status: 1 if a scenario got worse. */
export function compare(oldFolder: string, newFolder: string, print: (line: string) => void): number {
  const read = (folder: string): Report => arrangeReport(resolve(folder), readRuns(folder));
  const [old, current] = [read(oldFolder), read(newFolder)];
  const all = compareReports(old, current);
  if (!all.some(({ before, after }) => before.length > 0 && after.length > 0)) {
    throw new UsageError(
      printable(
        `${oldFolder} and ${newFolder} have no scenario in common. Where a folder holds several benches, the names of the bench files must agree too.`,
      ),
    );
  }
  const changes = all.filter(hasChanged);
  const groups = (Object.keys(HEADINGS) as Trend[])
    .map((trend) => ({ heading: HEADINGS[trend], own: changes.filter((change) => change.trend === trend) }))
    .filter(({ own }) => own.length > 0);
  const totals = groups.map(({ heading, own }) => `${heading}: ${own.length}. `).join('');
  const lines = [
    `${oldFolder} -> ${newFolder}`,
    ...differingFacts(old, current).map((fact) => `  ${fact}`),
    ...groups.flatMap(({ heading, own }) => ['', heading, ...own.flatMap(describe)]),
    '',
    `${count(all.length, 'scenario')}. ${totals}Unchanged: ${all.length - changes.length}.`,
  ];
  for (const line of lines) print(printable(line));
  return changes.some(({ trend }) => trend === 'worse') ? 1 : 0;
}
