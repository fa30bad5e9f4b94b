// The tables that the messages of the UE are checked against.
import type { CheckRow, CheckTable } from '../../results/review.js';
import { anchor, joined, markup, type Content, type Markup } from '../markup.js';
import { row, table } from '../page.js';
import { demand } from './text.js';

function checkRow(check: CheckRow): Markup {
  const { header, condition, requirementIds } = check;
  const ids = requirementIds.length > 0 && markup`<div class="note">${requirementIds.join(', ')}</div>`;
  return row([header, condition, [demand(check), ids]]);
}

function checkTable({ id, title, remark, rows, legend }: CheckTable): Markup {
  const conditions = legend.map(({ name, meaning }) => markup`<b>${name}</b> ${meaning}`);
  return markup`<div class="checks" id="${anchor('table', id)}"><h3>${title}</h3>
    ${remark !== undefined && markup`<p class="note lead">${remark}</p>`}
    ${conditions.length > 0 && markup`<p class="note lead legend">${joined(conditions, markup`<br>`)}</p>`}
    ${table({ Header: 16, Condition: 26, 'What must hold': 58 }, rows.map(checkRow))}</div>\n`;
}

export function defaultMessages(tables: readonly CheckTable[]): Content {
  return (
    tables.length > 0 &&
    markup`<h2 id="tables">The default messages of the UE</h2>
      <p class="lead">Each table has the rows that may apply to the test cases in this document, their preambles included. A row is
      checked where its condition holds, and always if it has none. In a condition, a comma means “and”. Each table has
      its own numbers for conditions, and lists them first. The small name in a row is the one that reports and waivers use.</p>
      ${tables.map(checkTable)}`
  );
}
