// Runs the tables of a live run on one message, under each reading that the file allows.
import type { Waiver } from '../../bench/bench.js';
import type { Check, CheckInfo, Citation, Subject, UeFacts } from '../../conformance/check.js';
import { applies, citationFor, judge } from '../../conformance/check.js';
import type { Finding } from '../../conformance/finding.js';
import { isProtection } from '../../conformance/tables/protection.js';
import type { RegisterPurpose } from '../../registration/history.js';
import type { InspectedCheck, InspectedResult } from '../inspection.js';
import type { Setting } from './limitations.js';
import { limitationsOn } from './limitations.js';
import { EVERY_CAPABILITY, rowsFor } from './rows.js';

const open = (check: Check, actual: string): Finding => ({
  outcome: 'undecidable',
  expected: check.description,
  actual,
});

/** What one row says under one reading. A row whose condition does not hold has no finding. */
interface Outcome {
  readonly check: Check;
  /** As the rule gives it, before the file's limitations. */
  readonly plain: Finding | undefined;
  readonly finding: Finding | undefined;
  readonly ofAnyPurpose: boolean;
}

/** One reading of a message. */
interface Judged {
  readonly subject: Subject;
  readonly outcomes: readonly Outcome[];
}

function qualified(check: Check, finding: Finding, limitation: string | undefined, espFault?: string): Finding {
  if (espFault !== undefined && isProtection(check.id) && finding.outcome === 'holds') {
    return { ...finding, outcome: 'broken', actual: espFault };
  }
  return limitation === undefined ? finding : open(check, limitation);
}

let purposeReads = 0;

// An own property, so that a copy of the subject has the purpose too, and counts as a reading of it.
const COUNTED_PURPOSE = {
  enumerable: true,
  get(this: { counted?: RegisterPurpose }): RegisterPurpose | undefined {
    purposeReads++;
    return this.counted;
  },
};

/** The same subject, which tells when a rule looks at its purpose. */
function watched(
  { profile, security, purpose, history, message, delivery, request, dialog }: Subject,
  ue: UeFacts,
): Subject {
  const subject = { profile, security, history, message, delivery, request, dialog, ue, counted: purpose };
  return Object.defineProperty(subject, 'purpose', COUNTED_PURPOSE);
}

/** Most rows never ask for the purpose. They are judged once, for all the readings that differ only in that. */
function judgeReading(subject: Subject, setting: Setting, espFault?: string, earlier?: Judged): Judged {
  const { ue, security, history } = subject;
  const own = watched(subject, ue);
  const able = !ue.identities && watched(subject, { ...ue, capabilities: EVERY_CAPABILITY });
  const alike = earlier?.subject.security === security && earlier.subject.history === history ? earlier : undefined;
  const rows = rowsFor(subject);
  const limitationOf = limitationsOn(own, setting);
  const outcomes = rows.map((row, at): Outcome => {
    const { check } = row;
    const known = alike?.outcomes[at];
    if (known?.check === check && known.ofAnyPurpose) return known;
    const reads = purposeReads;
    const plain = row.own && judge(row.own, own);
    let finding = plain && qualified(check, plain, limitationOf(check, plain), espFault);
    if (!plain && row.able && able && applies(row.able, able))
      finding = open(check, 'no way to tell without the capabilities of the UE');
    return { check, plain, finding, ofAnyPurpose: purposeReads === reads };
  });
  return { subject, outcomes };
}

/** `message` is the place in the ladder. */
export function rowOf(
  message: number,
  check: CheckInfo,
  finding: Finding,
  citation: Citation,
  waivers: readonly Waiver[],
): InspectedCheck {
  const { outcome, expected, actual } = finding;
  const { requirements, requirementIds } = citation;
  const waiver = outcome === 'broken' ? waivers.find((each) => each.check === check.id)?.reason : undefined;
  let result: InspectedResult = outcome === 'holds' ? 'pass' : 'not-judged';
  if (outcome === 'broken') result = waiver === undefined ? (check.should ? 'warn' : 'fail') : 'waived';
  return {
    message,
    id: check.id,
    header: check.header,
    result,
    expected,
    actual,
    requirements,
    requirementIds,
    waiver,
  };
}

/** `at` is where the check is likeliest to be in the table. */
function outcomeOf({ outcomes }: Judged, check: Check, at = 0): Outcome | undefined {
  const likeliest = outcomes[at];
  return likeliest?.check === check ? likeliest : outcomes.find((each) => each.check === check);
}

function isFoundIn(readings: readonly Judged[], check: Check, at: number): boolean {
  for (let index = 0, reading = readings[0]; reading; reading = readings[++index])
    if (outcomeOf(reading, check, at)?.finding) return true;
  return false;
}

/** A row passes or fails only if it does so under every reading. */
export function judgeMessage(
  id: number,
  subjects: readonly Subject[],
  setting: Setting,
  waivers: readonly Waiver[],
  espFault?: string,
): InspectedCheck[] {
  const readings: Judged[] = [];
  for (const subject of subjects) readings.push(judgeReading(subject, setting, espFault, readings[0]));
  const unknown = new Set(subjects.map(({ security }) => security)).size > 1 ? 'security mechanism' : 'purpose';
  const ambiguity = `no way to tell without the ${unknown} of the message`;
  const agreed = (check: Check, at: number, first: Finding): Finding => {
    let differs = false;
    let undecidable: Finding | undefined;
    for (let index = 0, reading = readings[0]; reading; reading = readings[++index]) {
      const finding = outcomeOf(reading, check, at)?.finding;
      differs ||= finding?.outcome !== first.outcome;
      if (finding?.outcome === 'undecidable') undecidable ??= finding;
    }
    return differs ? (undecidable ?? open(check, ambiguity)) : first;
  };
  const rows: InspectedCheck[] = [];
  const faults = new Map<Check, InspectedCheck>();
  readings.forEach(({ subject, outcomes }, index) => {
    const earlier = readings.slice(0, index);
    outcomes.forEach((outcome, at) => {
      const { check, finding: first } = outcome;
      if (!first || outcome === earlier[0]?.outcomes[at] || isFoundIn(earlier, check, at)) return;
      const finding = readings.length === 1 ? first : agreed(check, at, first);
      const row = rowOf(id, check, finding, citationFor(check, subject, finding.outcome), waivers);
      rows.push(row);
      if (finding.outcome === 'broken') faults.set(check, row);
    });
  });
  // One fault is one finding.
  const causes = [...faults.keys()].filter((cause) => cause.explains && faults.get(cause)?.result === 'fail');
  if (causes.length === 0) return rows;
  const isExplained = (check: Check): boolean =>
    readings.every((reading) =>
      causes.some(
        (cause) =>
          cause.id !== check.id &&
          outcomeOf(reading, cause)?.plain?.outcome === 'broken' &&
          cause.explains?.(check, reading.subject),
      ),
    );
  const explained = [...faults.keys()].filter(isExplained).map((check) => faults.get(check));
  return explained.length === 0 ? rows : rows.filter((row) => !explained.includes(row));
}
