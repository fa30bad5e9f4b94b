// The frame and the look that the test report, the traceability matrix and the review document share. None has any script.
import { DISCLAIMER } from '../results/report.js';
import { CALL_LABEL, needsCall } from '../results/sources.js';
import { markup, Markup, type Content } from './markup.js';
import { clauseUrl, isOwn, OWN_LABEL, OWN_MARK } from './wording.js';

const STYLE = new Markup(`
:root { color: #1f2933; background: #fff; font: 15px/1.45 system-ui, "Segoe UI", Helvetica, Arial, sans-serif; }
body { max-width: 1120px; margin: 0 auto; padding: 24px 28px 48px; overflow-wrap: anywhere; }
h1 { font-size: 1.8rem; margin: 0 0 .3em; }
h2 { font-size: 1.35rem; margin: 1.8em 0 .5em; padding-bottom: .2em; border-bottom: 2px solid #1f2933; }
h3 { font-size: 1.1rem; margin: 1.6em 0 .4em; }
h4 { font-size: 1rem; margin: 1.1em 0 .3em; }
p, ul, ol { margin: .45em 0; }
a { color: #0b5cad; text-decoration: none; }
a:hover { text-decoration: underline; }
nav { display: flex; flex-wrap: wrap; gap: 4px 22px; margin: .6em 0 1em; }
table { width: 100%; border-collapse: collapse; table-layout: fixed; margin: .5em 0; font-size: .9rem; }
th, td { padding: 5px 8px; border-bottom: 1px solid #d9dee4; text-align: left; vertical-align: top; }
thead th { background: #f1f4f7; border-bottom-color: #9aa5b1; }
code, pre { font: .84rem/1.45 ui-monospace, Menlo, Consolas, "DejaVu Sans Mono", monospace; }
pre { margin: .5em 0; padding: 10px 12px; background: #f6f8fa; border: 1px solid #d9dee4; white-space: pre-wrap;
  text-indent: 2em hanging each-line; }
mark { background: #ffd9d4; font-weight: 600; }
summary { cursor: pointer; padding: 2px 0; }
svg { display: block; max-width: 100%; height: auto; margin: .8em 0; }
footer { margin-top: 3em; padding-top: .6em; border-top: 1px solid #d9dee4; }
small, footer, .quiet { color: #55616e; }
:target:not(h2, section) { outline: 2px solid #0b5cad; outline-offset: 1px; }
[id] { scroll-margin-top: 24px; }
.banner { margin: .7em 0; padding: 9px 14px; border-left: 5px solid #c77700; background: #fff3d6; }
.badge { display: inline-block; padding: 0 7px; border-radius: 3px; font-size: .8rem; font-weight: 600; line-height: 1.6;
  white-space: nowrap; color: #47525e; background: #e9edf1; }
.badge.pass, .badge.PASS { color: #17663a; background: #d9f0e1; }
.badge.fail, .badge.FAIL { color: #fff; background: #b3261e; }
.badge.inconclusive, .badge.INCONC, .badge.warn, .badge.incomplete { color: #6f4300; background: #ffe7ad; }
.badge.waived { color: #5b3fa3; background: #e9e1fa; }
.badge.preamble { color: #1d527f; background: #deecf8; }
.badge.own { font-weight: 400; background: none; box-shadow: inset 0 0 0 1px #9aa5b1; }
.nowrap { white-space: nowrap; }
.totals .badge { padding: 3px 12px; font-size: 1.05rem; }
.facts th { width: 11em; font-weight: 600; }
.facts th, .facts td { padding-block: 3px; }
.clauses { columns: 30em; padding: 0; list-style: none; font-size: .9rem; }
.clauses li { display: grid; grid-template-columns: 11.5em 1fr; break-inside: avoid; padding: 1px 0; }
.caveat { color: #6f4300; }
.trace { margin-bottom: 5px; }
.trace > div { margin-left: 1em; }
.message { border-bottom: 1px solid #d9dee4; padding: 2px 0; }
@page { margin: 15mm 13mm; @bottom-right { content: counter(page) " / " counter(pages); font: 8pt sans-serif; } }
@media print {
  :root { font-size: 9.5pt; print-color-adjust: exact; }
  body { max-width: none; padding: 0; }
  nav, .screen { display: none; }
  a { color: inherit; }
  h2, h3, h4, summary { break-after: avoid; }
  h3, tr, svg { break-inside: avoid; }
  svg { width: auto; max-width: 75%; max-height: 210mm; }
  .clauses { columns: 24em; }
  .clauses li { grid-template-columns: 10.5em 1fr; }
  .sheet { break-before: page; }
  :target:not(h2, section) { outline: none; }
}`);

export function page(title: string, body: Content, ownStyle?: Markup): string {
  return markup`<!doctype html>
    <html lang="en"><head><meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <link rel="icon" href="data:,"><title>${title}</title><style>${STYLE}${ownStyle}</style></head>
    <body><h1>${title}</h1>
    ${body}
    <footer>${DISCLAIMER}</footer></body></html>\n`.source;
}

export const badge = (kind: string, label: string = kind): Markup =>
  markup`<span class="badge ${kind}">${label}</span>`;

export const ownBadge = (subject: { readonly tags: readonly string[] }): Content =>
  isOwn(subject) && markup` <span class="badge own" title="${OWN_MARK}">${OWN_LABEL}</span>`;

export const callBadge = (subject: { readonly tags: readonly string[] }): Content =>
  needsCall(subject) && markup` <span class="badge own">${CALL_LABEL}</span>`;

export const link = (id: string, text: Content): Markup => markup`<a href="#${id}">${text}</a>`;

export function clauseLink(clause: string, text: string = clause): Content {
  const url = clauseUrl(clause);
  return url === undefined ? text : markup`<a href="${url}" rel="noreferrer">${text}</a>`;
}

/** `columns` gives each heading its width in per cent. */
export function table(columns: Record<string, number>, rows: Content): Markup {
  const headings = Object.entries(columns).map(([name, width]) => markup`<th style="width:${width}%">${name}</th>`);
  return markup`<table><thead><tr>${headings}</tr></thead><tbody>\n${rows}</tbody></table>\n`;
}

export type Fact = [name: string, value: Content];

/** A fact without a value is left out. */
export function facts(all: readonly Fact[]): Markup {
  const rows = all.map(([name, value]) => Boolean(value) && markup`<tr><th>${name}</th><td>${value}</td></tr>`);
  return markup`<table class="facts">${rows}</table>`;
}

export function row(cells: readonly Content[], id?: string, kind?: string | false): Markup {
  return markup`<tr${id !== undefined && markup` id="${id}"`}${kind && markup` class="${kind}"`}>${cells.map((cell) => markup`<td>${cell}</td>`)}</tr>\n`;
}
