// An inspection as lines for a terminal. The caller makes them safe to print.
import { count } from '../text.js';
import type { InspectedCheck, InspectedMessage, InspectedResult, InspectedUe, Inspection } from './inspection.js';

const WORDS: Record<InspectedResult, string> = {
  fail: 'failed',
  warn: 'warned',
  waived: 'waived',
  pass: 'passed',
  'not-judged': 'not judged',
};
const WIDTH = 116;

function tally(checks: readonly InspectedCheck[]): string {
  return Object.entries(WORDS)
    .map(([result, word]) => [checks.filter((check) => check.result === result).length, word] as const)
    .flatMap(([number, word]) => (number > 0 ? `${number} ${word}` : []))
    .join(', ');
}

function labelOf({ title, role, purpose }: InspectedMessage): string {
  const remark = role === 'retransmission' ? role : purpose?.join(' or ');
  return remark === undefined ? title : `${title} (${remark})`;
}

function carriageOf({ transport, saSet, spi }: InspectedMessage): string {
  const parts = [transport, saSet && `SA set ${saSet}`, spi === undefined ? saSet && 'no ESP' : `SPI ${spi}`];
  return parts.filter(Boolean).join(', ');
}

function ladder({ messages }: InspectedUe, checksOf: (id: number) => InspectedCheck[]): string[] {
  const rows = messages.map((message) => [
    String(message.frame),
    `${message.time?.toFixed(3)} s`,
    message.from === 'UE' ? 'UE -->' : 'UE <--',
    labelOf(message),
    carriageOf(message),
    tally(checksOf(message.id)),
  ]);
  rows.unshift(['Frame', 'Time', '', 'Message', 'Carried by', 'Checks']);
  const widths = rows.reduce<number[]>((most, row) => row.map(({ length }, at) => Math.max(length, most[at] ?? 0)), []);
  const pad = (cell: string, at: number): string => cell[at < 2 ? 'padStart' : 'padEnd'](widths[at] ?? 0);
  return rows.map((row) => `  ${row.map(pad).join('  ')}`.trimEnd());
}

function wrapped(words: readonly string[], indent: string): string[] {
  const lines: string[] = [];
  for (const word of words) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + word.length < WIDTH) lines[lines.length - 1] = `${last} ${word}`;
    else lines.push(indent + word);
  }
  return lines;
}

function findings(message: InspectedMessage, checks: readonly InspectedCheck[]): string[] {
  const faults = checks.filter(({ result }) => result !== 'pass' && result !== 'not-judged');
  if (faults.length === 0) return [];
  return [
    '',
    `  ${message.frame === undefined ? '' : `Frame ${message.frame}: `}${labelOf(message)}`,
    ...faults.flatMap(({ result, id, header, expected, actual, requirements, waiver }) => [
      `    ${result.toUpperCase().padEnd(7)}${id}${header === undefined ? '' : ` (${header})`}`,
      `           expected: ${expected}`,
      `           actual:   ${actual}`,
      ...(requirements.length > 0 ? [`           see:      ${requirements.join(', ')}`] : []),
      ...(waiver === undefined ? [] : [`           waiver:   ${waiver}`]),
    ]),
  ];
}

/** By reason, as most reasons hold for many messages. */
function notJudged({ checks }: InspectedUe): string[] {
  const byReason = new Map<string, Set<string>>();
  for (const { result, actual, id } of checks) {
    if (result === 'not-judged') byReason.set(actual, (byReason.get(actual) ?? new Set<string>()).add(id));
  }
  if (byReason.size === 0) return [];
  const groups = [...byReason].flatMap(([reason, ids]) => [`    ${reason}:`, ...wrapped([...ids], '      ')]);
  return ['', '  Not judged', ...groups];
}

function section(ue: InspectedUe, index: number): string[] {
  const byMessage = new Map<number, InspectedCheck[]>(ue.messages.map(({ id }) => [id, []]));
  for (const check of ue.checks) byMessage.get(check.message)?.push(check);
  const checksOf = (id: number): InspectedCheck[] => byMessage.get(id) ?? [];
  const mechanisms = new Set(ue.messages.flatMap(({ security }) => security?.join(' or ') ?? []));
  const facts = [
    ue.userAgent,
    mechanisms.size > 0 && `judged under ${[...mechanisms].join(', then ')}`,
    ue.bench ? 'with the bench file' : 'without a bench file',
  ];
  return [
    `UE ${index + 1}: ${[ue.identity, ue.address].filter(Boolean).join(' at ')}`,
    `  ${facts.filter(Boolean).join(', ')}`,
    '',
    ...(ue.address === undefined
      ? ue.messages.map((message) => `  UE -->  ${labelOf(message)}  ${tally(ue.checks)}`)
      : ladder(ue, checksOf)),
    ...ue.messages.flatMap((message) => findings(message, checksOf(message.id))),
    ...notJudged(ue),
    '',
  ];
}

export function render({ ues, otherMessages, summary }: Inspection): string[] {
  const rest = tally(ues.flatMap(({ checks }) => checks.filter(({ result }) => result !== 'fail')));
  const failed = summary.fail > 0 ? count(summary.fail, 'failed check') : 'No failed check';
  return [
    ...ues.flatMap(section),
    ...(otherMessages > 0 ? [`Left out: ${count(otherMessages, 'SIP message')} that no UE sent or received.`] : []),
    rest || summary.fail > 0 ? `${[failed, rest].filter(Boolean).join('; ')}.` : 'Nothing was judged.',
  ];
}
