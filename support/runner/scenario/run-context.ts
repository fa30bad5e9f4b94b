import { AuthenticationCentre } from '../../auth/authentication-centre.js';
import type { Bench, Security } from '../../bench/bench.js';
import type { CheckRecord } from '../../conformance/record.js';
import type { Clock } from '../../network/clock.js';
import type { Link } from '../../network/link.js';
import type { NetworkConditions, SimulatedNetwork } from '../../network/simulated/network.js';
import type { Behaviour } from '../../reference-ue/behaviour.js';
import type { Fault } from '../../reference-ue/faults/index.js';
import type { ReferenceUe, UeSettings } from '../../reference-ue/index.js';
import type { Countdown } from '../../simulator/traffic/waiter.js';
import type { QuickPlan } from './quick.js';

/** What a scenario has to tell while it runs. */
export interface Progress {
  checked(records: readonly CheckRecord[]): void;
  prompt(text: string): void;
  /** In real milliseconds. */
  countdown: Countdown;
}

export type SimulatedUe = Pick<ReferenceUe, 'start' | 'deregister' | 'call' | 'hangUp' | 'switchCapability' | 'stop'>;

/** Variations on a run without a bench file. */
export interface Simulation {
  readonly fault?: Fault;
  /** Changes the reference UE, where no fault does. */
  readonly behaviour?: Behaviour;
  /** The mechanism of a scenario that names none. */
  readonly security?: Security;
  readonly conditions?: NetworkConditions;
  /** Changes the bench, after a scenario's initial conditions have shaped it. */
  readonly bench?: (bench: Bench) => Bench;
  /** The real bench whose settings it has, and which no initial condition changes. */
  readonly standsFor?: Bench;
  /** Stands in for the reference UE. */
  readonly ue?: (parts: { link: Link; clock: Clock; settings: UeSettings; network: SimulatedNetwork }) => SimulatedUe;
}

export interface RunSettings {
  /** Absent for the reference UE on the simulated link. */
  readonly bench?: Bench;
  readonly simulation?: Simulation;
  readonly signal?: AbortSignal;
  readonly progress?: Progress;
  /** Present with `--quick`. */
  readonly quick?: QuickPlan;
}

/** What the scenarios of one run share. */
export class RunContext {
  readonly usedSpis = new Set<number>();
  /** A real card remembers its SQN from one scenario to the next. */
  readonly #centre: AuthenticationCentre | undefined;

  constructor(readonly settings: RunSettings) {
    const aka = (settings.bench ?? settings.simulation?.standsFor)?.ue.aka;
    this.#centre = aka && new AuthenticationCentre(aka);
  }

  centreFor({ ue }: Bench): AuthenticationCentre | undefined {
    return this.#centre ?? (ue.aka && new AuthenticationCentre(ue.aka));
  }
}
