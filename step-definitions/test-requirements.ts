// Assertions on the messages that earlier steps have taken from the UE.
import type { DataTable } from '@cucumber/cucumber';
import { Then } from '@cucumber/cucumber';
import type { MessageKind } from '../support/conformance/tables/index.js';
import { kindOf } from '../support/conformance/tables/index.js';
import { FeatureError } from '../support/errors.js';
import { explained } from '../support/runner/cucumber/phrases.js';
import type { ScenarioRun } from '../support/runner/scenario/scenario-run.js';
import type { UeMessage } from '../support/runner/scenario/ue-message.js';
import { checksOfTable, tableNamed } from '../support/simulator/procedures/requirements.js';
import type { Associations } from './matchers.js';
import { expect } from './matchers.js';
import { contentRows, headersIn } from './tables.js';

function each(
  scenario: ScenarioRun,
  kind: MessageKind,
  steps: readonly string[],
  assertion: (message: UeMessage) => void,
): void {
  for (const step of steps) {
    const message = scenario.messageOf(step, kind);
    if (kindOf(message.testEvent.subject.message) !== kind)
      throw new FeatureError(`The UE sends no ${kind} in step ${step}.`);
    scenario.softly(() => assertion(message));
  }
}

const inTime = (scenario: ScenarioRun, step: string): void =>
  each(scenario, 'REGISTER', [step], (register) => expect(register).toHaveComeWithinItsWindow());

Then(
  'the {message} of step(s) {steps} came over the {associations} security associations(, as TS 24.229 clause 5.1.1.4 requires)',
  explained(
    {
      meaning: 'The SS tells which security associations carried a message by the SPI and the ports of its packet.',
      advice:
        'The message is REGISTER, SUBSCRIBE, INVITE, ACK, BYE or 200 OK. The associations are existing, newly established, new, temporary, or "old or the new".',
    },
    (scenario, kind: MessageKind, steps: string[], associations: Associations) =>
      each(scenario, kind, steps, (message) => expect(message).toHaveComeOver(associations)),
  ),
);

Then(
  'the {message} of step(s) {steps} came without security associations',
  explained(
    { meaning: 'The message came in the clear, to the unprotected port of the SS.' },
    (scenario, kind: MessageKind, steps: string[]) =>
      each(scenario, kind, steps, (message) => expect(message).toHaveComeUnprotected()),
  ),
);

Then(
  'the UE sent the 200 OK of step {step}',
  explained({ meaning: 'The response to the NOTIFY has the status 200.' }, (scenario, step: string) =>
    each(scenario, '200 OK', [step], (response) => expect(response).toAcceptTheNotify()),
  ),
);

Then(
  'the UE sent the REGISTER of step {step}, as TS 24.229 clause 5.1.1.4 requires',
  explained({ meaning: 'The REGISTER is a refresh, and came within the window of its step.' }, inTime),
);

Then(
  'the REGISTER of step {step} shows that the UE took the expiration time of its public user identity from the expires attribute of the contact that it registered',
  explained({ meaning: 'The REGISTER came within the window of its step, which counts from the NOTIFY.' }, inTime),
);

Then(
  'the {message} of step(s) {steps} matches {table}',
  explained(
    {
      meaning: 'Every row of that table whose condition holds is checked.',
      advice:
        'Write "default message" and A.1.4, A.3.1 or "A.1.1, condition" with A1, A2, A3, A14 or A15; or a name of IPv6 Ready, such as generic_re_REGISTER.',
    },
    (scenario, kind: MessageKind, steps: string[], table: string) =>
      each(scenario, kind, steps, (message) => expect(message).toMatchDefaultMessage(table)),
  ),
);

Then(
  'the {message} of step(s) {steps} matches {table}, except for:',
  explained(
    {
      meaning: 'The rows of this table stand in for those of the default message.',
      below: 'table',
      validate: (_kind: MessageKind, _steps: string[], table: string, exceptions: DataTable) =>
        checksOfTable(tableNamed(table), contentRows(exceptions)),
    },
    (scenario, kind: MessageKind, steps: string[], table: string, exceptions: DataTable) =>
      each(scenario, kind, steps, (message) => expect(message).toMatchDefaultMessage(table, contentRows(exceptions))),
  ),
);

Then(
  'the {message} of step(s) {steps} has the right contents in:',
  explained(
    {
      meaning: 'The rows of the default message for these header fields are checked.',
      advice: 'The table has a heading, and then one header field a row.',
      below: 'table',
      validate: (_kind: MessageKind, _steps: string[], table: DataTable) => headersIn(table),
    },
    (scenario, kind: MessageKind, steps: string[], table: DataTable) =>
      each(scenario, kind, steps, (message) => expect(message).toHaveRightContentsIn(headersIn(table))),
  ),
);

Then(
  'over UDP, Via in the REGISTER of step {step} holds the protected server port of the UE',
  explained({ meaning: 'The rows of the default message for Via are checked.' }, (scenario, step: string) =>
    each(scenario, 'REGISTER', [step], (register) => expect(register).toHaveRightContentsIn(['Via'])),
  ),
);
