// The suite's own scenarios on an initial registration, and on a change of capabilities.
import { Given, Then, When } from '@cucumber/cucumber';
import type { Security } from '../support/bench/bench.js';
import type { MessageKind } from '../support/conformance/tables/index.js';
import { explained, numbered } from '../support/runner/cucumber/phrases.js';
import { switchCapability } from '../support/simulator/procedures/capability.js';
import * as first from '../support/simulator/procedures/first-register.js';
import { expect } from './matchers.js';

const ONLY_IF = 'The scenario applies only if the bench file';
const SWITCHES = "The bench file's command runs, or the operator is asked. The SS waits for a refresh";

Given(
  'the UE is registered with a 5G core network over NR',
  explained(
    { meaning: `${ONLY_IF} lists the capability nr.`, lab: 'Provide one NR cell, and a PDU session for IMS.' },
    ({ conditions }) => conditions.needCapability('nr', true),
  ),
);

Given(
  'the UE has both IMS security and GIBA, and the network has only GIBA',
  explained(
    { meaning: `${ONLY_IF} lists both. The UE is started for IMS security, and the SS judges by GIBA.` },
    ({ conditions }) => conditions.needFallBack(),
  ),
);

Given(
  'the UE has been seen to subscribe after it registered with {security} by Annex {annex}',
  explained(
    {
      meaning:
        'The UE is switched on, registers, and is switched off again. If it does not subscribe, the result is INCONC.',
    },
    (scenario, security: Security, annex: string) => scenario.seeItSubscribe(security, annex),
  ),
);

Given(
  'the user can switch a capability of the UE off and on',
  explained({ meaning: `${ONLY_IF} names one in ue.switchable.` }, ({ conditions }) => conditions.needSwitchable()),
);

When(
  'step {step}: the UE is switched on and sends a REGISTER that requires a security agreement',
  numbered(
    { meaning: 'If its first REGISTER lacks sec-agree in Require, the scenario does not apply.' },
    ({ tester }) => first.awaitRequestForAgreement(tester),
  ),
);

When(
  'step {step}: the SS responds with 420 Bad Extension, which lists sec-agree in Unsupported',
  numbered({ meaning: 'The SS refuses the security agreement.' }, ({ tester }) => first.refuseAgreement(tester)),
);

When(
  'step {step}: within {number} seconds, the UE sends a first REGISTER under GIBA',
  numbered(
    {
      meaning: 'The SS waits for a REGISTER without sec-agree and Authorization. If none comes, the result is INCONC.',
    },
    ({ tester }, seconds: number) => first.awaitFallBack(tester, seconds),
  ),
);

When(
  'step {step}: the SS responds to the REGISTER with a 200 OK whose rspauth is wrong',
  numbered({ meaning: 'The SS computes rspauth from another password. All else is right.' }, ({ tester }) =>
    first.acceptWithWrongProof(tester),
  ),
);

When(
  'step {step}: after that 200 OK, the UE does not subscribe for {number} seconds',
  numbered({ meaning: 'The SS listens for a SUBSCRIBE for the reg event package.' }, ({ tester }, seconds: number) =>
    first.expectDistrust(tester, seconds),
  ),
);

When(
  'step {step}: for {number} seconds the SS does not respond, and the UE sends no other REGISTER',
  numbered(
    { meaning: 'Retransmissions are no fault, and nor is a REGISTER for another identity or for an emergency.' },
    ({ tester }, seconds: number) => first.withholdResponse(tester, seconds),
  ),
);

When(
  'step {step}: the user switches that capability off, and the UE re-registers without its feature tag',
  numbered({ meaning: `${SWITCHES} without that tag in Contact.` }, ({ tester }) => switchCapability(tester, false)),
);

When(
  'step {step}: the user switches that capability on, and the UE re-registers with its feature tag',
  numbered({ meaning: `${SWITCHES} with that tag in Contact.` }, ({ tester }) => switchCapability(tester, true)),
);

Then(
  'the REGISTER of step {step} should name the unprotected port of the UE in Via and Contact',
  explained(
    { meaning: 'Over UDP, the two name one port, or each names the source port. Otherwise the result has a warning.' },
    (scenario, step: string) =>
      scenario.softly(() => expect(scenario.messageOf(step, 'REGISTER')).toNameItsUnprotectedPort()),
  ),
);

Then(
  'the {message} of step {step} names an NR cell in P-Access-Network-Info',
  explained(
    {
      meaning: 'The access type begins with 3GPP-NR, and the cell has at least 20 digits. Another access gives INCONC.',
    },
    (scenario, kind: MessageKind, step: string) =>
      scenario.softly(() => expect(scenario.messageOf(step, kind)).toNameAnNrCell()),
  ),
);
