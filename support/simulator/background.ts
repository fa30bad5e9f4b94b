// Traffic that no step asks about is answered as a network would, and is not judged.
import { hasAgreement } from '../bench/bench.js';
import type { History } from '../registration/history.js';
import type { RegisterKind } from '../registration/kinds.js';
import { isSideKind } from '../registration/kinds.js';
import type { ResponseContent } from '../sip/draft.js';
import type { SipMessage } from '../sip/message.js';
import type { Traffic } from '../sip/traffic.js';
import { describeKind, isInDialog, isRegSubscribe } from './requests.js';
import type { Simulator } from './simulator.js';

const ALLOW = ['Allow', 'REGISTER, SUBSCRIBE, OPTIONS, MESSAGE'] as const;
/** TS 34.229-1 C.5: long enough to keep any further PUBLISH out of the test. */
const PUBLISH_RETRY_AFTER = '7200';
const MOST_KEPT = 64;

function plainAnswer(message: SipMessage): ResponseContent {
  switch (message.method) {
    case 'OPTIONS':
      return { status: 200, headers: [ALLOW] };
    case 'MESSAGE':
      return { status: 200 };
    case 'PUBLISH':
      return { status: 503, headers: [['Retry-After', PUBLISH_RETRY_AFTER]] };
    case 'SUBSCRIBE':
      return { status: 489, headers: [['Allow-Events', 'reg']] };
    case 'INVITE':
      return { status: 480 };
    default:
      return message.method === 'CANCEL' || isInDialog(message) ? { status: 481 } : { status: 405, headers: [ALLOW] };
  }
}

/** Anyone may ping the unprotected port. */
export const isPing = ({ message, path }: Traffic): boolean => message.method === 'OPTIONS' && !path.saSet;

export const answerForStranger = (request: Traffic): ResponseContent =>
  isPing(request) ? plainAnswer(request.message) : { status: 403 };

/** A REGISTER that no step took, and how the registration stood when it came. */
export interface ServedRegister {
  readonly traffic: Traffic;
  readonly kinds: readonly RegisterKind[];
  readonly history: History;
}

export class Background {
  /** The latest ones, oldest first. */
  readonly registers: ServedRegister[] = [];
  readonly #ss: Simulator;

  constructor(ss: Simulator) {
    this.#ss = ss;
  }

  kindOf(register: Traffic): RegisterKind | undefined {
    return (this.registers.find(({ traffic }) => traffic === register)?.kinds ?? this.#ss.kindsOf(register))[0];
  }

  async answer(request: Traffic): Promise<unknown> {
    const { registration, transmitter } = this.#ss;
    if (request.message.method === 'REGISTER') return this.#register(request);
    if (isRegSubscribe(request.message)) return this.#subscribe(request);
    const known = registration.registered || registration.bindings(request.time).length > 0;
    return transmitter.reply(request, known ? plainAnswer(request.message) : answerForStranger(request));
  }

  #register(register: Traffic): Promise<Traffic> {
    const { registration, registrar, transmitter, settings, note } = this.#ss;
    const kinds = this.#ss.kindsOf(register);
    const [kind = 'initial'] = kinds;
    if (this.registers.push({ kinds, traffic: register, history: registration.history }) > MOST_KEPT)
      this.registers.shift();
    const { binding, registered } = registration;
    // Under IMS security, only a step can challenge a REGISTER and set up security associations.
    const trusted = !hasAgreement(settings) || register.path.saSet !== undefined;
    const served = kind === 'deregistration' || kind === 'removal' || (trusted && (registered || kind === 'emergency'));
    const what = describeKind(kind, register.message);
    note(`No step asked for ${what}. The SS ${served ? 'served it as a registrar would' : 'answered 480'}.`);
    if (!served) return transmitter.reply(register, { status: 480 });
    const renews = kind !== 'deregistration' && !isSideKind(kind);
    registration.requested(transmitter.observe(register), renews ? 'refresh' : kind);
    return isSideKind(kind) ? registrar.serve(register) : registrar.accept(register, { seconds: binding?.seconds });
  }

  async #subscribe(subscribe: Traffic): Promise<unknown> {
    const { registration, registrar, notifier, transmitter, note } = this.#ss;
    const { binding } = registrar;
    const inDialog = isInDialog(subscribe.message);
    if (!binding || !(inDialog ? registration.dialogs.continuedBy(subscribe.message) : registration.registered)) {
      return transmitter.reply(subscribe, { status: inDialog ? 481 : 403 });
    }
    const { subscription } = await notifier.accept(subscribe, false);
    // Not awaited: the UE may take its time to accept a connection.
    notifier.notify(subscription, binding).catch(() => note('A NOTIFY that no step asked for could not be sent.'));
    return undefined;
  }
}
