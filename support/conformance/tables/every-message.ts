// What RFC 3261 demands of any message. Both profiles check it.
import { declaredBody } from '../../sip/fields.js';
import { header } from '../../sip/message.js';
import type { Check } from '../check.js';
import { alike, citing, row, should } from '../check.js';
import type { Predicate } from '../condition.js';
import { fact } from '../condition.js';
import * as message from '../rules/message.js';
import { sameTransport, statusOk } from '../rules/response.js';
import { isProtection, onOtherPair } from './protection.js';

const inRequest = fact('in a request', (subject) => subject.message.method !== undefined);
const inResponse = fact('in a response', (subject) => subject.message.method === undefined);

export const lacks =
  (name: string): Predicate =>
  (subject) =>
    !header(subject.message, name);

const uriHas =
  (pattern: RegExp): Predicate =>
  (subject) =>
    pattern.test(subject.message.uri ?? '');

const hasBareDigestUri: Predicate = (subject) =>
  /\buri\s*=\s*[^"\s]/i.test(header(subject.message, 'Authorization') ?? '');

// prettier-ignore
export const EVERY_MESSAGE: readonly Check[] = [
  citing(row('sip.grammar', message.grammar, ['SIP-1', 'RFC3261-7.1-1', 'RFC3261-7.1-2', 'RFC3261-22.4-20']), {
    concerns: alike(['RFC3261-7.1-1', 'RFC3261-7.1-2'], inRequest.test),
    breaks: { 'RFC3261-7.1-1': uriHas(/[\s\p{Cc}]/u), 'RFC3261-7.1-2': uriHas(/^</), 'RFC3261-22.4-20': hasBareDigestUri },
  }),
  row('sip.line-ends', message.lineEnds, ['SIP-1', 'RFC3261-7-1']),
  row('sip.blank-line', message.blankLine, ['SIP-1', 'RFC3261-7-2']),
  citing(row('sip.version', message.version, ['SIP-1', 'RFC3261-7.1-3', 'RFC3261-7.1-4']), {
    breaks: {
      'RFC3261-7.1-3': (subject) => subject.message.version.toUpperCase() !== 'SIP/2.0',
      'RFC3261-7.1-4': (subject) => /[a-z]/.test(subject.message.version),
    },
  }),
  citing(row('sip.content-length', message.contentLength, ['SIP-8', 'RFC3261-20.14-3']), {
    concerns: { 'RFC3261-20.14-3': (subject) => !lacks('Content-Length')(subject) && declaredBody(subject.message).length === 0 },
    breaks: { 'RFC3261-20.14-3': (subject) => subject.message.body.length === 0 },
  }),
  should(row('sip.trailing-bytes', message.nothingTrails, ['SIP-15'])),
  citing(row('sip.mandatory-headers', message.mandatoryHeaders, ['SIP-2', 'RFC3261-8.1-1', 'RFC3261-8.1-17', 'RFC3261-8.1-19'], inRequest), {
    breaks: { 'RFC3261-8.1-17': lacks('Max-Forwards'), 'RFC3261-8.1-19': lacks('Via') },
  }),
  {
    ...row('sip.response-transport', sameTransport, ['SIP-14'], inResponse),
    // The ports of the connection are the wrong ones for a datagram.
    explains: ({ id }, subject) => id === 'v6.200.destination' || (isProtection(id) && onOtherPair(subject)),
  },
];

export const NOTIFY_ACCEPTED: Check = row('notify.accepted', statusOk, ['SUB-7']);
