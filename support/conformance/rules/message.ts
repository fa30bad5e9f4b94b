// Rules on the form of any message.
import { addressesOf, cseqOf, declaredBody, optionTags, tagOf } from '../../sip/fields.js';
import type { Defect, SipMessage } from '../../sip/message.js';
import { header, headerLines } from '../../sip/message.js';
import { parseDecimal, splitList, TOKEN, toParameters, unquote } from '../../sip/syntax.js';
import { isDisplayName, isWellFormedUri } from '../../sip/uri.js';
import type { Rule } from '../check.js';
import { absent, equal, includes, known, matches, satisfies } from '../finding.js';
import { overUdp } from './addressing.js';

const MANDATORY = ['To', 'From', 'CSeq', 'Call-ID', 'Max-Forwards', 'Via'];
const SINGLE = ['To', 'From', 'CSeq', 'Call-ID', 'Max-Forwards', 'Expires', 'Content-Length', 'Event'];
const QUOTED = ['username', 'realm', 'nonce', 'uri', 'response', 'cnonce', 'opaque'];

const defectsOf = (message: SipMessage, kinds: readonly Defect['kind'][]): string[] =>
  message.defects.filter(({ kind }) => kinds.includes(kind)).map(({ description }) => description);

/** RFC 3261 25.1. Other schemes are passed over, as their values may be secret. */
function unquotedCredentials(message: SipMessage): string[] {
  return headerLines(message, 'Authorization')
    .filter((line) => /^Digest\s/i.test(line))
    .flatMap((line) => [...toParameters(splitList(line.slice('Digest'.length), ','))])
    .filter(([name, value]) => QUOTED.includes(name) && unquote(value) === value)
    .map(([name]) => `${name} without quotes in Authorization`);
}

const malformedIn = (message: SipMessage, name: string): string[] =>
  addressesOf(message, name)
    .filter(({ uri, displayName }) => uri !== '*' && !(isWellFormedUri(uri) && isDisplayName(displayName)))
    .map(({ displayName, uri }) => `a malformed address in ${name}: ${displayName} ${uri}`);

const ADDRESSES = ['From', 'To', 'Contact', 'Route'];
const hasMalformedUri = ({ uri }: SipMessage): boolean => uri !== undefined && !isWellFormedUri(uri);

const repeatsField = ({ headers }: SipMessage): boolean => new Set(headers.map(({ key }) => key)).size < headers.length;

function grammarFaults(message: SipMessage): string[] {
  const repeated = repeatsField(message) ? SINGLE.filter((name) => headerLines(message, name).length > 1) : [];
  const malformed: string[] = [];
  for (const name of ADDRESSES) malformed.push(...malformedIn(message, name));
  if (hasMalformedUri(message) && defectsOf(message, ['start-line']).length === 0) {
    malformed.unshift(`a malformed Request-URI: ${message.uri ?? ''}`);
  }
  const lists = ['From', 'To'].filter((name) => addressesOf(message, name).length > headerLines(message, name).length);
  return [
    ...defectsOf(message, ['start-line', 'header']),
    ...repeated.map((name) => `${name} twice`),
    ...malformed,
    ...unquotedCredentials(message),
    ...lists.map((name) => `several addresses in ${name}`),
  ];
}

function faultless(description: string, expected: string, faults: (message: SipMessage) => string[]): Rule {
  return { description, judge: ({ message }) => absent(expected, faults(message).join('; ') || undefined) };
}

export const grammar: Rule = {
  ...faultless(
    'The start line, header lines, addresses and Digest credentials are well formed, and no single-valued field is repeated.',
    'no fault of grammar',
    grammarFaults,
  ),
  explains: ({ header: name = '' }, { message }) =>
    name === 'Request-URI'
      ? hasMalformedUri(message)
      : ADDRESSES.includes(name) && addressesOf(message, name).some(({ uri }) => uri !== '*' && !isWellFormedUri(uri)),
};

export const lineEnds = faultless('Every line ends in CRLF.', 'no other line end than CRLF', (message) =>
  defectsOf(message, ['line-end']),
);

export const blankLine = faultless('An empty line follows the header fields.', 'no missing empty line', (message) =>
  defectsOf(message, ['blank-line']),
);

export const version: Rule = {
  description: 'The version is SIP/2.0, in upper case.',
  judge: ({ message }) => equal(message.version, 'SIP/2.0'),
};

const missingFrom = (message: SipMessage): string[] => MANDATORY.filter((name) => !header(message, name));

export const mandatoryHeaders: Rule = {
  ...faultless(`${MANDATORY.join(', ')} are all present.`, 'no missing header', (message) =>
    missingFrom(message).map((name) => `no ${name}`),
  ),
  explains: (other, { message }) => missingFrom(message).includes(other.header ?? ''),
};

export function headerAbsent(name: string): Rule {
  return {
    header: name,
    description: `There is no ${name} header.`,
    judge: ({ message }) => absent(`no ${name} header`, header(message, name)),
  };
}

export function headerPresent(name: string): Rule {
  return {
    header: name,
    description: `${name} is present.`,
    judge: ({ message }) => matches(`the ${name} header`, header(message, name), /\S/),
  };
}

export function listsOption(name: string, option: string): Rule {
  return {
    header: name,
    description: `${name} lists ${option}.`,
    judge: ({ message }) => includes(optionTags(message, name), option),
  };
}

export function omitsOption(name: string, option: string): Rule {
  return {
    header: name,
    description: `${name} does not list ${option}.`,
    judge: ({ message }) =>
      absent(
        `no ${option}`,
        optionTags(message, name).find((tag) => tag === option),
      ),
  };
}

export const fromTag: Rule = {
  header: 'From',
  description: 'From has a tag.',
  judge: ({ message }) => matches('a tag', tagOf(message, 'From'), TOKEN),
};

export const noToTag: Rule = {
  header: 'To',
  description: 'To has no tag.',
  judge: ({ message }) => absent('no tag', tagOf(message, 'To')),
};

export function bracketsWhereNeeded(name: 'From' | 'Contact'): Rule {
  return {
    header: name,
    description: `The URI in ${name} is in angle brackets if it has a comma, a semicolon or a question mark.`,
    judge: ({ message }) => {
      // Without brackets, a URI parameter reads as a header parameter; only its name gives it away.
      const bare = addressesOf(message, name).some(
        ({ bracketed, uri, parameters }) =>
          !bracketed && (uri.includes('?') || ['transport', 'user', 'maddr', 'lr'].some((key) => parameters.has(key))),
      );
      return satisfies(
        'angle brackets round a URI with parameters or headers',
        headerLines(message, name).join(', ') || undefined,
        !bare,
      );
    },
  };
}

export const cseqForm: Rule = {
  header: 'CSeq',
  description: 'CSeq holds a number below 2^31 and the method of the request.',
  judge: ({ message }) => {
    const cseq = cseqOf(message);
    const valid = cseq !== undefined && cseq.number < 2 ** 31 && cseq.method === message.method;
    return satisfies(`a number below 2^31, then ${message.method ?? ''}`, header(message, 'CSeq'), valid);
  },
  explains: (other, { message }) => other.header === 'CSeq' && !cseqOf(message),
};

export const maxForwards: Rule = {
  header: 'Max-Forwards',
  description: 'Max-Forwards is a number above zero.',
  judge: ({ message }) => {
    const hops = parseDecimal(header(message, 'Max-Forwards')) ?? 0;
    return satisfies('a number from 1 to 255', header(message, 'Max-Forwards'), hops > 0 && hops < 256);
  },
};

export const maxForwards70: Rule = {
  header: 'Max-Forwards',
  description: 'Max-Forwards is 70.',
  judge: ({ message }) => equal(parseDecimal(header(message, 'Max-Forwards')), 70),
};

/** What follows the end that Content-Length gives, but for the line ends and padding that some stacks add. */
const surplusOf = (message: SipMessage): number =>
  message.body.subarray(declaredBody(message).length).filter((byte) => ![0, 9, 10, 13, 32].includes(byte)).length;

export const contentLength: Rule = {
  header: 'Content-Length',
  description: 'Content-Length equals the size of the body. Over UDP it may be left out.',
  judge: ({ message, delivery }) => {
    const written = header(message, 'Content-Length');
    const size = message.body.length;
    if (written === undefined)
      return satisfies(String(size), written, known(delivery, 'the transport').transport === 'UDP');
    const length = parseDecimal(written);
    // The rest of a datagram is discarded (RFC 3261 18.3). It belongs to the message only if a body is announced.
    const cutsBody = header(message, 'Content-Type') !== undefined && surplusOf(message) > 0;
    const discarded = delivery?.transport === 'UDP' && length !== undefined && length < size && !cutsBody;
    return satisfies(String(discarded ? length : size), written, discarded || length === size);
  },
  explains: ({ id }) => id === 'sip.trailing-bytes',
};

export const nothingTrails: Rule = {
  description: 'Nothing but line ends or padding follows the message in its datagram.',
  when: overUdp,
  judge: ({ message, delivery }) => {
    const count = message.body.length - declaredBody(message).length;
    const actual = surplusOf(message) > 0 ? `${count} more bytes, which are discarded` : undefined;
    if (actual) known(delivery, 'the packet');
    return absent('nothing after the end that Content-Length gives', actual);
  },
};
