// Rules on the form of any message.
import { addressesOf, addressOf, cseqOf, optionTags, tagOf } from '../../sip/fields.js';
import type { Defect, SipMessage } from '../../sip/message.js';
import { header, headerLines, headerList } from '../../sip/message.js';
import { parseDecimal, splitList, TOKEN, toParameters, unquote } from '../../sip/syntax.js';
import { isDisplayName, isWellFormedUri } from '../../sip/uri.js';
import type { Rule } from '../check.js';
import { absent, equal, includes, known, matches, satisfies } from '../finding.js';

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

function grammarFaults(message: SipMessage): string[] {
  const repeated = SINGLE.filter((name) => headerLines(message, name).length > 1).map((name) => `${name} twice`);
  const malformed = ['From', 'To', 'Contact', 'Route'].flatMap((name) =>
    addressesOf(message, name)
      .filter(({ uri, displayName }) => uri !== '*' && !(isWellFormedUri(uri) && isDisplayName(displayName)))
      .map(({ displayName, uri }) => `a malformed address in ${name}: ${displayName} ${uri}`),
  );
  const lists = ['From', 'To'].filter((name) => headerList(message, name).length > headerLines(message, name).length);
  return [
    ...defectsOf(message, ['start-line', 'header']),
    ...repeated,
    ...malformed,
    ...unquotedCredentials(message),
    ...lists.map((name) => `several addresses in ${name}`),
  ];
}

function faultless(description: string, expected: string, faults: (message: SipMessage) => string[]): Rule {
  return { description, judge: ({ message }) => absent(expected, faults(message).join('; ') || undefined) };
}

export const grammar = faultless(
  'The start line, header lines, addresses and Digest credentials are well formed, and no single-valued field is repeated.',
  'no fault of grammar',
  grammarFaults,
);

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

export const mandatoryHeaders = faultless(`${MANDATORY.join(', ')} are all present.`, 'no missing header', (message) =>
  MANDATORY.filter((name) => !header(message, name)).map((name) => `no ${name}`),
);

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
      const address = addressOf(message, name);
      // Without brackets, a URI parameter reads as a header parameter; only its name gives it away.
      const strayed = ['transport', 'user', 'maddr', 'lr'].some((parameter) => address?.parameters.has(parameter));
      const bare = address?.bracketed === false && (strayed || address.uri.includes('?'));
      return satisfies('angle brackets round a URI with parameters or headers', header(message, name), !bare);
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

export const contentLength: Rule = {
  header: 'Content-Length',
  description: 'Content-Length equals the size of the body. Over UDP it may be left out.',
  judge: ({ message, delivery }) => {
    const written = header(message, 'Content-Length');
    const holds =
      written === undefined
        ? known(delivery, 'the transport').transport === 'UDP'
        : parseDecimal(written) === message.body.length;
    return satisfies(String(message.body.length), written, holds);
  },
};
