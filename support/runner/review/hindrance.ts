// Whether a scenario can show its purposes on a bench whose UE lacks the subscription or the security agreement. Two
// rehearsals tell: one with the whole reference UE, and one with a reference UE that lacks the same.
import type { Bench } from '../../bench/bench.js';
import { SUBSCRIPTION_CHECK, waivesSubscription } from '../../bench/bench.js';
import { decides } from '../../conformance/verdict.js';
import { FeatureError, NotApplicable } from '../../errors.js';
import type { TestPurpose } from '../../results/record.js';
import { bindStep, stepDefinitions } from '../cucumber/definitions.js';
import type { Outcome } from '../scenario/outcome.js';
import type { Simulation } from '../scenario/run-context.js';
import type { Script } from './rehearsal.js';
import { playThrough } from './rehearsal.js';

interface Lack {
  readonly applies: (bench: Bench) => boolean;
  readonly simulation: Simulation;
  /** Whether a purpose is lost, given for each of its requirements whether that is still shown. */
  readonly defeats: (stillShown: readonly boolean[]) => boolean;
  readonly hindrance: () => Error;
}

export const NEVER_SUBSCRIBES: Simulation['behaviour'] = {
  outgoing: (outgoing) => (outgoing.occasion === 'subscribe' ? undefined : outgoing),
};

const LACKS: readonly Lack[] = [
  {
    applies: ({ ss }) => ss.ipsec === 'none',
    simulation: { bench: (bench) => ({ ...bench, ss: { ...bench.ss, ipsec: 'none' } }) },
    // Most purposes under IMS security touch on the agreement. The matrix shows that part as not covered.
    defeats: (stillShown) => stillShown.length > 0 && !stillShown.includes(true),
    hindrance: () => new NotApplicable('It needs security associations, and ss.ipsec is none.'),
  },
  {
    applies: waivesSubscription,
    simulation: {
      bench: (bench) => ({ ...bench, waivers: [{ check: SUBSCRIPTION_CHECK, reason: 'a rehearsal' }] }),
      behaviour: NEVER_SUBSCRIBES,
    },
    defeats: (stillShown) => stillShown.includes(false),
    hindrance: () =>
      new Error(
        `It needs a subscription to the reg event package and its NOTIFY, but the bench file waives ${SUBSCRIPTION_CHECK}. Remove the waiver once the UE subscribes.`,
      ),
  },
];

const ranThrough = ({ stop, checks }: Outcome): boolean => !stop && !checks.some(decides);

function shownBy({ checks }: Outcome): Set<string> {
  const held = checks.filter(({ preamble, result }) => !preamble && result === 'pass');
  return new Set(held.flatMap(({ requirementIds }) => requirementIds));
}

/** The error that ends the scenario before its first message, if there is one. */
export async function hindranceOf(
  scenario: Script,
  purposes: readonly TestPurpose[],
  bench: Bench,
): Promise<Error | undefined> {
  const lacks = LACKS.filter(({ applies }) => applies(bench));
  if (lacks.length === 0) return undefined;
  const definitions = await stepDefinitions();
  let steps;
  try {
    steps = scenario.steps.map((step) => bindStep(step, definitions));
  } catch (error) {
    // The run names the slip, at its step.
    if (error instanceof FeatureError) return undefined;
    throw error;
  }
  const [security] = bench.ue.security;
  const whole = (await playThrough(scenario, steps, { security })).outcome;
  if (!ranThrough(whole)) return undefined;
  const shown = shownBy(whole);
  for (const { simulation, defeats, hindrance } of lacks) {
    const { outcome } = await playThrough(scenario, steps, { security, ...simulation });
    const left = shownBy(outcome);
    const lost = purposes.some(({ requirementIds }) =>
      defeats(requirementIds.filter((id) => shown.has(id)).map((id) => left.has(id))),
    );
    if (lost || !ranThrough(outcome)) return hindrance();
  }
  return undefined;
}
