// Traceability: which checks that really ran bear on which requirement.
import type { CheckRecord, CheckResult } from '../../conformance/record.js';
import type { Requirement } from '../../conformance/requirement.js';
import type { ScenarioRecord, TestPurpose } from '../../results/record.js';
import { distinct, groupBy, type Report, type Result } from '../../results/report.js';
import { shippedCases } from '../../results/shipped.js';
import { caveatFinder } from './caveats.js';

export type Coverage = CheckResult | 'incomplete' | 'preamble' | 'uncovered' | 'unobservable';

/** Worst first: the first that applies is a requirement's coverage. */
export const COVERAGE: Record<Coverage, { readonly label: string; readonly meaning: string }> = {
  fail: { label: 'failed', meaning: 'A check failed in a test body.' },
  inconclusive: { label: 'inconclusive', meaning: 'A check could not decide, or did not hold in a preamble.' },
  waived: { label: 'waived', meaning: 'The bench file waives a check. The requirement is not shown.' },
  warn: { label: 'warning', meaning: 'The UE did not follow a recommendation.' },
  incomplete: { label: 'incomplete', meaning: 'Checks held, but a scenario that aims at it was cut short or INCONC.' },
  pass: { label: 'passed', meaning: 'Checked in a test body, and every check that ran held.' },
  preamble: { label: 'preamble only', meaning: 'Checks held, but only while a test was set up. No purpose is shown.' },
  uncovered: { label: 'not covered', meaning: 'No check of this run exercised it.' },
  unobservable: { label: 'not observable', meaning: 'No scenario can show it, for the reason given.' },
};
export const COVERAGES = Object.keys(COVERAGE) as Coverage[];

/** What one scenario has to say about one requirement. */
export interface Trace {
  readonly result: Result;
  /** The scenario's purposes that cite the requirement. Without any, its checks are general ones. */
  readonly purposes: readonly TestPurpose[];
  readonly body: readonly CheckRecord[];
  readonly preamble: readonly CheckRecord[];
}

export interface MatrixRow {
  readonly requirement: Requirement;
  readonly traces: readonly Trace[];
  /** By bench, because one UE's pass says nothing about another. */
  readonly coverage: ReadonlyMap<string, Coverage>;
  /** For each bench on which it passed only in part, what is lacking. */
  readonly caveats: ReadonlyMap<string, readonly string[]>;
}

/** Stands in for the checks that cite no requirement, so that the matrix hides none. */
const UNCITED: Requirement = { id: '(none)', clause: 'Other', text: 'Checks that cite no requirement.' };

export function worstResult(checks: readonly CheckRecord[]): CheckResult | undefined {
  return COVERAGES.find((result): result is CheckResult => checks.some((check) => check.result === result));
}

function endedEarly({ verdict, steps, cutShort = false }: ScenarioRecord): boolean {
  return cutShort || verdict === 'INCONC' || (verdict === 'FAIL' && steps.some(({ status }) => status === 'skipped'));
}

function coverageOf(requirement: Requirement, traces: readonly Trace[]): Coverage {
  const worst = worstResult(traces.flatMap(({ body, preamble }) => [...body, ...preamble]));
  if (worst === undefined) return requirement.unobservable === undefined ? 'uncovered' : 'unobservable';
  if (worst !== 'pass') return worst;
  if (traces.every(({ body }) => body.length === 0)) return 'preamble';
  return traces.some(({ purposes, result }) => purposes.length > 0 && endedEarly(result.scenario))
    ? 'incomplete'
    : 'pass';
}

function tracesOf(result: Result): { id: string; trace: Trace }[] {
  const { checks, purposes } = result.scenario;
  const cited = new Map<string, CheckRecord[]>();
  for (const check of checks) {
    for (const id of check.requirementIds.length > 0 ? check.requirementIds : [UNCITED.id]) {
      const citing = cited.get(id) ?? [];
      if (citing.at(-1) !== check) citing.push(check);
      cited.set(id, citing);
    }
  }
  return distinct([...purposes.flatMap(({ requirementIds }) => requirementIds), ...cited.keys()]).map((id) => {
    const own = cited.get(id) ?? [];
    const trace = {
      result,
      purposes: purposes.filter(({ requirementIds }) => requirementIds.includes(id)),
      body: own.filter((check) => !check.preamble),
      preamble: own.filter((check) => check.preamble),
    };
    return { id, trace };
  });
}

/** The scenarios of a test case share its purposes, and one that passed may leave a purpose to another. */
function withoutDelegated(traces: readonly Trace[]): Trace[] {
  const caseOf = ({ result }: Trace): string => `${result.bench}\n${result.scenario.case}`;
  const exercised = new Set(traces.filter(({ body }) => body.length > 0).map(caseOf));
  return traces.flatMap((trace) => {
    if (trace.body.length > 0 || trace.result.scenario.verdict !== 'PASS' || !exercised.has(caseOf(trace)))
      return trace;
    return trace.preamble.length > 0 ? { ...trace, purposes: [] } : [];
  });
}

const CLAUSE_ORDERS = new Map<string, string>();

/** Sorts 5.1.1.10 after 5.1.1.9, and 3GPP's documents before the others. A sort asks for each clause many times. */
function clauseOrder(clause: string): string {
  const order =
    CLAUSE_ORDERS.get(clause) ??
    (clause.startsWith('TS ') ? '0' : '1') + clause.replace(/\d+/g, (digits) => digits.padStart(6, '0'));
  CLAUSE_ORDERS.set(clause, order);
  return order;
}

export function compareClauses(a: string, b: string): number {
  const [first, second] = [clauseOrder(a), clauseOrder(b)];
  return Number(first > second) - Number(first < second);
}

export function buildMatrix(report: Report, catalogue: readonly Requirement[]): MatrixRow[] {
  const traced = groupBy(report.results.flatMap(tracesOf), ({ id }) => id);
  const known = new Set(catalogue.map(({ id }) => id));
  const strangers = [...traced.keys()]
    .filter((id) => !known.has(id))
    .map((id) => (id === UNCITED.id ? UNCITED : { ...UNCITED, id, text: "Not in this version's catalogue." }));
  const finders = [...groupBy(report.results, ({ bench }) => bench)].map(([bench, results]) => ({
    bench,
    find: caveatFinder(results, shippedCases()),
  }));
  return [...catalogue.toSorted((a, b) => compareClauses(a.clause, b.clause)), ...strangers].map((requirement) => {
    const traces = withoutDelegated((traced.get(requirement.id) ?? []).map(({ trace }) => trace));
    const byBench = groupBy(traces, ({ result }) => result.bench);
    const coverage = new Map(report.benches.map((bench) => [bench, coverageOf(requirement, byBench.get(bench) ?? [])]));
    const caveats = new Map<string, string[]>();
    for (const { bench, find } of finders) {
      const found = coverage.get(bench) === 'pass' ? find(requirement, byBench.get(bench) ?? []) : [];
      if (found.length > 0) caveats.set(bench, found);
    }
    return { requirement, traces, coverage, caveats };
  });
}
