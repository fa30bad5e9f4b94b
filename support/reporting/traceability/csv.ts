import type * as Csv from 'csv-stringify/sync';
import { createRequire } from 'node:module';
import type { CheckRecord } from '../../conformance/record.js';
import { nameOf } from '../../results/campaign.js';
import { capturesOf, distinct, groupBy, judgedMessage, type Report, type Result } from '../../results/report.js';
import { sourceOf } from '../../results/sources.js';
import { count, printable } from '../../text.js';
import { caseTitle, describeMessage, qualifiersOf } from '../wording.js';
import { COVERAGE, type MatrixRow, type Trace } from './matrix.js';

// The CommonJS build is one file, and loads in a third of the time.
const { stringify } = createRequire(import.meta.url)('csv-stringify/sync') as typeof Csv;

const COLUMNS = [
  'Clause',
  'Requirement',
  'Requirement text',
  'Coverage',
  'Bench',
  'Test case',
  'Scenario',
  'Test purpose',
  'Step',
  'Check',
  'Result',
  'Verdict',
  'Expected',
  'Actual',
  'Evidence',
  'Capture',
  'Remark',
  'Purpose text',
  'User-Agent',
  'Deviations',
  'Date',
  'Suite',
  'Frame',
  'Shown in part',
  'Source',
] as const;

type Row = Partial<Record<(typeof COLUMNS)[number], string>>;

function scenarioCells(report: Report, result: Result): Row {
  const { scenario, run } = result;
  return {
    Bench: result.bench,
    // The name with the number: a spreadsheet would turn a bare 8.10 into 8.1.
    'Test case': caseTitle(scenario),
    Source: sourceOf(scenario).title,
    Scenario: nameOf(scenario),
    Verdict: scenario.verdict,
    Capture: capturesOf(report, result)[0],
    'User-Agent': scenario.ue.userAgent,
    Deviations: scenario.deviations.join('; '),
    Date: run.startedAt,
    Suite: `version ${run.suiteVersion}, features ${run.featuresHash.slice(0, 12)}`,
  };
}

function traceCells({ result, purposes, body, preamble }: Trace): Row[] {
  const purpose = purposes.map(({ id }) => id).join(', ') || 'general';
  const text = purposes.map((aim) => aim.text).join(' ');
  const cells = (check: CheckRecord): Row => {
    const message = judgedMessage(result.scenario, check);
    return {
      'Test purpose': check.preamble ? 'preamble' : purpose,
      'Purpose text': check.preamble ? '' : text,
      Step: check.step,
      Check: check.id,
      Result: check.result,
      Expected: check.expected,
      Actual: check.actual,
      Evidence: message && describeMessage(message),
      Frame: message?.frame?.toString(),
      Remark: check.waiver,
    };
  };
  const rows = [...body, ...preamble.filter((check) => check.result !== 'pass')].map(cells);
  const held = preamble.filter((check) => check.result === 'pass');
  if (held.length > 0) {
    rows.push({
      'Test purpose': 'preamble',
      Step: distinct(held.map(({ step }) => step)).join(', '),
      Check: distinct(held.map(({ id }) => id)).join(', '),
      Result: 'pass',
      Remark: `${count(held.length, 'check')} held in the preamble`,
    });
  }
  if (purposes.length > 0 && body.length === 0) {
    rows.push({ 'Test purpose': purpose, 'Purpose text': text, Remark: 'No check of it ran in the test body' });
  }
  return rows;
}

/** Most cells repeat, so each is encoded once, and kept in `cells`. */
function encode(records: readonly (readonly string[])[], cells: Map<string, string>): string {
  const fresh = new Set<string>();
  for (const record of records) for (const cell of record) if (!cells.has(cell)) fresh.add(cell);
  const texts = [...fresh];
  // Quoting every cell keeps a semicolon from starting a new one where that is the list separator.
  const options = { escape_formulas: true, quoted: true, quoted_empty: true };
  const encoded = stringify(
    texts.map((text) => [printable(text).trim()]),
    options,
  ).split('\n');
  texts.forEach((text, index) => cells.set(text, encoded[index] ?? ''));
  return records.map((record) => `${record.map((cell) => cells.get(cell)).join()}\r\n`).join('');
}

/** A row for each check and requirement, then one for each scenario's verdict and reason. The first to set a cell wins. */
function* rowsOf(report: Report, matrix: readonly MatrixRow[]): Generator<Row[]> {
  const scenarios = new Map(report.results.map((result) => [result, scenarioCells(report, result)]));
  for (const { requirement, traces, coverage, caveats } of matrix) {
    const byBench = groupBy(traces, ({ result }) => result.bench);
    for (const [bench, covered] of coverage) {
      const head: Row = {
        Clause: requirement.clause,
        Requirement: requirement.id,
        'Requirement text': requirement.text,
        Coverage: COVERAGE[covered].label,
        Bench: bench,
        Remark: requirement.unobservable,
        'Shown in part': caveats.get(bench)?.join(' '),
      };
      const own = byBench.get(bench) ?? [];
      if (own.length === 0) yield [head];
      for (const trace of own)
        for (const cells of traceCells(trace)) yield [head, scenarios.get(trace.result) ?? {}, cells];
    }
  }
  for (const [{ scenario }, cells] of scenarios) {
    const remarks = [...scenario.reason.split('\n'), ...qualifiersOf(scenario)];
    yield [cells, { Remark: remarks.filter(Boolean).join(' | ') }];
  }
  for (const warning of report.warnings) yield [{ Remark: warning }];
}

const ROWS_IN_A_PART = 200;

export function* renderTraceabilityCsv(report: Report, matrix: readonly MatrixRow[]): Generator<string> {
  const cells = new Map<string, string>();
  const records: (readonly string[])[] = [COLUMNS];
  yield '\ufeff';
  for (const [first, second, third] of rowsOf(report, matrix)) {
    records.push(COLUMNS.map((column) => first?.[column] ?? second?.[column] ?? third?.[column] ?? ''));
    if (records.length === ROWS_IN_A_PART) yield encode(records.splice(0), cells);
  }
  yield encode(records, cells);
}
