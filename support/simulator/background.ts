// Traffic that no step asks about is answered as a network would, and is not judged.
import type { ResponseContent } from '../sip/draft.js';
import { newToken } from '../sip/draft.js';
import { isDeregistration } from '../sip/fields.js';
import type { SipMessage } from '../sip/message.js';
import { header } from '../sip/message.js';
import { parseDecimal } from '../sip/syntax.js';
import type { Traffic } from '../sip/traffic.js';
import { contactOf } from './registrar/binding.js';
import { isInDialog, isRegistration, isRegSubscribe } from './requests.js';
import type { Simulator } from './simulator.js';

const ALLOW = ['Allow', 'REGISTER, SUBSCRIBE, OPTIONS, PUBLISH, MESSAGE'] as const;
const PUBLICATION_SECONDS = 3600;

function plainAnswer(message: SipMessage): ResponseContent {
  switch (message.method) {
    case 'OPTIONS':
      return { status: 200, headers: [ALLOW] };
    case 'MESSAGE':
      return { status: 200 };
    case 'PUBLISH': {
      const seconds = String(parseDecimal(header(message, 'Expires')) ?? PUBLICATION_SECONDS);
      return {
        status: 200,
        headers: [
          ['SIP-ETag', newToken()],
          ['Expires', seconds],
        ],
      };
    }
    case 'SUBSCRIBE':
      return { status: 489, headers: [['Allow-Events', 'reg']] };
    case 'INVITE':
      return { status: 480 };
    default:
      return message.method === 'CANCEL' || isInDialog(message) ? { status: 481 } : { status: 405, headers: [ALLOW] };
  }
}

export function answerForStranger(message: SipMessage): ResponseContent {
  return message.method === 'OPTIONS' ? plainAnswer(message) : { status: 403 };
}

function keepsCallId({ registrar }: Simulator, register: SipMessage): boolean {
  const previous = registrar.history.previous?.message;
  return previous !== undefined && header(previous, 'Call-ID') === header(register, 'Call-ID');
}

/** Whether a REGISTER belongs to this scenario's registration, and not to one of the past. */
export function isOfThisRegistration(ss: Simulator, { message, path }: Traffic): boolean {
  return (ss.registrar.history.previous !== undefined && path.saSet !== undefined) || keepsCallId(ss, message);
}

function answerRegister(ss: Simulator, register: Traffic): Promise<Traffic> {
  const { registrar, transmitter, settings } = ss;
  const { binding, registered } = registrar;
  const { message, path } = register;
  if (isDeregistration(message)) {
    if (!isOfThisRegistration(ss, register)) return transmitter.reply(register, { status: 200 });
    registrar.receive(register, 'deregistration');
    return registrar.accept(register, {});
  }
  if (!registered || !binding || (settings.security === 'ims-aka' && !path.saSet)) {
    return transmitter.reply(register, { status: 480 });
  }
  // The CSeq of a query with a Call-ID of its own is no measure for the next refresh.
  if (isRegistration(message) || keepsCallId(ss, message)) registrar.receive(register, 'refresh');
  if (isRegistration(message)) return registrar.accept(register, { seconds: binding.seconds });
  return transmitter.reply(register, { status: 200, headers: [['Contact', contactOf(binding)]] });
}

async function answerSubscribe(
  { registrar, notifier, transmitter, note }: Simulator,
  subscribe: Traffic,
): Promise<unknown> {
  const { binding, registered } = registrar;
  const inDialog = isInDialog(subscribe.message);
  if (!binding || (inDialog ? !notifier.knows(subscribe.message) : !registered)) {
    return transmitter.reply(subscribe, { status: inDialog ? 481 : 403 });
  }
  const { dialog } = await notifier.accept(subscribe, false);
  // Not awaited: the UE may take its time to accept a connection.
  notifier.notify(dialog, binding).catch(() => note('A NOTIFY that no step asked for could not be sent.'));
  return undefined;
}

export function answerInBackground(ss: Simulator, request: Traffic): Promise<unknown> {
  if (request.message.method === 'REGISTER') return answerRegister(ss, request);
  if (isRegSubscribe(request.message)) return answerSubscribe(ss, request);
  return ss.transmitter.reply(request, plainAnswer(request.message));
}
