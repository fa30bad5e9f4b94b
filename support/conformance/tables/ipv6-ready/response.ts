// generic_200-NOTIFY.
import { topVia } from '../../../sip/fields.js';
import type { Check } from '../../check.js';
import { citing, row, should } from '../../check.js';
import type { Predicate } from '../../condition.js';
import * as response from '../../rules/response.js';
import { ANY_MESSAGE, sip } from './common.js';

const hasReceived: Predicate = (subject) => topVia(subject.message)?.parameters.has('received') ?? false;

// prettier-ignore
export const GENERIC_200_NOTIFY: readonly Check[] = [
  ...ANY_MESSAGE,
  should(row('v6.200.prompt', response.prompt, sip('17.1-1'))),
  row('v6.200.from', response.addressEchoed('From'), sip('8.2-36')),
  row('v6.200.call-id', response.callIdEchoed, sip('8.2-37', '8.1-10')),
  row('v6.200.cseq', response.cseqEchoed, sip('8.2-38')),
  citing(row('v6.200.via', response.viasEchoed, sip('8.2-39', '8.2-40')), {
    breaks: { 'RFC3261-8.2-39': response.changesVias, 'RFC3261-8.2-40': (subject) => !response.changesVias(subject) },
  }),
  citing(row('v6.200.to', response.addressEchoed('To'), sip('8.2-41', '8.2-44')), {
    breaks: { 'RFC3261-8.2-41': response.changesUri('To'), 'RFC3261-8.2-44': response.changesTag('To') },
  }),
  citing(row('v6.200.received', response.receivedAdded, sip('18.2-5', '18.2-6')), {
    breaks: { 'RFC3261-18.2-5': (subject) => !hasReceived(subject), 'RFC3261-18.2-6': hasReceived },
  }),
  row('v6.200.destination', response.sentToVia, sip('18.2-13')),
];
