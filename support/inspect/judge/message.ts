// Runs the tables of a live run on one message, under each reading that the file allows.
import type { Capability, Waiver } from '../../bench/bench.js';
import { CAPABILITIES } from '../../bench/bench.js';
import type { Check, CheckInfo, Citation, Subject } from '../../conformance/check.js';
import { applies, citationFor, judge } from '../../conformance/check.js';
import type { Finding } from '../../conformance/finding.js';
import { EVERY_MESSAGE } from '../../conformance/tables/every-message.js';
import { defaultChecks } from '../../conformance/tables/index.js';
import { isProtection } from '../../conformance/tables/protection.js';
import type { InspectedCheck, InspectedResult } from '../inspection.js';
import type { Setting } from './limitations.js';
import { limitationOf } from './limitations.js';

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
  readonly plain: readonly (Finding | undefined)[];
  readonly findings: readonly (Finding | undefined)[];
}

/** These read the message alone, so they find the same under every reading. */
const OF_ANY_READING = new Set(EVERY_MESSAGE);

function qualified(check: Check, finding: Finding, subject: Subject, setting: Setting, espFault?: string): Finding {
  if (espFault !== undefined && isProtection(check.id) && finding.outcome === 'holds') {
    return { ...finding, outcome: 'broken', actual: espFault };
  }
  const limitation = limitationOf(check, finding, subject, setting);
  return limitation === undefined ? finding : open(check, limitation);
}

function withEveryCapability({
  profile,
  security,
  purpose,
  history,
  message,
  delivery,
  request,
  dialog,
  ue,
}: Subject): Subject {
  const able = { identities: ue.identities, capabilities: EVERY_CAPABILITY, akaKey: ue.akaKey, password: ue.password };
  return { profile, security, purpose, history, message, delivery, request, dialog, ue: able };
}

function judgeReading(subject: Subject, setting: Setting, espFault?: string, earlier?: Judged): Judged {
  const able = !subject.ue.identities && withEveryCapability(subject);
  const checks = defaultChecks(subject);
  const plain = checks.map((check) =>
    earlier && OF_ANY_READING.has(check) ? earlier.plain[earlier.checks.indexOf(check)] : judge(check, subject),
  );
  const findings = checks.map((check, at) => {
    const finding = plain[at];
    if (finding) return qualified(check, finding, subject, setting, espFault);
    return able && applies(check, able) ? open(check, 'no way to tell without the capabilities of the UE') : undefined;
  });
  return { subject, checks, plain, findings };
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
  const agreed = (check: Check, at: number, first: Finding): Finding =>
    readings.every((reading) => findingOf(reading, check, at)?.outcome === first.outcome)
      ? first
      : (readings.map((reading) => findingOf(reading, check, at)).find((each) => each?.outcome === 'undecidable') ??
        open(check, ambiguity));
  const rows: InspectedCheck[] = [];
  const faults = new Map<Check, InspectedCheck>();
  readings.forEach(({ subject, checks, findings }, index) => {
    const earlier = readings.slice(0, index);
    checks.forEach((check, at) => {
      const first = findings[at];
      if (!first || earlier.some((reading) => findingOf(reading, check, at))) return;
      const finding = readings.length === 1 ? first : agreed(check, at, first);
      const row = rowOf(id, check, finding, citationFor(check, subject, finding.outcome), waivers);
      rows.push(row);
      if (finding.outcome === 'broken') faults.set(check, row);
    });
  });
  // One fault is one finding.
  const causes = [...faults.keys()].filter((cause) => cause.explains && faults.get(cause)?.result === 'fail');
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
