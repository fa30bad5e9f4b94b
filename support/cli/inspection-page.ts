// The page of `inspect --html`. It joins the outline of `inspect` with the frame of `reporting`.
import type { LadderRow, Outline, OutlinedFinding, UeOutline } from '../inspect/outline.js';
import { SUITE_VERSION } from '../package.js';
import { anchor, joined, markup, Markup, type Content } from '../reporting/markup.js';
import { badge, clauseLink, link, page, row, table } from '../reporting/page.js';

const STYLE = new Markup(`
.ladder td { border-bottom: none; padding-block: 3px; }
.ladder td:nth-child(-n+2), .ladder th:nth-child(-n+2) { text-align: right; }
.ladder .arrow, .ladder .ends { border-inline: 2px solid #9aa5b1; padding-inline: 0; text-align: center; }
.ladder .ends span { padding-inline: 8px; float: left; }
.ladder .ends span + span { float: right; }
.arrow b { position: relative; display: block; padding-inline: 14px; border-bottom: 1.5px solid; font-weight: 600; }
.arrow b::after { content: ""; position: absolute; bottom: -6px; border: 5px solid transparent; }
.arrow .UE::after { right: 0; border-left: 10px solid; border-right: none; }
.arrow .network::after { left: 0; border-right: 10px solid; border-left: none; }
.ladder tr.fail { color: #b3261e; background: #fdecea; }
.ladder tr.warn { color: #8a5300; background: #fff3d6; }
.ladder tr.waived { color: #5b3fa3; background: #f0ebfb; }
.summary { margin: .7em 0; }`);

function findingRow(finding: OutlinedFinding): Markup {
  const { result, id, header, times, occurrences, elsewhere, requirements, waiver } = finding;
  const found = occurrences.map(
    ({ expected, actual, where }) => markup`<p>Expected: <code>${expected}</code><br>
      Actual: <code>${actual}</code><br><small>In ${where}</small></p>`,
  );
  return row([
    [badge(result, result.toUpperCase()), times > 1 && markup`<br><small>${times} times</small>`],
    markup`<code>${id}</code><br><small>${header}</small>`,
    [
      found,
      elsewhere !== undefined && markup`<p><small>With other values in ${elsewhere}</small></p>`,
      waiver !== undefined && markup`<p>Waiver: ${waiver}</p>`,
    ],
    joined(
      requirements.map((clause) => clauseLink(clause)),
      markup`<br>`,
    ),
  ]);
}

const findingTable = (heading: string, findings: readonly OutlinedFinding[]): Content =>
  findings.length > 0 &&
  markup`<h3>${heading}</h3>${table({ Result: 10, Check: 24, Found: 47, See: 19 }, findings.map(findingRow))}`;

function ladderRow(step: LadderRow | string): Markup {
  if (typeof step === 'string')
    return markup`<tr><td></td><td></td><td class="arrow quiet">${step}</td><td></td></tr>\n`;
  const { place, time, from, label, carriage, checks, result } = step;
  return markup`<tr class="${result}"><td>${place}</td><td>${time}</td>
    <td class="arrow"><b class="${from}">${label}</b><small>${carriage}</small></td><td>${checks}</td></tr>\n`;
}

const ladderTable = ({ ladder, places }: UeOutline): Content =>
  ladder.length > 0 &&
  markup`<h3>Ladder</h3><table class="ladder"><thead><tr><th style="width:9%">${places}</th><th style="width:13%">Time</th>
    <th class="ends" style="width:46%"><span>UE</span><span>Network</span></th><th>Checks</th></tr></thead>
    <tbody>${ladder.map(ladderRow)}</tbody></table>\n`;

function section(ue: UeOutline): Markup {
  const open = ue.notJudged.map(([reason, ids]) => row([reason, markup`<code>${ids.join(' ')}</code>`]));
  return markup`<h2 id="${anchor(ue.name)}">${ue.name}: ${ue.title}</h2>
    ${findingTable('Findings', ue.findings)}${findingTable('Behaviour', ue.behaviour)}${ladderTable(ue)}
    ${open.length > 0 && markup`<h3>Not judged</h3>${table({ Reason: 40, Checks: 60 }, open)}`}`;
}

const summary = ({ name, title, summary: lines }: UeOutline): Markup =>
  markup`<p class="summary"><b>${link(anchor(name), name)}: ${title}</b><br>${joined(lines, markup`<br>`)}</p>\n`;

export function inspectionPage({ ues, warnings, notes, total }: Outline, source: string): string {
  const body = markup`<p><b>${total}</b> These are the findings of ims-conformance ${SUITE_VERSION} on saved traffic, and not a verdict.</p>
    ${warnings.map((warning) => markup`<p class="banner">${warning}</p>`)}
    ${ues.map(summary)}${notes.map((note) => markup`<p class="quiet">${note}</p>`)}${ues.map(section)}`;
  return page(`Findings in ${source}`, body, STYLE);
}
