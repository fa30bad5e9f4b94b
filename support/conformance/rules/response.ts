// Rules on the UE's response to a request of the network.
import { canonicalAddress, formatEndpoint, formatHost } from '../../packets/address.js';
import type { Delivery } from '../../registration/history.js';
import { addressOf, cseqOf, parseVia, tagOf, topVia } from '../../sip/fields.js';
import type { SipMessage } from '../../sip/message.js';
import { header, headerList, titleOf } from '../../sip/message.js';
import { formatParameters } from '../../sip/syntax.js';
import { FIXED_TIMERS } from '../../sip/timers.js';
import { DEFAULT_SIP_PORT } from '../../sip/traffic.js';
import { sameUri } from '../../sip/uri.js';
import type { Rule, Subject } from '../check.js';
import type { Predicate } from '../condition.js';
import { fact } from '../condition.js';
import { about, equal, known, sameList, satisfies } from '../finding.js';
import { overUdp } from './addressing.js';

const requestOf = ({ request }: Subject): SipMessage => known(request, 'the request').message;
const sendingOf = ({ request }: Subject): Delivery => known(request?.delivery, 'the packet of the request');

export const statusOk: Rule = {
  description: 'The response is 200 OK.',
  judge: ({ message }) => satisfies('200 OK', titleOf(message), message.status === 200),
};

/** The receiver of a request may add received and rport to the top value (RFC 3261 18.2.1). */
function canonicalVias(message: SipMessage): string[] {
  return headerList(message, 'Via').map((text, index) => {
    const via = parseVia(text);
    if (!via) return text;
    const parameters = [...via.parameters]
      .filter(([name]) => index > 0 || !['received', 'rport'].includes(name))
      .map(
        ([name, value]) =>
          [name, name === 'branch' ? value : (canonicalAddress(value) ?? value.toLowerCase())] as const,
      )
      .sort(([a], [b]) => (a < b ? -1 : 1));
    const port = via.port === undefined ? '' : `:${via.port}`;
    return `${via.protocol} ${formatHost(via.host)}${port}${formatParameters(parameters)}`;
  });
}

export const viasEchoed: Rule = {
  header: 'Via',
  description: 'The Via values are those of the request, in the same order.',
  judge: (subject) => sameList(canonicalVias(subject.message), canonicalVias(requestOf(subject))),
  // With the top value gone, there is none to add received to.
  explains: ({ header: name }, subject) =>
    name === 'Via' && canonicalVias(subject.message)[0] !== canonicalVias(requestOf(subject))[0],
};

export const changesVias: Predicate = (subject) =>
  canonicalVias(subject.message).sort().join() !== canonicalVias(requestOf(subject)).sort().join();

export const changesUri =
  (name: 'From' | 'To'): Predicate =>
  (subject) =>
    !sameUri(addressOf(requestOf(subject), name)?.uri, addressOf(subject.message, name)?.uri);

export const changesTag =
  (name: 'From' | 'To'): Predicate =>
  (subject) => {
    const tag = tagOf(requestOf(subject), name)?.toLowerCase();
    return tag !== undefined && tag !== tagOf(subject.message, name)?.toLowerCase();
  };

export function addressEchoed(name: 'From' | 'To'): Rule {
  return {
    header: name,
    description: `${name} is that of the request, with its tag.`,
    judge: (subject) => {
      const holds = !changesUri(name)(subject) && !changesTag(name)(subject);
      return satisfies(header(requestOf(subject), name) ?? '', header(subject.message, name), holds);
    },
  };
}

export const callIdEchoed: Rule = {
  header: 'Call-ID',
  description: 'Call-ID is that of the request.',
  judge: (subject) => equal(header(subject.message, 'Call-ID'), header(requestOf(subject), 'Call-ID') ?? ''),
};

function canonicalCseq(message: SipMessage): string | undefined {
  const cseq = cseqOf(message);
  return cseq ? `${cseq.number} ${cseq.method}` : header(message, 'CSeq');
}

export const cseqEchoed: Rule = {
  header: 'CSeq',
  description: 'CSeq is that of the request.',
  judge: (subject) => equal(canonicalCseq(subject.message), canonicalCseq(requestOf(subject)) ?? ''),
};

export const receivedAdded: Rule = {
  header: 'Via',
  description: 'If the top Via does not hold the source address of the request, the UE adds that as received.',
  when: fact(
    'if Via lacks the source address',
    (subject) => topVia(requestOf(subject))?.host !== sendingOf(subject).source.address,
  ),
  judge: (subject) => {
    const received = topVia(subject.message)?.parameters.get('received');
    return about('received', equal(canonicalAddress(received ?? '') ?? received, sendingOf(subject).source.address));
  },
};

export const sentToVia: Rule = {
  description: 'Over UDP, the response goes to the source address of the request, at the port in its top Via.',
  when: overUdp,
  judge: (subject) => {
    const port = topVia(requestOf(subject))?.port ?? DEFAULT_SIP_PORT;
    const expected = formatEndpoint({ address: sendingOf(subject).source.address, port });
    return about('destination', equal(formatEndpoint(known(subject.delivery, 'the packet').destination), expected));
  },
};

/** If its connection has closed, the UE opens a new one (RFC 3261 18.2.2). It never changes the transport. */
export const sameTransport: Rule = {
  description: 'A response comes over the transport of its request.',
  judge: (subject) => {
    const { transport } = known(subject.delivery, 'the packet');
    const sent = sendingOf(subject).transport;
    // A copy of the request may have gone the other way, and then its Via says so.
    const holds = transport === sent || topVia(subject.message)?.protocol === `SIP/2.0/${transport}`;
    return satisfies(`a response over ${sent}, as its request came`, `a response over ${transport}`, holds);
  },
};

export const prompt: Rule = {
  description: 'The response comes at once: within T1, half a second.',
  judge: (subject) => {
    const delay = known(subject.delivery, 'the time of arrival').time - sendingOf(subject).time;
    return satisfies(`at most ${FIXED_TIMERS.t1} ms`, `${Math.round(delay)} ms`, delay <= FIXED_TIMERS.t1);
  },
};
