// Runs the tables of a live run on one message, under each reading that the file allows.
import type { Capability, Waiver } from '../../bench/bench.js';
import { CAPABILITIES } from '../../bench/bench.js';
import type { Check, CheckInfo, Citation, Subject, UeFacts } from '../../conformance/check.js';
import { applies, citationFor, judge } from '../../conformance/check.js';
import type { Finding } from '../../conformance/finding.js';
import { isProtection } from '../../conformance/tables/protection.js';
import type { RegisterPurpose } from '../../registration/history.js';
import type { InspectedCheck, InspectedResult } from '../inspection.js';
import type { Setting } from './limitations.js';
import { limitationsOn } from './limitations.js';
import { rowsFor } from './rows.js';

const EVERY_CAPABILITY = Object.keys(CAPABILITIES) as Capability[];

const open = (check: Check, actual: string): Finding => ({
  outcome: 'undecidable',
  expected: check.description,
  actual,
});

/** One reading of a message, and the findings of its table. A row whose condition does not hold has none. */
interface Judged {
  readonly subject: Subject;
  readonly checks: readonly Check[];
  /** As the rules give them, before the file's limitations. */
  readonly plain: (Finding | undefined)[];
  readonly findings: (Finding | undefined)[];
  readonly ofAnyPurpose: boolean[];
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
  const checks = rowsFor(subject);
  const limitationOf = limitationsOn(own, setting);
  const judged: Judged = { subject, checks, plain: [], findings: [], ofAnyPurpose: [] };
  checks.forEach((check, at) => {
    const known = alike?.checks[at] === check && alike.ofAnyPurpose[at] === true;
    const reads = purposeReads;
    const plain = known ? alike.plain[at] : judge(check, own);
    let finding = known ? alike.findings[at] : plain && qualified(check, plain, limitationOf(check, plain), espFault);
    if (!known && !plain && able && applies(check, able))
      finding = open(check, 'no way to tell without the capabilities of the UE');
    judged.plain.push(plain);
    judged.findings.push(finding);
    judged.ofAnyPurpose.push(purposeReads === reads);
  });
  return judged;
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
const findingOf = ({ checks, findings }: Judged, check: Check, at: number): Finding | undefined =>
  findings[checks[at] === check ? at : checks.indexOf(check)];

function isFoundIn(readings: readonly Judged[], check: Check, at: number): boolean {
  for (let index = 0, reading = readings[0]; reading; reading = readings[++index])
    if (findingOf(reading, check, at)) return true;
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
      const finding = findingOf(reading, check, at);
      differs ||= finding?.outcome !== first.outcome;
      if (finding?.outcome === 'undecidable') undecidable ??= finding;
    }
    return differs ? (undecidable ?? open(check, ambiguity)) : first;
  };
  const rows: InspectedCheck[] = [];
  const faults = new Map<Check, InspectedCheck>();
  readings.forEach(({ subject, checks, findings }, index) => {
    const earlier = readings.slice(0, index);
    checks.forEach((check, at) => {
      const first = findings[at];
      if (!first || isFoundIn(earlier, check, at)) return;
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
    readings.every(({ subject, checks, plain }) =>
      causes.some(
        (cause) =>
          cause.id !== check.id &&
          plain[checks.indexOf(cause)]?.outcome === 'broken' &&
          cause.explains?.(check, subject),
      ),
    );
  const explained = [...faults.keys()].filter(isExplained).map((check) => faults.get(check));
  return explained.length === 0 ? rows : rows.filter((row) => !explained.includes(row));
}
