// Runs the tables of a live run on one message, under each reading that the file allows.
import type { Capability, Waiver } from '../../bench/bench.js';
import { CAPABILITIES } from '../../bench/bench.js';
import type { Check, Subject } from '../../conformance/check.js';
import { citationFor, judge } from '../../conformance/check.js';
import type { Finding } from '../../conformance/finding.js';
import { causesOf, defaultChecks } from '../../conformance/tables/index.js';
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

function findingOf(check: Check, subject: Subject, setting: Setting, espFault?: string): Finding | undefined {
  const finding = judge(check, subject);
  if (!finding) {
    const able = { ...subject, ue: { ...subject.ue, capabilities: EVERY_CAPABILITY } };
    const mayApply = !subject.ue.identities && judge(check, able);
    return mayApply ? open(check, 'no way to tell without the capabilities of the UE') : undefined;
  }
  if (espFault !== undefined && isProtection(check.id) && finding.outcome === 'holds') {
    return { ...finding, outcome: 'broken', actual: espFault };
  }
  const limitation = limitationOf(check, finding, subject, setting);
  return limitation === undefined ? finding : open(check, limitation);
}

export function rowOf(check: Check, finding: Finding, requirements: string[], waivers: readonly Waiver[]): Row {
  const { outcome, expected, actual } = finding;
  const waiver = outcome === 'broken' ? waivers.find((each) => each.check === check.id)?.reason : undefined;
  let result: InspectedResult = outcome === 'holds' ? 'pass' : 'not-judged';
  if (outcome === 'broken') result = waiver === undefined ? (check.should ? 'warn' : 'fail') : 'waived';
  return { id: check.id, header: check.header, result, expected, actual, requirements, waiver };
}

/** A row passes or fails only if it does so under every reading. */
export function judgeMessage(
  subjects: readonly Subject[],
  setting: Setting,
  waivers: readonly Waiver[],
  espFault?: string,
): Row[] {
  const tables = subjects.map(defaultChecks);
  const unknown = new Set(subjects.map(({ security }) => security)).size > 1 ? 'security mechanism' : 'purpose';
  const rows = [...new Set(tables.flat())].flatMap((check) => {
    const findings = subjects.map((subject, index) =>
      tables[index]?.includes(check) ? findingOf(check, subject, setting, espFault) : undefined,
    );
    const index = findings.findIndex((finding) => finding !== undefined);
    const [first, subject] = [findings[index], subjects[index]];
    if (!first || !subject) return [];
    const finding = findings.every((each) => each?.outcome === first.outcome)
      ? first
      : (findings.find((each) => each?.outcome === 'undecidable') ??
        open(check, `no way to tell without the ${unknown} of the message`));
    return rowOf(check, finding, citationFor(check, subject, finding.outcome).requirements, waivers);
  });
  // One fault is one finding.
  const failed = ({ id }: Check): boolean => rows.some((row) => row.id === id && row.result === 'fail');
  const isExplained = ({ result, ...row }: Row): boolean => {
    const check = result !== 'pass' && result !== 'not-judged' && tables.flat().find(({ id }) => id === row.id);
    return check ? subjects.every((subject) => causesOf(check, subject).some(failed)) : false;
  };
  return rows.filter((row) => !isExplained(row));
}
