// The tree under an Allure result: Gherkin step, then its messages, then the checks of each message.
import { Stage, Status, type Attachment, type Parameter, type StepResult } from 'allure-js-commons';
import { createStepResult } from 'allure-js-commons/sdk/reporter';
import type { CheckRecord, CheckResult, MessageRecord, ScenarioRecord, StepRecord } from '../conformance/record.js';
import { printable, printableLines } from '../text.js';
import { isNotable } from './ladder.js';
import { COVERAGE, worstResult } from './matrix.js';
import { count, describeCarriage, describeMessage, describeTiming } from './wording.js';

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
  return Object.entries(values).flatMap(([name, value]) => (value ? { name, value: printable(value) } : []));
}

/** Allure makes a link of whatever looks like one in a step's name or a reason. A word joiner keeps it text. */
export const unlinked = (text: string): string => text.replace(/(https?|ftp|mailto)(?=:)|www(?=\.)/g, '$&\u2060');

function step(name: string, status: keyof typeof STATUSES, parts: Partial<StepResult>): StepResult {
  return {
    ...createStepResult(),
    name: unlinked(printable(name)),
    status: STATUSES[status],
    stage: Stage.FINISHED,
    ...parts,
  };
}

function checkStep(check: CheckRecord): StepResult {
  const mark = check.result === 'pass' ? '' : `${COVERAGE[check.result].label.toUpperCase()}: `;
  const timing = check.timing ? ` (${describeTiming(check.timing)})` : '';
  return step(`${mark}${check.description}${timing}`, check.result, {
    parameters: parameters({
      Expected: check.expected,
      Actual: check.actual,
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

function messageAttachment(message: MessageRecord, attach: Attach): Attachment {
  const name = `${describeMessage(message)}: ${describeCarriage(message)}`;
  return attach(name, 'text/plain', 'txt', printableLines(message.text || message.title));
}

function contents(checks: readonly CheckRecord[], messages: readonly MessageRecord[], attach: Attach): StepResult[] {
  const loose = checks.filter((check) => !messages.some(({ id }) => id === check.message));
  const shown = messages.map((message) => {
    const own = checks.filter((check) => check.message === message.id);
    const name = `${message.step === undefined ? '' : `Step ${message.step}: `}${describeMessage(message)}`;
    const attachments = [messageAttachment(message, attach)];
    return step(name, worstResult(own) ?? 'pass', { steps: checkSteps(own), attachments });
  });
  return [...checkSteps(loose), ...shown];
}

export function allureSteps(scenario: ScenarioRecord, attach: Attach): StepResult[] {
  const attached = new Map<string | Buffer, Attachment>();
  const attachOnce: Attach = (name, type, extension, content) => {
    const attachment = attached.get(content) ?? attach(name, type, extension, content);
    attached.set(content, attachment);
    return { ...attachment, name: printable(name) };
  };
  const under = (checks: readonly CheckRecord[], index?: number): StepResult[] => {
    const messages = scenario.messages.filter(
      ({ id, role, stepIndex }) =>
        (role === 'procedure' && index !== undefined && stepIndex === index) ||
        checks.some((check) => check.message === id),
    );
    return contents(checks, messages, attachOnce);
  };
  const steps = scenario.steps.map(({ keyword, text, table, status, error }, index) =>
    step(`${keyword.trim()} ${text}`, status, {
      statusDetails: error === undefined ? {} : { message: printableLines(error) },
      parameters: (table ?? []).flatMap(([name = '', ...cells]) => parameters({ [name]: cells.join(' | ') || ' ' })),
      steps: under(
        scenario.checks.filter(({ stepIndex }) => stepIndex === index),
        index,
      ),
    }),
  );
  const unclaimed = scenario.checks.filter(({ stepIndex }) => scenario.steps[stepIndex] === undefined);
  const worst = worstResult(unclaimed);
  return worst === undefined ? steps : [...steps, step('Other checks', worst, { steps: under(unclaimed) })];
}
