// The UE's REGISTER requests.
import type { DataTable } from '@cucumber/cucumber';
import { When } from '@cucumber/cucumber';
import { FeatureError } from '../support/errors.js';
import type { NumberedStep } from '../support/runner/cucumber/phrases.js';
import { numbered } from '../support/runner/cucumber/phrases.js';
import { RESTART_PATIENCE } from '../support/conformance/timing.js';
import { awaitRestart, followsFailure } from '../support/simulator/procedures/recovery.js';
import { awaitAnyRefresh, awaitRefresh, awaitShortenedRefresh } from '../support/simulator/procedures/refresh.js';
import * as registration from '../support/simulator/procedures/registration.js';
import { expect } from './matchers.js';
import { headersIn } from './tables.js';

const WINDOW =
  'It is on time within 10 %. Later is FAIL; earlier shows nothing about the timer of the UE, and is INCONC.';
const ANSWER = 'The SS waits for the answer to its challenge, but no longer than a shortened registration lasts.';
const RESYNCHRONISE = 'If the card first asks to resynchronise, the SS obliges.';

export async function refreshAfter(step: NumberedStep, seconds: number): Promise<void> {
  await awaitRefresh(step.tester, seconds);
  step.assert((register) => expect(register).toHaveComeWithinItsWindow());
}

export async function refreshBefore(step: NumberedStep, seconds: number, bounds: 'both' | 'upper'): Promise<void> {
  await awaitShortenedRefresh(step.tester, bounds, seconds);
  step.assert((register) => expect(register).toHaveComeWithinItsWindow());
}

When(
  'step {step}: the UE is switched on and sends its first REGISTER',
  numbered(
    { meaning: 'The bench or the operator switches the UE on. If no REGISTER comes, the result is INCONC.' },
    ({ tester }) => registration.awaitFirstRegister(tester),
  ),
);

When(
  'step {step}: the UE starts a new registration within {number} seconds',
  numbered(
    { meaning: 'The SS waits this long after its NOTIFY for a first REGISTER.' },
    ({ tester }, seconds: number) => registration.awaitNewRegistration(tester, seconds),
  ),
);

When(
  'step {step}: the UE( gives up the authentication, and) sends a REGISTER for an initial registration',
  numbered(
    {
      meaning: `The SS waits for the first REGISTER of a new registration. After a NOTIFY it is due at once. After a REGISTER that has failed it must be the next one, and come within ${RESTART_PATIENCE} seconds; if the registration has expired by then, the result is INCONC.`,
    },
    ({ tester }) => (followsFailure(tester) ? awaitRestart(tester) : registration.awaitNewRegistration(tester)),
  ),
);

When(
  'step {step}: the UE refreshes its registration before it expires',
  numbered({ meaning: 'The SS waits for a refresh, and does not judge its time.' }, ({ tester }) =>
    awaitAnyRefresh(tester),
  ),
);

When(
  'step {step}: the UE sends a REGISTER {number} seconds after the last 200 OK for REGISTER',
  numbered({ meaning: `The SS waits for a refresh. ${WINDOW}` }, refreshAfter),
);

When(
  'step {step}: the UE sends a REGISTER {number} seconds after the 200 OK of step {step}',
  numbered({ meaning: `The SS waits for a refresh. ${WINDOW}` }, (step, seconds: number, since: string) => {
    if (step.tester.grantedIn !== since)
      throw new FeatureError(`Step ${since} does not send the latest 200 OK for REGISTER.`);
    return refreshAfter(step, seconds);
  }),
);

When(
  'step {step}: at half of that time, {number} seconds after the 200 OK for its initial registration, the UE sends a REGISTER to re-register, with:',
  numbered(
    {
      meaning: `The SS waits for a refresh, and checks these header fields. ${WINDOW}`,
      below: 'table',
      validate: (_seconds: number, table: DataTable) => headersIn(table),
    },
    async (step, seconds: number, table: DataTable) => {
      const granted = step.tester.ss.registrar.binding?.seconds ?? 2 * seconds;
      if (granted !== 2 * seconds)
        throw new FeatureError(`Half of the ${granted} seconds that were granted is not ${seconds}.`);
      await refreshAfter(step, seconds);
      step.assert((register) => expect(register).toHaveRightContentsIn(headersIn(table)));
    },
  ),
);

When(
  'step {step}: the UE sends a REGISTER( to re-register the user) {number} seconds before the new expiration time',
  numbered(
    { meaning: `The SS waits for a refresh, timed from the NOTIFY that shortened the registration. ${WINDOW}` },
    (step, seconds: number) => refreshBefore(step, seconds, 'both'),
  ),
);

When(
  'step {step}: the UE sends a REGISTER for reregistration',
  numbered(
    {
      meaning:
        'The SS waits for a refresh of the shortened registration. It is due as TS 24.229 5.1.1.4.1 says, and may be 10 % late. More than 10 % early is a warning.',
    },
    ({ tester }) => awaitShortenedRefresh(tester, 'upper'),
  ),
);

When(
  'step {step}: the UE( completes the security negotiation,) sets up a new( temporary) set of security associations, and sends another REGISTER over them(, with its AKAv1-MD5 credentials)',
  numbered(
    {
      meaning: `${ANSWER} It tells which security associations carried a message by the SPI and the ports of its packet. ${RESYNCHRONISE}`,
    },
    async (step) => {
      await registration.awaitAnswer(step.tester);
      step.assert((register) => expect(register).toHaveComeOver('new'));
    },
  ),
);

When(
  'step {step}: the UE sends a REGISTER for authentication',
  numbered({ meaning: `${ANSWER} ${RESYNCHRONISE}` }, ({ tester }) => registration.awaitAnswer(tester)),
);

When(
  'step {step}: the UE sends another REGISTER, with its Digest-MD5 credentials',
  numbered({ meaning: ANSWER }, ({ tester }) => {
    tester.demandSecurity('sip-digest', 'Digest-MD5 credentials');
    return registration.awaitAnswer(tester);
  }),
);

When(
  'step {step}: without security associations, the UE sends another REGISTER that refuses the challenge',
  numbered({ meaning: 'The SS waits for the REGISTER that reports an invalid challenge.' }, async (step) => {
    await registration.awaitRefusal(step.tester);
    step.assert((register) => expect(register).toHaveComeUnprotected());
  }),
);

When(
  'step {step}: the UE sends another REGISTER, refusing the challenge',
  numbered(
    { meaning: 'The SS waits for the REGISTER that reports an invalid challenge. A registered UE protects it.' },
    ({ tester }) => registration.awaitRefusal(tester),
  ),
);

When(
  'step {step}: the UE sends another REGISTER, asking for more time',
  numbered({ meaning: 'The SS waits for the REGISTER that follows its 423.' }, ({ tester }) =>
    registration.awaitRetry(tester),
  ),
);

When(
  'step {step}: the user makes the UE de-register',
  numbered({ meaning: "The bench file's deregister command runs, or the operator is asked." }, ({ tester }) =>
    tester.ue.deregister(),
  ),
);

When(
  'step {step}: the UE sends a REGISTER that asks for 0 seconds',
  numbered({ meaning: 'The SS waits for a de-registration.' }, ({ tester }) =>
    registration.awaitDeregistration(tester),
  ),
);
