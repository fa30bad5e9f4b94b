// Defines a step for Cucumber, and keeps what the review document says about it.
import { DataTable, defineStep } from '@cucumber/cucumber';
import type { CheckInfo, Profile } from '../conformance/check.js';
import type { Trial } from '../simulator/procedures/trial.js';
import type { PhraseOutline } from './outline.js';
import type { ScenarioRun } from './scenario-run.js';
import type { ImsWorld } from './world.js';

/** A step as it is written, before it runs. */
export interface WrittenStep {
  /** The text of each parameter. */
  readonly values: readonly string[];
  readonly table: readonly (readonly string[])[];
  readonly profile: Profile;
}

export interface Explanation extends Pick<PhraseOutline, 'meaning' | 'advice'> {
  readonly checks?: readonly CheckInfo[] | ((step: WrittenStep) => readonly CheckInfo[]);
}

export interface Phrase extends PhraseOutline, Explanation {}

/** By pattern, in the order of definition. */
export const PHRASES = new Map<string, Phrase>();

type Binding<Subject, Values extends unknown[]> = (subject: Subject, ...values: Values) => unknown;

function define(phrase: Phrase, binding: Binding<ScenarioRun, unknown[]>): void {
  const { pattern } = phrase;
  PHRASES.set(pattern, phrase);
  const takesTable = pattern.endsWith(':');
  const parameters = (pattern.match(/\{\w*\}/g)?.length ?? 0) + Number(takesTable);
  // Cucumber counts the parameters of the function, and always appends a callback to the values.
  function step(this: ImsWorld, ...passed: unknown[]): unknown {
    const values = passed.slice(0, parameters);
    const last = values.at(-1);
    if (takesTable && !(last instanceof DataTable)) {
      const error = new Error('it needs a table below it.');
      return typeof last === 'function' ? (last as (error: Error) => unknown)(error) : Promise.reject(error);
    }
    return this.scenario.perform(() => binding(this.scenario, ...values));
  }
  defineStep(pattern, Object.defineProperty(step, 'length', { value: parameters }));
}

/** An initial condition. */
export function given<Values extends unknown[]>(
  pattern: string,
  about: Explanation,
  binding: Binding<ScenarioRun, Values>,
): void {
  define({ ...about, keyword: 'Given', pattern }, (scenario, ...values) => binding(scenario, ...(values as Values)));
}

/** A step of the procedure, which begins with its number. */
export function when<Values extends unknown[]>(
  pattern: string,
  about: Explanation,
  binding: Binding<Trial, Values>,
): void {
  define({ ...about, keyword: 'When', pattern: `step {step}: ${pattern}` }, async (scenario, step, ...values) =>
    binding(await scenario.trial(step as string), ...(values as Values)),
  );
}

/** A test requirement. It is not named `then`, which would make this module look like a promise. */
export function demand<Values extends unknown[]>(
  pattern: string,
  about: Explanation,
  binding: Binding<Trial, Values>,
): void {
  define({ ...about, keyword: 'Then', pattern }, async (scenario, ...values) =>
    binding(await scenario.trial(), ...(values as Values)),
  );
}
