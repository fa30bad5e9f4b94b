// The refresh of a subscription, and what is left of a registration once it has ended.
import { When } from '@cucumber/cucumber';
import { FeatureError } from '../support/errors.js';
import type { NumberedStep } from '../support/runner/cucumber/phrases.js';
import { numbered } from '../support/runner/cucumber/phrases.js';
import { expectNotifyToFail, notifyAfterEnd } from '../support/simulator/procedures/aftermath.js';
import { notify, terminatedState } from '../support/simulator/procedures/notification.js';
import { expectNoAnswerOnOldSas } from '../support/simulator/procedures/probe.js';
import { awaitRefresh } from '../support/simulator/procedures/refresh.js';
import * as resubscription from '../support/simulator/procedures/resubscription.js';
import { acceptSubscribe } from '../support/simulator/procedures/subscription.js';
import { expect } from './matchers.js';

const UPPER_BOUND = 'It may be 10 % late. More than 10 % early is a warning.';
const EVENTS = ['unregistered', 'rejected', 'deactivated'];
const AFTER_END =
  'The NOTIFY goes in the dialog of the subscription, and over UDP unless the UE has used only TCP. After a de-registration, the SS first waits 3 seconds for a sign that its 200 OK was lost.';

const aboutEvent = {
  advice: `The event is one of: ${EVENTS.join(', ')}.`,
  validate: (event: string): void => {
    if (!EVENTS.includes(event))
      throw new FeatureError(`The event cannot be "${event}". Write ${EVENTS.join(' or ')}.`);
  },
};

async function resubscribe(step: NumberedStep, seconds: number, bounds: 'both' | 'upper'): Promise<void> {
  await resubscription.awaitTimedResubscribe(step.tester, seconds, bounds);
  step.assert((subscribe) => expect(subscribe).toHaveComeWithinItsWindow());
}

When(
  'step {step}: the UE sends a REGISTER for reregistration, which is due {number} seconds after the last 200 OK for REGISTER',
  numbered({ meaning: `The SS waits for a refresh. ${UPPER_BOUND}` }, async (step, seconds: number) => {
    await awaitRefresh(step.tester, seconds, 'upper');
    step.assert((register) => expect(register).toHaveComeWithinItsWindow());
  }),
);

When(
  'step {step}: the SS responds to the SUBSCRIBE with 200 OK, and grants {number} seconds in Expires',
  numbered({ meaning: 'The NOTIFY requests of this subscription give the same time.' }, ({ tester }, seconds: number) =>
    acceptSubscribe(tester, seconds),
  ),
);

When(
  'step {step}: the UE sends a SUBSCRIBE in the same dialog, which is due {number} seconds after the last 200 OK for SUBSCRIBE',
  numbered({ meaning: `The SS waits for a refresh of the subscription. ${UPPER_BOUND}` }, (step, seconds: number) =>
    resubscribe(step, seconds, 'upper'),
  ),
);

When(
  'step {step}: the UE sends a SUBSCRIBE in the same dialog {number} seconds after the last 200 OK for SUBSCRIBE',
  numbered(
    {
      meaning:
        'The SS waits for a refresh of the subscription. It is on time within 10 %. Later is FAIL; earlier shows nothing about the timer of the UE, and is INCONC.',
    },
    (step, seconds: number) => resubscribe(step, seconds, 'both'),
  ),
);

When(
  'step {step}: the UE sends a SUBSCRIBE in the same dialog before its subscription expires',
  numbered({ meaning: 'The SS waits for a refresh of the subscription, and does not judge its time.' }, ({ tester }) =>
    resubscription.awaitAnyResubscribe(tester),
  ),
);

When(
  'step {step}: the SS responds with 481 Subscription Does Not Exist',
  numbered({ meaning: 'The SS refuses the SUBSCRIBE, and its dialog ends.' }, ({ tester }) =>
    resubscription.disownSubscription(tester),
  ),
);

When(
  'step {step}: the SS sends a NOTIFY for the reg event package with full state, in which the registration and the contact are terminated with the event {word}',
  numbered(
    { meaning: 'The NOTIFY ends the registration of every identity.', ...aboutEvent },
    ({ tester }, event: string) => notify(tester, terminatedState(event)),
  ),
);

When(
  'step {step}: though the registration has ended, the SS sends a NOTIFY with full state, in which the registration and the contact are terminated with the event {word}',
  numbered(
    {
      meaning: `${AFTER_END} Under IMS security it uses the security associations of that registration.`,
      ...aboutEvent,
    },
    ({ tester }, event: string) => notifyAfterEnd(tester, event, 'as before'),
  ),
);

When(
  'step {step}: without security associations, the SS sends a NOTIFY with full state, in which the registration and the contact are terminated with the event {word}',
  numbered(
    {
      meaning: `${AFTER_END} It goes to the port at which the UE took the response to its first REGISTER.`,
      ...aboutEvent,
    },
    ({ tester }, event: string) => notifyAfterEnd(tester, event, 'in the clear'),
  ),
);

When(
  'step {step}: the UE leaves the NOTIFY unanswered for {number} seconds, or returns an ICMP error',
  numbered(
    {
      meaning:
        'The SS repeats the NOTIFY meanwhile. Any SIP response shows that the UE still has its security associations.',
    },
    ({ tester }, seconds: number) => {
      tester.demandSecurity('ims-aka', 'security associations');
      return expectNotifyToFail(tester, seconds, 'silence');
    },
  ),
);

When(
  'step {step}: the UE leaves the NOTIFY unanswered for {number} seconds, or responds with a status of 300 or more',
  numbered({ meaning: 'The SS repeats the NOTIFY meanwhile. Only a 2xx fails.' }, ({ tester }, seconds: number) =>
    expectNotifyToFail(tester, seconds, 'refusal'),
  ),
);

When(
  'step {step}: the UE leaves an OPTIONS request over the old security associations unanswered for {number} seconds',
  numbered(
    {
      meaning:
        'The SS sends OPTIONS over UDP on the set that the last authentication has replaced, and repeats it for this time.',
    },
    ({ tester }, seconds: number) => expectNoAnswerOnOldSas(tester, seconds),
  ),
);
