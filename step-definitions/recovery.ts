// Error responses and unusable challenges, and how the UE recovers from them.
import { Then, When } from '@cucumber/cucumber';
import type { NumberedStep } from '../support/runner/cucumber/phrases.js';
import { explained, numbered } from '../support/runner/cucumber/phrases.js';
import * as recovery from '../support/simulator/procedures/recovery.js';
import { challenge } from '../support/simulator/procedures/responses.js';
import type { Challenge } from '../support/simulator/registrar/registrar.js';
import type { Status } from '../support/sip/draft.js';
import { expect } from './matchers.js';

const OPEN = 'The time counts from the last response of the SS, which keeps every port and security association open.';

const withSecurityServer =
  (flaw: Challenge['flaw']) =>
  ({ tester }: NumberedStep): Promise<void> => {
    tester.demandSecurity('ims-aka', 'an AKAv1-MD5 challenge');
    return challenge(tester, 'valid', flaw);
  };

When(
  'step {step}: the SS responds to the REGISTER with {failure}(, without Retry-After)',
  numbered(
    {
      meaning: 'The response has only the header fields that every response has.',
      advice: 'Write 403 Forbidden, 408 Request Timeout, 500 Server Internal Error or 504 Server Time-out.',
    },
    ({ tester }, status: Status) => recovery.failRegister(tester, status),
  ),
);

When(
  'step {step}: the SS responds to the REGISTER with 503 Service Unavailable and a Retry-After of {number} seconds',
  numbered({ meaning: 'The SS refuses the REGISTER for this time.' }, ({ tester }, seconds: number) =>
    recovery.failRegister(tester, 503, seconds),
  ),
);

When(
  'step {step}: the SS responds with a 401 Unauthorized that holds a valid AKAv1-MD5 challenge, but no Security-Server',
  numbered({ meaning: 'The SS sets up no security associations.' }, withSecurityServer('no Security-Server')),
);

When(
  'step {step}: the SS responds with a 401 Unauthorized that holds a valid AKAv1-MD5 challenge, and a Security-Server without spi-s',
  numbered({ meaning: 'The UE cannot know the SPI for its messages to the SS.' }, withSecurityServer('no spi-s')),
);

When(
  'step {step}: the SS responds with a 401 Unauthorized that holds a Digest-MD5 challenge with a new nonce and stale=TRUE',
  numbered({ meaning: 'The SS calls the last nonce out of date, whatever the response was.' }, ({ tester }) => {
    tester.demandSecurity('sip-digest', 'a Digest-MD5 challenge');
    return challenge(tester, 'valid', 'stale');
  }),
);

When(
  'step {step}: the SS leaves that REGISTER and its retransmissions unanswered',
  numbered({ meaning: 'Timer F of the UE has to run out.' }, ({ tester }) => recovery.leaveUnanswered(tester)),
);

When(
  'step {step}: the UE tries again with a first REGISTER, within {number} seconds of the 503',
  numbered(
    { meaning: 'If the UE does not, its silence shows nothing, and the result is INCONC.' },
    ({ tester }, seconds: number) => recovery.awaitNewAttempt(tester, seconds),
  ),
);

When(
  'step {step}: after the 503, the UE sends no REGISTER for {number} seconds',
  numbered({ meaning: OPEN }, ({ tester }, seconds: number) => recovery.expectToWait(tester, seconds)),
);

When(
  'step {step}: after the 403, the UE makes no use of the registration for {number} seconds',
  numbered(
    {
      meaning: `${OPEN} The UE must send no request that needs a registration, and no REGISTER over security associations. It may begin anew.`,
    },
    ({ tester }, seconds: number) => recovery.expectFailedRegistration(tester, seconds, 'use'),
  ),
);

When(
  'step {step}: after this third invalid challenge, the UE does not respond for {number} seconds',
  numbered({ meaning: `${OPEN} A new attempt to register gives a warning.` }, ({ tester }, seconds: number) =>
    recovery.expectToGiveUp(tester, seconds, 'response'),
  ),
);

When(
  'step {step}: after the 403, the UE sends no REGISTER for {number} seconds',
  numbered({ meaning: `${OPEN} A request that needs a registration fails too.` }, ({ tester }, seconds: number) =>
    recovery.expectFailedRegistration(tester, seconds, 'any'),
  ),
);

When(
  'step {step}: after this third challenge, the UE sends no REGISTER for {number} seconds',
  numbered(
    { meaning: `${OPEN} A new attempt after the registration has expired gives INCONC.` },
    ({ tester }, seconds: number) => recovery.expectToGiveUp(tester, seconds, 'any'),
  ),
);

Then(
  'the REGISTER of step {step} has a new Call-ID',
  explained({ meaning: 'Its Call-ID differs from that of the REGISTER before it.' }, (scenario, step: string) =>
    scenario.softly(() => expect(scenario.messageOf(step, 'REGISTER')).toHaveANewCallId()),
  ),
);
