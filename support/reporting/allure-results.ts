// One Allure result for each scenario, whose status is the scenario's verdict.
import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { LabelName, Stage, Status, type Label, type Link, type TestResult } from 'allure-js-commons';
import type { ScenarioRecord, Verdict } from '../conformance/record.js';
import { printable, printableLines } from '../text.js';
import { allureSteps, otherTraffic, parameters, unlinked, type Attach } from './allure-steps.js';
import { renderLadder } from './ladder-svg.js';
import { capturesOf, DISCLAIMER, distinct, factsOf, withBench, type Report, type Result } from './report.js';
import { caseTitle, clauseUrl, isOwn, OWN_MARK, taggedClauses, unindent } from './wording.js';

const STATUSES: Record<Verdict, Status> = {
  PASS: Status.PASSED,
  FAIL: Status.FAILED,
  INCONC: Status.BROKEN,
  NOT_APPLICABLE: Status.SKIPPED,
};

const digest = (...parts: string[]): string =>
  createHash('sha256').update(JSON.stringify(parts)).digest('hex').slice(0, 32);

/** Markdown shows a character reference as that character and gives it no meaning. */
const literal = (text: string): string =>
  printable(text).replace(/[!-/:-@[-`{-~]/g, (character) => `&#${character.charCodeAt(0)};`);

function description(scenario: ScenarioRecord): string {
  const { deviations, notes, purposes } = scenario;
  const list = (title: string, items: readonly string[]): string[] =>
    items.length > 0 ? [`**${title}**`, items.map((item) => `- ${literal(item)}`).join('\n')] : [];
  const aims = purposes.map(({ id, text }) => `${id}: ${text}`);
  const origin = isOwn(scenario) ? [`This is ${OWN_MARK}.`] : [];
  return [...origin, ...list('Test purposes', aims), ...list('Deviations', deviations), ...list('Notes', notes)].join(
    '\n\n',
  );
}

function labelsOf({ scenario, bench }: Result): Label[] {
  const clauses = taggedClauses(scenario);
  const labels: [string, readonly string[]][] = [
    ['verdict', [scenario.verdict]],
    ['case', [scenario.case]],
    ['clause', clauses.length > 0 ? clauses : ['No clause of TS 24.229']],
    ['bench', [bench]],
    [LabelName.SUITE, [caseTitle(scenario)]],
    [LabelName.EPIC, clauses],
    [LabelName.FEATURE, [caseTitle(scenario)]],
    [LabelName.TAG, scenario.tags.map((tag) => tag.replace(/^@/, ''))],
  ];
  return labels.flatMap(([name, values]) => values.map((value) => ({ name, value: printable(value) })));
}

function linksOf(scenario: ScenarioRecord): Link[] {
  const broken = scenario.checks.filter(({ result }) => result !== 'pass').flatMap(({ requirements }) => requirements);
  const official = /^\s*Follows .*3GPP TS 34\.229-1/.test(scenario.feature.description);
  const source = official ? [`TS 34.229-1 ${scenario.case}`] : [];
  return distinct([...source, ...taggedClauses(scenario), ...broken]).flatMap((clause) => {
    const url = clauseUrl(clause);
    return url === undefined ? [] : { name: printable(clause), url };
  });
}

function testResult(report: Report, result: Result, folder: string): TestResult {
  const { scenario, bench, key } = result;
  const uuid = digest(key, scenario.startedAt);
  let attached = 0;
  const attach: Attach = (name, type, extension, content) => {
    const source = `${uuid}-${++attached}-attachment.${extension}`;
    writeFileSync(join(folder, source), content);
    return { name: printable(name), type, source };
  };
  const captures = capturesOf(report, result).map((path) => {
    const [type, extension] = path.endsWith('.pcapng') ? ['application/x-pcapng', 'pcapng'] : ['text/plain', 'txt'];
    return attach(basename(path), type, extension, readFileSync(join(report.folder, path)));
  });
  const ladder =
    scenario.messages.length > 0
      ? [attach('Ladder diagram', 'image/svg+xml', 'svg', renderLadder(scenario).source)]
      : [];
  const about = attach(
    'About the test case',
    'text/markdown',
    'md',
    printableLines(unindent(scenario.feature.description)),
  );
  const start = Date.parse(scenario.startedAt);
  return {
    uuid,
    // Allure takes results that agree in test case and parameters for retries, so the bench is a parameter.
    historyId: digest(scenario.id, bench),
    testCaseId: digest(scenario.id),
    name: printable(withBench(report, result, scenario.name)),
    fullName: printable(`${scenario.case}: ${scenario.name}`),
    status: STATUSES[scenario.verdict],
    statusDetails: scenario.reason
      ? { message: unlinked(printableLines(`${scenario.verdict}: ${scenario.reason}`)) }
      : {},
    stage: Stage.FINISHED,
    start,
    stop: start + Math.round(scenario.duration * 1000),
    description: description(scenario),
    labels: labelsOf(result),
    links: linksOf(scenario),
    parameters: parameters({ Bench: bench }),
    steps: allureSteps(scenario, attach),
    attachments: [...ladder, ...otherTraffic(scenario, attach), ...captures, about],
  };
}

/** A key or value of a Java properties file. Allure's SDK can write one, but takes longer to load than all of this. */
const property = (text: string): string =>
  printable(text)
    .replace(/[\\ =:#!]/g, '\\$&')
    .replace(/[^ -~]/g, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);

export function writeAllureResults(report: Report): void {
  // The SDK's own writer syncs each of several hundred files to the disk, although `report` can make them again.
  const folder = join(report.folder, 'allure-results');
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder);
  for (const result of report.results) {
    const test = testResult(report, result, folder);
    writeFileSync(join(folder, `${test.uuid}-result.json`), JSON.stringify(test));
  }
  const facts = [
    ...(report.warnings.length > 0 ? [['Warning', report.warnings] as const] : []),
    ...factsOf(report.results),
    ['Notice', [DISCLAIMER]] as const,
  ];
  const lines = facts.map(([name, values]) => `${property(name)}=${property(values.join('; '))}\n`);
  writeFileSync(join(folder, 'environment.properties'), lines.join(''));
}
