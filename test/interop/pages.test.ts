// The four pages in Chromium, opened from disk and used as their readers use them.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { ABOUT_KEYS } from '../../dist/support/bench/about.js';
import { faultNamed } from '../../dist/support/reference-ue/faults/index.js';
import { buildReports } from '../../dist/support/reporting/build-reports.js';
import { HOSTILE_UE, MARKUP, runInto, SECRETS, testReportPage } from '../reporting/real-runs.js';
import { verdicts } from '../reporting/records.js';
import { loopbackBench, MAIN } from '../support/command.js';

const root = mkdtempSync(join(tmpdir(), 'ims-pages-'));
const out = join(root, 'report');
let browser, page, requests, errors;

/** One report with every verdict: 11.2 and H.11.2 fail, 8.2 is INCONC, OWN-1 passes and 9.1 does not apply. */
async function buildPages() {
  const runs = [
    [['11.2'], { name: 'without GRUU' }, { fault: faultNamed('answer-on-old-sas') }],
    [['H.11.2'], { name: 'without GRUU' }, HOSTILE_UE],
    [['8.2'], { fault: 'early-refresh' }],
    [['OWN-1'], {}],
    [['9.1'], { bench: (await loopbackBench(root, { ue: { security: ['giba'] } })).file }],
  ];
  const folders = runs.map((_, index) => join(root, String(index)));
  for (const [index, run] of runs.entries()) await runInto(folders[index], ...run);
  await buildReports(folders, { out, html: true });
  const about = Object.fromEntries(ABOUT_KEYS.map((key) => [key, `${key} "${MARKUP}</style>`]));
  await runInto(join(root, 'two'), ['11.2', '8.1'], { fault: 'answer-on-old-sas', about });
  writeFileSync(join(out, 'two-cases.html'), testReportPage(join(root, 'two')));
  execFileSync(process.execPath, [MAIN, 'review', '--out', join(out, 'review.html')]);
  execFileSync(process.execPath, [MAIN, 'review', '11.2', '--out', join(out, 'review-11.2.html')]);
}

beforeAll(async () => {
  const executablePath = process.env.PATH.split(delimiter)
    .map((folder) => join(folder, 'chromium'))
    .find(existsSync);
  if (!executablePath) throw new Error('chromium is not on PATH.');
  await buildPages();
  browser = await chromium.launch({ executablePath });
});
afterAll(async () => {
  await browser?.close();
  rmSync(root, { recursive: true });
});

beforeEach(async () => {
  // Without the pages' own policy, a request that it would stop is seen. Offline, none gets anywhere.
  page = await browser.newPage({ bypassCSP: true, offline: true });
  [requests, errors] = [[], []];
  page.on('request', (request) => /^(data|blob):/.test(request.url()) || requests.push(request.url()));
  page.on('pageerror', (error) => errors.push(error.message));
});
afterEach(async () => {
  const [url, title] = [page.url().split('#')[0], await page.title()];
  await page.context().close();
  expect(requests).toEqual([url]);
  expect(errors).toEqual([]);
  expect(title).toContain('IMS UE conformance');
});

const open = (file) => page.goto(pathToFileURL(join(out, file)).href);
const follow = async (scope, name) => {
  await scope.getByRole('link', { name, exact: true }).first().click();
  return page.locator(':target');
};

const pagesOf = async (format) => (await page.pdf({ format })).toString('latin1').match(/\/Type \/Page\b/g).length;

describe('the test report', () => {
  it.each(['A4', 'Letter'])('prints two cases with one finding on at most 4 pages of %s', async (format) => {
    await open('two-cases.html');
    expect(await page.locator('.finding').count()).toBe(1);
    expect(await pagesOf(format)).toBeLessThanOrEqual(4);
  });

  it('shows the markup of `about` as text, and prints nothing beyond the margin', async () => {
    await open('two-cases.html');
    const text = await page.locator('body').innerText();
    for (const key of ABOUT_KEYS) expect(text).toContain(`${key} "${MARKUP}</style>`);
    expect(await page.locator('img, script').count()).toBe(0);
    await page.setViewportSize({ width: 695, height: 1000 });
    await page.emulateMedia({ media: 'print' });
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(695);
  });

  it("leads from a case to its finding, where a UE's markup is text", async () => {
    await open('test-report.html');
    const line = page.getByRole('row').filter({ hasText: /^\s*H\.11\.2 / });
    const finding = await follow(line, await line.getByRole('link').first().innerText());
    expect(await finding.innerText()).toMatch(/Clause.*Expected.*Actual.*<img src=.*frame \d+.*wire\.pcapng/s);
    expect(await page.locator('img, script').count()).toBe(0);
  });
});

describe('the traceability page', () => {
  beforeEach(() => open('traceability.html'));

  it('leads from a clause to a failed check and its message', async () => {
    expect(await page.locator('.banner').first().innerText()).toContain('Reference UE');
    const clause = await follow(page.locator('.clauses'), 'TS 24.229 5.1.1.5.1');
    const requirement = clause.getByRole('row').filter({ hasText: /^\s*AUTH-1(?!\d)/ });
    expect(await requirement.getByRole('cell').nth(1).innerText()).toContain('failed');
    const check = await follow(requirement, 'sa.new');
    expect(await check.innerText()).toMatch(/^failed.*the new security associations.*the old \(existing\)/s);
    const message = await follow(check, 'Show the message');
    expect(await message.isVisible()).toBe(true);
    expect(await message.innerText()).toMatch(/SA set 1, SPI \d+.*^REGISTER sip:.*^CSeq: 4 REGISTER/ms);
  });

  it('unfolds a check that held when a link leads to it', async () => {
    const check = await follow(page.locator('[id="requirement:DEREG-2"]'), 'arrival.initial');
    await check.waitFor();
    expect(await check.innerText()).toMatch(/^passed/);
  });

  it("shows a UE's markup as text, in the header that is marked", async () => {
    expect(await page.locator('mark').first().innerText()).toContain(`Supported: =1+1 ${MARKUP}`);
    expect(await page.locator('img, script').count()).toBe(0);
  });

  it('prints the failure with its ladder and message, and nothing beyond the margin', async () => {
    await page.setViewportSize({ width: 695, height: 1000 });
    await page.emulateMedia({ media: 'print' });
    const failure = page.locator('section[id^="scenario:11.2"]');
    expect(await failure.locator('svg:visible rect.fail').count()).toBe(1);
    expect(await failure.locator('pre:visible').count()).toBe(1);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(695);
  });
});

describe('the Allure page', () => {
  const click = (text) => page.getByText(text).first().click();
  const openAllure = async () => {
    await open('allure-report/index.html');
    await page.getByTestId('tree-section').first().waitFor();
  };
  const attachment = (name) => page.getByTestId('test-result-attachment').filter({ hasText: name }).first();
  beforeEach(openAllure);

  it('leads from a clause to a failed check, its message and the ladder', async () => {
    const scenario = page.getByText('The UE re-authenticates before its shortened');
    await click('TS 24.229 5.1.1.5A');
    await scenario.waitFor({ state: 'hidden' });
    await click('TS 24.229 5.1.1.5A');
    await scenario.click();
    const check = page.getByTestId('test-result-step').filter({ hasText: 'FAILED: The message comes' }).last();
    expect(await check.innerText()).toMatch(/Expected\s+the new security.*Actual\s+the old \(existing\)/s);
    await attachment('REGISTER from the UE').getByTestId('test-result-attachment-header').click();
    await attachment('REGISTER from the UE').getByText('CSeq: 4 REGISTER').waitFor();
    await click('Ladder diagram');
    const ladder = attachment('Ladder diagram').locator('img');
    expect(await ladder.evaluate((image) => image.decode().then(() => image.naturalWidth))).toBe(760);
    const text = await page.locator('body').innerText();
    expect(text).toMatch(/step 3: .*measured 30\.\d+ s; due at 30 s, window 27 s to 33 s/);
    expect(text).not.toMatch(/\b(missed|unknown)\b/);
  });

  it('groups the results by source first', async () => {
    expect(await page.getByTestId('tree-section').first().innerText()).toContain('3GPP TS 34.229-1');
    await click("This suite's own, not official");
    await page.getByText('OWN-1 Deactivation').first().waitFor({ state: 'hidden' });
  });

  it('gives each scenario the status of its verdict', async () => {
    const statuses = { PASS: 'passed', FAIL: 'failed', INCONC: 'broken', NOT_APPLICABLE: 'skipped' };
    const { scenarios } = verdicts(out);
    expect(new Set(scenarios.map(({ verdict }) => verdict))).toEqual(new Set(Object.keys(statuses)));
    const shown = new Set();
    const note = async () => {
      const name = await page.getByTestId('test-result-fullname').innerText();
      const status = await page.getByTestId(/^test-result-status-/).innerText();
      shown.add(`${name}: ${status.toLowerCase()}`);
    };
    const position = page.getByTestId('test-result-nav-current');
    await page.getByTestId('tree-leaf').first().click();
    for (const button of ['prev', 'next'].map((way) => page.getByTestId(`test-result-nav-${way}`))) {
      while (await button.isEnabled()) {
        const before = await position.innerText();
        await note();
        await button.click();
        await position.filter({ hasNotText: before }).waitFor();
      }
      await note();
    }
    expect(shown).toEqual(new Set(scenarios.map((each) => `${each.case}: ${each.name}: ${statuses[each.verdict]}`)));
  });

  it("shows a UE's markup as text", async () => {
    expect(await page.locator('body').innerText()).toContain(`${MARKUP} \\x1b[2J`);
    await click('The UE re-authenticates with SIP Digest');
    await attachment('REGISTER from the UE').getByTestId('test-result-attachment-header').click();
    await attachment('REGISTER from the UE').getByText(`Supported: =1+1 ${MARKUP}`).waitFor();
    expect(await page.locator('img[src*="ue.invalid"], img[src="x"], a[href*="ue.invalid"]').count()).toBe(0);
  });

  it('holds no secret in the files that it embeds', () => {
    const html = readFileSync(join(out, 'allure-report', 'index.html'), 'latin1');
    const embedded = html.match(/[A-Za-z\d+/]{40,}/g).map((text) => Buffer.from(text, 'base64').toString('latin1'));
    const text = [html, ...embedded].join().toLowerCase();
    expect(text.includes('******** end')).toBe(true);
    expect(Object.values(SECRETS).filter((secret) => text.includes(secret.toLowerCase()))).toEqual([]);
  });
});

describe('the review document', () => {
  it('leads from a test case to a step, and to the table that it checks', async () => {
    await open('review.html');
    const feature = await follow(page, '11.2 Network initiated re-authentication');
    expect(await feature.innerText()).toMatch(/Conformance requirement.*Test purposes.*Readings.*Scenario Outline:/s);
    const step = feature.locator('.step').filter({ hasText: 'of step 3 matches default message A.1.1' });
    await step.locator('label').click();
    expect(await step.getByRole('checkbox').isChecked()).toBe(true);
    const table = await follow(step, 'default message A.1.1, condition A2');
    expect(await table.innerText()).toMatch(/^Security-Client\s+A1 or A2, in a refresh.*spi-c/m);
  });

  it('prints nothing beyond the margin', async () => {
    await open('review.html');
    await page.setViewportSize({ width: 695, height: 1000 });
    await page.emulateMedia({ media: 'print' });
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(695);
  });

  it.each(['A4', 'Letter'])('prints 11.2 on at most 12 pages of %s, with steps of 9 pt or more', async (format) => {
    await open('review-11.2.html');
    await page.emulateMedia({ media: 'print' });
    const pixels = await page
      .locator('.step label')
      .first()
      .evaluate((step) => getComputedStyle(step).fontSize);
    expect(parseFloat(pixels) * 0.75).toBeGreaterThanOrEqual(9);
    expect(await pagesOf(format)).toBeLessThanOrEqual(12);
  });
});
