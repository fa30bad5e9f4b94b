import type { Clock } from '../network/clock.js';
import type { Link } from '../network/link.js';
import type { Traffic } from '../sip/traffic.js';
import { Agent } from './agent.js';
import type { Behaviour } from './behaviour.js';
import { CONFORMANT } from './behaviour.js';
import { Registration } from './registration.js';
import type { UeSettings } from './settings.js';
import { Subscription } from './subscription.js';

export type { Behaviour } from './behaviour.js';
export { REFERENCE_USER_AGENT } from './headers.js';
export { ueSettingsOf } from './settings.js';
export type { UeSettings } from './settings.js';

/** A UE that registers by TS 24.229 and TS 33.203. It knows only its settings and the bytes that reach it. */
export class ReferenceUe {
  readonly #agent: Agent;
  readonly #registration: Registration;
  readonly #subscription: Subscription;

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
    this.#registration = new Registration(this.#agent, () => this.#subscription.begin());
    this.#subscription = new Subscription(this.#agent, this.#registration);
  }

  /** Resolves once the UE listens and has handed over its first REGISTER. */
  async start(): Promise<void> {
    await this.#agent.listen();
    await this.#registration.begin();
  }

  deregister(): void {
    this.#registration.deregister();
  }

  /** Cancels the timers. The caller closes the link. */
  stop(): void {
    this.#agent.stop();
    this.#registration.end();
  }

  async #serve(request: Traffic): Promise<void> {
    const { method } = request.message;
    if (method === 'NOTIFY') await this.#subscription.notified(request);
    else if (method !== 'ACK') {
      const status = method === 'OPTIONS' ? 200 : 405;
      await this.#agent.respond(request, { status, headers: [['Allow', 'NOTIFY, OPTIONS']] });
    }
  }
}
