// Rules on the header fields of INVITE and ACK, and on the change of security associations during a call.
import { agreementIn } from '../../registration/history.js';
import { addressOf, cseqOf } from '../../sip/fields.js';
import { header, headerList } from '../../sip/message.js';
import { SDP_TYPE } from '../../sip/sdp.js';
import { withParameters } from '../../sip/syntax.js';
import { sameUri } from '../../sip/uri.js';
import type { Rule } from '../check.js';
import type { Predicate } from '../condition.js';
import { choice } from '../condition.js';
import { equal, known, satisfies } from '../finding.js';

export const answersBye: Predicate = ({ request }) => request?.message.method === 'BYE';

function listsAll(name: string, items: readonly string[], normal: (item: string) => string): Rule {
  const wanted = `${items.slice(0, -1).join(', ')} and ${items.at(-1) ?? ''}`;
  return {
    header: name,
    description: `${name} lists ${wanted}.`,
    judge: ({ message }) => {
      const listed = headerList(message, name).map(normal);
      const holds = items.every((item) => listed.includes(item));
      return satisfies(`a list with ${wanted}`, listed.join(', ') || undefined, holds);
    },
  };
}

export const acceptsBodies = listsAll('Accept', [SDP_TYPE, 'application/3gpp-ims+xml'], (type) =>
  withParameters(type).value.toLowerCase(),
);

export const allowsCallMethods: Rule = {
  ...listsAll('Allow', ['ACK', 'CANCEL', 'BYE'], String),
  when: choice('if Allow is present', ({ message }) => header(message, 'Allow') !== undefined),
};

export const hasSupported: Rule = {
  header: 'Supported',
  description: 'Supported is present, even if it is empty.',
  judge: ({ message }) =>
    satisfies('the Supported header', header(message, 'Supported'), header(message, 'Supported') !== undefined),
};

export const addressedAsTo: Rule = {
  header: 'Request-URI',
  description: 'The Request-URI is the URI in To.',
  judge: ({ message }) => {
    const to = addressOf(message, 'To')?.uri;
    return satisfies(to ?? 'the URI in To', message.uri, sameUri(message.uri, to));
  },
};

export const cseqOfInvite: Rule = {
  header: 'CSeq',
  description: 'The number in CSeq is that of the INVITE.',
  judge: ({ message, dialog }) =>
    equal(cseqOf(message)?.number, known(dialog && cseqOf(dialog.setUp.request.message), 'the INVITE').number),
};

export const portsChanged: Rule = {
  description: 'The new security associations have the server ports of the old ones, and other client ports.',
  judge: ({ history }) => {
    const { ue: before } = known(agreementIn(history.superseded), 'the old agreement');
    const { ue: now } = known(agreementIn(history.authenticated), 'the new agreement');
    return satisfies(
      `port-s ${before.portS}, and a port-c other than ${before.portC}`,
      `port-s ${now.portS} and port-c ${now.portC}`,
      now.portS === before.portS && now.portC !== before.portC,
    );
  },
};
