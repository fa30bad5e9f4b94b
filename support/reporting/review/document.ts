// The features as one document, for a reviewer who ticks them off against their clauses.
import type { Review } from '../../results/review.js';
import { markup } from '../markup.js';
import { page } from '../page.js';
import { defaultMessages } from './default-messages.js';
import { firstPage } from './first-page.js';
import { glossaryFor } from './glossary.js';
import { STYLE } from './style.js';
import { testCase } from './test-case.js';

const SIGNATURE = markup`<div class="signature"><h2 id="signature">Reviewer</h2>
  <label>Name <input type="text"></label>
  <label>Date <input type="text"></label>
  <label>Remarks <textarea></textarea></label></div>`;

export function renderReview(review: Review): string {
  const terms = glossaryFor(review.features).map(({ term, meaning }) => markup`<p><b>${term}.</b> ${meaning}</p>\n`);
  return page(
    'IMS UE conformance: test cases for review',
    markup`${firstPage(review)}
      ${review.features.map(testCase)}
      ${defaultMessages(review.tables)}
      <h2 id="glossary">Glossary</h2><div class="glossary">${terms}</div>
      ${SIGNATURE}`,
    STYLE,
  );
}
