// Allure's generator runs in a process of its own: it calls process.exit when it fails.
import { execFile } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify, stripVTControlCharacters } from 'node:util';
import { messageOf, UsageError } from '../../errors.js';
import { VERDICTS, type Report } from '../../results/report.js';
import { writeAtomically } from '../../results/run-folder.js';
import { printableLines } from '../../text.js';
import { readHistory } from './history.js';

const HISTORY = 'history.jsonl';

/** The Results tab groups by source, clause and test case, the Categories tab by verdict and test case. */
function configuration({ results }: Report): object {
  const rules = VERDICTS.map((verdict) => ({
    name: verdict,
    matchers: { labels: { verdict } },
    groupBy: [{ label: 'suite' }],
    groupByMessage: false,
    expand: true,
  }));
  const reference = results.filter(({ scenario }) => scenario.ue.reference).length;
  const subject = reference === results.length ? ': reference UE, not a product' : ': partly the reference UE';
  return {
    name: `IMS UE conformance${reference > 0 ? subject : ''}`,
    output: 'page',
    hideLabels: ['epic', 'feature', 'tag', 'bench'],
    categories: { rules },
    plugins: {
      awesome: {
        options: {
          singleFile: true,
          reportLanguage: 'en',
          groupBy: ['parentSuite', 'clause', 'suite'],
          defaultSortBy: 'name,asc',
        },
      },
    },
  };
}

/** Allure cuts a long value short, and shows "unknown" beside a step that has no duration. */
const STYLE = `
[data-testid="metadata-item-value"] * { white-space: normal !important; overflow-wrap: anywhere; height: auto !important; }
[data-testid="test-result-step"] [data-testid="metadata-item"] { display: grid; grid-template-columns: minmax(110px, 20%) 1fr; }
[data-testid="test-result-step-header"] > div:last-child > span:last-child { display: none; }`;

const POLICY = "default-src data: blob: 'unsafe-inline' 'unsafe-eval'";

/** Allure has no option to leave out its analytics. The policy stops whatever else a later version might load. */
function offline(page: string): string {
  return page
    .replace(/<script async src="https:\/\/www\.googletagmanager\.com[^>]*><\/script>\s*<script>[^<]*<\/script>/, '')
    .replace(
      '<head>',
      `<head>\n<meta http-equiv="Content-Security-Policy" content="${POLICY}"><style>${STYLE}</style>`,
    );
}

export async function generateAllurePage(report: Report, history?: string): Promise<void> {
  const { folder } = report;
  const target = join(folder, 'allure-report');
  rmSync(target, { recursive: true, force: true });
  let scratch: string | undefined;
  try {
    // Allure reads a path as a glob, and takes settings and a git branch from the folder that it runs in.
    scratch = mkdtempSync(join(tmpdir(), 'ims-conformance-'));
    cpSync(join(folder, 'allure-results'), join(scratch, 'results'), { recursive: true });
    // Allure appends in place, so it gets a copy, and a run that is killed cannot leave half a line.
    if (history !== undefined) writeFileSync(join(scratch, HISTORY), readHistory(history));
    const settings = { ...configuration(report), ...(history !== undefined && { historyPath: HISTORY }) };
    writeFileSync(join(scratch, 'allurerc.json'), JSON.stringify(settings));
    const allure = createRequire(import.meta.url).resolve('allure');
    await promisify(execFile)(process.execPath, [allure, 'generate', 'results', '--config', 'allurerc.json'], {
      cwd: scratch,
      env: Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('ALLURE_'))),
    });
    const page = offline(readFileSync(join(scratch, 'page', 'index.html'), 'utf8'));
    mkdirSync(target);
    writeAtomically(join(target, 'index.html'), page);
    if (history !== undefined)
      writeAtomically(
        existsSync(history) ? realpathSync(history) : history,
        readFileSync(join(scratch, HISTORY), 'utf8'),
      );
  } catch (error) {
    throw new UsageError(
      `Allure could not make its page: ${printableLines(stripVTControlCharacters(messageOf(error)).trim())}\n` +
        `The verdicts and all other reports are in ${folder}. Run "report" on that folder to try again.`,
    );
  } finally {
    if (scratch !== undefined) rmSync(scratch, { recursive: true, force: true });
  }
}
