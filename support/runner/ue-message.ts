import type { SecretMask } from '../bench/secrets.js';
import type { Check } from '../conformance/check.js';
import type { Exhibit } from '../conformance/ledger.js';
import type { CheckRecord } from '../conformance/record.js';
import { header, headerList, titleOf } from '../sip/message.js';
import type { Trial } from '../simulator/procedures/trial.js';

/** A message that a step has taken from the UE, as an assertion sees it. The bench's secrets are masked. */
export class UeMessage {
  readonly #trial: Trial;
  readonly #exhibit: Exhibit;
  readonly #mask: SecretMask;

  constructor(trial: Trial, exhibit: Exhibit, mask: SecretMask) {
    this.#trial = trial;
    this.#exhibit = exhibit;
    this.#mask = mask;
  }

  get exhibit(): Exhibit {
    return this.#exhibit;
  }

  /** Such as "REGISTER of step 3". */
  get name(): string {
    const { subject, place } = this.#exhibit;
    return `${this.#mask.text(titleOf(subject.message))} of step ${place.step}`;
  }

  get text(): string {
    return this.#mask.text(this.#exhibit.subject.message.bytes.toString());
  }

  /** The first line with this name, or its compact form. */
  header(name: string): string | undefined {
    const value = header(this.#exhibit.subject.message, name);
    return value && this.#mask.text(value);
  }

  /** The items of a comma-separated header field, over all of its lines. */
  headerList(name: string): string[] {
    return headerList(this.#exhibit.subject.message, name).map((item) => this.#mask.text(item));
  }

  /** Runs checks under the current step, and gives their results. A check runs only once on a message. */
  judge(checks: readonly Check[]): CheckRecord[] {
    const { ledger, place } = this.#trial;
    ledger.judge(this.#exhibit, checks, place.stepIndex);
    return ledger.resultsOf(this.#exhibit, checks).map((record) => ({
      ...record,
      expected: this.#mask.text(record.expected),
      actual: this.#mask.text(record.actual),
    }));
  }
}
