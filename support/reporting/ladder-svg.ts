import type { CheckRecord, CheckResult, TimingWindow, Verdict } from '../conformance/record.js';
import type { ScenarioRecord } from '../results/record.js';
import { printable } from '../text.js';
import { buildLadder, type LadderArrow, type LadderRow } from './ladder.js';
import { markup, type Content, type Markup } from './markup.js';
import { COVERAGE } from './traceability/matrix.js';
import { describeTiming, isOwn, OWN_MARK, timedCheck } from './wording.js';

const WIDTH = 760;
const UE = 190;
const SS = 690;
const MIDDLE = (UE + SS) / 2;
const LINE = 16;
const MOST_REMARKS = 4;
const INK = '#1f2933';
const GREY = '#616e7c';

const COLOURS: Record<CheckResult, { ink: string; paper: string }> = {
  pass: { ink: '#17663a', paper: '#e8f5ec' },
  fail: { ink: '#b3261e', paper: '#fdecea' },
  inconclusive: { ink: '#8a5300', paper: '#fff3d6' },
  warn: { ink: '#8a5300', paper: '#fff3d6' },
  waived: { ink: '#5b3fa3', paper: '#f0ebfb' },
};
const VERDICT_INKS: Record<Verdict, string> = {
  PASS: COLOURS.pass.ink,
  FAIL: COLOURS.fail.ink,
  INCONC: COLOURS.inconclusive.ink,
  NOT_APPLICABLE: GREY,
};

/** SVG does not wrap text. What does not fit into `most` lines is cut: the tables have all of it. */
function wrap(text: string, width: number, most: number): string[] {
  const pieces = printable(text).match(new RegExp(`\\S.{0,${width - 1}}(?=\\s|$)|\\S{${width}}`, 'gu')) ?? [];
  return pieces.slice(0, most).map((line, index) => (index === most - 1 && pieces.length > most ? `${line}…` : line));
}

/** Draws downwards from `y`. */
class Canvas {
  readonly bands: Content[] = [];
  readonly shapes: Content[] = [];
  y = 8;

  lines(x: number, lines: readonly string[], style: Markup): void {
    for (const line of lines) {
      this.y += LINE;
      this.shapes.push(markup`<text x="${x}" y="${this.y}" ${style}>${line}</text>\n`);
    }
  }
}

function drawArrow(canvas: Canvas, { message, toward, label, carriage }: LadderArrow, ink: string): void {
  const [tip, back] = toward === 'SS' ? [SS, -10] : [UE, 10];
  const y = canvas.y + 22;
  const dashes = message.role === 'procedure' ? 'none' : '5 4';
  canvas.shapes.push(markup`<g text-anchor="middle" fill="${ink}">
    <text x="${MIDDLE}" y="${y - 6}" font-size="13" font-weight="600">${wrap(label, 62, 1)}</text>
    <path d="M${UE} ${y}H${SS}" stroke="${ink}" stroke-width="1.4" stroke-dasharray="${dashes}"/>
    <path d="M${tip} ${y}l${back} -4.5v9z"/>
    <text x="${MIDDLE}" y="${y + 14}" font-size="11" fill="${GREY}">${carriage}</text></g>\n`);
  canvas.y += 38;
}

/** A time axis with the window as a green stretch and the measured time as a dot. */
function drawWindow(canvas: Canvas, { due, earliest, latest, measured }: TimingWindow, ink: string): void {
  const end = 1.1 * Math.max(due, latest ?? 0, earliest ?? 0, measured ?? 0) || 1;
  const x = (time: number): number => Math.round(UE + 34 + (Math.max(time, 0) / end) * (SS - UE - 54));
  const [from, to, y] = [x(earliest ?? 0), x(latest ?? end), canvas.y + 12];
  canvas.shapes.push(markup`<text x="${UE + 12}" y="${y + 4}" font-size="10" fill="${GREY}">0 s</text>
    <path d="M${x(0)} ${y}H${x(end)}" stroke="#9aa5b1"/>
    <rect x="${from}" y="${y - 5}" width="${Math.max(to - from, 2)}" height="10" rx="2" fill="#9bd3ae"/>
    ${measured !== undefined && markup`<circle cx="${x(measured)}" cy="${y}" r="4" fill="${ink}"/>`}\n`);
  canvas.y += 18;
}

function drawRemark(canvas: Canvas, check: CheckRecord): void {
  const { ink } = COLOURS[check.result];
  const held = check.result === 'pass';
  const subject = held ? (check.timing ? 'on time' : check.actual) : (check.header ?? check.description);
  const title = `${COVERAGE[check.result].label.toUpperCase()}: ${subject}`;
  canvas.lines(UE + 12, wrap(title, 64, 2), markup`fill="${ink}" font-weight="600"`);
  const values = held ? [] : [`expected ${check.expected}`, `found ${check.actual}`];
  const details = check.timing
    ? [describeTiming(check.timing), ...(check.timing.measured === undefined ? values.slice(1) : [])]
    : values;
  canvas.lines(
    UE + 12,
    details.flatMap((detail) => wrap(detail, 70, 3)),
    markup`fill="${ink}"`,
  );
  if (check.timing) drawWindow(canvas, check.timing, ink);
  canvas.y += 3;
}

function drawRow(canvas: Canvas, { arrow, step, result, notable }: LadderRow): void {
  const top = canvas.y;
  const marked = result === undefined || result === 'pass' ? undefined : COLOURS[result];
  const baseline = top + (arrow ? 26 : LINE);
  canvas.shapes.push(markup`<text x="92" y="${baseline}" text-anchor="end" fill="${GREY}">${arrow?.time}</text>
    <text x="112" y="${baseline}" font-weight="600">${wrap(step ?? '', 9, 1)}</text>\n`);
  if (arrow) drawArrow(canvas, arrow, marked?.ink ?? (arrow.message.role === 'procedure' ? INK : GREY));
  const window = timedCheck(notable);
  const remarks = notable
    .filter((check) => !check.timing || check === window)
    .sort((a, b) => Number(b.result === result) - Number(a.result === result));
  for (const check of remarks.slice(0, MOST_REMARKS)) drawRemark(canvas, check);
  if (remarks.length > MOST_REMARKS) {
    canvas.lines(UE + 12, [`and ${remarks.length - MOST_REMARKS} more`], markup`fill="${GREY}"`);
  }
  canvas.y += 5;
  if (marked) {
    canvas.bands.push(markup`<rect class="${result}" x="12" y="${top}" width="${WIDTH - 24}"
      height="${canvas.y - top - 1}" rx="4" fill="${marked.paper}"/>\n`);
  }
}

function drawDivider(canvas: Canvas, name: string): void {
  const y = canvas.y + 10;
  canvas.shapes.push(markup`<text x="16" y="${y + 4}" font-size="11" font-style="italic" fill="${GREY}">${name}</text>
    <path d="M84 ${y}H${WIDTH - 16}" stroke="#cbd2d9" stroke-dasharray="2 3"/>\n`);
  canvas.y += 16;
}

function drawRows(canvas: Canvas, { messages, checks, steps }: ScenarioRecord): void {
  const body = steps.findIndex(({ keyword }) => keyword.trim() === 'When');
  const rows = buildLadder(messages, checks);
  const first = rows.findIndex(({ arrow, notable }) => ((arrow?.message ?? notable[0])?.stepIndex ?? -1) >= body);
  rows.forEach((row, index) => {
    if (body >= 0 && index === first) drawDivider(canvas, 'Test body');
    else if (body >= 0 && index === 0) drawDivider(canvas, 'Preamble');
    drawRow(canvas, row);
  });
}

function lifeline(x: number, name: string, top: number, bottom: number): Markup {
  return markup`<path d="M${x} ${top}V${bottom}" stroke="#9aa5b1" stroke-width="1.5"/>
    <rect x="${x - 28}" y="${top}" width="56" height="26" rx="4" fill="${INK}"/>
    <text x="${x}" y="${top + 18}" text-anchor="middle" font-size="13" font-weight="600" fill="#fff">${name}</text>\n`;
}

export function renderLadder(scenario: ScenarioRecord): Markup {
  const canvas = new Canvas();
  const title = `${scenario.verdict}: ${scenario.case} ${scenario.name}`;
  canvas.lines(
    16,
    wrap(title, 90, 2),
    markup`font-size="13" font-weight="600" fill="${VERDICT_INKS[scenario.verdict]}"`,
  );
  const smallPrint = [
    ...(isOwn(scenario) ? [`This is ${OWN_MARK}.`] : []),
    ...(scenario.deviations.length > 0 ? wrap(`Deviations: ${scenario.deviations.join('; ')}`, 118, 2) : []),
  ];
  canvas.lines(16, smallPrint, markup`font-size="11" fill="${GREY}"`);
  const top = canvas.y + 12;
  canvas.y = top + 30;
  drawRows(canvas, scenario);
  const height = canvas.y + 12;
  return markup`<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}"
    role="img" font-family="Helvetica, Arial, sans-serif" font-size="12" fill="${INK}">
    <title>${title}</title>
    <rect x=".5" y=".5" width="${WIDTH - 1}" height="${height - 1}" rx="6" fill="#fff" stroke="#d9dee4"/>
    ${canvas.bands}${lifeline(UE, 'UE', top, canvas.y)}${lifeline(SS, 'SS', top, canvas.y)}
    <g fill="${GREY}"><text x="92" y="${top + 18}" text-anchor="end">Time</text><text x="112" y="${top + 18}">Step</text></g>
    ${canvas.shapes}</svg>\n`;
}
