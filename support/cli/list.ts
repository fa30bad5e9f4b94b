import { REQUIREMENTS } from '../conformance/requirements/index.js';
import { ALL_CHECKS } from '../conformance/tables/index.js';
import { FAULTS } from '../reference-ue/faults/index.js';
import { groupBy } from '../results/report.js';
import { subjectOf } from '../results/shipped.js';
import { bySource, CALL_LABEL, needsCall } from '../results/sources.js';
import { stepDefinitions } from '../runner/cucumber/definitions.js';
import { loadStepDefinitions } from '../runner/cucumber/lab-support.js';
import { readSuite } from '../runner/features/suite.js';
import { printable } from '../text.js';
import type { LabOptions } from './run.js';
import type { Topic } from './topics.js';

type Row = readonly string[];

/** Only an id stands at the start of a line, for scripts. */
function caseRows({ features }: LabOptions): Row[] {
  return bySource(readSuite(features).scenarios, (scenario) => scenario).flatMap(([{ title }, scenarios], place) => [
    ...(place > 0 ? [['', '']] : []),
    ['', `== ${title} ==`],
    ...[...groupBy(scenarios, (scenario) => scenario.case)].flatMap(([id, own]) => [
      [id, `${subjectOf(own[0])}${own.some(needsCall) ? ` (${CALL_LABEL})` : ''}`],
      ...own.map(({ name }) => ['', `  - ${name}`]),
    ]),
  ]);
}

async function phraseRows(lab: LabOptions): Promise<Row[]> {
  await loadStepDefinitions(lab.import);
  const current = (await stepDefinitions()).filter(({ phrase }) => !phrase?.superseded);
  const keywords = [...new Set(['Given', 'When', 'Then', ...current.map(({ keyword }) => keyword)])];
  return current
    .toSorted((a, b) => keywords.indexOf(a.keyword) - keywords.indexOf(b.keyword))
    .flatMap(({ keyword, pattern, phrase, source }) => {
      const about = phrase
        ? [phrase.meaning, phrase.lab && `For the lab: ${phrase.lab}`, phrase.advice]
        : [`The lab's own, in ${source}.`];
      const lines = about.flatMap((text) => (text === undefined ? [] : `    ${text}`));
      return [`${keyword === 'Unknown' ? '*' : keyword} ${pattern}`, ...lines].map((line) => [line]);
    });
}

const ROWS: Record<Topic, (lab: LabOptions) => Row[] | Promise<Row[]>> = {
  cases: caseRows,
  checks: () =>
    ALL_CHECKS.map(({ id, description, should }) => [id, `${description}${should ? ' (a warning only)' : ''}`]),
  faults: () =>
    FAULTS.map((fault) => [fault.name, fault.case, fault.verdict, `${fault.description} [${fault.checks.join(', ')}]`]),
  phrases: phraseRows,
  requirements: () => REQUIREMENTS.map(({ id, clause, text }) => [id, clause, text]),
};

export async function list(topic: Topic, lab: LabOptions, print: (line: string) => void): Promise<void> {
  const rows = await ROWS[topic](lab);
  const widths = rows[0]?.map((_, column) => Math.max(...rows.map((row) => row[column]?.length ?? 0))) ?? [];
  for (const row of rows) {
    print(
      printable(
        row
          .map((cell, column) => cell.padEnd(widths[column] ?? 0))
          .join('  ')
          .trimEnd(),
      ),
    );
  }
}
