// The tree under an Allure result: Gherkin step, then its messages, then the checks of each message.
import type { Parameter, StepResult } from 'allure-js-commons';
import type { CheckRecord, CheckResult, MessageRecord } from '../../conformance/record.js';
import type { ScenarioRecord, StepRecord } from '../../results/record.js';
import { distinct, groupBy, judgedMessage } from '../../results/report.js';
import { count, printable, printableLines } from '../../text.js';
import { isNotable } from '../ladder.js';
import { COVERAGE, worstResult } from '../traceability/matrix.js';
import { describeCarriage, describeMessage, describeTiming, timedCheck } from '../wording.js';
import { Stage, Status } from './sdk.js';

export interface AttachedFile {
  readonly name: string;
  readonly contentType: string;
  readonly fileExtension: string;
  readonly content: Buffer;
}

/** A step that may have files. Its checks have none, so they stand complete in `step`, before the `branches`. */
export interface Branch {
  readonly step: StepResult;
  readonly files: readonly AttachedFile[];
  readonly branches: readonly Branch[];
}

export function attachedFile(
  name: string,
  contentType: string,
  fileExtension: string,
  content: string | Buffer,
): AttachedFile {
  return { name: printable(name), contentType, fileExtension, content: Buffer.from(content) };
}

const textFile = (name: string, text: string): AttachedFile => attachedFile(name, 'text/plain', 'txt', text);

/** Allure has no status for a warning or a waiver, and neither may look like a pass. */
const STATUSES: Record<CheckResult | StepRecord['status'], StepResult['status']> = {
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
    attachments: [],
    parameters: parts.parameters ?? [],
  };
}

function checkStep(check: CheckRecord, frame?: number): StepResult {
  const mark = check.result === 'pass' ? '' : `${COVERAGE[check.result].label.toUpperCase()}: `;
  return step(`${mark}${check.description}`, check.result, {
    parameters: parameters({
      Expected: check.expected,
      Actual: check.actual,
      Time: check.timing && describeTiming(check.timing),
      Waiver: check.waiver,
      Frame: frame?.toString(),
      Check: check.id,
      Requirements: check.requirements.join(', '),
    }),
  });
}

/** What needs attention stands first and open; the many checks that held are folded into one line. */
function checkSteps(checks: readonly CheckRecord[], frame?: number): StepResult[] {
  const toStep = (check: CheckRecord): StepResult => checkStep(check, frame);
  const notable = checks.filter(isNotable);
  const held = checks.filter((check) => !isNotable(check)).map(toStep);
  const folded = held.length > 3 ? [step(`${count(held.length, 'check')} held`, 'pass', { steps: held })] : held;
  return [...notable.map(toStep), ...folded];
}

const heading = (message: MessageRecord): string => `${describeMessage(message)}: ${describeCarriage(message)}`;

/** Allure shows a file as missing where a second step refers to it, so each step gets its own. */
function messageBranch(message: MessageRecord, checks: readonly CheckRecord[]): Branch {
  const name = `${message.step === undefined ? '' : `Step ${message.step}: `}${describeMessage(message)}`;
  return {
    step: step(name, worstResult(checks) ?? 'pass', { steps: checkSteps(checks, message.frame) }),
    files: [textFile(heading(message), printableLines(message.text || message.title))],
    branches: [],
  };
}

/** Retransmissions, background traffic and discarded packets, as one attachment. */
export function otherTraffic({ messages }: ScenarioRecord): AttachedFile[] {
  const texts = messages
    .filter(({ role }) => role !== 'procedure')
    .map((message) => `--- ${printable(heading(message))} (${message.role})\n${printableLines(message.text)}`);
  return texts.length > 0 ? [textFile('Traffic outside the steps', texts.join('\n'))] : [];
}

export function allureSteps(scenario: ScenarioRecord): Branch[] {
  const branch = (
    head: StepResult,
    checks: readonly CheckRecord[],
    own: readonly MessageRecord[] = [],
    files: readonly AttachedFile[] = [],
  ): Branch => {
    const judged = groupBy(checks, (check) => judgedMessage(scenario, check));
    const messages = distinct([...own, ...judged.keys()]).filter((message) => message !== undefined);
    return {
      step: { ...head, steps: checkSteps(judged.get(undefined) ?? []) },
      files,
      branches: messages
        .sort((a, b) => a.time - b.time || a.id - b.id)
        .map((message) => messageBranch(message, judged.get(message) ?? [])),
    };
  };
  const checksOf = groupBy(scenario.checks, ({ stepIndex }) => (scenario.steps[stepIndex] ? stepIndex : undefined));
  const messagesOf = groupBy(scenario.messages, ({ role, stepIndex }) => role === 'procedure' && stepIndex);
  const steps = scenario.steps.map(({ keyword, text, table, docString, status, error }, index) => {
    const checks = checksOf.get(index) ?? [];
    const timing = timedCheck(checks)?.timing;
    const head = step(`${keyword.trim()} ${text}${timing ? ` (${describeTiming(timing)})` : ''}`, status, {
      statusDetails: error === undefined ? {} : { message: unlinked(printableLines(error)) },
      parameters: (table ?? []).flatMap(([name = '', ...cells]) => parameters({ [name]: cells.join(' | ') || ' ' })),
    });
    const files = docString ? [textFile('Text of the step', printableLines(docString))] : [];
    return branch(head, checks, messagesOf.get(index), files);
  });
  const unclaimed = checksOf.get(undefined) ?? [];
  const worst = worstResult(unclaimed);
  return worst === undefined ? steps : [...steps, branch(step('Other checks', worst, {}), unclaimed)];
}
