// The features as they are written, each step joined with what it did in the rehearsals.
import type {
  ExampleTable,
  PlayedStep,
  ReviewedBlock,
  ReviewedFeature,
  ReviewedStep,
  SentMessage,
} from '../../results/review.js';
import type { Feature, GherkinDocument, Scenario, Step } from '../features/gherkin.js';
import type { Suite } from '../features/suite.js';
import { checksOfStep } from './checks.js';
import type { Rehearsal } from './rehearsal.js';
import { isGeneric } from './tables.js';

type Child = Pick<Feature['children'][number], 'rule' | 'background' | 'scenario'>;
type Row = NonNullable<Step['dataTable']>['rows'][number];

interface Play extends Rehearsal {
  readonly variant?: number;
}

const cellsOf = ({ cells }: Row): string[] => cells.map(({ value }) => value);

/** The comment lines that stand directly above a step. */
function headingOf({ comments }: GherkinDocument, { location }: Step): string | undefined {
  const lines: string[] = [];
  for (const comment of [...comments].reverse()) {
    if (comment.location.line === location.line - lines.length - 1)
      lines.unshift(comment.text.replace(/^\s*#+/, '').trim());
  }
  return lines.join(' ').trim() || undefined;
}

function playsOf(step: Step, plays: readonly Play[]): PlayedStep[] {
  return plays.flatMap((play) => {
    const index = play.scenario.pickle.steps.findIndex(({ astNodeIds }) => astNodeIds[0] === step.id);
    const bound = play.steps[index];
    if (!bound) return [];
    const { meaning, lab } = bound.definition.phrase ?? {};
    return { variant: play.variant, meaning, lab, ...checksOfStep(play, index) };
  });
}

function stepsOf(document: GherkinDocument, steps: readonly Step[], plays: readonly Play[]): ReviewedStep[] {
  return steps.map((step) => ({
    line: step.location.line,
    heading: headingOf(document, step),
    keyword: step.keyword.trim(),
    text: step.text,
    table: step.dataTable?.rows.map(cellsOf),
    docString: step.docString?.content,
    plays: playsOf(step, plays),
  }));
}

function messagesOf({ outcome, variant }: Play): SentMessage[] {
  return outcome.messages.flatMap(({ from, role, step, title, text }) =>
    from === 'SS' && role === 'procedure' && step !== undefined && !isGeneric(step)
      ? { variant, step, title, text }
      : [],
  );
}

function stopsOf({ scenario, outcome: { stop }, variant }: Play): ReviewedBlock['stops'] {
  return stop ? [{ variant, step: scenario.steps[stop.stepIndex]?.text ?? '', reason: stop.reason }] : [];
}

function examplesOf({ examples }: Scenario, plays: readonly Play[]): ExampleTable[] {
  return examples.flatMap(({ name, description, tableHeader, tableBody }) => {
    const rows = tableBody.flatMap((row) => {
      const variant = plays.find(({ scenario }) => scenario.pickle.astNodeIds[1] === row.id)?.variant;
      return variant === undefined ? [] : { variant, cells: cellsOf(row) };
    });
    return tableHeader && rows.length > 0 ? { name, description, columns: cellsOf(tableHeader), rows } : [];
  });
}

function bare(
  kind: ReviewedBlock['kind'],
  node: Pick<Scenario, 'keyword' | 'name' | 'description' | 'location'>,
): ReviewedBlock {
  const { keyword, name, description, location } = node;
  return {
    kind,
    keyword,
    name,
    description,
    line: location.line,
    tags: [],
    steps: [],
    examples: [],
    messages: [],
    stops: [],
  };
}

function scenarioBlocks(document: GherkinDocument, node: Scenario, rehearsals: readonly Rehearsal[]): ReviewedBlock[] {
  const plays = rehearsals
    .filter(({ scenario }) => scenario.pickle.astNodeIds[0] === node.id)
    .map((rehearsal, index) => ({ ...rehearsal, variant: node.examples.length > 0 ? index + 1 : undefined }));
  if (plays.length === 0) return [];
  return [
    {
      ...bare('scenario', node),
      tags: [...new Set(plays.flatMap(({ scenario }) => scenario.tags))],
      steps: stepsOf(document, node.steps, plays),
      examples: examplesOf(node, plays),
      messages: plays.flatMap(messagesOf),
      stops: plays.flatMap(stopsOf),
    },
  ];
}

/** Nothing, not even a background, if none of the scenarios among `children` was chosen. */
function blocksOf(
  document: GherkinDocument,
  children: readonly Child[],
  rehearsals: readonly Rehearsal[],
): ReviewedBlock[] {
  const blocks = children.flatMap(({ rule, background, scenario }) => {
    if (scenario) return scenarioBlocks(document, scenario, rehearsals);
    if (background)
      return { ...bare('background', background), steps: stepsOf(document, background.steps, rehearsals) };
    const within = blocksOf(document, rule?.children ?? [], rehearsals);
    return rule && within.length > 0 ? [bare('rule', rule), ...within] : [];
  });
  return blocks.some(({ kind }) => kind === 'scenario') ? blocks : [];
}

export function reviewedFeatures(suite: Suite, rehearsals: readonly Rehearsal[]): ReviewedFeature[] {
  return suite.features.flatMap((feature) => {
    const own = rehearsals.filter(({ scenario }) => scenario.feature === feature);
    const document = own[0]?.scenario.document;
    if (!document?.feature) return [];
    return {
      ...feature,
      blocks: blocksOf(document, document.feature.children, own),
      scenarios: own.length,
      complete: own.length === suite.scenarios.filter((scenario) => scenario.feature === feature).length,
    };
  });
}
