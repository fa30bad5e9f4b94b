// The features as one document, for a reviewer who ticks them off against their clauses.
import MarkdownIt from 'markdown-it';
import { requirementOf, REQUIREMENTS } from '../conformance/requirements/index.js';
import { SUITE_VERSION } from '../package.js';
import type { CheckOutline, FeatureOutline, PhraseOutline, ScenarioOutline, StepOutline } from '../runner/outline.js';
import { printableLines } from '../text.js';
import { GLOSSARY } from './glossary.js';
import { anchor, joined, markup, Markup, type Content } from './markup.js';
import { compareClauses } from './matrix.js';
import { clauseLink, link, ownBadge, page, row, table } from './page.js';
import { distinct, groupBy } from './report.js';
import { count, isOwn, OWN_LEGEND, taggedClauses, unindent } from './wording.js';

/** A step with more checks than this refers to a list, which is printed once however many steps share it. */
const MOST_INLINE_CHECKS = 5;

const markdownIt = new MarkdownIt().disable('image');
const markdown = (text: string): Markup => new Markup(markdownIt.render(printableLines(unindent(text))));

type CheckLists = Map<string, { readonly number: number; readonly checks: readonly CheckOutline[] }>;

function listNumber(lists: CheckLists, checks: readonly CheckOutline[]): number {
  const key = JSON.stringify(checks);
  const list = lists.get(key) ?? { number: lists.size + 1, checks };
  lists.set(key, list);
  return list.number;
}

function clausesOf(ids: readonly string[]): string {
  const clauses = REQUIREMENTS.filter(({ id }) => ids.includes(id)).map(({ clause }) => clause);
  const documents = groupBy(distinct(clauses).sort(compareClauses), (clause) => clause.split(' ', 2).join(' '));
  return [...documents]
    .map(([name, own]) => `${name}${own.map((clause) => clause.slice(name.length)).join(',')}`)
    .join('; ');
}

const demand = ({ description, should }: CheckOutline): Content => [
  description,
  should && markup` <i>(only a warning)</i>`,
];

function stepTable([head = [], ...rows]: readonly (readonly string[])[]): Markup {
  return markup`<table><thead><tr>${head.map((cell) => markup`<th>${cell}</th>`)}</tr></thead>${rows.map((cells) => row(cells))}</table>`;
}

function stepBlock({ keyword, text, table: cells, phrases, checks }: StepOutline, lists: CheckLists): Markup {
  const meaning =
    phrases.length === 1
      ? phrases[0]?.meaning
      : markup`<mark>This step cannot run: ${phrases.length === 0 ? 'no step phrase matches' : 'several step phrases match'} it.</mark>`;
  const number = checks.length > MOST_INLINE_CHECKS && listNumber(lists, checks);
  const items = number
    ? markup`<li>Up to ${checks.length} checks: ${link(anchor('list', number), `check list ${number}`)}</li>`
    : checks.map((check) => markup`<li>${demand(check)} <small>${clausesOf(check.requirementIds)}</small></li>`);
  return markup`<div class="step"><b>${keyword.trim()}</b> ${text}${cells && stepTable(cells)}
    <div><small>${meaning}</small></div>${checks.length > 0 && markup`<ul>${items}</ul>`}</div>\n`;
}

function scenarioBlock(scenario: ScenarioOutline, lists: CheckLists): Markup {
  const { id, name, steps } = scenario;
  return markup`<h3 id="${anchor('scenario', id)}">Scenario: ${name}${ownBadge(scenario)}</h3>
    <p><small>${[`Test case ${scenario.case}`, ...taggedClauses(scenario)].join(' · ')}</small></p>${steps.map((step) => stepBlock(step, lists))}`;
}

function featureSection(feature: FeatureOutline, lists: CheckLists): Markup {
  const { name, description, file, purposes, scenarios } = feature;
  const cited = distinct(purposes.flatMap(({ requirementIds }) => requirementIds));
  const rows = cited.map(requirementOf).map(({ id, clause, text, unobservable }) => {
    const citing = purposes.filter(({ requirementIds }) => requirementIds.includes(id)).map((purpose) => purpose.id);
    const remark = unobservable !== undefined && markup` <i>Not observable: ${unobservable}</i>`;
    return row([citing.join(', '), id, clauseLink(clause), [text, remark]]);
  });
  const requirements = markup`<h3>Requirements behind the test purposes</h3>
    ${table({ Purpose: 9, Requirement: 16, Clause: 19, 'In our words': 56 }, rows)}`;
  return markup`<section class="sheet" id="${anchor('feature', file)}"><h2>${name}${ownBadge(feature)}</h2><p><small>${file}</small></p>
    ${markdown(description)}${rows.length > 0 && requirements}${scenarios.map((scenario) => scenarioBlock(scenario, lists))}</section>\n`;
}

/** The part of a description from the paragraph "**Readings**" to the next such heading. */
function readingsOf({ description }: FeatureOutline): string | undefined {
  return /^\*\*Readings[.:]?\*\*([^]*?)(?=^\*\*[^*\n]+\*\*$|(?![^]))/m.exec(unindent(description))?.[1];
}

function checkLists(lists: CheckLists): Content {
  return [...lists.values()].map(({ number, checks }) => {
    const rows = checks.map((check) =>
      row([
        check.header,
        [demand(check), markup`<br><small><code>${check.id}</code></small>`],
        markup`<small>${clausesOf(check.requirementIds)}</small>`,
      ]),
    );
    return markup`<h3 id="${anchor('list', number)}">Check list ${number}</h3>${table({ Header: 18, 'What must hold': 52, Clauses: 30 }, rows)}`;
  });
}

const BLANKS: Record<string, string> = {
  step: 'number',
  steps: 'numbers',
  sent: 'message',
  word: 'name',
  state: 'full or partial',
  associations: 'which',
};

function phraseTable(phrases: readonly PhraseOutline[]): Markup {
  const withBlanks = (pattern: string): Content =>
    pattern
      .split(/\{(\w*)\}/)
      .map((part, index) =>
        index % 2 ? markup`<i class="blank">${BLANKS[part] ?? part}</i>` : part.replace(/\\([(){/])/g, '$1'),
      );
  const rows = ['Given', 'When', 'Then']
    .flatMap((keyword) => phrases.filter((phrase) => phrase.keyword === keyword))
    .map(({ keyword, pattern, meaning, advice = '' }) =>
      row([markup`<b>${keyword}</b> ${withBlanks(pattern)}`, `${meaning} ${advice}`.trim()]),
    );
  return table({ Phrase: 52, Meaning: 48 }, rows);
}

export function renderReview(features: readonly FeatureOutline[], phrases: readonly PhraseOutline[]): string {
  const lists: CheckLists = new Map();
  const sections = features.map((feature) => featureSection(feature, lists));
  const contents = features.map(({ name, file, tags, purposes, scenarios }) =>
    row([
      [link(anchor('feature', file), name), ownBadge({ tags })],
      clausesOf(purposes.flatMap(({ requirementIds }) => requirementIds)),
      scenarios.length,
    ]),
  );
  const readings = features.map((feature) => {
    const text = readingsOf(feature);
    return text !== undefined && markup`<h4>${feature.name}${ownBadge(feature)}</h4>${markdown(text)}`;
  });
  const parts = {
    readings: 'Our readings of the sources',
    lists: 'Check lists',
    glossary: 'Glossary',
    phrases: 'Step phrases',
  };
  return page(
    'IMS UE conformance: the test cases for review',
    markup`<nav>${joined(
      Object.entries(parts).map(([id, title]) => link(id, title)),
      ' ',
    )}</nav>
      <p>Version ${SUITE_VERSION} of the suite has ${count(features.length, 'test case')}. This document is made from the files
      that the suite runs, and holds no results. ${features.some(isOwn) && OWN_LEGEND}</p>
      <p>Lay a test case beside its clause and tick off each step. <b>Given</b> states the initial conditions, <b>When</b> the
      procedure, with the step numbers of the source, and <b>Then</b> the test requirements. The numbers and tables in a step
      are the values that the test uses. The small print says what the step does and checks.</p>
      ${table({ 'Test case': 56, Clauses: 34, Scenarios: 10 }, contents)}
      ${sections}
      <h2 id="readings" class="sheet">${parts.readings}</h2>
      <p>Where a source contradicts itself or leaves room, the test case says what we decided. Here are those passages together.</p>${readings}
      <h2 id="lists" class="sheet">${parts.lists}</h2>
      <p>A list holds the rows of a default message for all of its conditions. A row is checked only where its own
      condition holds: the security mechanism, the kind of REGISTER, or a capability of the UE. So a list may both demand a
      header and forbid it. The name under each row is the one that reports and waivers use.</p>${checkLists(lists)}
      <h2 id="glossary" class="sheet">${parts.glossary}</h2>
      <dl>${Object.entries(GLOSSARY).map(([term, meaning]) => markup`<dt>${term}</dt><dd>${meaning}</dd>\n`)}</dl>
      <h2 id="phrases" class="sheet">${parts.phrases}</h2>
      <p>A new scenario can be written from these phrases, without programming. Put a value in place of each
      <i class="blank">shaded word</i>. Words in brackets are optional, and a stroke separates alternatives.</p>${phraseTable(phrases)}`,
  );
}
