import { PROCEDURE_CHECKS as CHECKS } from '../support/conformance/tables/procedure.js';
import { demand, when } from '../support/runner/phrases.js';
import { expectAnswerToProbe, expectNoAnswerToProbe } from '../support/simulator/procedures/probe.js';
import { expectNoRegister, expectNoSubscribe, pause } from '../support/simulator/procedures/silence.js';

demand(
  'the UE does not try to register again for {number} seconds',
  { meaning: 'The SS keeps every port and security association open for this time.', checks: [CHECKS.staysAway] },
  (trial, seconds: number) => expectNoRegister(trial, CHECKS.staysAway, seconds),
);

when(
  'the UE leaves its registration as it is for {number} seconds',
  { meaning: 'For this time, the UE must neither refresh nor end its registration.', checks: [CHECKS.staysRegistered] },
  (trial, seconds: number) => expectNoRegister(trial, CHECKS.staysRegistered, seconds),
);

when(
  'the UE sends no SUBSCRIBE for {number} seconds',
  { meaning: 'The time counts from the last response of the SS.', checks: [CHECKS.waitsToSubscribe] },
  expectNoSubscribe,
);

when('the SS waits for {number} seconds', { meaning: 'Nothing is checked meanwhile.' }, pause);

when(
  'the UE answers an OPTIONS request over the existing security associations',
  { meaning: 'The SS sends OPTIONS over UDP. Any final response will do.', checks: [CHECKS.probeAnswered] },
  expectAnswerToProbe,
);

when(
  'the UE leaves an OPTIONS request over those security associations unanswered for {number} seconds',
  { meaning: 'The SS sends OPTIONS over UDP, and repeats it for this time.', checks: [CHECKS.sasDeleted] },
  expectNoAnswerToProbe,
);
