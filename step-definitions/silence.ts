// Steps in which the UE must send nothing, and the probes that show whether it could.
import { Then, When } from '@cucumber/cucumber';
import { FeatureError } from '../support/errors.js';
import { explained, numbered } from '../support/runner/cucumber/phrases.js';
import type { ScenarioRun } from '../support/runner/scenario/scenario-run.js';
import {
  expectAnswerToCopy,
  expectAnswerToProbe,
  expectNoAnswerToProbe,
} from '../support/simulator/procedures/probe.js';
import {
  expectNoSubscribe,
  expectToStayAway,
  expectUndisturbed,
  pause,
} from '../support/simulator/procedures/silence.js';

export async function staysAway(scenario: ScenarioRun, seconds: number): Promise<void> {
  await expectToStayAway(await scenario.tester(), seconds);
}

Then(
  'the UE sends no REGISTER for {number} seconds after its 200 OK of step {step}',
  explained(
    { meaning: 'The SS keeps every port and security association open for this time.' },
    (scenario, seconds: number, step: string) => {
      if (scenario.messageOf(step).testEvent.subject.request === undefined)
        throw new FeatureError(`The UE sends no 200 OK in step ${step}.`);
      return staysAway(scenario, seconds);
    },
  ),
);

When(
  'step {step}: the UE leaves its registration as it is for {number} seconds',
  numbered(
    { meaning: 'For this time, the UE must neither refresh nor end its registration.' },
    ({ tester }, seconds: number) => expectUndisturbed(tester, seconds),
  ),
);

When(
  'step {step}: the UE sends no SUBSCRIBE for {number} seconds',
  numbered({ meaning: 'The time counts from the last response of the SS.' }, ({ tester }, seconds: number) =>
    expectNoSubscribe(tester, seconds),
  ),
);

When(
  'step {step}: the SS waits for {number} seconds',
  numbered(
    { meaning: 'Nothing is checked meanwhile. If the SS has to repeat its last response, the time starts again.' },
    ({ tester }, seconds: number) => pause(tester, seconds),
  ),
);

When(
  'step {step}: the UE answers an OPTIONS request over the existing security associations',
  numbered({ meaning: 'The SS sends OPTIONS over UDP. Any final response will do.' }, ({ tester }) =>
    expectAnswerToProbe(tester),
  ),
);

When(
  'step {step}: the UE leaves an OPTIONS request over those security associations unanswered for {number} seconds',
  numbered({ meaning: 'The SS sends OPTIONS over UDP, and repeats it for this time.' }, ({ tester }, seconds: number) =>
    expectNoAnswerToProbe(tester, seconds),
  ),
);

When(
  'step {step}: the SS repeats that NOTIFY after {number} seconds, and the UE answers again over the same security associations',
  numbered(
    {
      meaning: 'The SS acts as if the response had been lost, and repeats the copy for up to 32 seconds.',
      advice: 'The NOTIFY must have gone over UDP.',
    },
    ({ tester }, seconds: number) => {
      tester.demandSecurity('ims-aka', 'security associations');
      return expectAnswerToCopy(tester, seconds);
    },
  ),
);
