// One feature: its description and requirements, and then each scenario with the messages that the SS sends in it.
import { requirementOf } from '../../conformance/requirements/index.js';
import { distinct } from '../../results/report.js';
import type { ExampleTable, ReviewedBlock, ReviewedFeature } from '../../results/review.js';
import { anchor, markup, type Content, type Markup } from '../markup.js';
import { callBadge, clauseLink, ownBadge, row, table } from '../page.js';
import { SentMessages } from './sent-messages.js';
import { StepList } from './steps.js';
import { prose, withPlaceholders } from './text.js';

function requirements({ purposes }: ReviewedFeature): Content {
  const cited = distinct(purposes.flatMap(({ requirementIds }) => requirementIds)).map(requirementOf);
  const rows = cited.map(({ id, clause, text, unobservable }) => {
    const citing = purposes.filter(({ requirementIds }) => requirementIds.includes(id)).map((purpose) => purpose.id);
    const remark = unobservable !== undefined && markup` <i>Not observable: ${unobservable}</i>`;
    return row([citing.join(', '), id, clauseLink(clause), [text, remark]]);
  });
  return (
    rows.length > 0 &&
    markup`<h3>Requirements behind the test purposes</h3>
      ${table({ Purpose: 11, Requirement: 18, Clause: 21, 'In our words': 50 }, rows)}`
  );
}

function variantTable({ name, description, columns, rows }: ExampleTable): Markup {
  const headings = columns.map((column) => markup`<th><var>&lt;${column}&gt;</var></th>`);
  return markup`${name && markup`<h5>${name}</h5>`}${prose(description)}
    <table class="variants"><thead><tr><th>Variant</th>${headings}</tr></thead>
    ${rows.map(({ variant, cells }) => row([variant, ...cells]))}</table>`;
}

function stopNotice({ variant, step, reason }: ReviewedBlock['stops'][number]): Markup {
  return markup`<p class="banner">The reference UE could not finish ${variant === undefined ? 'this scenario' : `variant ${variant}`},
    so the messages and checks of the later steps are missing. It stopped at “${step}”: ${reason}</p>`;
}

function leadOf({ kind, examples }: ReviewedBlock): string | false {
  if (kind === 'background')
    return 'These steps come first in each scenario that follows, within this feature or rule.';
  return examples.length > 0 && 'The steps run once for each variant, with its values in place of the marked names.';
}

function opening(block: ReviewedBlock, place: number): Markup {
  const { kind, keyword, name, line, description, examples, stops } = block;
  const names = examples.flatMap(({ columns }) => columns);
  const lead = leadOf(block);
  return markup`<h3 id="${anchor(kind, place, line)}">${keyword}${name && [': ', withPlaceholders(name, names)]}${ownBadge(block)}</h3>
    ${prose(description)}${lead && markup`<p class="note lead">${lead}</p>`}${examples.map(variantTable)}${stops.map(stopNotice)}`;
}

/** `place` tells the features of a document apart. */
export function testCase(feature: ReviewedFeature, place: number): Markup {
  const [steps, sent] = [new StepList(place), new SentMessages(place)];
  const { name, file, description, complete, blocks } = feature;
  return markup`<section class="sheet" id="${anchor('feature', place)}"><h2>${name}${ownBadge(feature)}${callBadge(feature)}</h2>
    <p><small>${file}</small></p>
    ${!complete && markup`<p class="banner">Only some scenarios of this test case were chosen for this document.</p>`}
    ${prose(description)}${requirements(feature)}
    ${blocks.map((block) => [opening(block, place), steps.of(block), sent.of(block)])}</section>\n`;
}
