// One Allure result for each scenario, whose status is the scenario's verdict.
import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { LabelName, Stage, Status, type Label, type Link, type TestResult } from 'allure-js-commons';
import { createTestResult, stringifyEnvInfo } from 'allure-js-commons/sdk/reporter';
import type { ScenarioRecord, Verdict } from '../conformance/record.js';
import { printable, printableLines } from '../text.js';
import { allureSteps, parameters, unlinked, type Attach } from './allure-steps.js';
import { renderLadder } from './ladder-svg.js';
import { capturesOf, DISCLAIMER, distinct, factsOf, withBench, type Report, type Result } from './report.js';
import { clauseUrl, unindent } from './wording.js';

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

function description({ deviations, notes, purposes }: ScenarioRecord): string {
  const list = (title: string, items: readonly string[]): string[] =>
    items.length > 0 ? [`**${title}**`, items.map((item) => `- ${literal(item)}`).join('\n')] : [];
  const aims = purposes.map(({ id, text }) => `${id}: ${text}`);
  return [...list('Test purposes', aims), ...list('Deviations', deviations), ...list('Notes', notes)].join('\n\n');
}

function taggedClauses({ tags }: ScenarioRecord): string[] {
  return distinct(tags.flatMap((tag) => /^@?ts24\.229:(.+)/.exec(tag)?.[1] ?? [])).map((at) => `TS 24.229 ${at}`);
}

function labelsOf({ scenario, bench }: Result): Label[] {
  const labels: [string, readonly string[]][] = [
    ['verdict', [scenario.verdict]],
    ['case', [scenario.case]],
    ['clause', taggedClauses(scenario)],
    ['bench', [bench]],
    [LabelName.SUITE, [scenario.feature.name]],
    [LabelName.EPIC, taggedClauses(scenario)],
    [LabelName.FEATURE, [scenario.feature.name]],
    [LabelName.TAG, scenario.tags.map((tag) => tag.replace(/^@/, ''))],
  ];
  return labels.flatMap(([name, values]) => values.map((value) => ({ name, value: printable(value) })));
}

function linksOf(scenario: ScenarioRecord): Link[] {
  const broken = scenario.checks.filter(({ result }) => result !== 'pass').flatMap(({ requirements }) => requirements);
  const source = /^(?:[A-Z]\.)?\d+\./.test(scenario.case) ? [`TS 34.229-1 ${scenario.case}`] : [];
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
    // Allure takes results that agree in test case and parameters for retries, so the bench is a parameter.
    ...createTestResult(uuid, digest(scenario.id, bench)),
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
    attachments: [...ladder, ...captures, about],
  };
}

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
  const environment = Object.fromEntries(facts.map(([name, values]) => [name, printable(values.join('; '))]));
  writeFileSync(join(folder, 'environment.properties'), stringifyEnvInfo(environment));
}
