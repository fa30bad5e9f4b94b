// What a run shows while it goes on, and at its end.
import type { CheckRecord, Verdict } from '../conformance/record.js';
import { describeCheck } from '../conformance/verdict.js';
import { attemptLines, nameOf } from '../results/campaign.js';
import type { StepOutline } from '../results/outline.js';
import type { ScenarioRecord } from '../results/record.js';
import type { RunListener } from '../runner/cucumber/collector.js';
import type { SuiteScenario } from '../runner/features/suite.js';
import type { Progress } from '../runner/scenario/run-context.js';
import { printable } from '../text.js';
import type { RunProgress } from './campaign/progress.js';
import { SharedFaults } from './campaign/shared-faults.js';

export interface Screen {
  write(text: string): unknown;
  readonly isTTY?: boolean;
  readonly columns?: number;
}

const COLOURS: Record<Verdict, number> = { PASS: 32, FAIL: 31, INCONC: 33, NOT_APPLICABLE: 90 };
const VERDICT_WIDTH = 'NOT_APPLICABLE'.length + 2;
/** Shorter waits get no countdown. */
const LONG_WAIT = 2000;
/** A log file gets a line of the countdown this often. */
const LOG_INTERVAL = 60;
const CLEAR_LINE = '\r\x1b[K';

const clock = (seconds: number): string => `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, '0')}`;

export class Terminal implements Progress, RunListener {
  #counting = false;
  readonly #screen: Screen;
  /** The steps of parallel scenarios would mingle. */
  readonly #showsSteps: boolean;
  readonly #progress: RunProgress | undefined;

  constructor(screen: Screen, showsSteps = true, progress?: RunProgress) {
    this.#progress = progress;
    this.#screen = screen;
    this.#showsSteps = showsSteps;
  }

  line(text = ''): void {
    this.#screen.write(`${this.#counting ? CLEAR_LINE : ''}${text}\n`);
    this.#counting = false;
  }

  scenarioStarted(scenario: SuiteScenario): void {
    this.#progress?.started();
    if (this.#showsSteps) this.line(`\n${printable(`${scenario.case}  ${nameOf(scenario)}`)}${this.#standing()}`);
  }

  stepStarted({ keyword, text }: StepOutline): void {
    if (this.#showsSteps) this.line(`  ${keyword} ${printable(text)}`);
  }

  checked(records: readonly CheckRecord[]): void {
    const notable = records.filter(({ result }) => result !== 'pass');
    for (const check of notable) this.line(`      ${check.result}: ${printable(describeCheck(check))}`);
    const measured = records[0]?.timing?.measured;
    if (measured !== undefined && notable.length === 0) this.line(`      on time, after ${measured} s`);
  }

  prompt(text: string): void {
    this.line(`  >>> ${text}`);
  }

  readonly countdown = (duration: number, awaited?: string): (() => void) => {
    if (duration < LONG_WAIT) return () => undefined;
    const end = performance.now() + duration;
    let ticks = 0;
    const timer = setInterval(() => {
      const left = clock(Math.max(0, Math.round((end - performance.now()) / 1000)));
      const text = `      waiting, at most ${left} more${awaited ? `, for ${awaited}` : ''}${this.#standing()}`;
      if (this.#screen.isTTY) this.#count(text);
      else if (ticks++ % LOG_INTERVAL === 0) this.line(text);
    }, 1000);
    return () => {
      clearInterval(timer);
      if (this.#counting) this.#screen.write(CLEAR_LINE);
      this.#counting = false;
    };
  };

  scenarioFinished(record: ScenarioRecord): void {
    const place = this.#progress?.finished(record);
    if (!this.#showsSteps) return this.line(`${this.#row(record, 0)}${place ? `  [${place}]` : ''}`);
    if (record.cutShort) this.line('      left out, with all later steps: the verdict can only be FAIL');
    for (const note of record.notes) this.line(`      note: ${printable(note)}`);
    this.line(`  ${this.#paint(record.verdict, record.verdict)}`);
  }

  summary(records: readonly ScenarioRecord[]): void {
    const width = Math.max(...records.map((record) => record.case.length));
    this.line(`\n${'Verdict'.padEnd(VERDICT_WIDTH)}${'Case'.padEnd(width)}  Scenario`);
    const faults = new SharedFaults(records);
    for (const record of records) {
      this.line(this.#row(record, width));
      for (const reason of faults.reasonOf(record)) this.line(`    ${printable(reason)}`);
      for (const attempt of attemptLines(record)) this.line(`    ${printable(attempt)}`);
    }
    this.line();
    for (const line of faults.lines()) this.line(printable(line));
    this.totals(records);
  }

  totals(records: readonly ScenarioRecord[]): void {
    const counts = (Object.keys(COLOURS) as Verdict[]).flatMap((verdict) => {
      const count = records.filter((record) => record.verdict === verdict).length;
      return count > 0 ? `${count} ${verdict}` : [];
    });
    this.line(counts.join(', '));
    const deviations = [...new Set(records.flatMap((record) => record.deviations))];
    if (deviations.length > 0) this.line(`Deviations: ${printable(deviations.join('; '))}`);
  }

  #standing(): string {
    return this.#progress ? `  [${this.#progress.describe()}]` : '';
  }

  #count(text: string): void {
    // A line that wraps could not be cleared.
    this.#screen.write(CLEAR_LINE + text.slice(0, (this.#screen.columns || Infinity) - 1));
    this.#counting = true;
  }

  #row(record: ScenarioRecord, width: number): string {
    const { verdict, case: caseId, keptFrom } = record;
    const name = `${nameOf(record)}${keptFrom === undefined ? '' : ' (kept)'}`;
    return `${this.#paint(verdict, verdict.padEnd(VERDICT_WIDTH))}${printable(`${caseId.padEnd(width)}  ${name}`)}`;
  }

  #paint(verdict: Verdict, text: string): string {
    return this.#screen.isTTY && !process.env.NO_COLOR ? `\x1b[${COLOURS[verdict]}m${text}\x1b[0m` : text;
  }
}
