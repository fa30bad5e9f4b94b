// An inspection as a person reads it, apart from how it is laid out: each finding once, and long lists cut short.
import { groupBy } from '../results/report.js';
import { count } from '../text.js';
import type { InspectedCheck, InspectedMessage, InspectedResult, InspectedUe, Inspection } from './inspection.js';

/** The messages on which a check found the same. */
export interface Occurrence {
  readonly expected: string;
  readonly actual: string;
  /** Such as "frame 3, REGISTER (answer)" or "frames 1, 5, 9 and 1297 more". */
  readonly where: string;
}

export interface OutlinedFinding extends Pick<InspectedCheck, 'id' | 'header' | 'result' | 'requirements' | 'waiver'> {
  readonly times: number;
  readonly occurrences: readonly Occurrence[];
  /** Where the check found yet other values. */
  readonly elsewhere?: string;
}

export interface LadderRow {
  readonly place: string;
  readonly time: string;
  readonly from: InspectedMessage['from'];
  readonly label: string;
  readonly carriage: string;
  readonly checks: string;
  /** The worst, unless all is well. */
  readonly result?: InspectedResult;
}

export interface UeOutline {
  /** "UE 1". */
  readonly name: string;
  readonly title: string;
  readonly summary: readonly string[];
  readonly findings: readonly OutlinedFinding[];
  /** What the UE did rightly over time. */
  readonly behaviour: readonly OutlinedFinding[];
  /** A string stands for the messages that are left out. */
  readonly ladder: readonly (LadderRow | string)[];
  /** The heading of `place`. */
  readonly places: 'Frame' | 'Line';
  /** The ids of the rows, by reason. */
  readonly notJudged: readonly (readonly [reason: string, ids: readonly string[]])[];
}

export interface Outline {
  readonly ues: readonly UeOutline[];
  readonly warnings: readonly string[];
  readonly notes: readonly string[];
  readonly total: string;
}

interface Options {
  readonly full: boolean;
  /** Masks text from the file, and makes it safe to print. */
  readonly safe: (text: string) => string;
}

/** Worst first. */
const WORDS = { fail: 'failed', warn: 'warned', waived: 'waived', pass: 'passed', 'not-judged': 'not judged' } as const;
const RESULTS = Object.keys(WORDS) as InspectedResult[];
const MOST = { places: 8, occurrences: 3, ladder: 40, ladders: 8 };
/** Messages that a shortened ladder keeps: at its start, at its end, and around the first message of each finding. */
const KEPT = { start: 12, end: 4, around: 2 };

const isFault = ({ result }: InspectedCheck): boolean => result !== 'pass' && result !== 'not-judged';
const placeOf = (message: InspectedMessage | undefined): number | undefined => message?.frame ?? message?.line;

function tally(counts: Partial<Record<InspectedResult, number>>): string {
  return RESULTS.flatMap((result) => (counts[result] ? `${counts[result]} ${WORDS[result]}` : [])).join(', ');
}

function countsOf(checks: readonly InspectedCheck[]): Record<InspectedResult, number> {
  const counts = { fail: 0, warn: 0, waived: 0, pass: 0, 'not-judged': 0 };
  checks.forEach(({ result }) => counts[result]++);
  return counts;
}

function labelOf({ title, role, purpose }: InspectedMessage, { safe }: Options): string {
  const remark = role === 'retransmission' ? role : purpose?.join(' or ');
  return remark === undefined ? safe(title) : `${safe(title)} (${remark})`;
}

function whereOf(checks: readonly InspectedCheck[], { messages }: InspectedUe, options: Options): string {
  const judged = [...new Set(checks.map(({ message }) => messages[message - 1]))];
  const [first] = judged;
  const noun = first?.frame === undefined ? 'line' : 'frame';
  if (first && judged.length === 1) return `${noun} ${placeOf(first) ?? ''}, ${labelOf(first, options)}`;
  const shown = options.full ? judged : judged.slice(0, MOST.places);
  const rest = shown.length < judged.length ? ` and ${judged.length - shown.length} more` : '';
  return `${noun}s ${shown.map(placeOf).join(', ')}${rest}`;
}

function findingsOf(checks: readonly InspectedCheck[], ue: InspectedUe, options: Options): OutlinedFinding[] {
  const { safe, full } = options;
  const findings = [...groupBy(checks, ({ id, result }) => `${id} ${result}`).values()].map((same) => {
    const [{ id, header, result, waiver }] = same;
    const values = [...groupBy(same, ({ expected, actual }) => `${expected}\n${actual}`).values()];
    const others = full ? [] : values.splice(MOST.occurrences).flat();
    return {
      id,
      header,
      result,
      waiver: waiver && safe(waiver),
      requirements: [...new Set(same.flatMap(({ requirements }) => requirements))],
      times: same.length,
      occurrences: values.map((alike) => ({
        expected: safe(alike[0].expected),
        actual: safe(alike[0].actual),
        where: whereOf(alike, ue, options),
      })),
      elsewhere: others.length > 0 ? whereOf(others, ue, options) : undefined,
    };
  });
  return findings.sort((a, b) => RESULTS.indexOf(a.result) - RESULTS.indexOf(b.result));
}

function shownMessages({ messages }: InspectedUe, faults: readonly InspectedCheck[], { full }: Options): Set<number> {
  const ids = messages.map(({ id }) => id);
  if (full || ids.length <= MOST.ladder) return new Set(ids);
  const firsts = [...groupBy(faults, ({ id }) => id).values()].flatMap(([{ message, cause }]) => [
    cause ?? message,
    ...ids.slice(Math.max(0, message - 1 - KEPT.around), message + KEPT.around),
  ]);
  return new Set([...ids.slice(0, KEPT.start), ...firsts, ...ids.slice(-KEPT.end)].sort((a, b) => a - b));
}

function ladderOf(ue: InspectedUe, shown: ReadonlySet<number>, options: Options): (LadderRow | string)[] {
  const byMessage = groupBy(
    ue.checks.filter(({ message }) => shown.has(message)),
    ({ message }) => message,
  );
  return ue.messages
    .filter(({ id }) => shown.has(id))
    .flatMap((message, index, all) => {
      const { id, time, from, transport, saSet, spi } = message;
      const counts = countsOf(byMessage.get(id) ?? []);
      const carriage = [transport, saSet && `SA set ${saSet}`, spi === undefined ? saSet && 'no ESP' : `SPI ${spi}`];
      const row: LadderRow = {
        place: String(placeOf(message) ?? ''),
        time: time === undefined ? '' : `${time.toFixed(3)} s`,
        from,
        label: labelOf(message, options),
        carriage: carriage.filter(Boolean).join(', '),
        checks: tally(counts),
        result: (['fail', 'warn', 'waived'] as const).find((result) => counts[result] > 0),
      };
      const skipped = id - (all[index - 1]?.id ?? 0) - 1;
      return skipped > 0 ? [`${count(skipped, 'message')} left out; --full shows all`, row] : [row];
    });
}

function summaryOf(ue: InspectedUe, findings: readonly OutlinedFinding[], { safe }: Options): string[] {
  const { messages, checks, userAgent } = ue;
  const mechanisms = new Set(messages.map(({ security }) => security?.join(' or ')).filter(Boolean));
  const facts = [
    userAgent && safe(userAgent),
    mechanisms.size > 0 && `judged under ${[...mechanisms].join(', then ')}`,
    ue.bench ? 'with the bench file' : 'without a bench file',
  ];
  const [first, last] = [messages[0]?.time, messages.at(-1)?.time];
  const span = first === undefined || last === undefined || last <= first ? '' : ` in ${(last - first).toFixed(1)} s`;
  const judged = messages.filter(({ role }) => role === 'judged').length;
  const named = (result: InspectedResult): string[] => {
    const ids = findings.filter((finding) => finding.result === result).map(({ id }) => id);
    return ids.length > 0 ? [`${WORDS[result]}: ${ids.join(', ')}`] : [];
  };
  return [
    facts.filter(Boolean).join(', '),
    `${count(messages.length, 'message')}${span}, ${judged} judged; checks: ${tally(countsOf(checks)) || 'none'}`,
    ...(['fail', 'warn', 'waived'] as const).flatMap(named),
  ];
}

/** Of a file with many UEs, only the first get more than their summary and their findings. */
function ueOutline(ue: InspectedUe, index: number, options: Options): UeOutline {
  const faults = ue.checks.filter(isFault);
  const findings = findingsOf(faults, ue, options);
  const detailed = options.full || index < MOST.ladders;
  const details = detailed ? ue.checks : [];
  const open = details.filter(({ result }) => result === 'not-judged');
  const timely = details.filter(({ result, cause }) => result === 'pass' && cause !== undefined);
  return {
    name: `UE ${index + 1}`,
    title: [ue.identity && options.safe(ue.identity), ue.address].filter(Boolean).join(' at '),
    summary: summaryOf(ue, findings, options),
    findings,
    behaviour: findingsOf(timely, ue, options),
    ladder: detailed ? ladderOf(ue, shownMessages(ue, faults, options), options) : [],
    places: ue.messages[0]?.frame === undefined ? 'Line' : 'Frame',
    notJudged: [...groupBy(open, ({ actual }) => actual)].map(([reason, rows]) => [
      options.safe(reason),
      [...new Set(rows.map(({ id }) => id))],
    ]),
  };
}

export function outlineOf({ ues, warnings, otherMessages, summary, scale }: Inspection, options: Options): Outline {
  const rest = tally({ ...summary, fail: 0 });
  const failed = summary.fail > 0 ? count(summary.fail, 'failed check') : 'No failed check';
  const notes = [
    scale !== undefined &&
      `The capture states timing.scale ${scale}. A check counts ${scale} s for each second of the ladder.`,
    !options.full && ues.length > MOST.ladders && `Only ${MOST.ladders} UEs have a ladder; --full shows all.`,
    otherMessages > 0 && `Left out: ${count(otherMessages, 'SIP message')} of no UE that registers in the file.`,
  ];
  return {
    ues: ues.map((ue, index) => ueOutline(ue, index, options)),
    warnings,
    notes: notes.filter((note) => note !== false),
    total: rest || summary.fail > 0 ? `${[failed, rest].filter(Boolean).join('; ')}.` : 'Nothing was judged.',
  };
}
