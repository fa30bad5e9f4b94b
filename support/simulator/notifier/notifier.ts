import { REQUESTED_EXPIRY } from '../../conformance/rules/registration.js';
import type { Dialog } from '../../registration/dialogs.js';
import type { Registration } from '../../registration/registration.js';
import type { ClientTransaction } from '../../sip/client-transaction.js';
import type { OptionalLine } from '../../sip/draft.js';
import { newToken } from '../../sip/draft.js';
import { addressOf } from '../../sip/fields.js';
import { header } from '../../sip/message.js';
import { parseDecimal, withParameters } from '../../sip/syntax.js';
import type { Traffic } from '../../sip/traffic.js';
import { parseSipUri } from '../../sip/uri.js';
import { networkNames } from '../network-names.js';
import type { GruuBinding } from '../registrar/binding.js';
import type { SecurityAssociations } from '../registrar/security-associations.js';
import type { SimulatorSettings } from '../settings.js';
import type { Route } from '../traffic/routing.js';
import { attemptsFor } from '../traffic/routing.js';
import type { Transmitter } from '../traffic/transmitter.js';
import { defaultState, reginfo } from './reginfo.js';
import { withVersion } from './written-body.js';

/** What the notifier needs to reach a subscriber. The model has the state of the dialog. */
export interface Subscription {
  readonly dialog: Dialog;
  /** The latest SUBSCRIBE. */
  readonly subscribe: Traffic;
  readonly target: string | undefined;
  readonly seconds: number;
}

/** Where a NOTIFY departs from A.1.6. CSeq and version only ever rise, whatever is asked for. */
export interface Notification {
  /** A registration state document. */
  readonly body?: string;
  readonly cseq?: number;
  readonly version?: number;
  readonly subscriptionState?: string;
  /** Whatever the bench file and the size of the NOTIFY call for. */
  readonly transport?: 'udp' | 'auto';
  /** In the clear, to this URI, though the subscription was made over security associations. */
  readonly unprotected?: string;
}

/** The notifier of the reg event package (RFC 6665, RFC 3680). */
export class Notifier {
  readonly #subscriptions = new WeakMap<Dialog, Subscription>();
  #chosen: Dialog | undefined;
  readonly #unanswered = new Set<Promise<unknown>>();
  readonly #transmitter: Transmitter;
  readonly #registration: Registration;
  readonly #associations: SecurityAssociations;
  readonly #settings: SimulatorSettings;

  constructor(
    registration: Registration,
    transmitter: Transmitter,
    associations: SecurityAssociations,
    settings: SimulatorSettings,
  ) {
    this.#transmitter = transmitter;
    this.#registration = registration;
    this.#associations = associations;
    this.#settings = settings;
  }

  /** The subscription that a step has set up, or else the newest. */
  get subscription(): Subscription | undefined {
    const { active } = this.#registration.dialogs;
    const dialog = active.find((each) => each === this.#chosen) ?? active.at(-1);
    return dialog && this.#subscriptions.get(dialog);
  }

  /** The latest subscription that a step has set up, even if it has ended. */
  get chosen(): Subscription | undefined {
    return this.#chosen && this.#subscriptions.get(this.#chosen);
  }

  /** One promise for each NOTIFY whose transaction has yet to end. None rejects. */
  get unanswered(): Promise<unknown>[] {
    return [...this.#unanswered];
  }

  /** Answers by A.1.5, and grants what the UE asks for unless `seconds` says otherwise. */
  async accept(
    subscribe: Traffic,
    chosen: boolean,
    seconds?: number,
  ): Promise<{ subscription: Subscription; response: Traffic }> {
    const { message } = subscribe;
    const { pcscf, scscf } = networkNames(this.#settings);
    const dialog = this.#registration.dialogs.subscribed(message);
    const subscription = {
      dialog,
      subscribe,
      target: addressOf(message, 'Contact')?.uri ?? this.#subscriptions.get(dialog)?.target,
      seconds: seconds ?? Math.min(parseDecimal(header(message, 'Expires')) ?? REQUESTED_EXPIRY, REQUESTED_EXPIRY),
    };
    this.#subscriptions.set(dialog, subscription);
    if (chosen) this.#chosen = dialog;
    const port = this.#associations.established?.local.portS ?? this.#settings.bench.ss.port;
    const headers: OptionalLine[] = [
      ['Record-Route', `<sip:${pcscf}:${port};lr>`],
      ['Contact', `<sip:${scscf}>`],
      ['Expires', String(subscription.seconds)],
      ['Allow-Events', this.#settings.profile === 'ipv6-ready' ? 'reg' : undefined],
    ];
    return {
      subscription,
      response: await this.#transmitter.respond(subscribe, { status: 200, toTag: newToken(), headers }),
    };
  }

  notify(
    subscription: Subscription,
    binding: GruuBinding,
    notification: Notification = {},
  ): Promise<ClientTransaction> {
    const { dialog, seconds } = subscription;
    const { message, path } = subscription.subscribe;
    const names = networkNames(this.#settings);
    const { body = reginfo(defaultState(binding, this.#registration.registered), binding, names) } = notification;
    const cseq = Math.max(dialog.cseq + 1, notification.cseq ?? 0);
    const version = Math.max(dialog.version + 1, notification.version ?? 0);
    const ordinary = seconds > 0 ? `active;expires=${seconds}` : 'terminated;reason=timeout';
    const { subscriptionState = ordinary } = notification;
    const eventId = withParameters(header(message, 'Event') ?? '').parameters.get('id');
    const headers: OptionalLine[] = [
      ['From', `<${addressOf(message, 'To')?.uri ?? binding.identity}>;tag=${dialog.networkTag ?? ''}`],
      ['To', header(message, 'From')],
      ['Call-ID', header(message, 'Call-ID')],
      ['CSeq', `${cseq} NOTIFY`],
      ['Contact', `<sip:${names.scscf}>`],
      ['Event', eventId === undefined ? 'reg' : `reg;id=${eventId}`],
      ['Subscription-State', subscriptionState],
      ['Content-Type', 'application/reginfo+xml'],
    ];
    // The S-CSCF replaces a GRUU by the registered contact (RFC 5627 6.1).
    const direct = parseSipUri(subscription.target)?.parameters.has('gr') === false;
    const { unprotected } = notification;
    const target = unprotected ?? (direct && subscription.target !== undefined ? subscription.target : binding.uri);
    const request = { method: 'NOTIFY', target, headers, body: withVersion(body, version) };
    // A request in the clear cannot use the protected connection of the SUBSCRIBE.
    const route: Route =
      unprotected === undefined
        ? { flow: path, saSets: this.#associations.outbound }
        : { flow: { ...path, transport: 'UDP' }, saSets: [] };
    const sending = this.#transmitter.notify(attemptsFor(request, route, this.#settings, notification.transport));
    const forget = (): boolean => this.#unanswered.delete(ended);
    const ended: Promise<unknown> = sending.then(({ outcome }) => outcome).then(forget, forget);
    this.#unanswered.add(ended);
    return sending;
  }
}
