// Rules on the body of an INVITE: the SDP offer (RFC 4566, TS 24.229 6.1).
import { canonicalAddress } from '../../packets/address.js';
import { addressOf, declaredBody } from '../../sip/fields.js';
import type { SipMessage } from '../../sip/message.js';
import { header } from '../../sip/message.js';
import type { Sdp } from '../../sip/sdp.js';
import { parseSdp, SDP_TYPE } from '../../sip/sdp.js';
import { withParameters } from '../../sip/syntax.js';
import { parseSipUri } from '../../sip/uri.js';
import type { Rule } from '../check.js';
import { all, always, guard } from '../condition.js';
import { absent, equal, satisfies } from '../finding.js';

export const mediaTypeOf = (message: SipMessage): string | undefined =>
  withParameters(header(message, 'Content-Type') ?? '').value.toLowerCase() || undefined;

const textOf = (message: SipMessage): string => declaredBody(message).toString();
const sdpOf = (message: SipMessage): Sdp => parseSdp(textOf(message));
const looksLikeSdp = (message: SipMessage): boolean => /^[vom]\s*=/m.test(textOf(message));
const ofType = (lines: readonly string[], type: string): string[] => lines.filter((line) => line.startsWith(type));
const allLines = ({ session, streams }: Sdp): string[] => [...session, ...streams.flat()];

/** Any other body has a finding of its own. */
const hasSdp = guard(({ message }) => (mediaTypeOf(message) ?? SDP_TYPE) === SDP_TYPE && looksLikeSdp(message), always);
const hasBody = guard(({ message }) => declaredBody(message).length > 0, always);

/** `fault` gives what is wrong, if anything. */
const faultless = (description: string, expected: string, fault: (sdp: Sdp) => string | undefined): Rule => ({
  header: 'Message-body',
  description,
  when: hasSdp,
  judge: ({ message }) => {
    const actual = fault(sdpOf(message));
    return satisfies(expected, actual ?? expected, actual === undefined);
  },
});

export const typeGiven: Rule = {
  header: 'Content-Type',
  description: 'Content-Type gives the type of the body.',
  when: hasBody,
  judge: ({ message }) => satisfies('a media type', mediaTypeOf(message), mediaTypeOf(message) !== undefined),
};

export const sdpAlone: Rule = {
  header: 'Content-Type',
  description: `The body is ${SDP_TYPE}: neither encrypted, nor one of several parts.`,
  when: all(
    hasBody,
    guard(({ message }) => mediaTypeOf(message) !== undefined, always),
  ),
  judge: ({ message }) => equal(mediaTypeOf(message), SDP_TYPE),
  explains: ({ header: name }) => name === 'Message-body',
};

export const notEncoded: Rule = {
  header: 'Content-Encoding',
  description: 'A body in plain text has no Content-Encoding.',
  when: hasSdp,
  judge: ({ message }) => absent('no Content-Encoding', header(message, 'Content-Encoding')),
};

export const offer: Rule = {
  header: 'Message-body',
  description: 'The body is an SDP offer with at least one m= line.',
  judge: ({ message }) => {
    const [expected, [first]] = ['an SDP offer with an m= line', sdpOf(message).streams];
    const encoding = looksLikeSdp(message) ? undefined : header(message, 'Content-Encoding');
    if (encoding !== undefined)
      return { outcome: 'doubtful', expected, actual: `a body in ${encoding.slice(0, 40)}, which the SS cannot read` };
    return satisfies(expected, first?.[0], first !== undefined);
  },
};

export const noBlanks = faultless('No white space stands beside the = of a line.', 'no blank beside =', (sdp) =>
  // "s= " is the name of a session that has none (RFC 4566 5.3).
  allLines(sdp).find((line) => /^[a-z](\s+=|=\s)/.test(line) && line !== 's= '),
);

export const requiredLines = faultless('The session has v=, o= and t= lines.', 'v=, o= and t=', ({ session }) => {
  const missing = ['v', 'o', 't'].filter((type) => ofType(session, type).length === 0);
  return missing.length > 0 ? missing.map((type) => `no ${type}=`).join(', ') : undefined;
});

/** t= and r= lines may alternate. A type that RFC 4566 lacks has no place to keep. */
function misplaced(lines: readonly string[], order: string): string | undefined {
  const known = lines.filter((line) => /^[vosiuepcbtrzkam]/.test(line));
  const rank = (line = ''): number => order.indexOf(line.charAt(0).replace('r', 't'));
  const index = known.findIndex((line, at) => at > 0 && rank(line) < rank(known[at - 1]));
  return index < 0 ? undefined : `${known[index] ?? ''} after ${known[index - 1] ?? ''}`;
}

export const order = faultless(
  'The session has its lines in the order v o s i u e p c b t r z k a, and each stream in the order m i c b k a.',
  'the order of RFC 4566 5',
  ({ session, streams }) =>
    [misplaced(session, 'vosiuepcbtzka'), ...streams.map((stream) => misplaced(stream, 'micbka'))].find(Boolean),
);

export const sessionName = faultless('There is one s= line, and it is not empty.', 'one s= with a value', (sdp) => {
  const names = ofType(allLines(sdp), 's');
  return names.length === 1 && names[0] !== 's=' ? undefined : names.join(', ') || 'no s=';
});

export const hasOneName = (message: SipMessage): boolean => ofType(allLines(sdpOf(message)), 's').length === 1;

export const originByName: Rule = {
  header: 'Message-body',
  description: 'If Contact shows that the UE has a name, the o= line gives a name too.',
  when: hasSdp,
  judge: ({ message }) => {
    const [origin] = ofType(sdpOf(message).session, 'o');
    const isAddress = (host = ''): boolean => canonicalAddress(host) !== undefined;
    const contact = parseSipUri(addressOf(message, 'Contact')?.uri);
    const holds = !contact || isAddress(contact.host) || !isAddress(origin?.trim().split(' ').at(-1));
    return satisfies('a name in o=, if Contact has one', origin, holds);
  },
};

export const connection = faultless(
  'The session has a c= line, or else each stream has.',
  'c= for each stream',
  (sdp) => {
    const bare = sdp.streams.find((stream) => ofType([...sdp.session, ...stream], 'c').length === 0);
    return bare && `none for ${bare[0] ?? ''}`;
  },
);

export const oneAddress = faultless(
  'The session has at most one connection address.',
  'at most one address',
  ({ session }) => {
    const lines = ofType(session, 'c');
    return lines.length > 1 || lines.some((line) => /IP4 \S+\/\d+\/\d+|IP6 \S+\/\d+/.test(line))
      ? lines.join(', ')
      : undefined;
  },
);

export const bandwidth = faultless(
  'Each audio or video stream over RTP has b=AS.',
  'b=AS for each such stream',
  ({ streams }) => {
    const carriesRtp = ([first = '']: readonly string[]): boolean => /^m=(audio|video) [1-9]\S* \S*RTP\//.test(first);
    const bare = streams.filter(carriesRtp).find((stream) => !stream.some((line) => /^b\s*=\s*AS:\d/.test(line)));
    return bare && `none for ${bare[0] ?? ''}`;
  },
);
