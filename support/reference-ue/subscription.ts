import type { Timer } from '../network/clock.js';
import { newToken } from '../sip/draft.js';
import { addressOf, eventOf, tagOf } from '../sip/fields.js';
import type { SipMessage } from '../sip/message.js';
import { header, headerList } from '../sip/message.js';
import { parseDecimal, withParameters } from '../sip/syntax.js';
import type { Traffic } from '../sip/traffic.js';
import type { Agent } from './agent.js';
import type { Call } from './call.js';
import { refreshDelay, REQUESTED_EXPIRY } from './headers.js';
import { readReginfo } from './reginfo.js';
import { retryAfter } from './recovery.js';
import type { Binding, Registration } from './registration.js';

interface Dialog {
  readonly binding: Binding;
  readonly callId: string;
  readonly tag: string;
  cseq: number;
  /** Of the last document. */
  version: number;
  /** The identities to which, by the documents so far, the UE's contact is bound. */
  readonly bound: Set<string>;
  /** The 2xx that set the dialog up. */
  accepted?: SipMessage;
}

/** The subscription to the reg event package, and what its documents demand (TS 24.229 5.1.1.3, 5.1.1.5A, 5.1.1.7). */
export class Subscription {
  #dialog?: Dialog;
  #timer?: Timer;
  readonly #agent: Agent;
  readonly #registration: Registration;
  readonly #call: Call;

  constructor(agent: Agent, registration: Registration, call: Call) {
    this.#call = call;
    this.#agent = agent;
    this.#registration = registration;
  }

  begin(): void {
    this.#end();
    const { binding } = this.#registration;
    if (!binding) return;
    this.#dialog = {
      binding,
      callId: newToken() + newToken(),
      tag: newToken(),
      cseq: 0,
      version: -1,
      bound: new Set(),
    };
    this.#agent.spawn(this.#subscribe(this.#dialog));
  }

  /** A NOTIFY may overtake the 200 OK for the SUBSCRIBE (RFC 6665 4.1.2.4). */
  async notified(request: Traffic): Promise<void> {
    const { message } = request;
    const dialog = this.#dialog;
    if (eventOf(message) !== 'reg') return this.#agent.respond(request, { status: 489 });
    // A subscription does not outlive its registration (TS 24.229 5.1.1.6.1).
    if (!dialog || !this.#registration.binding || !this.#belongs(message))
      return this.#agent.respond(request, { status: 481 });

    const state = withParameters((header(message, 'Subscription-State') ?? '').toLowerCase());
    const answered = this.#agent.respond(request, { status: 200 });
    const ended = this.#read(dialog, message);
    if (state.value === 'terminated') this.#end();
    await answered;
    if (ended === 'deactivated') return this.#registration.begin();
    // RFC 6665 4.1.3
    if (state.value === 'terminated' && ['deactivated', 'timeout'].includes(state.parameters.get('reason') ?? '')) {
      this.begin();
    }
  }

  #belongs(notify: SipMessage): boolean {
    const subscribe = this.#agent.lastSent('SUBSCRIBE');
    if (!subscribe || header(notify, 'Call-ID') !== header(subscribe, 'Call-ID')) return false;
    return tagOf(notify, 'To') === tagOf(subscribe, 'From');
  }

  /** Returns the event that ended the registration, if one did. */
  #read(dialog: Dialog, notify: SipMessage): string | undefined {
    const { binding } = this.#registration;
    const reginfo = binding && readReginfo(notify.body, binding.contact);
    // RFC 3680 5.2: a document that is not newer is discarded.
    if (!reginfo || reginfo.version <= dialog.version) return undefined;
    dialog.version = reginfo.version;
    if (reginfo.full) dialog.bound.clear();
    const own = this.#agent.behaviour.contacts(reginfo.contacts).filter((contact) => contact.own);
    for (const { aor, active, registrationActive, event, expires } of own) {
      if (!active || !registrationActive) dialog.bound.delete(aor);
      else dialog.bound.add(aor);
      if (dialog.bound.has(aor) && event === 'shortened' && expires !== undefined) this.#registration.shorten(expires);
    }
    if (own.length === 0 || dialog.bound.size > 0) return undefined;
    // The BYE takes the security associations while the UE still has them.
    this.#agent.spawn(this.#call.end(own[0]?.event === 'rejected' ? 'rejected' : 'deactivated'));
    this.#registration.end();
    return own[0]?.event;
  }

  async #subscribe(dialog: Dialog): Promise<void> {
    if (!this.#registration.binding) return;
    const { binding, accepted } = dialog;
    const { defaultIdentity, publicGruu, serviceRoute } = binding;
    const over = this.#agent.associations.established;
    const firstHop = this.#agent.firstHop(over);
    const route = accepted ? headerList(accepted, 'Record-Route').reverse() : [firstHop, ...serviceRoute];
    const response = await this.#agent.request({
      occasion: 'subscribe',
      method: 'SUBSCRIBE',
      uri: (accepted && addressOf(accepted, 'Contact')?.uri) ?? defaultIdentity,
      over,
      headers: [
        ['Route', route.join(', ') || undefined],
        ['From', `<${defaultIdentity}>;tag=${dialog.tag}`],
        ['To', accepted ? header(accepted, 'To') : `<${defaultIdentity}>`],
        ['Call-ID', dialog.callId],
        ['CSeq', `${++dialog.cseq} SUBSCRIBE`],
        ['Contact', `<${publicGruu ?? `sip:${this.#agent.hostPort(over)}`}>`],
        ['Event', 'reg'],
        ['Expires', String(REQUESTED_EXPIRY)],
        ['Accept', 'application/reginfo+xml'],
        ['Allow-Events', 'reg'],
      ],
    });
    if (response && this.#dialog === dialog) this.#conclude(dialog, response.message);
  }

  #conclude(dialog: Dialog, response: SipMessage): void {
    const { status = 0 } = response;
    if (status < 300) {
      dialog.accepted ??= response;
      const seconds = parseDecimal(header(response, 'Expires'));
      if (seconds)
        this.#timer = this.#agent.wait('resubscription', refreshDelay(seconds), () =>
          this.#agent.spawn(this.#subscribe(dialog)),
        );
      return;
    }
    this.#end();
    const seconds = retryAfter(response);
    if (status === 481 && dialog.accepted) this.begin();
    else if (seconds !== undefined) this.#timer = this.#agent.wait('retry-after', seconds * 1000, () => this.begin());
  }

  #end(): void {
    this.#timer?.cancel();
    this.#dialog = undefined;
  }
}
