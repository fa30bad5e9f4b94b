import { World } from '@cucumber/cucumber';
import type { IWorldOptions } from '@cucumber/cucumber';
import { faultNamed } from '../reference-ue/faults/index.js';
import { interruptSignal } from './interrupt.js';
import { RunContext } from './run-context.js';
import { ScenarioRun } from './scenario-run.js';
import type { ScenarioName } from './scenario-run.js';

/** Cucumber copies these as JSON. A parallel worker has nothing else to go by. */
export type WorldParameters = { readonly run: string; readonly folder?: string; readonly fault?: string };

/** By `WorldParameters.run`. */
export const RUN_CONTEXTS = new Map<string, RunContext>();

function contextOf({ run, folder, fault }: WorldParameters): RunContext {
  const context =
    RUN_CONTEXTS.get(run) ??
    new RunContext({
      folder,
      signal: interruptSignal().signal,
      simulation: { fault: fault === undefined ? undefined : faultNamed(fault) },
    });
  RUN_CONTEXTS.set(run, context);
  return context;
}

export class ImsWorld extends World<WorldParameters> {
  readonly #context: RunContext;
  #scenario: ScenarioRun | undefined;

  constructor(options: IWorldOptions<WorldParameters>) {
    super(options);
    this.#context = contextOf(options.parameters);
  }

  get scenario(): ScenarioRun {
    if (!this.#scenario) throw new Error('The scenario has not begun.');
    return this.#scenario;
  }

  begin(name: ScenarioName): void {
    this.#scenario = new ScenarioRun(this.#context, name);
  }
}
