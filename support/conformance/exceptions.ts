// What a feature may write under "except for". Each exception stands in for the default row with the same id.
import { FeatureError } from '../errors.js';
import type { SaParameterName } from '../sip/security-header.js';
import { SA_PARAMETER_NAMES } from '../sip/security-header.js';
import { parseDecimal } from '../sip/syntax.js';
import type { Check, Rule } from './check.js';
import * as authorization from './rules/authorization.js';
import * as registration from './rules/registration.js';
import { newParameter, unchangedParameter } from './rules/security-agreement.js';
import { newCallId } from './rules/subscription.js';

/** One line of a table of specific message contents. */
export interface ContentRow {
  readonly header: string;
  readonly part: string;
  readonly value: string;
}

const AS_BEFORE = 'as in the previous REGISTER';

type Choices = readonly [id: string, rules: Readonly<Record<string, Rule>>];

const EXCEPTIONS = new Map<string, Choices>([
  ...(Object.keys(SA_PARAMETER_NAMES) as SaParameterName[]).map((name): [string, Choices] => [
    `Security-Client ${name}`,
    [`A.1.1.security-client.${name}`, { new: newParameter(name), [AS_BEFORE]: unchangedParameter(name) }],
  ]),
  ['CSeq value', ['A.1.1.cseq.value', { 'the previous value plus 1': registration.cseqNext }]],
  ['Call-ID callid', ['A.1.1.call-id.challenge', { [AS_BEFORE]: registration.sameCallId }]],
  ['SUBSCRIBE Call-ID callid', ['A.1.4.call-id', { new: newCallId }]],
  ['Authorization response', ['A.1.1.authorization.response', { empty: authorization.emptyResponse }]],
  ['Authorization nonce', ['A.1.1.authorization.nonce', { 'as in the 401': authorization.nonceAsChallenged }]],
  ['Authorization opaque', ['A.1.1.authorization.opaque', { 'as in the 401': authorization.opaqueAsChallenged }]],
  [
    'Authorization auts',
    ['A.1.1.authorization.auts', { absent: authorization.autsAbsent, present: authorization.autsPresent }],
  ],
  ['Expires value', ['A.1.1.expiry.minimum', {}]],
]);

function leastExpiry(value: string): Rule | undefined {
  const seconds = parseDecimal(/^at least (\d+)$/.exec(value)?.[1]);
  if (seconds === undefined) return undefined;
  return registration.expiryOfAtLeast(() => seconds, `The UE asks for at least ${seconds} seconds.`);
}

function exceptionFor(table: readonly Check[], { header, part, value }: ContentRow, line: number): Check {
  for (const key of [`${header} ${part}`, `SUBSCRIBE ${header} ${part}`]) {
    const [id, rules = {}] = EXCEPTIONS.get(key) ?? [];
    const original = table.find((check) => check.id === id);
    if (!original) continue;
    const rule = header === 'Expires' ? leastExpiry(value) : new Map(Object.entries(rules)).get(value);
    if (rule) return { ...original, when: undefined, explains: undefined, ...rule };
    const choices = header === 'Expires' ? ['at least N'] : Object.keys(rules);
    throw new FeatureError(
      `${header} ${part} cannot be "${value}". Write ${choices.map((text) => `"${text}"`).join(' or ')}.`,
      line,
    );
  }
  throw new FeatureError(`This default message has no exception for ${header} ${part}.`, line);
}

export function withExceptions(table: readonly Check[], rows: readonly ContentRow[]): Check[] {
  const exceptions = rows.map((row, index) => exceptionFor(table, row, index + 2));
  return table.map((check) => exceptions.find(({ id }) => id === check.id) ?? check);
}
