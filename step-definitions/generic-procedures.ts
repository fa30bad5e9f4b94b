// The generic procedures of Annex C, and the initial conditions that they bring about.
import { Given, When } from '@cucumber/cucumber';
import type { Security } from '../support/bench/bench.js';
import { FeatureError } from '../support/errors.js';
import { explained, numbered } from '../support/runner/cucumber/phrases.js';
import type { ScenarioRun } from '../support/runner/scenario/scenario-run.js';
import type { Extent } from '../support/simulator/procedures/generic.js';
import { runGenericProcedure } from '../support/simulator/procedures/generic.js';
import { earlier } from '../support/simulator/procedures/tester.js';
import { SECURITY_NAMES } from '../support/simulator/settings.js';

export async function register(scenario: ScenarioRun, security: Security, extent: Extent): Promise<void> {
  scenario.conditions.needSecurity(security);
  await runGenericProcedure(await scenario.tester(), extent);
}

export async function demandGrantOf(scenario: ScenarioRun, seconds: number): Promise<void> {
  const granted = earlier((await scenario.tester()).ss.registrar.binding, 'a registration').seconds;
  if (granted < seconds) throw new FeatureError(`The registration lasts for only ${granted} seconds.`);
}

async function demandRegistration(scenario: ScenarioRun, security: Security): Promise<void> {
  const { registration, settings } = (await scenario.tester()).ss;
  earlier(
    settings.security === security ? registration.binding : undefined,
    `a registration with ${SECURITY_NAMES[security]}`,
  );
  if (!registration.registered) throw new Error('The UE is no longer registered.');
}

const WHOLE = 'The UE is switched on, registers, subscribes and answers the first NOTIFY. A fault here gives INCONC.';
const ANNEXES = 'The annex is C.2 for IMS security, C.2a for GIBA and C.2b for SIP Digest.';
const ACCESS = 'Provide the access network, and give the UE the address of the SS as its P-CSCF.';
const UNLESS = 'The SS makes sure of this before the test goes on. If it does not hold, the result is INCONC.';

Given(
  'the UE has( activated a PDP context,) discovered the P-CSCF and registered with {security} by the generic procedure of Annex {annex}(, up to its last step)',
  explained({ meaning: WHOLE, advice: ANNEXES, lab: ACCESS }, (scenario, security: Security, annex: string) =>
    register(scenario, security, { annex }),
  ),
);

Given(
  'the UE has discovered the SS as its P-CSCF, has registered with {security} by the generic procedure of Annex {annex}, and has started a timer from the {number} seconds that the 200 OK for that REGISTER gave in Contact',
  explained(
    { meaning: `${WHOLE} The SS grants only this time.`, advice: ANNEXES, lab: ACCESS },
    (scenario, security: Security, annex: string, seconds: number) => register(scenario, security, { annex, seconds }),
  ),
);

Given(
  'the UE has discovered the P-CSCF and registered for {number} seconds with {security} by the generic procedure of Annex {annex}',
  explained(
    { meaning: `${WHOLE} The SS grants only this time.`, advice: ANNEXES, lab: ACCESS },
    (scenario, seconds: number, security: Security, annex: string) => register(scenario, security, { annex, seconds }),
  ),
);

Given(
  'the UE has discovered the P-CSCF and registered with {security} by the generic procedure of Annex {annex}, up to its step {number}',
  explained(
    {
      meaning: 'The UE is switched on, and the generic procedure stops after this step. A fault here gives INCONC.',
      advice: ANNEXES,
      lab: ACCESS,
    },
    (scenario, security: Security, annex: string, to: number) => register(scenario, security, { annex, to }),
  ),
);

Given(
  'the UE has discovered the P-CSCF and registered for {number} seconds with {security} by the generic procedure of Annex {annex}, up to its step {number}',
  explained(
    {
      meaning:
        'The generic procedure stops after this step, and the SS grants only this time. A later SUBSCRIBE is served.',
      advice: ANNEXES,
      lab: ACCESS,
    },
    (scenario, seconds: number, security: Security, annex: string, to: number) =>
      register(scenario, security, { annex, to, seconds }),
  ),
);

Given(
  'the expiration time of the registration is at least {number} seconds',
  explained(
    { meaning: 'The generic procedure grants 600000 seconds, unless its step names another time.' },
    demandGrantOf,
  ),
);

Given(
  'security associations have been set up between the UE and the SS',
  explained({ meaning: UNLESS }, (scenario) => demandRegistration(scenario, 'ims-aka')),
);

Given(
  'the SS has authenticated the UE with AKAv1-MD5, and has accepted its registration',
  explained({ meaning: UNLESS }, (scenario) => demandRegistration(scenario, 'ims-aka')),
);

Given(
  'the SS has authenticated the UE with Digest-MD5, and has accepted its registration',
  explained({ meaning: UNLESS }, (scenario) => demandRegistration(scenario, 'sip-digest')),
);

When(
  'step {step}: the SS and the UE go on with Annex {annex} from its step {number}',
  numbered(
    { meaning: 'The rest of the generic procedure follows, and its messages are judged as part of the test.' },
    ({ tester }, annex: string, from: number) => runGenericProcedure(tester, { annex, from }),
  ),
);

Given(
  'the SS knows a sequence number that the card accepts',
  explained(
    {
      meaning:
        'If the card has accepted no challenge in this run, the UE is switched on, registers, and is switched off again.',
    },
    (scenario) => scenario.synchronise(),
  ),
);
