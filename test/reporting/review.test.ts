import { describe, expect, it } from 'vitest';
import { renderReview } from '../../support/reporting/review.js';

const phrase = { keyword: 'When', pattern: 'the SS waits {int} seconds', meaning: 'Lets time pass.' };
const check = (id) => ({ id, description: `Demand ${id}`, requirementIds: ['REREG-1'], should: id === 'a' });
const step = (changes = {}) => ({
  keyword: 'When',
  text: 'the SS waits 60 seconds',
  phrases: [phrase],
  checks: [],
  ...changes,
});

function review(steps, description = '') {
  const scenarios = [{ id: 's', case: '8.2', name: 'Refresh', line: 1, tags: [], steps }];
  const purposes = [{ id: 'TP1', text: 'Refreshes', requirementIds: ['REREG-1'] }];
  return renderReview(
    [{ name: '8.2 Refresh', description, file: '8.2.feature', tags: [], purposes, scenarios }],
    [phrase],
  );
}

describe('the review document', () => {
  it('says what a step does and checks, with the clause', () => {
    const page = review([step({ checks: [check('a')], table: [['Header'], ['Expires']] })]);
    for (const text of ['Lets time pass.', 'Demand a', 'only a warning', 'TS 24.229 5.1.1.4.1', '<td>Expires</td>']) {
      expect(page).toContain(text);
    }
  });

  it('prints a long list of checks once, however many steps share it', () => {
    const checks = [...'abcdefg'].map(check);
    const page = review([step({ checks }), step({ checks })]);
    expect(page.match(/Demand g/g)).toHaveLength(1);
    expect(page.match(/href="#list:1"/g)).toHaveLength(2);
  });

  it('gathers the readings, and nothing that follows them', () => {
    const page = review([], '  **Readings**\n\n  We take 1200 s.\n\n  **Other**\n\n  Unrelated.');
    expect([page.match(/We take 1200 s/g).length, page.match(/Unrelated/g).length]).toEqual([2, 1]);
  });

  it.each([
    [[], 'no step phrase matches'],
    [[phrase, phrase], 'several step phrases match'],
  ])('marks a step that cannot run (%#)', (phrases, text) => {
    expect(review([step({ phrases })])).toContain(text);
  });

  it('keeps markup as text and loads no image', () => {
    const page = review([step({ text: '<script>' })], '<script>x</script> ![i](image.png)');
    expect(page).not.toMatch(/<script|<img/);
  });
});
