import type { Clock } from '../network/clock.js';
import type { Link } from '../network/link.js';
import type { Status } from '../sip/draft.js';
import type { Traffic } from '../sip/traffic.js';
import { Agent } from './agent.js';
import type { Behaviour } from './behaviour.js';
import { CONFORMANT } from './behaviour.js';
import { ALLOWED_METHODS, Call } from './call.js';
import { Registration } from './registration.js';
import type { UeSettings } from './settings.js';
import { Subscription } from './subscription.js';

export type { Behaviour } from './behaviour.js';
export { REFERENCE_USER_AGENT } from './headers.js';
export { ueSettingsOf } from './settings.js';
export type { UeSettings } from './settings.js';

/** The UE takes no calls. It refuses one at once, so that a CANCEL finds nothing. */
const PLAIN_ANSWERS = new Map<string | undefined, Status>([
  ['OPTIONS', 200],
  ['INVITE', 486],
  ['CANCEL', 481],
]);

/** A UE that registers by TS 24.229 and TS 33.203. It knows only its settings and the bytes that reach it. */
export class ReferenceUe {
  readonly #agent: Agent;
  readonly #registration: Registration;
  readonly #subscription: Subscription;
  readonly #call: Call;

  constructor(link: Link, clock: Clock, settings: UeSettings, behaviour: Behaviour = {}) {
    const hooks = { ...CONFORMANT, ...behaviour };
    this.#agent = new Agent(
      link,
      clock,
      hooks.settings(settings),
      hooks,
      (request) => this.#serve(request),
      () => this.#registration.begin(),
    );
    this.#call = new Call(this.#agent);
    this.#registration = new Registration(
      this.#agent,
      () => this.#subscription.begin(),
      () => {
        // TS 24.229 5.1.1.4.1: all dialogs and transactions are discarded, without a word.
        this.#agent.spawn(this.#call.end('timer-f'));
        this.#agent.associations.discard();
      },
    );
    this.#subscription = new Subscription(this.#agent, this.#registration, this.#call);
  }

  /** Resolves once the UE listens and has handed over its first REGISTER. */
  async start(): Promise<void> {
    await this.#agent.listen();
    await this.#registration.begin();
  }

  /** A call is released first (TS 24.229 5.1.1.6.1). */
  deregister(): void {
    if (!this.#call.active) this.#registration.deregister();
    else this.#agent.spawn(this.#call.end('deregistration').then(() => this.#registration.deregister()));
  }

  call(callee: string): void {
    this.#agent.spawn(this.#call.dial(callee, this.#registration.binding));
  }

  hangUp(): void {
    this.#agent.spawn(this.#call.end('hang-up'));
  }

  switchCapability(on: boolean): void {
    const { settings } = this.#agent;
    const { switchable } = settings;
    if (!switchable) return;
    const others = settings.capabilities.filter((capability) => capability !== switchable);
    this.#agent.settings = { ...settings, capabilities: on ? [...others, switchable] : others };
    this.#registration.update();
  }

  /** Cancels the timers. The caller closes the link. */
  stop(): void {
    this.#agent.stop();
    this.#registration.end();
  }

  async #serve(request: Traffic): Promise<void> {
    const { method } = request.message;
    if (method === 'NOTIFY') await this.#subscription.notified(request);
    else if (method === 'BYE') await this.#call.byeReceived(request);
    else if (method !== 'ACK') {
      const status = PLAIN_ANSWERS.get(method) ?? 405;
      await this.#agent.respond(request, { status, headers: [['Allow', ALLOWED_METHODS]] });
    }
  }
}
