// The second argument of Given, When and Then: a procedure, with what the manual and the review say about it.
import { DataTable } from '@cucumber/cucumber';
import { FeatureError } from '../../errors.js';
import type { Tester } from '../../simulator/procedures/tester.js';
import type { ScenarioRun } from '../scenario/scenario-run.js';
import type { UeMessage } from '../scenario/ue-message.js';
import type { ImsWorld } from './world.js';

export interface Explanation {
  /** What the step does, in plain words. */
  readonly meaning: string;
  /** For an author: what may stand in its blanks. */
  readonly advice?: string;
  /** What the suite cannot check of this step, so that the lab must see to it. */
  readonly lab?: string;
  /** What must stand below the step. */
  readonly below?: 'table' | 'XML';
  /** A released phrase that has a successor. It keeps working, and no list shows it. */
  readonly superseded?: boolean;
  /** Finds the slips that show without a run, and throws a FeatureError for the first. */
  validate?(...values: unknown[]): unknown;
}

export interface Phrase extends Explanation {
  readonly procedure: (scenario: ScenarioRun, ...values: unknown[]) => unknown;
}

type StepFunction = (this: ImsWorld, ...values: unknown[]) => unknown;

const PHRASES = new WeakMap<object, Phrase>();

/** Undefined for a lab's own step definition. */
export const phraseOf = (code: object): Phrase | undefined => PHRASES.get(code);

export function checkBelow({ below }: Phrase, given: 'table' | 'XML' | undefined): void {
  if (below === given) return;
  if (below === undefined) throw new FeatureError('This step takes no table or text below it.');
  throw new FeatureError(`This step needs ${below === 'table' ? 'a table' : 'XML between """ lines'} below it.`);
}

function define(phrase: Phrase, parameters: number): StepFunction {
  // Cucumber counts the parameters of the function, and always appends a callback to the values.
  function step(this: ImsWorld, ...passed: unknown[]): unknown {
    const values = passed.slice(0, parameters);
    const last = values.at(-1);
    const result = this.scenario.perform(() => {
      if (phrase.below)
        checkBelow(phrase, last instanceof DataTable ? 'table' : typeof last === 'string' ? 'XML' : undefined);
      return phrase.procedure(this.scenario, ...values);
    });
    // With one value too few, it waits for that callback.
    return typeof last === 'function' ? void result.catch(last as (error: unknown) => void) : result;
  }
  PHRASES.set(Object.defineProperty(step, 'length', { value: parameters }), phrase);
  return step;
}

/** An initial condition or a test requirement. */
export function explained(
  about: Explanation,
  procedure: (scenario: ScenarioRun, ...values: never[]) => unknown,
): StepFunction {
  return define({ ...about, procedure } as Phrase, Math.max(procedure.length - 1, 0));
}

/** What a step of the procedure works with. */
export interface NumberedStep {
  readonly tester: Tester;
  /** Asserts on the message that this step has taken from the UE. If that fails, the scenario goes on. */
  assert(assertion: (message: UeMessage) => void): void;
}

/** A step of the procedure. Its first value is its number. */
export function numbered(
  about: Explanation,
  procedure: (step: NumberedStep, ...values: never[]) => unknown,
): StepFunction {
  const phrase: Phrase = {
    ...about,
    validate: (_number, ...values) => about.validate?.(...values),
    procedure: async (scenario, number, ...values) => {
      const step: NumberedStep = {
        tester: await scenario.tester(number as string),
        assert: (assertion) => scenario.softly(() => assertion(scenario.messageOf(number as string))),
      };
      return procedure(step, ...(values as never[]));
    },
  };
  return define(phrase, procedure.length);
}
