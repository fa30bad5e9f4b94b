// The tables of checks, cut down to the rows that may apply to the rehearsed scenarios.
import type { Check, CheckInfo, Profile, Subject } from '../../conformance/check.js';
import { citationFor } from '../../conformance/check.js';
import { describeCondition, legendOf, mayApply } from '../../conformance/condition.js';
import { isIpv6ReadyId } from '../../conformance/requirements/ipv6-ready.js';
import { EVERY_MESSAGE } from '../../conformance/tables/every-message.js';
import type { MessageKind } from '../../conformance/tables/index.js';
import { ALL_CHECKS, contentTable, kindOf } from '../../conformance/tables/index.js';
import type { CheckTable, SingleCheck, TableUse } from '../../results/review.js';
import type { Rehearsal } from './rehearsal.js';

// prettier-ignore
const DEFAULT_MESSAGES: readonly (readonly [Profile, MessageKind, title: string, remark?: string])[] = [
  ['annex-a', 'REGISTER', 'A.1.1 REGISTER'],
  ['annex-a', 'SUBSCRIBE', 'A.1.4 SUBSCRIBE for the reg event package'],
  ['annex-a', '200 OK', 'A.3.1 200 OK, as the response to a NOTIFY'],
  ['ipv6-ready', 'REGISTER', 'IPv6 Ready: generic_REGISTER, generic_Auth_REGISTER, generic_re_REGISTER and generic_de_REGISTER',
    'These are the initial REGISTER, the answer to a 401, the refresh and the de-registration. A row without a condition is in all four.'],
  ['ipv6-ready', 'SUBSCRIBE', 'IPv6 Ready: generic_SUBSCRIBE and generic_re_SUBSCRIBE',
    'These begin a subscription, and refresh it within its dialog. A row without a condition is in both.'],
  ['ipv6-ready', '200 OK', 'IPv6 Ready: generic_200-NOTIFY and generic_200-BYE'],
  ['ipv6-ready', 'INVITE', 'IPv6 Ready: generic_INVITE'],
  ['ipv6-ready', 'ACK', 'IPv6 Ready: generic_ACK'],
  ['ipv6-ready', 'BYE', 'IPv6 Ready: generic_BYE'],
];

export const GENERIC_PROCEDURES: TableUse = { table: 'generic', name: 'the table for generic procedures' };

export const EVERY_MESSAGE_TABLE: TableUse = { table: 'every', name: 'the table for every message' };

export const tableId = (profile: Profile, kind: MessageKind): string => `${profile} ${kind}`;

/** A step of a generic procedure has a number such as "C.2/6". */
export const isGeneric = (step: string): boolean => step.includes('/');

const CONTENT_IDS = new Set(
  DEFAULT_MESSAGES.flatMap(([profile, kind]) => contentTable(profile, kind)).map(({ id }) => id),
);

export const isContentRow = ({ id }: { readonly id: string }): boolean => CONTENT_IDS.has(id);

export function singleCheck({ id, description }: Pick<CheckInfo, 'id' | 'description'>): SingleCheck {
  return { id, description, should: ALL_CHECKS.some((check) => check.id === id && check.should) };
}

function applicable(checks: readonly Check[], subjects: readonly Subject[]): Pick<CheckTable, 'rows' | 'legend'> {
  const kept = checks.filter((check) => subjects.some((subject) => mayApply(check, subject)));
  const rows = kept.map((check) => {
    const cited = subjects
      .filter((subject) => mayApply(check, subject))
      .flatMap((subject) => citationFor(check, subject).requirementIds);
    return {
      ...singleCheck(check),
      header: check.header,
      condition: describeCondition(check),
      requirementIds: [...new Set(cited.filter(isIpv6ReadyId))],
    };
  });
  return { rows, legend: legendOf(kept) };
}

function genericProcedures(rehearsals: readonly Rehearsal[]): CheckTable {
  const records = rehearsals
    .flatMap(({ outcome }) => outcome.checks)
    .filter((record) => isGeneric(record.step) && !isContentRow(record));
  const rows = [...new Map(records.map((record) => [record.id, record])).values()].map((record) => {
    const steps = new Set(records.filter(({ id }) => id === record.id).map(({ step }) => step.replace('/', ' step ')));
    return { ...singleCheck(record), condition: [...steps].join('; '), requirementIds: [] };
  });
  return {
    id: GENERIC_PROCEDURES.table,
    title: 'Generic procedures',
    remark:
      'Each message of the UE is also checked against its default message. The condition names the steps of Annex C.',
    rows,
    legend: [],
  };
}

export function checkTables(rehearsals: readonly Rehearsal[]): CheckTable[] {
  const subjects = [
    ...new Set(rehearsals.flatMap(({ assessments }) => assessments.map(({ testEvent }) => testEvent.subject))),
  ];
  const defaults = DEFAULT_MESSAGES.map(([profile, kind, title, remark]) => ({
    id: tableId(profile, kind),
    title,
    remark,
    ...applicable(
      contentTable(profile, kind).filter((check) => !EVERY_MESSAGE.includes(check)),
      subjects.filter((subject) => subject.profile === profile && kindOf(subject.message) === kind),
    ),
  }));
  const everyMessage = {
    id: EVERY_MESSAGE_TABLE.table,
    title: 'Every message',
    remark: 'RFC 3261 demands this of any message, so these rows belong to each table above.',
    ...applicable(EVERY_MESSAGE, subjects),
  };
  return [...defaults, everyMessage, genericProcedures(rehearsals)].filter(({ rows }) => rows.length > 0);
}
