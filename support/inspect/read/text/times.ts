// The times of a log. They count only with a date and a fraction of a second, in one form, and in order.
import type { Line } from './lines.js';
import { MONTHS } from './lines.js';

const CLOCK = String.raw`(?<clock>\d\d:\d\d:\d\d)[.,](?<fraction>\d{2,9})(?: ?(?<zone>[+-]\d\d:?\d\d))?`;
const FORMS = [
  String.raw`(?<year>\d{4})[-/](?<month>\d\d)[-/](?<day>\d\d)[T ]`,
  String.raw`(?:(?<year>\d{4}) )?(?<month>${MONTHS.join('|')}) {1,2}(?<day>\d\d?) {1,2}`,
  String.raw`(?<![\d/-])(?<month>\d\d)-(?<day>\d\d) `,
].map((date) => new RegExp(date + CLOCK));
/** A heading that names SIP may stand this far above its message, as QCAT's does. */
const HEADING_LINES = 16;

export interface LogTime {
  /** Times can be compared only if this is the same. Without a year, the length of February is unknown. */
  readonly form: string;
  readonly milliseconds: number;
}

function timeIn(text: string): LogTime | undefined {
  for (const [index, pattern] of FORMS.entries()) {
    const { year, month = '', day = '', clock, fraction, zone = 'Z' } = pattern.exec(text)?.groups ?? {};
    if (clock === undefined) continue;
    const number = String(MONTHS.indexOf(month) + 1 || month).padStart(2, '0');
    const whole = Date.parse(`${year ?? 2000}-${number}-${day.padStart(2, '0')}T${clock}${zone}`);
    const form = `${index} ${year === undefined ? String(number > '02') : ''}`;
    return Number.isNaN(whole) ? undefined : { form, milliseconds: whole + 1000 * Number(`0.${fraction}`) };
  }
  return undefined;
}

/** From what stands before the start line, or from a heading among the lines since the previous message. */
export function timeOf(start: Line, prefix: string, before: readonly Line[]): LogTime | undefined {
  const headings = before
    .slice(-HEADING_LINES)
    .reverse()
    .filter(({ text }, distance) => distance < 2 || text.includes('SIP'));
  const record = start.record?.replace(/"(?:[^"\\]|\\.){60,}"/g, '') ?? '';
  return [prefix, record, ...headings.map(({ text }) => text)].map(timeIn).find(Boolean);
}

/** Milliseconds since the first, if all are certain. */
export function certainTimes(times: readonly (LogTime | undefined)[]): number[] | undefined {
  const [first] = times;
  const since = times.map((time) =>
    first && time?.form === first.form ? time.milliseconds - first.milliseconds : NaN,
  );
  return times.length > 1 && since.every((time, index) => time >= (since[index - 1] ?? 0)) ? since : undefined;
}
