import { hasAgreement } from '../bench/bench.js';
import { messageOf } from '../errors.js';
import type { Link } from '../network/link.js';
import type { RegisterKind } from '../registration/kinds.js';
import { isPurpose } from '../registration/kinds.js';
import { Registration } from '../registration/registration.js';
import { SipStack } from '../sip/stack.js';
import { transactionTimeout } from '../sip/timers.js';
import type { Traffic } from '../sip/traffic.js';
import { answerForStranger, Background } from './background.js';
import { FarEnd } from './call/far-end.js';
import { Notifier } from './notifier/notifier.js';
import { Registrar } from './registrar/registrar.js';
import { SecurityAssociations } from './registrar/security-associations.js';
import { isRegSubscribe } from './requests.js';
import type { SimulatorSettings } from './settings.js';
import { timersOf } from './settings.js';
import { Inbox } from './traffic/inbox.js';
import type { LogEntry } from './traffic/message-log.js';
import { MessageLog } from './traffic/message-log.js';
import { Transmitter } from './traffic/transmitter.js';
import { Unreadable } from './traffic/unreadable.js';
import type { Waiter } from './traffic/waiter.js';
import { UeIdentity } from './ue-identity.js';

const MAX_NOTES = 20;

/** The System Simulator: a P-CSCF and registrar for one UE and one scenario. It judges nothing. */
export class Simulator {
  readonly registration = new Registration('unregistered');
  readonly ue: UeIdentity;
  readonly background = new Background(this);
  readonly farEnd = new FarEnd(this);
  readonly log: MessageLog;
  readonly unreadable: Unreadable;
  readonly inbox: Inbox;
  readonly transmitter: Transmitter;
  readonly associations: SecurityAssociations;
  readonly registrar: Registrar;
  readonly notifier: Notifier;
  /** How long the SS waits for a message that is due at once: Timer F, in milliseconds. */
  readonly patience: number;
  readonly notes = new Set<string>();

  constructor(
    link: Link,
    readonly waiter: Waiter,
    readonly settings: SimulatorSettings,
  ) {
    const timers = timersOf(settings);
    this.patience = transactionTimeout(timers);
    this.ue = new UeIdentity(settings.bench.ue, () => this.registration.binding?.associated ?? []);
    this.log = new MessageLog(link.address, (address) => address === this.ue.address);
    this.unreadable = new Unreadable(new Set(settings.usedSpis));
    this.inbox = new Inbox(waiter, (request) => this.#passOver(request));
    const stack = new SipStack(link, waiter.clock, timers, {
      request: (request) => this.#route(request),
      observed: (traffic, retransmission) => {
        this.log.message(traffic, retransmission);
        if (traffic.direction === 'in' && !retransmission) this.registration.saSets.used(traffic.path.saSet?.nonce);
      },
      refused: (arrival, refusal) => this.#keepUnreadable(this.log.refusal(arrival, refusal)),
      discarded: (discard) => this.#keepUnreadable(this.log.discard(discard)),
    });
    this.transmitter = new Transmitter(stack, link, waiter.clock, this.registration);
    this.associations = new SecurityAssociations(link, this.registration.saSets, settings);
    this.registrar = new Registrar(this.registration, this.transmitter, this.associations, settings);
    this.notifier = new Notifier(this.registration, this.transmitter, this.associations, settings);
  }

  readonly note = (text: string): void => {
    if (this.notes.size < MAX_NOTES) this.notes.add(text);
  };

  now(): number {
    return this.waiter.clock.now();
  }

  /** What a request is, as the registration stands now. Empty unless it is a REGISTER. */
  kindsOf(request: Traffic): readonly RegisterKind[] {
    if (request.message.method !== 'REGISTER') return [];
    // Without the key: it may be the bench file that is wrong, and the card that is right.
    return this.registration.kindsOf(this.transmitter.observe(request), this.settings.security);
  }

  async listen(): Promise<void> {
    const { port, protectedPort } = this.settings.bench.ss;
    // The ports of the first SA set open now, so that the first 401 does not wait for them.
    const ports = hasAgreement(this.settings) ? [protectedPort, protectedPort + 1, port] : [port];
    for (const number of ports) await this.transmitter.link.listen(number);
  }

  close(): void {
    this.transmitter.stack.close();
  }

  #route(request: Traffic): void {
    const { message } = request;
    if (this.ue.senderOf(request) === 'other') return void this.#passOver(request);
    this.transmitter.stack.serve(request);
    // What no step can take need not wait for one, unless it would overtake an earlier request.
    const unwanted = this.inbox.idle && !this.kindsOf(request).some(isPurpose);
    if (message.method === 'REGISTER' ? !unwanted : isRegSubscribe(message) || this.farEnd.awaits(request))
      this.inbox.put(request);
    else void this.#passOver(request);
  }

  async #passOver(request: Traffic): Promise<void> {
    if (this.ue.senderOf(request) === 'ue') {
      await (this.farEnd.serve(request) ?? this.background.answer(request)).catch((error: unknown) =>
        this.note(`A request that no step asked for could not be answered: ${messageOf(error)}`),
      );
      return;
    }
    this.log.disown(request);
    if (request.message.method === 'ACK') return;
    // What becomes of another device is no concern of the test.
    await this.transmitter.reply(request, answerForStranger(request)).catch(() => undefined);
  }

  #keepUnreadable(entry: LogEntry): void {
    if (entry.peer === this.ue.address) this.unreadable.add(entry);
  }
}
