// One Allure result for each scenario, whose status is the scenario's verdict.
import type { Label, Link, TestResult } from 'allure-js-commons';
import type { Category, EnvironmentInfo } from 'allure-js-commons/sdk';
import type { ReporterRuntime as Runtime } from 'allure-js-commons/sdk/reporter';
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { Verdict } from '../../conformance/record.js';
import { describeAttempt, nameOf } from '../../results/campaign.js';
import type { ScenarioRecord } from '../../results/record.js';
import {
  capturesOf,
  DISCLAIMER,
  distinct,
  factsOf,
  VERDICTS,
  withBench,
  type Report,
  type Result,
} from '../../results/report.js';
import { sourceOf } from '../../results/sources.js';
import { printable, printableLines } from '../../text.js';
import { renderLadder } from '../ladder-svg.js';
import { caseTitle, clauseUrl, isOwn, OWN_MARK, taggedClauses, unindent } from '../wording.js';
import { LabelName, ReporterRuntime, Stage, Status } from './sdk.js';
import {
  allureSteps,
  attachedFile,
  otherTraffic,
  parameters,
  unlinked,
  type AttachedFile,
  type Branch,
} from './steps.js';
import { ResultsWriter } from './writer.js';

const STATUSES = {
  PASS: Status.PASSED,
  FAIL: Status.FAILED,
  INCONC: Status.BROKEN,
  NOT_APPLICABLE: Status.SKIPPED,
} satisfies Record<Verdict, TestResult['status']>;

const CATEGORIES: Category[] = VERDICTS.map((verdict) => ({ name: verdict, matchedStatuses: [STATUSES[verdict]] }));

const digest = (...parts: string[]): string =>
  createHash('sha256').update(JSON.stringify(parts)).digest('hex').slice(0, 32);

/** Markdown shows a character reference as that character and gives it no meaning. */
const literal = (text: string): string =>
  printable(text).replace(/[!-/:-@[-`{-~]/g, (character) => `&#${character.charCodeAt(0)};`);

function description(scenario: ScenarioRecord): string {
  const { deviations, notes, purposes, attempts = [] } = scenario;
  const list = (title: string, items: readonly string[]): string[] =>
    items.length > 0 ? [`**${title}**`, items.map((item) => `- ${literal(item)}`).join('\n')] : [];
  const aims = purposes.map(({ id, text }) => `${id}: ${text}`);
  const origin = isOwn(scenario) ? [`This is ${OWN_MARK}.`] : [];
  return [
    ...origin,
    ...list('Test purposes', aims),
    ...list('Earlier attempts', attempts.map(describeAttempt)),
    ...list('Deviations', deviations),
    ...list('Notes', notes),
  ].join('\n\n');
}

function labelsOf({ scenario, bench }: Result): Label[] {
  const clauses = taggedClauses(scenario);
  const labels: [string, readonly string[]][] = [
    ['verdict', [scenario.verdict]],
    ['case', [scenario.case]],
    ['clause', clauses.length > 0 ? clauses : ['No clause of TS 24.229']],
    ['bench', [bench]],
    [LabelName.PARENT_SUITE, [sourceOf(scenario).title]],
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

function filesOf(report: Report, result: Result): AttachedFile[] {
  const { scenario } = result;
  const captures = capturesOf(report, result).map((path) => {
    const [type, extension] = path.endsWith('.pcapng') ? ['application/x-pcapng', 'pcapng'] : ['text/plain', 'txt'];
    return attachedFile(basename(path), type, extension, readFileSync(join(report.folder, path)));
  });
  const ladder =
    scenario.messages.length > 0
      ? [attachedFile('Ladder diagram', 'image/svg+xml', 'svg', renderLadder(scenario).source)]
      : [];
  const about = printableLines(unindent(scenario.feature.description));
  return [
    ...ladder,
    ...otherTraffic(scenario),
    ...captures,
    attachedFile('About the test case', 'text/markdown', 'md', about),
  ];
}

function headOf(report: Report, result: Result): Partial<TestResult> {
  const { scenario, bench, key } = result;
  return {
    uuid: digest(key, scenario.startedAt),
    // Allure takes results that agree in test case and parameters for retries, so the bench is a parameter.
    historyId: digest(scenario.id, bench),
    testCaseId: digest(scenario.id),
    name: printable(withBench(report, result, nameOf(scenario))),
    fullName: printable(`${scenario.case}: ${nameOf(scenario)}`),
    status: STATUSES[scenario.verdict],
    statusDetails: scenario.reason
      ? { message: unlinked(printableLines(`${scenario.verdict}: ${scenario.reason}`)) }
      : {},
    stage: Stage.FINISHED,
    description: description(scenario),
    labels: labelsOf(result),
    links: linksOf(scenario),
    parameters: parameters({ Bench: bench }),
  };
}

function writeResult(runtime: Runtime, report: Report, result: Result): void {
  const { scenario } = result;
  const start = Date.parse(scenario.startedAt);
  const test = runtime.startTest({ ...headOf(report, result), start });
  const fill = (parent: string | null, { files, branches }: Omit<Branch, 'step'>): void => {
    for (const file of files) runtime.writeAttachment(test, parent, file.name, file.content, file);
    for (const branch of branches) {
      // A step has no real times, and the SDK would give it those of this report on starting and stopping it.
      fill(runtime.startStep(test, parent, { ...branch.step, start: undefined }) ?? null, branch);
    }
  };
  fill(null, { files: filesOf(report, result), branches: allureSteps(scenario) });
  runtime.stopTest(test, { stop: start + Math.round(scenario.duration * 1000) });
  runtime.writeTest(test);
}

function environmentOf({ warnings, results }: Report): EnvironmentInfo {
  const facts = [
    ...(warnings.length > 0 ? [['Warning', warnings] as const] : []),
    ...factsOf(results),
    ['Notice', [DISCLAIMER]] as const,
  ];
  return Object.fromEntries(facts.map(([name, values]) => [printable(name), printable(values.join('; '))]));
}

export function writeAllureResults(report: Report): void {
  const runtime = new ReporterRuntime({
    writer: new ResultsWriter(join(report.folder, 'allure-results')),
    categories: CATEGORIES,
    environmentInfo: environmentOf(report),
  });
  for (const result of report.results) writeResult(runtime, report, result);
  runtime.writeCategoriesDefinitions();
  runtime.writeEnvironmentInfo();
}
