// A message sequence chart, apart from how it is drawn. Every text in it is safe to print.
import type { CheckRecord, CheckResult, MessageRecord } from '../conformance/record.js';
import { groupBy } from '../results/report.js';
import { printable } from '../text.js';
import { gistOf } from './gist.js';
import { worstResult } from './traceability/matrix.js';
import { describeCarriage } from './wording.js';

export interface LadderArrow {
  readonly message: MessageRecord;
  /** "30.000 s" */
  readonly time: string;
  readonly toward: 'SS' | 'UE';
  /** "REGISTER", "REGISTER (retransmission) ×3" or "NOTIFY: shortened to 60 s". */
  readonly label: string;
  /** Transport, SA set and SPI. */
  readonly carriage: string;
}

export interface LadderRow {
  /** Absent where a check judged no message, as when none came. */
  readonly arrow?: LadderArrow;
  readonly step?: string;
  /** The worst result of the row's checks. */
  readonly result?: CheckResult;
  /** The checks that are timed, did not pass, or make up the row. Their text is the records' own, not yet made printable. */
  readonly notable: readonly CheckRecord[];
}

export const isNotable = ({ result, timing }: CheckRecord): boolean => result !== 'pass' || timing !== undefined;

/** The checks that judged no message, as when none came. */
export function looseChecks(messages: readonly MessageRecord[], checks: readonly CheckRecord[]): CheckRecord[] {
  const ids = new Set<number | undefined>(messages.map(({ id }) => id));
  return checks.filter((check) => !ids.has(check.message));
}

function arrowOf(message: MessageRecord, repeats: number): LadderArrow {
  const remarks = [
    ...(message.role === 'procedure' ? [] : [message.role]),
    ...(message.from === 'other' ? [`from ${message.source}`] : []),
  ];
  const title = [message.title, message.role !== 'retransmission' && gistOf(message)].filter(Boolean).join(': ');
  const label = [title, remarks.length > 0 && `(${remarks.join(', ')})`, repeats > 1 && `×${repeats}`];
  return {
    message,
    time: `${message.time.toFixed(3)} s`,
    toward: message.from === 'SS' ? 'UE' : 'SS',
    label: printable(label.filter(Boolean).join(' ')),
    carriage: describeCarriage(message),
  };
}

function rowOf(step: string | undefined, checks: readonly CheckRecord[], arrow?: LadderArrow): LadderRow {
  return { arrow, step: step && printable(step), result: worstResult(checks), notable: checks.filter(isNotable) };
}

/** A run of like messages that belong to no step and that no check judged becomes one arrow. */
function messageRows(messages: readonly MessageRecord[], checks: readonly CheckRecord[]): LadderRow[] {
  const byMessage = groupBy(checks, (check) => check.message);
  const likeness = (message: MessageRecord): string =>
    [message.from, arrowOf(message, 1).label, describeCarriage(message)].join();
  const runs: { message: MessageRecord; own: CheckRecord[]; repeats: number }[] = [];
  for (const message of messages) {
    const own = byMessage.get(message.id) ?? [];
    const last = runs.at(-1);
    const foldable = message.role !== 'procedure' && own.length === 0 && last?.own.length === 0;
    if (foldable && likeness(last.message) === likeness(message)) last.repeats++;
    else runs.push({ message, own, repeats: 1 });
  }
  return runs.map(({ message, own, repeats }) => rowOf(message.step, own, arrowOf(message, repeats)));
}

export function buildLadder(messages: readonly MessageRecord[], checks: readonly CheckRecord[] = []): LadderRow[] {
  // A silence that held is a row too: it may be the very purpose of the test.
  const waiting = looseChecks(messages, checks)
    .filter((check) => isNotable(check) || !check.preamble)
    .sort((a, b) => a.stepIndex - b.stepIndex);
  const rowsBefore = (stepIndex: number): LadderRow[] => {
    const later = waiting.findIndex((check) => check.stepIndex >= stepIndex);
    const due = waiting.splice(0, later < 0 ? waiting.length : later);
    return due.map((check) => ({ ...rowOf(check.step, [check]), notable: [check] }));
  };
  const rows = messageRows(messages, checks).flatMap((row) => [...rowsBefore(row.arrow?.message.stepIndex ?? -1), row]);
  return [...rows, ...rowsBefore(Infinity)];
}
