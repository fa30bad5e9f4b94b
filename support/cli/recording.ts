// The folder of a run while it goes on. The command and the plugin for cucumber-js both keep it so.
import type { CaptureFiles } from '../network/capture/capture.js';
import { writeCapture } from '../network/capture/capture.js';
import { SUITE_VERSION } from '../package.js';
import type { BuiltReports } from '../reporting/build-reports.js';
import { buildRunReports } from '../reporting/build-reports.js';
import type { RunRecord, ScenarioRecord } from '../results/record.js';
import { FORMAT_VERSION } from '../results/record.js';
import { capturePath, createRunFolder, saveScenario } from '../results/run-folder.js';
import type { Opening } from '../runner/cucumber/world-parameters.js';
import type { SuiteScenario } from '../runner/features/suite.js';
import { unfinishedRecord } from '../runner/scenario/scenario-record.js';

export class Recording {
  readonly #run: RunRecord;
  readonly #folder: string;
  readonly #records = new Map<string, ScenarioRecord>();

  constructor(plan: readonly SuiteScenario[], opening: Opening, selection: Pick<RunRecord, 'featuresHash' | 'shard'>) {
    const { out, emptyOutcome, ...setUp } = opening;
    const startedAt = new Date().toISOString();
    this.#run = { formatVersion: FORMAT_VERSION, suiteVersion: SUITE_VERSION, ...selection, startedAt, ...setUp };
    this.#folder = createRunFolder(out, this.#run);
    for (const scenario of plan) this.save(unfinishedRecord(scenario, emptyOutcome));
  }

  get records(): ScenarioRecord[] {
    return [...this.#records.values()].sort((a, b) => a.order - b.order);
  }

  save(record: ScenarioRecord, capture?: CaptureFiles): void {
    if (capture) writeCapture(capturePath(this.#folder, record.id), capture);
    saveScenario(this.#folder, record);
    this.#records.set(record.id, record);
  }

  buildReports(html: boolean): Promise<BuiltReports> {
    return buildRunReports(this.#folder, this.#run, this.records, { html });
  }
}
