// The folder that `--rerun` continues. It is only read.
import { resolve } from 'node:path';
import { UsageError } from '../errors.js';
import { printable } from '../text.js';
import { scenarioIdOf } from './campaign.js';
import { readRuns } from './read-folder.js';
import type { Report, Result } from './report.js';
import { arrangeReport, distinct, groupBy } from './report.js';

export interface EarlierFolder {
  /** As the user typed it, and safe to print. */
  readonly name: string;
  readonly report: Report;
}

/** Refuses a rerun that would put the reference UE's passes beside a product's, as if they were one UE's. */
export function readEarlierFolder(folder: string, onBench: boolean): EarlierFolder {
  const name = printable(folder);
  const report = arrangeReport(resolve(folder), readRuns(folder));
  const { results } = report;
  const ofOneRun = (own: readonly Result[]): boolean =>
    distinct(own.map(({ bench, scenario }) => `${bench}\n${scenario.repetition?.of ?? 1}`)).length === 1;
  if (![...groupBy(results, ({ scenario }) => scenarioIdOf(scenario)).values()].every(ofOneRun)) {
    throw new UsageError(
      `${name} holds the same scenario from several runs, so it has no one result to replace. Give --rerun the folder of each run, and merge the new folders with "report".`,
    );
  }
  const ofProduct = results.find(({ scenario }) => !scenario.ue.reference);
  if (!onBench && ofProduct) {
    throw new UsageError(
      `${name} was run with the bench file ${printable(ofProduct.bench)}. Give --bench again, or the reference UE would pass in the place of the product.`,
    );
  }
  if (onBench && results.some(({ run, scenario }) => run.bench === undefined && scenario.verdict === 'PASS')) {
    throw new UsageError(
      `${name} holds passes of the reference UE on the simulated clock, which would count for the product. Run on the bench without --rerun.`,
    );
  }
  return { name, report };
}
