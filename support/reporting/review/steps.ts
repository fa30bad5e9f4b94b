// The steps of one feature, each with its box to tick.
import type { Cells, ReviewedBlock, ReviewedStep } from '../../results/review.js';
import { anchor, markup, type Content, type Markup } from '../markup.js';
import { link, row } from '../page.js';
import { SmallPrint } from './small-print.js';
import { withPlaceholders } from './text.js';

function stepTable([head = [], ...rows]: Cells, names: readonly string[]): Markup {
  const headings = head.map((cell) => markup`<th>${withPlaceholders(cell, names)}</th>`);
  const body = rows.map((cells) => row(cells.map((cell) => withPlaceholders(cell, names))));
  return markup`<table><thead><tr>${headings}</tr></thead>${body}</table>`;
}

export class StepList {
  readonly #feature: number;
  readonly #smallPrint = new SmallPrint();
  /** For each doc string, a link to where it stands. */
  readonly #docStrings = new Map<string, Markup>();

  /** `feature` is the feature's place in the document. */
  constructor(feature: number) {
    this.#feature = feature;
  }

  of(block: ReviewedBlock): Content {
    const names = block.examples.flatMap(({ columns }) => columns);
    return block.steps.map((step) => {
      const { heading, keyword, text, table, line } = step;
      return markup`${heading !== undefined && markup`<h4>${heading}</h4>`}<div class="step" id="${anchor('step', this.#feature, line)}">
        <label><input type="checkbox"><b>${keyword}</b> ${withPlaceholders(text, names)}</label>
        ${table && stepTable(table, names)}${this.#docString(block, step, names)}${this.#smallPrint.under(step)}</div>\n`;
    });
  }

  #docString(block: ReviewedBlock, { docString, text, line }: ReviewedStep, names: readonly string[]): Content {
    if (docString === undefined) return undefined;
    const earlier = this.#docStrings.get(docString);
    if (earlier) return markup`<div><i>The same text as under ${earlier}.</i></div>`;
    const place = `“${text.replace(/:$/, '')}” in “${block.name || block.keyword}”`;
    this.#docStrings.set(docString, link(anchor('step', this.#feature, line), place));
    return markup`<pre>${withPlaceholders(docString, names)}</pre>`;
  }
}
