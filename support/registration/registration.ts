import type { AkaKey } from '../auth/aka.js';
import type { Security } from '../bench/bench.js';
import { digestOf, isDeregistration, terminatesSubscription } from '../sip/fields.js';
import type { SipMessage } from '../sip/message.js';
import { header } from '../sip/message.js';
import { sameUri } from '../sip/uri.js';
import type { Binding } from './bindings.js';
import { expiryTime, grantedBy, isEmergency, newest, sameContact, untouchedBy } from './bindings.js';
import { Dialogs } from './dialogs.js';
import type { History, RegisterPurpose, Seen } from './history.js';
import { afterRegister, afterResponse, afterSideRegister, midway, NO_HISTORY } from './history.js';
import type { Choice, RegisterKind } from './kinds.js';
import { isSideKind, kindsOf } from './kinds.js';
import type { Reginfo } from './reginfo.js';
import { readReginfo, shortenedTo } from './reginfo.js';
import { SaSets } from './sa-sets.js';
import type { RegistrationEvent, RegistrationState } from './states.js';
import { holdsBinding, transition } from './states.js';

/** After these a UE sends the same SUBSCRIBE again, under its Call-ID (RFC 3261 8.1.3.5). */
const RETRIED = [401, 407, 413, 415, 416, 420, 421, 423, 494];

/**
 * One UE's registration, from the messages alone, so that it serves a run and a capture alike. The registration under
 * test is that of the identity and contact which the UE registers first.
 */
export class Registration {
  readonly saSets = new SaSets();
  readonly dialogs = new Dialogs();
  #state: RegistrationState;
  #history = NO_HISTORY;
  #binding: Binding | undefined;
  #others: readonly Binding[] = [];
  /** The identities of the implicit set that a NOTIFY has reported as ended for this contact. */
  #ended: readonly string[] = [];
  #endedBy: readonly string[] = [];
  /** The REGISTER under test that awaits its final response. */
  #open: SipMessage | undefined;
  readonly #sideRequests = new WeakSet<SipMessage>();

  constructor(state: 'unknown' | 'unregistered') {
    this.#state = state;
  }

  get state(): RegistrationState {
    return this.#state;
  }

  /** What the checks compare a message with. */
  get history(): History {
    return this.#history;
  }

  /** The binding under test, even if it has ended. */
  get binding(): Binding | undefined {
    return this.#binding;
  }

  get registered(): boolean {
    return holdsBinding(this.#state) && this.#history.registered !== undefined;
  }

  /** The events, such as `rejected`, of the latest NOTIFY that has ended a registration. */
  get endedBy(): readonly string[] {
    return this.#endedBy;
  }

  get awaitsResponse(): boolean {
    return this.#open !== undefined;
  }

  /** All that have not expired by `now`. */
  bindings(now: number): Binding[] {
    const tested = this.registered && this.#binding && expiryTime(this.#binding) > now ? [this.#binding] : [];
    return this.#others.length === 0 ? tested : tested.concat(this.#others.filter((other) => expiryTime(other) > now));
  }

  kindsOf(register: Seen, security: Security, akaKey?: AkaKey): Choice<RegisterKind> {
    const [state, history, binding, others] = [this.#state, this.#history, this.#binding, this.#others];
    return kindsOf(register, {
      state,
      history,
      binding,
      others,
      security,
      akaKey,
      subscribed: this.dialogs.active.length > 0,
    });
  }

  /** The history against which a REGISTER with this purpose is judged. */
  before(register: Seen, purpose: RegisterPurpose): History {
    return this.#state === 'unknown' ? midway(this.#history, register, purpose) : this.#history;
  }

  /** The UE has sent a REGISTER, and this is what it is taken for. */
  requested(register: Seen, kind: RegisterKind): void {
    if (isSideKind(kind)) {
      this.#sideRequests.add(register.message);
      this.#history = afterSideRegister(this.#history, register);
      return;
    }
    this.#history = afterRegister(this.before(register, kind), register, kind);
    this.#open = register.message;
    if (kind === 'initial') this.dialogs.forget();
    this.#on(kind);
  }

  /** A final response of the network to a REGISTER, or to a SUBSCRIBE for the reg event package. */
  responded(request: Seen, response: Seen): void {
    const { status = 0 } = response.message;
    if (request.message.method === 'SUBSCRIBE') {
      this.dialogs.responded(request.message, response.message);
      if (!RETRIED.includes(status)) this.#history = afterResponse(this.#history, { request, response });
    } else if (request.message === this.#open) {
      this.#open = undefined;
      this.#history = afterResponse(this.#history, { request, response });
      this.#on(this.#conclude(request, response));
    } else if (status === 200 && this.#sideRequests.has(request.message)) {
      const granted = grantedBy(request.message, response.message, response.time);
      this.#others = newest([...untouchedBy(request.message, this.#others), ...granted]);
    }
  }

  /** A NOTIFY of the reg event package. */
  notified({ message, time }: Seen): void {
    const document = readReginfo(message.body.toString());
    this.dialogs.notified(message, document?.version);
    const binding = this.#binding;
    if (!document || !binding || !this.registered) return;
    const seconds = shortenedTo(document.contacts.filter(({ uri }) => sameUri(uri, binding.uri)));
    if (seconds !== undefined) this.#binding = { ...binding, shortened: { seconds, time } };
    if (!this.#ends(binding, document, message)) return;
    const set = [binding.identity, ...binding.associated];
    this.#others = this.#others.filter(
      (other) => isEmergency(other) || !set.some((uri) => sameUri(uri, other.identity)),
    );
    const own = document.contacts.filter(({ uri }) => sameUri(uri, binding.uri));
    this.#endedBy = (own.length > 0 ? own : document.contacts).map(({ event }) => event);
    this.#on('terminated');
  }

  /** A file may lack a message here, so nothing earlier can be held against the UE. */
  forget(): void {
    this.#history = { ...NO_HISTORY, minExpires: this.#history.minExpires };
    [this.#state, this.#binding, this.#open] = ['unknown', undefined, undefined];
    this.dialogs.forget();
  }

  #on(event: RegistrationEvent): void {
    this.#state = transition(this.#state, event);
  }

  #conclude({ message: register, esp }: Seen, { message, time }: Seen): RegistrationEvent {
    if (message.status === 401) {
      const nonce = digestOf(message, 'WWW-Authenticate')?.get('nonce');
      if (nonce !== undefined && header(message, 'Security-Server')) this.saSets.challenged(nonce, esp === undefined);
      return '401';
    }
    if (message.status !== 200) return 'refused';
    const granted = grantedBy(register, message, time);
    const earlier = this.#history.refreshed ? this.#binding : undefined;
    const tested = granted.find((binding) => earlier && sameContact(binding, earlier)) ?? granted[0];
    this.#others = newest([...untouchedBy(register, this.#others), ...granted.filter((other) => other !== tested)]);
    if (isDeregistration(register)) return 'removed';
    [this.#binding, this.#ended] = [tested ?? this.#binding, []];
    this.saSets.authenticated();
    return 'granted';
  }

  /** TS 24.229 5.1.1.7: a partial document ends only the identities that it names. */
  #ends(binding: Binding, { state, contacts }: Reginfo, notify: SipMessage): boolean {
    const over = ({ registration, state }: Reginfo['contacts'][number]): boolean =>
      state === 'terminated' || registration === 'terminated';
    if (contacts.length > 0 && contacts.every(over) && terminatesSubscription(notify)) return true;
    const own = contacts.filter(({ uri }) => sameUri(uri, binding.uri));
    if (own.length === 0) return false;
    const unnamed = this.#ended.filter((ended) => !own.some(({ identity }) => sameUri(identity, ended)));
    this.#ended = [...unnamed, ...own.filter(over).map(({ identity }) => identity)];
    const allNamed =
      state === 'full' || binding.associated.every((uri) => this.#ended.some((ended) => sameUri(ended, uri)));
    return allNamed && own.every(over);
  }
}
