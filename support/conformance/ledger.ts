import type { Waiver } from '../bench/bench.js';
import { citationFor, cite, judge } from './check.js';
import type { Check, CheckInfo, Citation, Scope, Subject } from './check.js';
import type { Finding } from './finding.js';
import type { CheckRecord, CheckResult } from './record.js';
import { defaultChecks } from './tables/index.js';
import { isProtection } from './tables/protection.js';

/** Where in a scenario something happens. */
export interface Place {
  /** The number of the procedure step. */
  readonly step: string;
  /** The index of the Gherkin step. */
  readonly stepIndex: number;
  readonly preamble: boolean;
}

/** A message that a step was waiting for. */
export interface Exhibit {
  readonly subject: Subject;
  readonly place: Place;
  readonly messageId: number;
  /** The checks of its window, if it was due at a certain time. */
  readonly timing?: readonly Check[];
}

/** A table of checks that was put to a message, whether or not each row's condition held. */
export interface Assessment {
  readonly exhibit: Exhibit;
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
export class Ledger {
  readonly assessments: Assessment[] = [];
  readonly #records: CheckRecord[] = [];
  /** For each exhibit, the descriptions under which each check id has run. */
  readonly #judged = new Map<Exhibit, Map<string, Set<string>>>();
  readonly #byMessage = new Map<number, CheckRecord[]>();
  readonly #unsettled = new Set<Exhibit>();

  constructor(private readonly waivers: readonly Waiver[]) {}

  get records(): readonly CheckRecord[] {
    return this.#records;
  }

  /** From now on the message is judged, whether or not a step asks for it. */
  admit(exhibit: Exhibit): void {
    this.#judged.set(exhibit, new Map());
    this.#unsettled.add(exhibit);
  }

  /** The checks that have not yet run on these messages never will. */
  withdraw(which: (exhibit: Exhibit) => boolean): void {
    for (const exhibit of this.#unsettled) if (which(exhibit)) this.#unsettled.delete(exhibit);
  }

  /** Runs checks on a message, under the Gherkin step `stepIndex`. */
  judge(exhibit: Exhibit, checks: readonly Check[], stepIndex: number): void {
    const { subject } = exhibit;
    const judged = this.#judged.get(exhibit);
    this.assessments.push({ exhibit, checks, stepIndex });
    for (const check of checks) {
      const descriptions = judged?.get(check.id) ?? new Set<string>();
      const finding = descriptions.has(check.description) ? undefined : judge(check, subject);
      if (!finding) continue;
      judged?.set(check.id, descriptions.add(check.description));
      this.#add(check, finding, citationFor(check, subject), { ...exhibit.place, stepIndex }, exhibit.messageId);
    }
  }

  /** The results of these checks on a message, from whichever step has run them. */
  resultsOf({ messageId }: Exhibit, checks: readonly Check[]): CheckRecord[] {
    return (this.#byMessage.get(messageId) ?? []).filter((record) =>
      checks.some(({ id, description }) => id === record.id && description === record.description),
    );
  }

  record(check: CheckInfo, finding: Finding, scope: Scope, place: Place, messageId?: number): void {
    this.#add(check, finding, cite(check.requirements, scope), place, messageId);
  }

  /** Runs the default checks that no step has claimed, so that no fault goes unlisted. */
  settle(only: (exhibit: Exhibit) => boolean = () => true): void {
    for (const exhibit of this.#unsettled) {
      if (!only(exhibit)) continue;
      this.#unsettled.delete(exhibit);
      const judged = [...(this.#judged.get(exhibit)?.keys() ?? [])];
      const protectionJudged = judged.some(isProtection);
      const open = [...(exhibit.timing ?? []), ...defaultChecks(exhibit.subject)].filter(
        ({ id }) => !judged.includes(id) && !(protectionJudged && isProtection(id)),
      );
      this.judge(exhibit, open, exhibit.place.stepIndex);
    }
  }

  #add(check: CheckInfo, finding: Finding, citation: Citation, place: Place, message: number | undefined): void {
    const waiver = this.waivers.find((candidate) => candidate.check === check.id);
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
