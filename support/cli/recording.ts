// The folder of a run while it goes on. The command and the plugin for cucumber-js both keep it so.
import { rmSync } from 'node:fs';
import type { CaptureFiles } from '../network/capture/capture.js';
import { writeCapture } from '../network/capture/capture.js';
import { SUITE_VERSION } from '../package.js';
import type { BuiltReports, ReportOptions } from '../reporting/build-reports.js';
import { buildRunReports } from '../reporting/build-reports.js';
import { byPlace } from '../results/campaign.js';
import { earlierRunsOf, keepResults } from '../results/kept-results.js';
import type { RunRecord, ScenarioRecord } from '../results/record.js';
import { FORMAT_VERSION } from '../results/record.js';
import type { Report } from '../results/report.js';
import { capturePath, claimFolder, savePlan, saveScenario } from '../results/run-folder.js';
import { uncheckedEvidence } from '../results/seal.js';
import type { Opening } from '../runner/cucumber/world-parameters.js';
import type { SuiteScenario } from '../runner/features/suite.js';
import { unfinishedRecord } from '../runner/scenario/scenario-record.js';

export class Recording {
  readonly #run: RunRecord;
  readonly #folder: string;
  readonly #records = new Map<string, ScenarioRecord>();

  /** With `earlier`, each of its results stands until a new one has finished, so that no end of the run loses one. */
  constructor(
    plan: readonly SuiteScenario[],
    opening: Opening,
    selection: Pick<RunRecord, 'featuresHash' | 'shard' | 'balanced'>,
    earlier?: Report,
  ) {
    const { out, emptyOutcome, ...setUp } = opening;
    const startedAt = new Date().toISOString();
    const earlierRuns = earlier && earlierRunsOf(earlier);
    this.#run = {
      formatVersion: FORMAT_VERSION,
      suiteVersion: SUITE_VERSION,
      ...selection,
      startedAt,
      ...setUp,
      uncheckedEvidence: earlier && uncheckedEvidence(earlier.folder),
      earlierRuns,
    };
    this.#folder = claimFolder(out, this.#run);
    const kept = earlier ? keepResults(earlier, this.#folder, plan) : [];
    for (const record of [...plan.map((scenario) => unfinishedRecord(scenario, emptyOutcome)), ...kept]) {
      this.#records.set(record.id, record);
    }
    savePlan(this.#folder, this.records);
  }

  get records(): ScenarioRecord[] {
    return [...this.#records.values()].sort(byPlace);
  }

  save(record: ScenarioRecord, capture?: CaptureFiles): void {
    const captures = capturePath(this.#folder, record.id);
    if (this.#records.get(record.id)?.keptFrom !== undefined) {
      if (record.unfinished) return;
      rmSync(captures, { recursive: true, force: true });
    }
    if (capture) writeCapture(captures, capture);
    saveScenario(this.#folder, record);
    this.#records.set(record.id, record);
  }

  buildReports(options: ReportOptions): Promise<BuiltReports> {
    return buildRunReports(this.#folder, this.#run, this.records, options);
  }
}
