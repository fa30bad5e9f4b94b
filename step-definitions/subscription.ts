import type { DataTable } from '@cucumber/cucumber';
import { NOTIFY_ACCEPTED } from '../support/conformance/tables/every-message.js';
import { PROCEDURE_CHECKS as CHECKS } from '../support/conformance/tables/procedure.js';
import { when } from '../support/runner/phrases.js';
import * as subscription from '../support/simulator/procedures/subscription.js';
import type { RegistrationState } from '../support/simulator/reginfo.js';
import { readStateTable } from '../support/simulator/state-table.js';

type State = RegistrationState['state'];

when(
  'the UE sends a SUBSCRIBE for its registration state',
  { meaning: 'The SS waits for a new subscription to the reg event package.', checks: [CHECKS.subscribeArrives] },
  (trial) => subscription.awaitSubscribe(trial),
);

when(
  'the UE subscribes again, as it should',
  { meaning: 'The SS waits for a new subscription. The UE is not bound to make one: without it the result is INCONC.' },
  (trial) => subscription.awaitSubscribe(trial, 'optional'),
);

when(
  'the SS answers the SUBSCRIBE with 200 OK',
  { meaning: 'The SS accepts the subscription for the time asked.' },
  subscription.acceptSubscribe,
);

when(
  'the SS answers with 503 Service Unavailable and a Retry-After of {number} seconds',
  { meaning: 'The SS refuses the SUBSCRIBE for now.' },
  subscription.deferSubscribe,
);

when(
  'the SS sends a NOTIFY with full state, in which the UE is registered',
  { meaning: 'The NOTIFY reports every identity and the contact of the UE as active.' },
  (trial) => subscription.notify(trial),
);

when(
  'the SS sends a NOTIFY with {state} state, shortening the registration to {number} seconds',
  {
    meaning:
      'The NOTIFY reports the contact of the UE as active and shortened: with partial state for the default identity, with full state for every identity. A UE that uses GRUUs finds them in it.',
  },
  (trial, state: State, seconds: number) =>
    subscription.notify(trial, (binding) => subscription.shortenedState(binding, state, seconds)),
);

when(
  'the SS sends a NOTIFY with {state} state, reporting:',
  {
    meaning:
      'Each row of the table is one contact of one identity. The columns are Identity, Registration, Contact and Event; Expires and "Contact of" (this UE, another UE) are optional.',
  },
  (trial, state: State, table: DataTable) =>
    subscription.notify(trial, (binding) => ({ state, contacts: readStateTable(table.hashes(), binding) })),
);

when(
  'the UE answers the NOTIFY with 200 OK',
  {
    meaning: 'The SS waits for the response, and repeats a NOTIFY over UDP meanwhile.',
    checks: [CHECKS.responseArrives, NOTIFY_ACCEPTED],
  },
  subscription.awaitNotifyResponse,
);
