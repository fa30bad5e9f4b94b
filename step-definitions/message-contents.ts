// The specific contents of a message that the SS sends. They stand before the step that sends it.
import type { DataTable } from '@cucumber/cucumber';
import { Given } from '@cucumber/cucumber';
import { FeatureError } from '../support/errors.js';
import type { Explanation } from '../support/runner/cucumber/phrases.js';
import { explained } from '../support/runner/cucumber/phrases.js';
import type { ScenarioRun } from '../support/runner/scenario/scenario-run.js';
import type { BodyVariant, Contents, SsMessage } from '../support/simulator/contents.js';
import { bodyContents, readContents, SS_MESSAGES } from '../support/simulator/contents.js';
import { checkBody, PLACEHOLDERS } from '../support/simulator/notifier/written-body.js';
import { contentRows } from './tables.js';

function specify(scenario: ScenarioRun, message: SsMessage, step: string, contents: Contents): void {
  scenario.prepare((tester, stepIndex) => tester.specify(message, step, contents, stepIndex));
}

function exceptionsTo(message: SsMessage, annex: string, table: DataTable): Contents {
  const own = SS_MESSAGES[message].annex;
  if (annex !== own) throw new FeatureError(`The default ${message} is ${own}, not ${annex}.`);
  return readContents(message, contentRows(table));
}

Given(
  'the {sent} of step {step} will follow default message {word}, except for:',
  explained(
    {
      meaning: 'The SS sends the values of this table.',
      advice: 'The message is a NOTIFY (A.1.6), a 401 Unauthorized (A.1.2) or a 200 OK for REGISTER (A.1.3).',
      below: 'table',
      validate: (message: SsMessage, _step: string, annex: string, table: DataTable) =>
        exceptionsTo(message, annex, table),
    },
    (scenario, message: SsMessage, step: string, annex: string, table: DataTable) =>
      specify(scenario, message, step, exceptionsTo(message, annex, table)),
  ),
);

Given(
  'the {sent} of step {step} will follow the message example, with:',
  explained(
    {
      meaning: 'The SS sends the message as the IPv6 Ready suite shows it, with the values of this table.',
      below: 'table',
      validate: (message: SsMessage, _step: string, table: DataTable) => readContents(message, contentRows(table)),
    },
    (scenario, message: SsMessage, step: string, table: DataTable) =>
      specify(scenario, message, step, readContents(message, contentRows(table))),
  ),
);

const aboutBody = (when: string): Explanation => ({
  meaning: `The SS sends this XML${when}, with the registration's own values for the names in braces.`,
  advice: `The names are: ${Object.keys(PLACEHOLDERS).join('; ')}.`,
  below: 'XML',
  validate: (_step: string, xml: string) => checkBody(xml),
});

const specifyBody =
  (variant: BodyVariant) =>
  (scenario: ScenarioRun, step: string, xml: string): void => {
    checkBody(xml);
    specify(scenario, 'NOTIFY', step, bodyContents(variant, xml));
  };

Given('the body of the NOTIFY of step {step} will be:', explained(aboutBody(''), specifyBody('any UE')));

Given(
  'if the UE does not obtain and use GRUUs, the body of the NOTIFY of step {step} will be:',
  explained(aboutBody(' to a UE without GRUUs'), specifyBody('no GRUU')),
);

Given(
  'if the UE obtains and uses GRUUs, the body of the NOTIFY of step {step} will be:',
  explained(aboutBody(' to a UE with GRUUs'), specifyBody('GRUU')),
);
