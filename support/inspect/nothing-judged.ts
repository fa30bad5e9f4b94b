import { addressOf } from '../sip/fields.js';
import type { SipMessage } from '../sip/message.js';
import { count } from '../text.js';
import type { Recording } from './observation.js';
import { isMessage } from './observation.js';
import { hops, isCoreLeg, isReg, methodOf } from './ues.js';

const NAMED_METHODS = 8;

const listed = (items: readonly string[]): string => new Intl.ListFormat('en-GB').format(items);
/** Text from the file is named only if it is short and plain. */
const isPlain = (method: string): boolean => /^[A-Z][A-Z\d.-]{0,19}$/.test(method);

function aboutMessages(messages: readonly SipMessage[]): string[] {
  const requests = messages.filter(({ method }) => method !== undefined);
  const registers = requests.filter((message) => message.method === 'REGISTER' || isReg(message, 'SUBSCRIBE'));
  if (registers.some((message) => isCoreLeg(message))) {
    return ['Its REGISTER or SUBSCRIBE has headers that only the network adds, so no UE sent it as it is.'];
  }
  const direct = requests.some((message) => hops(message) === 1 && addressOf(message, 'From'));
  return direct && registers.length === 0 ? ['The UE does not register in the file.'] : [];
}

/** Says what the file holds in place of a registration. */
export function whyNothingWasJudged({ observations, contents }: Recording): string {
  const messages = observations.filter(isMessage).map(({ message }) => message);
  const requested = new Set(messages.map(({ method }) => method));
  const methods = [...new Set(messages.map(methodOf))]
    .filter(isPlain)
    .slice(0, NAMED_METHODS)
    .map((method) => (requested.has(method) ? method : `response to ${method}`));
  const sip = `${count(messages.length, 'SIP message')}${methods.length > 0 ? ` (${methods.join(', ')})` : ''}`;
  const parts = observations.filter((gap) => !isMessage(gap) && gap.cause === 'incomplete').length;
  const held = [...(messages.length > 0 ? [sip] : []), ...(parts > 0 ? ['parts of messages'] : []), ...contents];
  return [
    'Nothing was judged: the file shows no REGISTER, SUBSCRIBE for reg or response to its NOTIFY from a UE.',
    `It holds ${held.length > 0 ? listed(held) : 'no packets'}.`,
    ...aboutMessages(messages),
  ].join(' ');
}
