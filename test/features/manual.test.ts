import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { FAULTS } from '../../dist/support/reference-ue/faults/index.js';
import { ALL_CHECKS } from '../../dist/support/conformance/tables/index.js';
import { runFeature, suite } from '../support/run.js';

const read = (file) => readFileSync(file, 'utf8');
const pagesIn = (folder) =>
  readdirSync(folder, { recursive: true }).flatMap((name) => (name.endsWith('.md') ? join(folder, name) : []));

it('the example of the manual passes', async () => {
  const [, feature] = /```gherkin\n([^]*?)```/.exec(read('docs/writing-a-scenario.md'));
  expect(await runFeature(feature)).toMatchObject({
    verdict: 'PASS',
    purposes: [{ id: 'TP1', requirementIds: ['REAUTH-1', 'REAUTH-2'] }],
  });
});

it('the manual lists every case, and the README has the right counts', () => {
  const manual = read('docs/test-cases.md');
  expect(suite.scenarios.filter((scenario) => !manual.includes(`| \`${scenario.case}\``))).toEqual([]);
  const readme = read('README.md').replace(/\s+/g, ' ');
  expect(readme).toContain(`${suite.scenarios.length} scenarios`);
  expect(readme).toContain(`${ALL_CHECKS.length} checks, and all ${ALL_CHECKS.length} are proven`);
  expect(readme).toContain(`${FAULTS.length} faults`);
  const expectations = FAULTS.flatMap((fault) => [fault, ...fault.elsewhere]);
  const failing = new Set(expectations.filter(({ verdict }) => verdict === 'FAIL').flatMap(({ checks }) => checks));
  const musts = ALL_CHECKS.filter(({ should }) => !should);
  const fails = musts.filter(({ id }) => failing.has(id)).length;
  expect(readme).toContain(`${fails} then give FAIL. ${musts.length - fails} give only INCONC`);
  expect(readme).toContain(`and ${ALL_CHECKS.length - musts.length} a warning`);
});

it.each(['README.md', ...pagesIn('docs'), ...pagesIn('examples')])('the links of %s lead somewhere', (page) => {
  const anchorsOf = (file) =>
    [...read(file).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = [...read(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)].filter(([, path, anchor]) => {
    const file = path ? join(dirname(page), path) : page;
    return !existsSync(file) || (anchor && !anchorsOf(file).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});
