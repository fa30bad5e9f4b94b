// The tree under an Allure result: Gherkin step, then its messages, then the checks of each message.
import { Stage, Status, type Attachment, type Parameter, type StepResult } from 'allure-js-commons';
import type { CheckRecord, CheckResult, MessageRecord, ScenarioRecord, StepRecord } from '../conformance/record.js';
import { printable, printableLines } from '../text.js';
import { isNotable } from './ladder.js';
import { COVERAGE, worstResult } from './matrix.js';
import { distinct, groupBy, judgedMessage } from './report.js';
import { count, describeCarriage, describeMessage, describeTiming, timedCheck } from './wording.js';

export type Attach = (name: string, type: string, extension: string, content: string | Buffer) => Attachment;

/** Allure has no status for a warning or a waiver, and neither may look like a pass. */
const STATUSES: Record<CheckResult | StepRecord['status'], Status> = {
  pass: Status.PASSED,
  passed: Status.PASSED,
  fail: Status.FAILED,
  failed: Status.FAILED,
  inconclusive: Status.BROKEN,
  warn: Status.SKIPPED,
  waived: Status.SKIPPED,
  skipped: Status.SKIPPED,
};

export function parameters(values: Record<string, string | undefined>): Parameter[] {
  const list: Parameter[] = [];
  for (const name in values) if (values[name]) list.push({ name, value: printable(values[name]) });
  return list;
}

/** Allure makes a link of whatever looks like one in a step's name or a reason. A word joiner keeps it text. */
export const unlinked = (text: string): string => text.replace(/(https?|ftp|mailto)(?=:)|www(?=\.)/g, '$&\u2060');

function step(name: string, status: keyof typeof STATUSES, parts: Partial<StepResult>): StepResult {
  return {
    name: unlinked(printable(name)),
    status: STATUSES[status],
    stage: Stage.FINISHED,
    statusDetails: parts.statusDetails ?? {},
    steps: parts.steps ?? [],
    attachments: parts.attachments ?? [],
    parameters: parts.parameters ?? [],
  };
}

function checkStep(check: CheckRecord): StepResult {
  const mark = check.result === 'pass' ? '' : `${COVERAGE[check.result].label.toUpperCase()}: `;
  return step(`${mark}${check.description}`, check.result, {
    parameters: parameters({
      Expected: check.expected,
      Actual: check.actual,
      Time: check.timing && describeTiming(check.timing),
      Waiver: check.waiver,
      Check: check.id,
      Requirements: check.requirements.join(', '),
    }),
  });
}

/** What needs attention stands first and open; the many checks that held are folded into one line. */
function checkSteps(checks: readonly CheckRecord[]): StepResult[] {
  const notable = checks.filter(isNotable);
  const held = checks.filter((check) => !isNotable(check)).map(checkStep);
  const folded = held.length > 3 ? [step(`${count(held.length, 'check')} held`, 'pass', { steps: held })] : held;
  return [...notable.map(checkStep), ...folded];
}

const heading = (message: MessageRecord): string => `${describeMessage(message)}: ${describeCarriage(message)}`;

/** Allure shows a file as missing where a second step refers to it, so each step gets its own. */
function messageStep(message: MessageRecord, checks: readonly CheckRecord[], attach: Attach): StepResult {
  const name = `${message.step === undefined ? '' : `Step ${message.step}: `}${describeMessage(message)}`;
  const attachments = [attach(heading(message), 'text/plain', 'txt', printableLines(message.text || message.title))];
  return step(name, worstResult(checks) ?? 'pass', { steps: checkSteps(checks), attachments });
}

/** Retransmissions, background traffic and discarded packets, as one attachment. */
export function otherTraffic({ messages }: ScenarioRecord, attach: Attach): Attachment[] {
  const texts = messages
    .filter(({ role }) => role !== 'procedure')
    .map((message) => `--- ${printable(heading(message))} (${message.role})\n${printableLines(message.text)}`);
  return texts.length > 0 ? [attach('Traffic outside the steps', 'text/plain', 'txt', texts.join('\n'))] : [];
}

export function allureSteps(scenario: ScenarioRecord, attach: Attach): StepResult[] {
  const contents = (checks: readonly CheckRecord[], own: readonly MessageRecord[] = []): StepResult[] => {
    const judged = groupBy(checks, (check) => judgedMessage(scenario, check));
    const messages = distinct([...own, ...judged.keys()]).filter((message) => message !== undefined);
    return [
      ...checkSteps(judged.get(undefined) ?? []),
      ...messages
        .sort((a, b) => a.time - b.time || a.id - b.id)
        .map((message) => messageStep(message, judged.get(message) ?? [], attach)),
    ];
  };
  const checksOf = groupBy(scenario.checks, ({ stepIndex }) => (scenario.steps[stepIndex] ? stepIndex : undefined));
  const messagesOf = groupBy(scenario.messages, ({ role, stepIndex }) => role === 'procedure' && stepIndex);
  const steps = scenario.steps.map(({ keyword, text, table, status, error }, index) => {
    const checks = checksOf.get(index) ?? [];
    const timing = timedCheck(checks)?.timing;
    return step(`${keyword.trim()} ${text}${timing ? ` (${describeTiming(timing)})` : ''}`, status, {
      statusDetails: error === undefined ? {} : { message: unlinked(printableLines(error)) },
      parameters: (table ?? []).flatMap(([name = '', ...cells]) => parameters({ [name]: cells.join(' | ') || ' ' })),
      steps: contents(checks, messagesOf.get(index)),
    });
  });
  const unclaimed = checksOf.get(undefined) ?? [];
  const worst = worstResult(unclaimed);
  return worst === undefined ? steps : [...steps, step('Other checks', worst, { steps: contents(unclaimed) })];
}
