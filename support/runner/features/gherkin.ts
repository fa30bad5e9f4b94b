// Reads Gherkin with the parser that Cucumber itself uses.
import type * as Gherkin from '@cucumber/gherkin';
import { createRequire } from 'node:module';
import { UsageError } from '../../errors.js';
import type { StepOutline } from '../../results/outline.js';
import { printable } from '../../text.js';

// Cucumber has loaded the CommonJS build already.
const { AstBuilder, compile, GherkinClassicTokenMatcher, Parser } = createRequire(import.meta.url)(
  '@cucumber/gherkin',
) as typeof Gherkin;

export type GherkinDocument = Parameters<typeof compile>[0];
export type Feature = NonNullable<GherkinDocument['feature']>;
export type Pickle = ReturnType<typeof compile>[number];
export type Scenario = NonNullable<Feature['children'][number]['scenario']>;
export type Step = Scenario['steps'][number];

interface ParseError extends Error {
  readonly location?: { readonly line: number };
  readonly errors?: readonly ParseError[];
}

export function parseFeature(text: string, file: string): { document: GherkinDocument; pickles: readonly Pickle[] } {
  let count = 0;
  const newId = (): string => String(count++);
  try {
    const document = new Parser(new AstBuilder(newId), new GherkinClassicTokenMatcher()).parse(text);
    return { document, pickles: compile(document, file, newId) };
  } catch (error) {
    const { errors = [error as ParseError] } = error as ParseError;
    const lines = errors.map(({ location, message }) => printable(`  ${file}:${location?.line ?? 0}: ${message}`));
    throw new UsageError(['A feature file is not valid Gherkin:', ...lines].join('\n'));
  }
}

/** Each scenario and background, also those within a rule. */
function blocksOf({ feature }: GherkinDocument): Pick<Scenario, 'id' | 'location' | 'steps'>[] {
  const children = feature?.children ?? [];
  return [...children, ...children.flatMap(({ rule }) => rule?.children ?? [])].flatMap(
    ({ background, scenario }) => background ?? scenario ?? [],
  );
}

const NODES = new WeakMap<GherkinDocument, { lines: Map<string, number>; steps: Map<string, Step> }>();

function nodesOf(document: GherkinDocument): { lines: Map<string, number>; steps: Map<string, Step> } {
  const known = NODES.get(document);
  if (known) return known;
  const blocks = blocksOf(document);
  const nodes = {
    lines: new Map(blocks.map(({ id, location }) => [id, location.line])),
    steps: new Map(blocks.flatMap(({ steps }) => steps).map((step) => [step.id, step])),
  };
  NODES.set(document, nodes);
  return nodes;
}

/** The line of a scenario, and then that of its row of examples, if it has one. */
export function linesOf(document: GherkinDocument, { astNodeIds: [id = ''], location }: Pickle): number[] {
  return [...new Set([nodesOf(document).lines.get(id) ?? 0, location?.line ?? 0])];
}

export function stepsOf(document: GherkinDocument, pickle: Pickle): StepOutline[] {
  return pickle.steps.map(({ text, type, argument, astNodeIds: [id = ''] }) => {
    const { keyword = '*', location, dataTable, docString } = nodesOf(document).steps.get(id) ?? {};
    const textLines = docString?.content.split('\n').map((_, index) => docString.location.line + 1 + index);
    return {
      text,
      keyword: keyword.trim(),
      line: location?.line ?? 0,
      preamble: String(type) === 'Context',
      table: argument?.dataTable?.rows.map(({ cells }) => cells.map(({ value }) => value)),
      docString: argument?.docString?.content,
      linesBelow: dataTable?.rows.map((row) => row.location.line) ?? textLines ?? [],
    };
  });
}

/** `below` counts the rows of the step's table, or the lines of its doc string, from 1. */
export const lineOf = (step: StepOutline, below = 0): number => step.linesBelow[below - 1] ?? step.line;
