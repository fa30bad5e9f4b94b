import { UsageError } from '../errors.js';
import { renderReview } from '../reporting/review.js';
import { loadStepDefinitions } from '../runner/lab-support.js';
import { planRun, suiteFor } from '../runner/plan.js';
import { rehearse } from '../runner/rehearsal.js';
import type { LabOptions } from './run.js';

/** Resolves to the page. */
export async function review(cases: readonly string[], options: LabOptions & { tags?: string }): Promise<string> {
  const plan = await planRun(suiteFor(cases, options.features), { cases, tags: options.tags });
  if (plan.length === 0) throw new UsageError('Nothing to review: no scenario matches the cases and --tags.');
  await loadStepDefinitions(options.import);
  return renderReview(await rehearse(plan));
}
