// What the review document adds to the look of every page.
import { Markup } from '../markup.js';

export const STYLE = new Markup(`
body { max-width: 900px; }
h4 { padding: 2px 8px; background: #e9edf1; }
h5 { font-size: .95rem; margin: .9em 0 .2em; }
pre { padding: 5px 9px; margin: .3em 0; }
var { padding: 0 2px; border-radius: 3px; font-style: normal; background: #deecf8; box-shadow: inset 0 0 0 1px #8fb4d9; }
.prose table, .step table, .variants { width: auto; table-layout: auto; overflow-wrap: break-word; }
.prose :is(th, td), .step :is(th, td), .variants :is(th, td) { border: 1px solid #c5ccd4; padding-block: 2px; }
.prose code { font-size: .92em; }
.step { padding: 5px 0 5px 28px; border-bottom: 1px solid #e1e5ea; position: relative; }
.step input { position: absolute; left: 2px; top: .5em; width: 15px; height: 15px; margin: 0; }
.step label { cursor: pointer; }
.step table { font-size: 1rem; margin: .3em 0; }
.note { margin: .1em 0; font-size: .86rem; color: #47525e; }
.note ul { margin: 0; padding-left: 1.3em; }
.note code, .checks code { display: inline-block; font-size: .76rem; color: #55616e; }
.note a { text-decoration: underline; }
.badge.lab { color: #6f4300; background: #ffe7ad; box-shadow: inset 0 0 0 1px #6f4300; line-height: 1.4; }
.legend { columns: 24em; }
.checks :is(th, td) { padding: 2px 6px; }
.glossary { columns: 22em; font-size: .9rem; }
.glossary p { margin: 0 0 .35em; break-inside: avoid; }
.signature { break-inside: avoid; }
.signature label { display: grid; grid-template-columns: 7em 1fr; margin: .9em 0; }
.signature :is(input, textarea) { font: inherit; min-height: 1.8em; border: 0; border-bottom: 1px solid #55616e; }
.signature textarea { min-height: 8em; border: 1px solid #55616e; field-sizing: content; }
@media print {
  :root { line-height: 1.35; }
  section > h2 { margin-top: 0; }
  pre { font-size: 8pt; line-height: 1.3; orphans: 14; widows: 8; }
  h5, .lead, .sent > p, .prose p:has(> strong:only-child) { break-after: avoid; }
  .step, .variants, .legend { break-inside: avoid; }
  .step input:not(:checked) { appearance: none; border: 1px solid #1f2933; }
  .note a { text-decoration: none; }
  .signature textarea { resize: none; }
  footer { margin-top: 1em; break-before: avoid; }
}`);
