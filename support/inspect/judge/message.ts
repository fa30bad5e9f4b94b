// Runs the tables of a live run on one message, under each reading that the file allows.
import type { Capability, Waiver } from '../../bench/bench.js';
import { CAPABILITIES } from '../../bench/bench.js';
import type { Check, CheckInfo, Citation, Subject } from '../../conformance/check.js';
import { applies, citationFor, judge } from '../../conformance/check.js';
import type { Finding } from '../../conformance/finding.js';
import { defaultChecks } from '../../conformance/tables/index.js';
import { isProtection } from '../../conformance/tables/protection.js';
import type { InspectedCheck, InspectedResult } from '../inspection.js';
import type { Setting } from './limitations.js';
import { limitationOf } from './limitations.js';

export type Row = Omit<InspectedCheck, 'message'>;

const EVERY_CAPABILITY = Object.keys(CAPABILITIES) as Capability[];

const open = (check: Check, actual: string): Finding => ({
  outcome: 'undecidable',
  expected: check.description,
  actual,
});

/** One reading of a message, and the findings of its table. A row whose condition does not hold has none. */
interface Judged {
  readonly subject: Subject;
  /** As the rules give them, before the file's limitations. */
  readonly broken: readonly Check[];
  readonly findings: ReadonlyMap<Check, Finding>;
}

function qualified(check: Check, finding: Finding, subject: Subject, setting: Setting, espFault?: string): Finding {
  if (espFault !== undefined && isProtection(check.id) && finding.outcome === 'holds') {
    return { ...finding, outcome: 'broken', actual: espFault };
  }
  const limitation = limitationOf(check, finding, subject, setting);
  return limitation === undefined ? finding : open(check, limitation);
}

function judgeReading(subject: Subject, setting: Setting, espFault?: string): Judged {
  const able = !subject.ue.identities && { ...subject, ue: { ...subject.ue, capabilities: EVERY_CAPABILITY } };
  const findings = new Map<Check, Finding>();
  const broken: Check[] = [];
  for (const check of defaultChecks(subject)) {
    const finding = judge(check, subject);
    if (finding?.outcome === 'broken') broken.push(check);
    if (finding) findings.set(check, qualified(check, finding, subject, setting, espFault));
    else if (able && applies(check, able))
      findings.set(check, open(check, 'no way to tell without the capabilities of the UE'));
  }
  return { subject, broken, findings };
}

export function rowOf(check: CheckInfo, finding: Finding, citation: Citation, waivers: readonly Waiver[]): Row {
  const { outcome, expected, actual } = finding;
  const { requirements, requirementIds } = citation;
  const waiver = outcome === 'broken' ? waivers.find((each) => each.check === check.id)?.reason : undefined;
  let result: InspectedResult = outcome === 'holds' ? 'pass' : 'not-judged';
  if (outcome === 'broken') result = waiver === undefined ? (check.should ? 'warn' : 'fail') : 'waived';
  return { id: check.id, header: check.header, result, expected, actual, requirements, requirementIds, waiver };
}

/** A row passes or fails only if it does so under every reading. */
export function judgeMessage(
  subjects: readonly Subject[],
  setting: Setting,
  waivers: readonly Waiver[],
  espFault?: string,
): Row[] {
  const readings = subjects.map((subject) => judgeReading(subject, setting, espFault));
  const unknown = new Set(subjects.map(({ security }) => security)).size > 1 ? 'security mechanism' : 'purpose';
  const ambiguity = `no way to tell without the ${unknown} of the message`;
  const agreed = (check: Check, first: Finding): Finding =>
    readings.every(({ findings }) => findings.get(check)?.outcome === first.outcome)
      ? first
      : (readings.map(({ findings }) => findings.get(check)).find((each) => each?.outcome === 'undecidable') ??
        open(check, ambiguity));
  const rows = new Map<Check, Row>();
  for (const { subject, findings } of readings) {
    findings.forEach((first, check) => {
      if (rows.has(check)) return;
      const finding = agreed(check, first);
      rows.set(check, rowOf(check, finding, citationFor(check, subject, finding.outcome), waivers));
    });
  }
  // One fault is one finding.
  const isExplained = (check: Check): boolean =>
    readings.every(({ subject, broken }) =>
      broken.some(
        (cause) => cause.id !== check.id && rows.get(cause)?.result === 'fail' && cause.explains?.(check, subject),
      ),
    );
  const kept: Row[] = [];
  rows.forEach((row, check) => {
    if (row.result === 'pass' || row.result === 'not-judged' || !isExplained(check)) kept.push(row);
  });
  return kept;
}
