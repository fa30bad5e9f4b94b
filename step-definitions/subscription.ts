// The subscription to the reg event package, and its NOTIFY requests.
import type { DataTable } from '@cucumber/cucumber';
import { When } from '@cucumber/cucumber';
import type { NumberedStep } from '../support/runner/cucumber/phrases.js';
import { numbered } from '../support/runner/cucumber/phrases.js';
import type { RegistrationState } from '../support/simulator/notifier/reginfo.js';
import { defaultState } from '../support/simulator/notifier/reginfo.js';
import { contactsOf, readStateTable } from '../support/simulator/notifier/state-table.js';
import {
  awaitNotifyResponse,
  notify,
  shortenedState,
  terminatedState,
} from '../support/simulator/procedures/notification.js';
import * as subscription from '../support/simulator/procedures/subscription.js';
import { expect } from './matchers.js';

export type State = RegistrationState['state'];

export const awaitSubscribe = ({ tester }: NumberedStep): Promise<void> => subscription.awaitSubscribe(tester);
export const acceptSubscribe = ({ tester }: NumberedStep): Promise<void> => subscription.acceptSubscribe(tester);
export const deferSubscribe = ({ tester }: NumberedStep, seconds: number): Promise<void> =>
  subscription.deferSubscribe(tester, seconds);
export const notifyRegistered = ({ tester }: NumberedStep): Promise<void> => notify(tester, defaultState);

export const shorten = ({ tester }: NumberedStep, seconds: number, state: State): Promise<void> =>
  notify(tester, shortenedState(state, seconds));

export function report({ tester }: NumberedStep, state: State, table: DataTable): Promise<void> {
  const rows = readStateTable(table.hashes());
  return notify(tester, (binding) => ({ state, contacts: contactsOf(rows, binding) }));
}

export async function awaitAcceptance(step: NumberedStep): Promise<void> {
  await awaitNotifyResponse(step.tester);
  step.assert((response) => expect(response).toAcceptTheNotify());
}

function overSas(step: NumberedStep): NumberedStep {
  step.tester.demandSecurity('ims-aka', 'security associations');
  return step;
}

const reject = ({ tester }: NumberedStep): Promise<void> => notify(tester, terminatedState('rejected'));

const SHORTENS =
  'The SS first lets the registration stand for longer than the window of the refresh is wide. The NOTIFY reports the contact of the UE as active and shortened';
const REJECTS =
  'Each identity of P-Associated-URI is reported as terminated, and its contact as terminated and rejected.';

When(
  'step {step}: the UE sends a SUBSCRIBE for the reg event package',
  numbered({ meaning: 'The SS waits for a new subscription.' }, awaitSubscribe),
);

When(
  'step {step}: over the newly established security associations, the UE sends a SUBSCRIBE for the reg event package',
  numbered(
    {
      meaning:
        'The SS waits for a new subscription. It tells which security associations carried a message by the SPI and the ports of its packet.',
    },
    async (step) => {
      await awaitSubscribe(step);
      step.assert((subscribe) => expect(subscribe).toHaveComeOver('newly established'));
    },
  ),
);

When(
  'step {step}: the UE sends a SUBSCRIBE for the reg event package, with a new Call-ID',
  numbered(
    { meaning: 'The SS waits for a new subscription, and compares its Call-ID with that of the one before.' },
    async (step) => {
      await awaitSubscribe(step);
      step.assert((subscribe) => expect(subscribe).toHaveRightContentsIn(['Call-ID']));
    },
  ),
);

When(
  'step {step}: the UE subscribes again, as it should',
  numbered(
    {
      meaning:
        'The SS waits for a new subscription. The UE is not bound to make one: without it the scenario does not apply.',
    },
    ({ tester }) => subscription.awaitSubscribe(tester, 'optional'),
  ),
);

When(
  'step {step}: the SS responds to the SUBSCRIBE with 200 OK',
  numbered({ meaning: 'The SS accepts the subscription for the time asked.' }, acceptSubscribe),
);

When(
  'step {step}: the SS responds with 503 Service Unavailable and a Retry-After of {number} seconds',
  numbered({ meaning: 'The SS refuses the SUBSCRIBE for now.' }, deferSubscribe),
);

When(
  'step {step}: the SS sends a NOTIFY for the reg event package with full state, in which the UE is registered',
  numbered({ meaning: 'The NOTIFY reports every identity and the contact of the UE as active.' }, notifyRegistered),
);

When(
  'step {step}: over the existing security associations, the SS sends a NOTIFY for the( subscribed) reg event package that shortens the expiration time( of the registered public user identity) to {number} seconds(, with partial state in its XML body)',
  numbered({ meaning: `${SHORTENS}, for the default identity.` }, (step, seconds: number) =>
    shorten(overSas(step), seconds, 'partial'),
  ),
);

When(
  'step {step}: the SS sends a NOTIFY for the( subscribed) reg event package that( asks for re-authentication, and) shortens the expiration time( of the registered public user identity) to {number} seconds, with {state} state in its XML body',
  numbered(
    { meaning: `${SHORTENS}.`, advice: 'Partial state names the default identity, and full state every identity.' },
    shorten,
  ),
);

When(
  'step {step}: over the existing security associations, the SS sends a NOTIFY for the subscribed reg event package with full state, in which every public user identity that was registered is terminated and rejected, so that the UE must not register again',
  numbered({ meaning: REJECTS }, (step) => reject(overSas(step))),
);

When(
  'step {step}: the SS sends a NOTIFY for the subscribed reg event package with full state, in which every public user identity that was registered is terminated and rejected, so that the UE must not register again',
  numbered({ meaning: REJECTS }, reject),
);

When(
  'step {step}: the SS sends a NOTIFY for the reg event package with {state} state, which reports:',
  numbered(
    {
      meaning: 'Each row of the table is one contact of one identity.',
      advice:
        'The columns are Identity, Registration, Contact and Event; Expires and "Contact of" (this UE, another UE) are optional.',
      below: 'table',
      validate: (_state: State, table: DataTable) => readStateTable(table.hashes()),
    },
    report,
  ),
);

When(
  'step {step}: the SS sends that NOTIFY',
  numbered({ meaning: 'The NOTIFY has the body that an earlier step gives it, or else that of A.1.6.' }, ({ tester }) =>
    notify(tester),
  ),
);

When(
  'step {step}: the UE responds to the NOTIFY with 200 OK',
  numbered({ meaning: 'The SS waits for the response, and repeats a NOTIFY over UDP meanwhile.' }, awaitAcceptance),
);
