// What RFC 3261 demands of any message. Both profiles check it.
import type { Check } from '../check.js';
import { row } from '../check.js';
import { fact } from '../condition.js';
import * as message from '../rules/message.js';
import { statusOk } from '../rules/response.js';

const inRequest = fact('in a request', (subject) => subject.message.method !== undefined);

// prettier-ignore
export const EVERY_MESSAGE: readonly Check[] = [
  row('sip.grammar', message.grammar, ['SIP-1', 'RFC3261-7.1-1', 'RFC3261-7.1-2']),
  row('sip.line-ends', message.lineEnds, ['SIP-1', 'RFC3261-7-1']),
  row('sip.blank-line', message.blankLine, ['SIP-1', 'RFC3261-7-2']),
  row('sip.version', message.version, ['SIP-1', 'RFC3261-7.1-3', 'RFC3261-7.1-4']),
  row('sip.content-length', message.contentLength, ['SIP-8', 'RFC3261-20.14-3']),
  row('sip.mandatory-headers', message.mandatoryHeaders, ['SIP-2', 'RFC3261-8.1-1', 'RFC3261-8.1-17', 'RFC3261-8.1-19'], inRequest),
];

export const NOTIFY_ACCEPTED: Check = row('notify.accepted', statusOk, ['SUB-7']);
