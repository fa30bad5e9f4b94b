// Gathers, for each call of the registration under test, the messages that bear on its end.
import { addressOf, expiryOf, tagOf, terminatesSubscription } from '../../sip/fields.js';
import { sameUri } from '../../sip/uri.js';
import { callIdOf, isReg } from '../ues.js';
import type { ModelledMessage } from './expectation.js';

const MOST_CALLS = 8;

export interface Call {
  readonly invite: ModelledMessage;
  /** The later messages in its dialog. */
  readonly own: ModelledMessage[];
  /** The first message that ends the registration, or that may. */
  end?: ModelledMessage;
  /** The REGISTER requests after `end`. */
  readonly registers: ModelledMessage[];
  /** Each SUBSCRIBE that ends the last subscription to the reg event package. */
  readonly unsubscriptions: ModelledMessage[];
  /** The time up to which the file shows it without a gap, if not to its end. */
  until?: number;
}

/** An emergency call does not depend on this registration, and nor does a call of another identity. */
function beginsCall({ message, fromUe, response, after }: ModelledMessage): boolean {
  if (message.method !== 'INVITE' || tagOf(message, 'To') !== undefined) return false;
  const { binding, registered, others } = after;
  if (!binding || !registered || others || (response?.message.status ?? 300) >= 300) return false;
  if (/^urn:service:sos/i.test(message.uri ?? '')) return false;
  const names = fromUe ? ['From', 'P-Preferred-Identity'] : ['To', 'P-Called-Party-ID'];
  const identities = [binding.identity, ...binding.associated];
  return names.some((name) => identities.some((identity) => sameUri(identity, addressOf(message, name)?.uri)));
}

const endsRegistration = ({ purposes, response, after }: ModelledMessage): boolean =>
  !after.registered ||
  purposes.includes('initial') ||
  purposes.includes('deregistration') ||
  (purposes.length > 0 && !response);

export class Calls {
  readonly all: Call[] = [];
  readonly #followed = new Map<string, Call>();
  /** By Call-ID. */
  readonly #subscriptions = new Set<string>();
  #time = 0;

  see(next: ModelledMessage): void {
    this.#time = next.time;
    const unsubscribes = this.#endsLastSubscription(next);
    if (beginsCall(next)) {
      this.#begin(next);
    } else if (this.#followed.size > 0) {
      this.#followed.get(callIdOf(next.message))?.own.push(next);
      for (const call of this.#followed.values()) {
        if (unsubscribes) call.unsubscriptions.push(next);
        if (call.end && next.purposes.length > 0) call.registers.push(next);
        if (!call.end && endsRegistration(next)) call.end = next;
      }
    }
  }

  gap(): void {
    for (const callId of this.#followed.keys()) this.#leave(callId);
  }

  #begin(invite: ModelledMessage): void {
    const call = { invite, own: [], registers: [], unsubscriptions: [] };
    this.#leave(callIdOf(invite.message));
    this.#followed.set(callIdOf(invite.message), call);
    this.all.push(call);
    const [oldest = ''] = this.#followed.keys();
    if (this.#followed.size > MOST_CALLS) this.#leave(oldest);
  }

  #leave(callId: string): void {
    const call = this.#followed.get(callId);
    if (call) call.until = this.#time;
    this.#followed.delete(callId);
  }

  #endsLastSubscription(next: ModelledMessage): boolean {
    const { message, fromUe, response, after } = next;
    const subscriptions = this.#subscriptions;
    if (!after.registered) subscriptions.clear();
    else if (message.method === 'NOTIFY' && terminatesSubscription(message))
      subscriptions.delete(callIdOf(next.message));
    else if (fromUe && isReg(message, 'SUBSCRIBE')) {
      if (expiryOf(message) === 0) return subscriptions.delete(callIdOf(next.message)) && subscriptions.size === 0;
      if ((response?.message.status ?? 300) < 300) subscriptions.add(callIdOf(next.message));
    }
    return false;
  }
}
