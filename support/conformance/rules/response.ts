// Rules on the UE's response to a request of the network.
import { canonicalAddress, formatEndpoint, formatHost } from '../../packets/address.js';
import type { Delivery } from '../../registration/history.js';
import { addressOf, cseqOf, parseVia, topVia } from '../../sip/fields.js';
import type { SipMessage } from '../../sip/message.js';
import { header, headerList, titleOf } from '../../sip/message.js';
import { formatParameters } from '../../sip/syntax.js';
import { FIXED_TIMERS } from '../../sip/timers.js';
import { DEFAULT_SIP_PORT } from '../../sip/traffic.js';
import { sameUri } from '../../sip/uri.js';
import type { Rule, Subject } from '../check.js';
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
};

export function addressEchoed(name: 'From' | 'To'): Rule {
  return {
    header: name,
    description: `${name} is that of the request, with its tag.`,
    judge: (subject) => {
      const [sent, echoed] = [addressOf(requestOf(subject), name), addressOf(subject.message, name)];
      const tag = sent?.parameters.get('tag')?.toLowerCase();
      const sameTag = tag === undefined || tag === echoed?.parameters.get('tag')?.toLowerCase();
      const expected = header(requestOf(subject), name) ?? '';
      return satisfies(expected, header(subject.message, name), sameUri(sent?.uri, echoed?.uri) && sameTag);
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

export const prompt: Rule = {
  description: 'The response comes at once: within T1, half a second.',
  judge: (subject) => {
    const delay = known(subject.delivery, 'the time of arrival').time - sendingOf(subject).time;
    return satisfies(`at most ${FIXED_TIMERS.t1} ms`, `${Math.round(delay)} ms`, delay <= FIXED_TIMERS.t1);
  },
};
