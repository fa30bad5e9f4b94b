import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseEnvInfo } from 'allure-js-commons/sdk/reporter';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { buildReports } from '../../support/reporting/build-reports.js';
import { allureResults, flatten, read, RUN, savedRun, scenario } from './records.js';

const build = async (folder) => (await buildReports([folder], { html: false })).out;
const file = (out, name) => read(out, 'allure-results', name);
const files = (out) => readdirSync(join(out, 'allure-results')).map((name) => [name, file(out, name)]);

describe("Allure's results", () => {
  it.each(['FAIL', 'INCONC', 'NOT_APPLICABLE', 'PASS'])('put %s into its category and no other', async (verdict) => {
    const out = await build(savedRun([scenario({ verdict })]));
    const [{ status }] = allureResults(out);
    const categories = JSON.parse(file(out, 'categories.json'));
    expect(categories.filter(({ matchedStatuses }) => matchedStatuses.includes(status))).toEqual([
      { name: verdict, matchedStatuses: [status] },
    ]);
  });

  it('take their ids, times and labels from the records, and nothing from the machine', async () => {
    vi.stubEnv('ALLURE_LABEL_owner', 'somebody');
    onTestFinished(() => vi.unstubAllEnvs());
    const [result] = allureResults(await build(savedRun([scenario({ duration: 0 })])));
    const start = Date.parse(RUN.startedAt);
    expect(result).toMatchObject({
      historyId: '47e43d22574d8b1d2e5ef007e5ae4842',
      testCaseId: 'c595d136e782ef2e86c7512c50028f3c',
      start,
      stop: start,
    });
    expect(new Set(result.labels.map(({ name }) => name))).toEqual(
      new Set(['verdict', 'case', 'clause', 'bench', 'parentSuite', 'suite', 'epic', 'feature', 'tag']),
    );
    expect(flatten(result.steps).filter((step) => 'start' in step || 'stop' in step)).toEqual([]);
  });

  it('are the same files after a rebuild, without any that lay among them', async () => {
    const out = await build(savedRun([scenario()]));
    const first = files(out);
    writeFileSync(join(out, 'allure-results', 'stale-result.json'), '{}');
    expect(files(await build(out))).toEqual(first);
  });

  it('give the environment in ASCII, from which any text is read back', async () => {
    const userAgent = ' Téléphone\u00a0ÿ 電話 📞 a=b:c #! \\u0041 \\é';
    const out = await build(savedRun([scenario({ ue: { reference: false, capabilities: [], userAgent } })]));
    const text = file(out, 'environment.properties');
    expect(text).toMatch(/^[ -~\r\n]+$/);
    expect(parseEnvInfo(text)).toMatchObject({ 'User-Agent': userAgent, 'Suite version': '0.1.0' });
  });

  it("show a step's doc string as text, and its table as parameters", async () => {
    const steps = [
      { keyword: 'Given', text: 'a table', status: 'passed', table: [['Expires', '60']] },
      { keyword: 'When', text: 'a body', status: 'passed', docString: '<reginfo>\n  é\x1b\n</reginfo>' },
    ];
    const out = await build(savedRun([scenario({ steps })]));
    const [given, when] = allureResults(out)[0].steps;
    expect(given).toMatchObject({ parameters: [{ name: 'Expires', value: '60' }], attachments: [] });
    expect(when.attachments).toMatchObject([{ name: 'Text of the step', type: 'text/plain' }]);
    expect(file(out, when.attachments[0].source)).toBe('<reginfo>\n  é\\x1b\n</reginfo>');
  });
});
