// Released phrases that have successors. Each keeps working, by the procedure of its successor, and no list shows it.
import type { DataTable } from '@cucumber/cucumber';
import { Given, Then, When } from '@cucumber/cucumber';
import type { Security } from '../support/bench/bench.js';
import type { Explanation } from '../support/runner/cucumber/phrases.js';
import { explained, numbered } from '../support/runner/cucumber/phrases.js';
import { readStateTable } from '../support/simulator/notifier/state-table.js';
import { awaitAnswer } from '../support/simulator/procedures/registration.js';
import { demandGrantOf, register } from './generic-procedures.js';
import { staysAway } from './silence.js';
import { accept, acceptOverNewSas, akaChallenge, demandMore, digestChallenge, grant } from './ss-registration.js';
import type { State } from './subscription.js';
import {
  acceptSubscribe,
  awaitAcceptance,
  awaitSubscribe,
  deferSubscribe,
  notifyRegistered,
  report,
  shorten,
} from './subscription.js';
import { refreshBefore } from './ue-registration.js';

const OLD: Explanation = { meaning: 'This is an older wording, which still works.', superseded: true };

Given(
  'the UE has registered with {security} by the generic procedure of Annex {annex}',
  explained(OLD, (scenario, security: Security, annex: string) => register(scenario, security, { annex })),
);
Given(
  'the UE has registered with {security} by the generic procedure of Annex {annex}, for {number} seconds',
  explained(OLD, (scenario, security: Security, annex: string, seconds: number) =>
    register(scenario, security, { annex, seconds }),
  ),
);
Given(
  'the UE has registered with {security} by the generic procedure of Annex {annex} up to its step {number}',
  explained(OLD, (scenario, security: Security, annex: string, to: number) =>
    register(scenario, security, { annex, to }),
  ),
);
Given(
  'the UE has registered with {security} by the generic procedure of Annex {annex} up to its step {number}, for {number} seconds',
  explained(OLD, (scenario, security: Security, annex: string, to: number, seconds: number) =>
    register(scenario, security, { annex, to, seconds }),
  ),
);
Given('the registration lasts for at least {number} seconds', explained(OLD, demandGrantOf));

When(
  'step {step}: the UE sends a REGISTER no later than {number} seconds before the new expiration time',
  numbered(OLD, (step, seconds: number) => refreshBefore(step, seconds, 'upper')),
);
When(
  'step {step}: the UE sends another REGISTER, with its credentials',
  numbered(OLD, ({ tester }) => awaitAnswer(tester)),
);
When(
  'step {step}: the SS answers with 401 Unauthorized and a new AKAv1-MD5 challenge',
  numbered(OLD, akaChallenge('valid')),
);
When(
  'step {step}: the SS answers with 401 Unauthorized and a new Digest-MD5 challenge',
  numbered(OLD, digestChallenge),
);
When(
  'step {step}: the SS answers with 401 Unauthorized and a challenge whose MAC is wrong',
  numbered(OLD, akaChallenge('bad-mac')),
);
When(
  'step {step}: the SS answers with 401 Unauthorized and a challenge whose SQN is out of range',
  numbered(OLD, akaChallenge('bad-sqn')),
);
When(
  'step {step}: the SS answers with 401 Unauthorized and a challenge whose RES has a zero byte',
  numbered(OLD, akaChallenge('zero-byte-res')),
);
When('step {step}: the SS answers the REGISTER with 200 OK', numbered(OLD, accept));
When(
  'step {step}: the SS answers the REGISTER with 200 OK, granting {number} seconds( and listing the associated identities)',
  numbered(OLD, grant),
);
When('step {step}: the SS answers with 200 OK over the new security associations', numbered(OLD, acceptOverNewSas));
When(
  'step {step}: the SS answers with 423 Interval Too Brief and a Min-Expires of {number} seconds',
  numbered(OLD, demandMore),
);

When('step {step}: the UE sends a SUBSCRIBE for its registration state', numbered(OLD, awaitSubscribe));
When('step {step}: the SS answers the SUBSCRIBE with 200 OK', numbered(OLD, acceptSubscribe));
When(
  'step {step}: the SS answers with 503 Service Unavailable and a Retry-After of {number} seconds',
  numbered(OLD, deferSubscribe),
);
When(
  'step {step}: the SS sends a NOTIFY with full state, in which the UE is registered',
  numbered(OLD, notifyRegistered),
);
When(
  'step {step}: the SS sends a NOTIFY with {state} state, shortening the registration to {number} seconds',
  numbered(OLD, (step, state: State, seconds: number) => shorten(step, seconds, state)),
);
When(
  'step {step}: the SS sends a NOTIFY with {state} state, reporting:',
  numbered(
    { ...OLD, below: 'table', validate: (_state: State, table: DataTable) => readStateTable(table.hashes()) },
    report,
  ),
);
When('step {step}: the UE answers the NOTIFY with 200 OK', numbered(OLD, awaitAcceptance));

Then('the UE does not try to register again for {number} seconds', explained(OLD, staysAway));
