import { defineParameterType } from '@cucumber/cucumber';
import { SECURITY_MECHANISMS } from '../support/bench/bench.js';
import { OVER_EITHER, OVER_EXISTING, OVER_NEW } from '../support/conformance/tables/protection.js';
import { SS_MESSAGES } from '../support/simulator/contents.js';
import { GENERIC_ANNEXES } from '../support/simulator/procedures/generic.js';
import { NAMED_TABLES } from '../support/simulator/procedures/requirements.js';
import { SECURITY_NAMES } from '../support/simulator/settings.js';

function defineChoice(name: string, choices: ReadonlyMap<string, unknown>): void {
  const regexp = new RegExp([...choices.keys()].map((text) => text.replaceAll('.', '\\.')).join('|'));
  defineParameterType({ name, regexp, transformer: (text) => choices.get(text), useForSnippets: false });
}

const asWritten = (...texts: string[]): Map<string, string> => new Map(texts.map((text) => [text, text]));

export const ASSOCIATIONS = new Map([
  ['existing', OVER_EXISTING],
  ['newly established', OVER_EXISTING],
  ['new', OVER_NEW],
  ['temporary', OVER_NEW],
  ['old or the new', OVER_EITHER],
]);
export const TABLES = new Map(NAMED_TABLES.map((table) => [table.name, table]));

defineParameterType({ name: 'step', regexp: /\d+[A-Za-z]?/, transformer: (text) => text, useForSnippets: false });
defineParameterType({
  name: 'steps',
  regexp: /\d+[A-Za-z]?(?:(?:, | and )\d+[A-Za-z]?)*/,
  transformer: (text) => text.split(/, | and /),
  useForSnippets: false,
});
defineParameterType({ name: 'number', regexp: /\d{1,9}/, transformer: Number, useForSnippets: false });

defineChoice('security', new Map(SECURITY_MECHANISMS.map((security) => [SECURITY_NAMES[security], security])));
defineChoice('annex', asWritten(...GENERIC_ANNEXES));
defineChoice('algorithm', new Map(['HMAC-MD5-96', 'HMAC-SHA-1-96'].map((name) => [name, name.toLowerCase()])));
defineChoice('state', asWritten('full', 'partial'));
defineChoice('message', asWritten('REGISTER', 'SUBSCRIBE', '200 OK'));
defineChoice('sent', asWritten(...Object.keys(SS_MESSAGES)));
defineChoice('associations', ASSOCIATIONS);
defineChoice('table', TABLES);
