// The outline of an inspection as lines for a terminal.
import type { LadderRow, Outline, OutlinedFinding, UeOutline } from './outline.js';

const WIDTH = 116;
const INDENT = ' '.repeat(9);

function ladderLines({ ladder, places }: UeOutline): string[] {
  const cellsOf = ({ place, time, from, label, carriage, checks }: LadderRow): string[] => [
    place,
    time,
    from === 'UE' ? 'UE -->' : 'UE <--',
    label,
    carriage,
    checks,
  ];
  const headings = [places, 'Time', '', 'Message', 'Carried by', 'Checks'];
  const rows = ladder.map((row) => (typeof row === 'string' ? row : cellsOf(row)));
  const cells = rows.filter((row) => typeof row !== 'string');
  // A text has no column for what it does not tell.
  const widths = headings.map((heading, at) =>
    cells.some((row) => row[at])
      ? cells.reduce((most, row) => Math.max(most, row[at]?.length ?? 0), heading.length)
      : 0,
  );
  const padded = (cell: string, at: number): string[] =>
    widths[at] ? [cell[at < 2 ? 'padStart' : 'padEnd'](widths[at])] : [];
  if (rows.length === 0) return [];
  return [headings, ...rows].map((row) =>
    typeof row === 'string' ? `  ... ${row}` : `  ${row.flatMap(padded).join('  ')}`.trimEnd(),
  );
}

function wrapped(words: readonly string[], first: string, indent = first): string[] {
  const lines: string[] = [];
  for (const word of words) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + word.length < WIDTH) lines[lines.length - 1] = `${last} ${word}`;
    else lines.push((last === undefined ? first : indent) + word);
  }
  return lines;
}

const labelled = (label: string, text: string): string => INDENT + `${label}:`.padEnd(10) + text;
const placeLines = (label: string, where: string): string[] =>
  wrapped(where.split(' '), labelled(label, ''), INDENT + ' '.repeat(10));

const headline = ({ result, id, header, times }: OutlinedFinding): string =>
  `  ${result.toUpperCase().padEnd(7)}${id}${header === undefined ? '' : ` (${header})`}${times > 1 ? `, ${times} times` : ''}`;

function findingLines(finding: OutlinedFinding): string[] {
  const { occurrences, elsewhere, requirements, waiver } = finding;
  const see = requirements.length > 0 ? [labelled('see', requirements.join(', '))] : [];
  return [
    headline(finding),
    ...occurrences.flatMap(({ expected, actual, where }, index) => [
      labelled('expected', expected),
      labelled('actual', actual),
      ...(index === 0 ? see : []),
      ...placeLines('in', where),
    ]),
    ...(elsewhere === undefined ? [] : placeLines('also in', `${elsewhere}, with other values`)),
    ...(waiver === undefined ? [] : [labelled('waiver', waiver)]),
  ];
}

const behaviourLines = (finding: OutlinedFinding): string[] => [
  headline(finding),
  ...finding.occurrences.flatMap(({ actual, where }) => wrapped(`${actual}: ${where}`.split(' '), INDENT)),
];

function details(ue: UeOutline): string[] {
  const sections = {
    Findings: ue.findings.flatMap(findingLines),
    Behaviour: ue.behaviour.flatMap(behaviourLines),
    Ladder: ladderLines(ue),
    'Not judged': ue.notJudged.flatMap(([reason, ids]) => [`  ${reason}:`, ...wrapped(ids, '    ')]),
  };
  return Object.entries(sections).flatMap(([name, lines]) =>
    lines.length > 0 ? [`${ue.name}: ${name}`, ...lines, ''] : [],
  );
}

const summary = (ue: UeOutline): string[] => [
  `${ue.name}: ${ue.title}`,
  ...ue.summary.flatMap((line) => wrapped(line.split(' '), '  ', '    ')),
  '',
];

export function render({ ues, notes, total }: Outline): string[] {
  return [...ues.flatMap(summary), ...ues.flatMap(details), ...notes, total];
}
