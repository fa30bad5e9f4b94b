import { REQUESTED_EXPIRY } from '../../conformance/rules/registration.js';
import type { ClientTransaction } from '../../sip/client-transaction.js';
import type { OptionalLine } from '../../sip/draft.js';
import { newToken } from '../../sip/draft.js';
import { addressOf, tagOf } from '../../sip/fields.js';
import type { SipMessage } from '../../sip/message.js';
import { header } from '../../sip/message.js';
import { parseDecimal, withParameters } from '../../sip/syntax.js';
import type { Traffic } from '../../sip/traffic.js';
import { parseSipUri } from '../../sip/uri.js';
import { networkNames } from '../network-names.js';
import type { Binding } from '../registrar/binding.js';
import type { Registrar } from '../registrar/registrar.js';
import type { SecurityAssociations } from '../registrar/security-associations.js';
import type { SimulatorSettings } from '../settings.js';
import { attemptsFor } from '../traffic/routing.js';
import type { Transmitter } from '../traffic/transmitter.js';
import { defaultState, reginfo } from './reginfo.js';
import { withVersion } from './written-body.js';

const MAX_DIALOGS = 16;

export interface Dialog {
  readonly tag: string;
  /** The latest SUBSCRIBE. */
  subscribe: Traffic;
  target: string | undefined;
  seconds: number;
  /** Of the latest NOTIFY. */
  cseq: number;
  version: number;
}

/** Where a NOTIFY departs from A.1.6. CSeq and version only ever rise, whatever is asked for. */
export interface Notification {
  /** A registration state document. */
  readonly body?: string;
  readonly cseq?: number;
  readonly version?: number;
  readonly subscriptionState?: string;
}

const keyOf = (message: SipMessage): string => `${header(message, 'Call-ID') ?? ''} ${tagOf(message, 'From') ?? ''}`;

/** The notifier of the reg event package (RFC 6665, RFC 3680). */
export class Notifier {
  readonly #dialogs = new Map<string, Dialog>();
  #chosen: Dialog | undefined;
  readonly #unanswered = new Set<Promise<unknown>>();
  readonly #transmitter: Transmitter;
  readonly #registrar: Registrar;
  readonly #associations: SecurityAssociations;
  readonly #settings: SimulatorSettings;

  constructor(
    transmitter: Transmitter,
    registrar: Registrar,
    associations: SecurityAssociations,
    settings: SimulatorSettings,
  ) {
    this.#transmitter = transmitter;
    this.#registrar = registrar;
    this.#associations = associations;
    this.#settings = settings;
  }

  /** The dialog that a step has set up, or else the newest. */
  get dialog(): Dialog | undefined {
    const open = [...this.#dialogs.values()];
    return open.find((dialog) => dialog === this.#chosen) ?? open.at(-1);
  }

  /** One promise for each NOTIFY whose transaction has yet to end. None rejects. */
  get unanswered(): Promise<unknown>[] {
    return [...this.#unanswered];
  }

  /** Whether a SUBSCRIBE belongs to a dialog that is open. */
  knows(subscribe: SipMessage): boolean {
    const dialog = this.#dialogs.get(keyOf(subscribe));
    return dialog !== undefined && dialog.tag === tagOf(subscribe, 'To');
  }

  /** Answers by A.1.5. */
  async accept(subscribe: Traffic, chosen: boolean): Promise<{ dialog: Dialog; response: Traffic }> {
    const { message } = subscribe;
    const { pcscf, scscf } = networkNames(this.#settings);
    const earlier = this.knows(message) ? this.#dialogs.get(keyOf(message)) : undefined;
    const dialog = Object.assign(earlier ?? { tag: tagOf(message, 'To') ?? newToken(), cseq: 0, version: -1 }, {
      subscribe,
      target: addressOf(message, 'Contact')?.uri ?? earlier?.target,
      seconds: Math.min(parseDecimal(header(message, 'Expires')) ?? REQUESTED_EXPIRY, REQUESTED_EXPIRY),
    });
    if (this.#dialogs.size >= MAX_DIALOGS) this.#dialogs.delete(this.#dialogs.keys().next().value ?? '');
    this.#dialogs.set(keyOf(message), dialog);
    if (chosen) this.#chosen = dialog;
    const port = this.#associations.established?.local.portS ?? this.#settings.bench.ss.port;
    const headers: OptionalLine[] = [
      ['Record-Route', `<sip:${pcscf}:${port};lr>`],
      ['Contact', `<sip:${scscf}>`],
      ['Expires', String(dialog.seconds)],
      ['Allow-Events', this.#settings.profile === 'ipv6-ready' ? 'reg' : undefined],
    ];
    return { dialog, response: await this.#registrar.respond(subscribe, { status: 200, toTag: dialog.tag, headers }) };
  }

  notify(dialog: Dialog, binding: Binding, notification: Notification = {}): Promise<ClientTransaction> {
    const { message, path } = dialog.subscribe;
    const names = networkNames(this.#settings);
    const { body = reginfo(defaultState(binding, this.#registrar.registered), binding, names) } = notification;
    const { cseq = 0, version = 0 } = notification;
    const ordinary = dialog.seconds > 0 ? `active;expires=${dialog.seconds}` : 'terminated;reason=timeout';
    const { subscriptionState = ordinary } = notification;
    if (subscriptionState.startsWith('terminated')) this.#dialogs.delete(keyOf(message));
    dialog.cseq = Math.max(dialog.cseq + 1, cseq);
    dialog.version = Math.max(dialog.version + 1, version);
    const eventId = withParameters(header(message, 'Event') ?? '').parameters.get('id');
    const headers: OptionalLine[] = [
      ['From', `<${addressOf(message, 'To')?.uri ?? binding.identity}>;tag=${dialog.tag}`],
      ['To', header(message, 'From')],
      ['Call-ID', header(message, 'Call-ID')],
      ['CSeq', `${dialog.cseq} NOTIFY`],
      ['Contact', `<sip:${names.scscf}>`],
      ['Event', eventId === undefined ? 'reg' : `reg;id=${eventId}`],
      ['Subscription-State', subscriptionState],
      ['Content-Type', 'application/reginfo+xml'],
    ];
    // The S-CSCF replaces a GRUU by the registered contact (RFC 5627 6.1).
    const direct = parseSipUri(dialog.target)?.parameters.has('gr') === false;
    const target = direct && dialog.target !== undefined ? dialog.target : binding.uri;
    const request = { method: 'NOTIFY', target, headers, body: withVersion(body, dialog.version) };
    const route = { flow: path, saSets: this.#associations.outbound };
    const sending = this.#transmitter.stack.request(attemptsFor(request, route, this.#settings));
    const forget = (): boolean => this.#unanswered.delete(ended);
    const ended: Promise<unknown> = sending.then(({ outcome }) => outcome).then(forget, forget);
    this.#unanswered.add(ended);
    return sending;
  }
}
