// What a scenario will do on a bench, found by playing it with that bench's settings on the simulated clock.
import type { Bench, UeControlCommands } from '../../bench/bench.js';
import { waivesSubscription } from '../../bench/bench.js';
import { isIPv6 } from '../../packets/address.js';
import { ReferenceUe } from '../../reference-ue/index.js';
import type { SuiteScenario } from '../features/suite.js';
import { hindranceOf, NEVER_SUBSCRIBES } from '../review/hindrance.js';
import type { Rehearsal } from '../review/rehearsal.js';
import { playThrough } from '../review/rehearsal.js';
import type { StandingChecks } from '../scenario/quick.js';
import { standingChecksIn } from '../scenario/quick.js';
import type { Simulation } from '../scenario/run-context.js';
import { RunContext } from '../scenario/run-context.js';

export type Action = keyof UeControlCommands;

/** Real seconds that a forecast allows for switching a UE on and off, which no rehearsal can tell. */
export const START_ALLOWANCE = 10;

export interface Forecast {
  readonly scenario: SuiteScenario;
  /** Why the bench rules it out. */
  readonly inapplicable?: string;
  /** Why even a conformant UE will not get through it. */
  readonly obstacle?: string;
  /** Real seconds for which the SS waits on a conformant UE. */
  readonly waiting: number;
  /** In their order. */
  readonly actions: readonly Action[];
  /** What the suite cannot check, so that the lab must see to it. */
  readonly preparations: readonly { readonly step: string; readonly task: string }[];
  readonly standing: StandingChecks;
}

export const startsOf = ({ actions }: Forecast): number => actions.filter((action) => action === 'start').length;

export const secondsOf = (forecast: Forecast, allowance = START_ALLOWANCE): number =>
  forecast.waiting + allowance * startsOf(forecast);

/** The simulated link needs an address for the UE, in the family of the SS's. */
function withOwnUe(bench: Bench): Bench {
  const address = isIPv6(bench.ss.address) ? '2001:db8:ffff::2' : '198.51.100.254';
  return { ...bench, ue: { ...bench.ue, address } };
}

/** Without a bench, each scenario gets the one that it needs. */
export async function forecast(rehearsals: readonly Rehearsal[], bench?: Bench): Promise<Forecast[]> {
  let actions: Action[] = [];
  const ue: Simulation['ue'] = ({ link, clock, settings }) => {
    const own = new ReferenceUe(
      link,
      clock,
      settings,
      bench && waivesSubscription(bench) ? NEVER_SUBSCRIBES : undefined,
    );
    const noting =
      <Values extends unknown[], Result>(action: Action, act: (...values: Values) => Result) =>
      (...values: Values): Result => {
        actions.push(action);
        return act(...values);
      };
    return {
      start: noting('start', own.start.bind(own)),
      deregister: noting('deregister', own.deregister.bind(own)),
      call: noting('call', own.call.bind(own)),
      hangUp: noting('hangUp', own.hangUp.bind(own)),
      switchCapability: (on) => noting(on ? 'capabilityOn' : 'capabilityOff', own.switchCapability.bind(own))(on),
      stop: noting('stop', own.stop.bind(own)),
    };
  };
  // One context for all, as the SS stays in step with the card from one scenario to the next.
  const context = new RunContext({ simulation: { ue, standsFor: bench && withOwnUe(bench) } });
  const forecasts: Forecast[] = [];
  for (const { scenario, steps } of rehearsals) {
    actions = [];
    const hindrance = (used: Bench): Promise<Error | undefined> =>
      hindranceOf(scenario, scenario.feature.purposes, used);
    const { outcome, seconds, assessments } = await playThrough({ ...scenario, hindrance }, steps, context);
    const { stop } = outcome;
    forecasts.push({
      scenario,
      actions,
      ...(stop && { [stop.kind === 'inapplicable' ? 'inapplicable' : 'obstacle']: stop.reason }),
      waiting: seconds / (bench?.timing.scale ?? 1),
      preparations: steps.flatMap(({ definition: { phrase } }, index) =>
        phrase?.lab === undefined ? [] : { step: scenario.steps[index]?.text ?? '', task: phrase.lab },
      ),
      // After a stop, the steps that replace a default check may not have run.
      standing: stop ? {} : standingChecksIn(assessments),
    });
  }
  return forecasts;
}
