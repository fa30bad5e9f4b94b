import { UsageError } from '../errors.js';
import { renderReview } from '../reporting/review/document.js';
import { loadStepDefinitions } from '../runner/cucumber/lab-support.js';
import { planRun, suiteFor } from '../runner/features/plan.js';
import { reviewedFeatures } from '../runner/review/features.js';
import { rehearse } from '../runner/review/rehearsal.js';
import { checkTables } from '../runner/review/tables.js';
import type { LabOptions } from './run.js';

/** Resolves to the page. */
export async function review(cases: readonly string[], options: LabOptions & { tags?: string }): Promise<string> {
  const suite = suiteFor(cases, options.features);
  const plan = await planRun(suite, { cases, tags: options.tags });
  if (plan.length === 0) throw new UsageError('Nothing to review: no scenario matches the cases and --tags.');
  await loadStepDefinitions(options.import);
  const rehearsals = await rehearse(plan);
  return renderReview({ features: reviewedFeatures(suite, rehearsals), tables: checkTables(rehearsals) });
}
