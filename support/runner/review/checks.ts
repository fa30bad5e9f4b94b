// What one step of a rehearsal has checked: tables by their name, other checks one by one.
import type { Assessment } from '../../conformance/check-log.js';
import type { Check, Subject } from '../../conformance/check.js';
import { mayApply } from '../../conformance/condition.js';
import type { CheckRecord } from '../../conformance/record.js';
import { EVERY_MESSAGE } from '../../conformance/tables/every-message.js';
import { contentTable, kindOf } from '../../conformance/tables/index.js';
import type { StepChecks, TableUse } from '../../results/review.js';
import { NAMED_TABLES } from '../../simulator/procedures/requirements.js';
import type { Rehearsal } from './rehearsal.js';
import { EVERY_MESSAGE_TABLE, GENERIC_PROCEDURES, isContentRow, isGeneric, singleCheck, tableId } from './tables.js';

const unique = <T>(items: readonly T[]): T[] => [
  ...new Map(items.map((item) => [JSON.stringify(item), item])).values(),
];

function tableUse(subject: Subject, rows: readonly Check[]): TableUse[] {
  if (rows.length === 0) return [];
  // Annex A's tables for a call are not among ours.
  if (rows.every((row) => EVERY_MESSAGE.includes(row))) return [EVERY_MESSAGE_TABLE];
  const { profile } = subject;
  const kind = kindOf(subject.message);
  const named = NAMED_TABLES.find(
    (table) => table.profile === profile && table.kind === kind && (table.fits?.(subject) ?? true),
  );
  // The rows for every message run only with the whole table.
  const whole = rows.some((row) => EVERY_MESSAGE.includes(row));
  const headers = whole ? undefined : unique(rows.flatMap(({ header }) => header ?? []));
  return [{ table: tableId(profile, kind), name: named?.name ?? `the table for ${kind}`, headers }];
}

/** The step that takes a message is also offered the rows that no step has claimed. Only those that ran count there. */
function checksPut({ testEvent, checks, stepIndex }: Assessment, records: readonly CheckRecord[]): Check[] {
  const ran = ({ id }: Check): boolean =>
    records.some((record) => record.id === id && record.message === testEvent.messageId);
  return checks.filter((check) =>
    stepIndex === testEvent.place.stepIndex ? ran(check) : mayApply(check, testEvent.subject),
  );
}

export function checksOfStep({ outcome, assessments }: Rehearsal, stepIndex: number): StepChecks {
  const records = outcome.checks.filter((record) => record.stepIndex === stepIndex);
  const own = assessments.filter((assessment) => assessment.stepIndex === stepIndex);
  const numbered = records.filter(({ step }) => !isGeneric(step));
  const tables = numbered.length < records.length ? [GENERIC_PROCEDURES] : [];
  const checks = numbered.filter((record) => !isContentRow(record)).map(singleCheck);

  for (const testEvent of new Set(own.map((assessment) => assessment.testEvent))) {
    const { subject, place } = testEvent;
    const put = own.filter((each) => each.testEvent === testEvent).flatMap((each) => checksPut(each, records));
    tables.push(...tableUse(subject, put.filter(isContentRow)));
    const defaults = contentTable(subject.profile, kindOf(subject.message));
    if (!isGeneric(place.step)) checks.push(...put.filter((check) => !defaults.includes(check)).map(singleCheck));
  }
  return { tables: unique(tables), checks: unique(checks), window: numbered.find(({ timing }) => timing)?.timing };
}
