import type { SecretMask } from '../../bench/secrets.js';
import type { TestEvent } from '../../conformance/check-log.js';
import type { Check } from '../../conformance/check.js';
import type { CheckRecord } from '../../conformance/record.js';
import { LeftOut } from '../../errors.js';
import type { Tester } from '../../simulator/procedures/tester.js';
import { header, headerList, titleOf } from '../../sip/message.js';
import { printable, printableLines } from '../../text.js';

/**
 * A message that a step has taken from the UE, as an assertion sees it. The bench's secrets are masked and control
 * characters are spelled out, as the message of an assertion that fails goes to the terminal.
 */
export class UeMessage {
  readonly #tester: Tester;
  readonly #testEvent: TestEvent;
  readonly #mask: SecretMask;

  constructor(tester: Tester, testEvent: TestEvent, mask: SecretMask) {
    this.#tester = tester;
    this.#testEvent = testEvent;
    this.#mask = mask;
  }

  get testEvent(): TestEvent {
    return this.#testEvent;
  }

  /** Such as "REGISTER of step 3". */
  get name(): string {
    const { subject, place } = this.#testEvent;
    return `${this.#shown(titleOf(subject.message))} of step ${place.step}`;
  }

  get text(): string {
    const text = this.#mask.text(this.#testEvent.subject.message.bytes.toString());
    return text.split('\r\n').map(printableLines).join('\r\n');
  }

  /** The first line with this name, or its compact form. */
  header(name: string): string | undefined {
    const value = header(this.#testEvent.subject.message, name);
    return value && this.#shown(value);
  }

  /** The items of a comma-separated header field, over all of its lines. */
  headerList(name: string): string[] {
    return headerList(this.#testEvent.subject.message, name).map((item) => this.#shown(item));
  }

  /** Runs checks under the current step, and gives their results. A check runs only once on a message. */
  judge(checks: readonly Check[]): CheckRecord[] {
    const { checkLog, place } = this.#tester;
    if (checks.length > 0 && checks.every((check) => checkLog.leavesOut(check, this.#testEvent.subject)))
      throw new LeftOut();
    checkLog.judge(this.#testEvent, checks, place.stepIndex);
    return checkLog.resultsOf(this.#testEvent, checks).map((record) => ({
      ...record,
      expected: this.#mask.text(record.expected),
      actual: this.#mask.text(record.actual),
    }));
  }

  #shown(text: string): string {
    return printable(this.#mask.text(text));
  }
}
