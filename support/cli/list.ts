import { ALL_CHECKS } from '../conformance/tables/index.js';
import { REQUIREMENTS } from '../conformance/requirements/index.js';
import { FAULTS } from '../reference-ue/faults/index.js';
import { readSuite } from '../runner/suite.js';
import { printable } from '../text.js';
import type { Topic } from './topics.js';

type Row = readonly string[];

async function caseRows(features: readonly string[]): Promise<Row[]> {
  const { scenarios } = await readSuite(features);
  return scenarios.flatMap(({ case: caseId, name, feature }, index) => {
    const title = feature.name.startsWith(`${caseId} `) ? feature.name.slice(caseId.length + 1) : feature.name;
    return [...(scenarios[index - 1]?.case === caseId ? [] : [[caseId, title]]), ['', `  - ${name}`]];
  });
}

const ROWS: Record<Topic, (features: readonly string[]) => Row[] | Promise<Row[]>> = {
  cases: caseRows,
  checks: () =>
    ALL_CHECKS.map(({ id, description, should }) => [id, `${description}${should ? ' (a warning only)' : ''}`]),
  faults: () =>
    FAULTS.map((fault) => [fault.name, fault.case, fault.verdict, `${fault.description} [${fault.checks.join(', ')}]`]),
  requirements: () => REQUIREMENTS.map(({ id, clause, text }) => [id, clause, text]),
};

export async function list(topic: Topic, features: readonly string[], print: (line: string) => void): Promise<void> {
  const rows = await ROWS[topic](features);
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
