import { join } from 'node:path';
import { REQUIREMENTS } from '../conformance/requirements/index.js';
import { UsageError } from '../errors.js';
import { campaignWarnings } from '../results/campaign-warnings.js';
import type { RunRecord, ScenarioRecord } from '../results/record.js';
import { arrangeReport, type Report } from '../results/report.js';
import { writeAtomically } from '../results/run-folder.js';
import { sealOf, writeSeal } from '../results/seal.js';
import { writeAllureResults } from './allure/results.js';
import { renderJunit } from './junit.js';
import { renderTraceabilityCsv } from './traceability/csv.js';
import { buildMatrix } from './traceability/matrix.js';
import { renderVerdicts } from './verdicts-json.js';

export interface BuiltReports {
  readonly out: string;
  readonly scenarios: ScenarioRecord[];
  /** Such as that the merged runs used different feature files. */
  readonly warnings: readonly string[];
}

export interface ReportOptions {
  readonly html: boolean;
  /** The file with Allure's history, which gains an entry. */
  readonly history?: string;
}

async function writeOutputs(arranged: Report, { html, history }: ReportOptions): Promise<BuiltReports> {
  const report = { ...arranged, warnings: [...arranged.warnings, ...campaignWarnings(arranged)] };
  const write = (name: string, content: string | Iterable<string>): void =>
    writeAtomically(join(report.folder, name), content);
  try {
    write('verdicts.json', renderVerdicts(report));
    write('junit.xml', renderJunit(report));
    const matrix = buildMatrix(report, REQUIREMENTS);
    write('traceability.csv', renderTraceabilityCsv(report, matrix));
    writeAllureResults(report);
    if (html) {
      const { renderTraceabilityHtml } = await import('./traceability/html.js');
      write('traceability.html', renderTraceabilityHtml(report, matrix));
      const { renderTestReport } = await import('./test-report/document.js');
      write('test-report.html', renderTestReport(report, sealOf(report.folder)));
      const { generateAllurePage } = await import('./allure/page.js');
      await generateAllurePage(report, history);
    }
  } catch (error) {
    if (!(error instanceof Error && 'syscall' in error)) throw error;
    throw new UsageError(
      `Cannot write the reports in ${report.folder}: ${error.message}. Use "report" with --out and a writable folder.`,
    );
  }
  return { out: report.folder, scenarios: report.results.map(({ scenario }) => scenario), warnings: report.warnings };
}

/** Without `out`, one folder is rebuilt in place, and several are merged into a new one under `reports/`. */
export async function buildReports(
  folders: readonly string[],
  options: ReportOptions & { out?: string },
): Promise<BuiltReports> {
  // A run has its records in memory, and need not load what reads them.
  const { mergeFolders } = await import('../results/merge.js');
  return writeOutputs(mergeFolders(folders, options.out), options);
}

/** As `buildReports([folder])`, for a run that has just ended and still has its saved records in memory. */
export async function buildRunReports(
  folder: string,
  run: RunRecord,
  scenarios: readonly ScenarioRecord[],
  options: ReportOptions,
): Promise<BuiltReports> {
  writeSeal(folder);
  return writeOutputs(arrangeReport(folder, [{ run, scenarios: [...scenarios] }]), options);
}
