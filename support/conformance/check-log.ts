import type { Waiver } from '../bench/bench.js';
import type { Check, CheckInfo, Citation, Scope, Subject } from './check.js';
import { citationFor, cite, judge, requirementsAt } from './check.js';
import type { Finding } from './finding.js';
import type { CheckRecord, CheckResult } from './record.js';
import { causesOf, defaultChecks } from './tables/index.js';
import { isProtection } from './tables/protection.js';
import { decides } from './verdict.js';
import { checkNeedsAgreement, requirementNeedsAgreement } from './without-agreement.js';

/** Where in a scenario something happens. */
export interface Place {
  /** The number of the procedure step. */
  readonly step: string;
  /** The index of the Gherkin step. */
  readonly stepIndex: number;
  readonly preamble: boolean;
}

/** A message that a step was waiting for. */
export interface TestEvent {
  readonly subject: Subject;
  readonly place: Place;
  readonly messageId: number;
  /** The checks of its window, if it was due at a certain time. */
  readonly timing?: readonly Check[];
}

/** A table of checks that was put to a message, whether or not each row's condition held. */
export interface Assessment {
  readonly testEvent: TestEvent;
  readonly checks: readonly Check[];
  readonly stepIndex: number;
}

function resultOf({ outcome }: Finding, check: CheckInfo, preamble: boolean, waived: boolean): CheckResult {
  if (outcome === 'holds') return 'pass';
  if (waived) return 'waived';
  if (check.should) return 'warn';
  return outcome === 'broken' && !preamble ? 'fail' : 'inconclusive';
}

/** The results of one scenario's checks. */
export class CheckLog {
  readonly assessments: Assessment[] = [];
  readonly #records: CheckRecord[] = [];
  /** For each test event, the descriptions under which each check id has run. */
  readonly #judged = new Map<TestEvent, Map<string, Set<string>>>();
  readonly #byMessage = new Map<number, CheckRecord[]>();
  /** For each test event and check id, the finding of another check that stands for it. */
  readonly #explained = new Map<TestEvent, Map<string, CheckRecord>>();
  readonly #unsettled = new Set<TestEvent>();
  readonly #waivers: readonly Waiver[];
  readonly #withoutAgreement: boolean;

  constructor(waivers: readonly Waiver[], withoutAgreement = false) {
    this.#waivers = waivers;
    this.#withoutAgreement = withoutAgreement;
  }

  get records(): readonly CheckRecord[] {
    return this.#records;
  }

  /** Whether the bench rules this check out. */
  leavesOut(check: CheckInfo, subject: Subject): boolean {
    return this.#withoutAgreement && checkNeedsAgreement(check, subject);
  }

  /** From now on the message is judged, whether or not a step asks for it. */
  admit(testEvent: TestEvent): void {
    this.#judged.set(testEvent, new Map());
    this.#explained.set(testEvent, new Map());
    this.#unsettled.add(testEvent);
  }

  /** The checks that have not yet run on these messages never will. */
  withdraw(which: (testEvent: TestEvent) => boolean): void {
    for (const testEvent of this.#unsettled) if (which(testEvent)) this.#unsettled.delete(testEvent);
  }

  /** Runs checks on a message, under the Gherkin step `stepIndex`. */
  judge(testEvent: TestEvent, checks: readonly Check[], stepIndex: number): void {
    this.assessments.push({ testEvent, checks, stepIndex });
    for (const check of checks) this.#run(testEvent, check, stepIndex);
  }

  /** The results of these checks on a message, from whichever step has run them, or the findings that stand for them. */
  resultsOf(testEvent: TestEvent, checks: readonly Check[]): CheckRecord[] {
    const explained = this.#explained.get(testEvent);
    return (this.#byMessage.get(testEvent.messageId) ?? []).filter((record) =>
      checks.some(
        ({ id, description }) =>
          (id === record.id && description === record.description) || explained?.get(id) === record,
      ),
    );
  }

  record(check: CheckInfo, finding: Finding, scope: Scope, place: Place, messageId?: number): void {
    this.#add(check, finding, cite(requirementsAt(check, finding.outcome), scope), scope, place, messageId);
  }

  /** Runs the default checks that no step has claimed, so that no fault goes unlisted. */
  settle(only: (testEvent: TestEvent) => boolean = () => true): void {
    for (const testEvent of this.#unsettled) {
      if (!only(testEvent)) continue;
      this.#unsettled.delete(testEvent);
      this.judge(testEvent, this.unclaimed(testEvent), testEvent.place.stepIndex);
    }
  }

  /** The messages whose default checks are yet to run. */
  get unsettled(): TestEvent[] {
    return [...this.#unsettled];
  }

  unclaimed(testEvent: TestEvent): Check[] {
    const judged = [...(this.#judged.get(testEvent)?.keys() ?? [])];
    const protectionJudged = judged.some(isProtection);
    return [...(testEvent.timing ?? []), ...defaultChecks(testEvent.subject)].filter(
      ({ id }) => !judged.includes(id) && !(protectionJudged && isProtection(id)),
    );
  }

  #run(testEvent: TestEvent, check: Check, stepIndex: number): void {
    const { subject, place, messageId } = testEvent;
    const judged = this.#judged.get(testEvent);
    const descriptions = judged?.get(check.id) ?? new Set<string>();
    const finding =
      descriptions.has(check.description) || this.leavesOut(check, subject) ? undefined : judge(check, subject);
    if (!finding) return;
    judged?.set(check.id, descriptions.add(check.description));
    const cause = finding.outcome === 'broken' ? this.#causeOf(testEvent, check, stepIndex) : undefined;
    if (cause) this.#explained.get(testEvent)?.set(check.id, cause);
    else
      this.#add(
        check,
        finding,
        citationFor(check, subject, finding.outcome),
        subject,
        { ...place, stepIndex },
        messageId,
      );
  }

  /** One fault is one finding. But a warning or a waived finding stands for no other, as it decides nothing. */
  #causeOf(testEvent: TestEvent, check: Check, stepIndex: number): CheckRecord | undefined {
    for (const cause of causesOf(check, testEvent.subject)) {
      if (!this.#judged.get(testEvent)?.has(cause.id)) this.#run(testEvent, cause, stepIndex);
      const record =
        this.#byMessage.get(testEvent.messageId)?.find((each) => each.id === cause.id && decides(each)) ??
        this.#explained.get(testEvent)?.get(cause.id);
      if (record) return record;
    }
    return undefined;
  }

  #add(
    check: CheckInfo,
    finding: Finding,
    cited: Citation,
    scope: Scope,
    place: Place,
    message: number | undefined,
  ): void {
    const citation =
      this.#withoutAgreement && finding.outcome === 'holds'
        ? cite(
            cited.requirementIds.filter((id) => !requirementNeedsAgreement(id)),
            scope,
          )
        : cited;
    const waiver = this.#waivers.find((candidate) => candidate.check === check.id);
    const result = resultOf(finding, check, place.preamble, waiver !== undefined);
    const { id, header, description } = check;
    const { expected, actual, timing } = finding;
    const record: CheckRecord = {
      id,
      header,
      result,
      expected,
      actual,
      description,
      message,
      timing,
      ...citation,
      ...place,
      waiver: result === 'waived' ? waiver?.reason : undefined,
    };
    this.#records.push(record);
    if (message !== undefined) this.#byMessage.set(message, [...(this.#byMessage.get(message) ?? []), record]);
  }
}
