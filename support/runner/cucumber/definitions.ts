// The step definitions that Cucumber has loaded, and the one that a step matches.
import { DataTable } from '@cucumber/cucumber';
import { distance } from 'fastest-levenshtein';
import { FeatureError } from '../../errors.js';
import type { StepOutline } from '../../results/outline.js';
import { supportCode } from './api.js';
import type { Phrase } from './phrases.js';
import { checkBelow, phraseOf } from './phrases.js';

/** Cucumber's API keeps its library opaque. A test holds these members. */
interface Loaded {
  readonly keyword: string;
  readonly pattern: string | RegExp;
  readonly uri: string;
  readonly line: number;
  readonly unwrappedCode: object;
  readonly expression: { match(text: string): readonly { getValue(world: null): unknown }[] | null };
}

export interface Definition extends Pick<Loaded, 'keyword' | 'expression'> {
  /** A Cucumber expression, such as "step {step}: the UE responds to the NOTIFY with 200 OK". */
  readonly pattern: string;
  /** FILE:LINE. */
  readonly source: string;
  /** Absent for a lab's own. */
  readonly phrase?: Phrase;
}

let inUse: object | undefined;

/** Under cucumber-js, Cucumber has loaded the library itself, and a second load would find no step. */
export function useLibrary(library: object): void {
  inUse = library;
}

export async function stepDefinitions(): Promise<Definition[]> {
  const library = (inUse ?? (await supportCode())) as { stepDefinitions: readonly Loaded[] };
  return library.stepDefinitions.map(({ keyword, pattern, expression, uri, line, unwrappedCode }) => ({
    keyword,
    expression,
    pattern: String(pattern),
    source: `${uri}:${line}`,
    phrase: phraseOf(unwrappedCode),
  }));
}

export function nearestPhrase(text: string, definitions: readonly Definition[]): string {
  const typed = text.replace(/\d+/g, '#');
  const remoteness = ({ pattern }: Definition): number => {
    const blanked = pattern.replace(/\{\w*\}|\d+/g, '#');
    const forms = [blanked.replace(/\([^()]*\)/g, ''), blanked.replace(/[()]/g, '')];
    return Math.min(...forms.map((form) => distance(typed, form) / Math.max(typed.length, form.length)));
  };
  const current = definitions.filter(({ phrase }) => !phrase?.superseded);
  return (
    current.map((definition) => ({ ...definition, away: remoteness(definition) })).sort((a, b) => a.away - b.away)[0]
      ?.pattern ?? ''
  );
}

export interface BoundStep {
  readonly definition: Definition;
  /** Of the suite's own phrases only, as a lab's parameter types are a lab's code. */
  readonly values: readonly unknown[];
}

/** Throws a FeatureError for each slip that shows without a run. */
export function bindStep({ text, table, docString }: StepOutline, definitions: readonly Definition[]): BoundStep {
  const matching = definitions.filter(({ expression }) => expression.match(text) !== null);
  const [definition] = matching;
  if (!definition) {
    throw new FeatureError(
      `No step phrase matches "${text}". The nearest is:\n    ${nearestPhrase(text, definitions)}`,
    );
  }
  if (matching.length > 1) {
    const list = matching.map(({ pattern, phrase, source }) => `\n    ${pattern}${phrase ? '' : `  (${source})`}`);
    throw new FeatureError(`Several step phrases match "${text}":${list.join('')}`);
  }
  const { phrase, expression } = definition;
  if (!phrase) return { definition, values: [] };
  checkBelow(phrase, table ? 'table' : docString === undefined ? undefined : 'XML');
  const below = table ? [new DataTable(table.map((row) => [...row]))] : docString === undefined ? [] : [docString];
  const values = [...(expression.match(text) ?? []).map((argument) => argument.getValue(null)), ...below];
  phrase.validate?.(...values);
  return { definition, values };
}
