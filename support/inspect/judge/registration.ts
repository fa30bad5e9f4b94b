// Follows one UE's registration through a file, which may begin in the middle of it and may have holes.
import type { AkaKey } from '../../auth/aka.js';
import type { Security } from '../../bench/bench.js';
import type { Exchange, History, RegisterPurpose } from '../../registration/history.js';
import { afterRegister, afterResponse, NO_HISTORY } from '../../registration/history.js';
import { cseqOf, digestOf, isDeregistration, terminatesSubscription } from '../../sip/fields.js';
import type { SipMessage } from '../../sip/message.js';
import { header } from '../../sip/message.js';
import { challengeIn, isAka } from '../challenges.js';
import type { SeenMessage } from '../observation.js';
import type { Choice, Standing } from './situation.js';
import { continues, purposeOf, securityOf } from './situation.js';

const NOTHING = Buffer.alloc(0);
const UNSEEN_MESSAGE = { bytes: NOTHING, startLine: '', version: '', headers: [], body: NOTHING, defects: [] };

/** An authentication that took place, but not in the file. Every rule that looks into it finds itself undecidable. */
export const UNSEEN: Exchange = { request: { message: UNSEEN_MESSAGE }, response: { message: UNSEEN_MESSAGE } };
const MIDWAY: History = { ...NO_HISTORY, challenge: UNSEEN, authenticated: UNSEEN };

/** One way to understand a message. */
export interface Reading {
  readonly security: Security;
  readonly purpose?: RegisterPurpose;
  readonly history: History;
}

/** After these a UE sends the same SUBSCRIBE again, under its Call-ID (RFC 3261 8.1.3.5). */
const RETRIED = [401, 407, 413, 415, 416, 420, 421, 423, 494];

export class Registration {
  #history = NO_HISTORY;
  #standing: Standing = 'unknown';
  #security: Choice<Security> | undefined;
  #purpose: RegisterPurpose | undefined;
  /** The Call-IDs of the reg subscriptions that the file has shown, and whether each is known to be alive. */
  readonly dialogs = new Map<string | undefined, boolean>();
  readonly #supported: Choice<Security> | undefined;
  readonly #akaKey: AkaKey | undefined;

  constructor(supported: Choice<Security> | undefined, akaKey: AkaKey | undefined) {
    this.#supported = supported;
    this.#akaKey = akaKey;
  }

  /** Whether the file holds the first REGISTER of this registration, and has had no hole since. */
  get seenFromStart(): boolean {
    return this.#history.first !== undefined;
  }

  /** The file may lack a message here, so nothing earlier can be held against the UE. */
  forget(): void {
    this.#history = { ...NO_HISTORY, minExpires: this.#history.minExpires };
    this.#standing = 'unknown';
    for (const callId of this.dialogs.keys()) this.dialogs.set(callId, false);
  }

  register(seen: SeenMessage, response: SipMessage | undefined): Reading[] {
    if (this.#missedSomething(seen)) this.forget();
    const evident = securityOf(seen, response, this.#supported);
    const [security] = this.#security ?? evident;
    const circumstances = { history: this.#history, standing: this.#standing, security, akaKey: this.#akaKey };
    const purposes = purposeOf(seen, circumstances);
    const [purpose] = purposes;
    if (purpose === 'initial' || this.#standing !== 'known') this.#security = evident;
    const securities = this.#security ?? evident;

    const readings = purposes.flatMap((each) =>
      securities.map((mechanism) => ({ security: mechanism, purpose: each, history: this.#before(seen, each) })),
    );
    const { minExpires } = this.#history;
    this.#history = afterRegister(this.#before(seen, purpose), seen, purpose);
    // A UE may remember a minimum from an earlier registration.
    if (minExpires) this.#history = { minExpires: { ...minExpires, pending: false }, ...this.#history };
    if (purpose === 'initial') for (const callId of this.dialogs.keys()) this.dialogs.set(callId, false);
    this.#standing = 'known';
    this.#purpose = purpose;
    return readings;
  }

  /** For a SUBSCRIBE, or a response to a NOTIFY. */
  other(seen: SeenMessage): Reading[] {
    if (this.#unanswered() && this.#purpose !== 'refresh' && this.#purpose !== 'deregistration') this.forget();
    const history = this.#standing === 'unknown' ? { ...MIDWAY, ...this.#history } : this.#history;
    const securities = this.#security ?? securityOf(seen, undefined, this.#supported);
    return securities.map((security) => ({ security, history }));
  }

  /** A final response of the network. `request` is absent if the file lacks it. */
  responded(response: SeenMessage, request: SeenMessage | undefined): void {
    const { status = 0 } = response.message;
    if (request?.message.method === 'SUBSCRIBE') {
      if (status >= 300) this.dialogs.set(header(request.message, 'Call-ID'), false);
      if (!RETRIED.includes(status)) this.#history = afterResponse(this.#history, { request, response });
      return;
    }
    if (!request) {
      this.forget();
      return;
    }
    if (request !== this.#history.previous) return;
    this.#history = afterResponse(this.#history, { request, response });
    const challenge = challengeIn(response.message);
    if (challenge) this.#security = [isAka(challenge) ? 'ims-aka' : 'sip-digest'];
    else if (status === 200 && isDeregistration(request.message)) this.#standing = 'unregistered';
    else if (status !== 200 && this.#purpose === 'answer') {
      // Whether the new credentials and SAs still count is the network's choice.
      this.forget();
    }
  }

  notified({ message }: SeenMessage): void {
    const callId = header(message, 'Call-ID');
    if (!this.dialogs.has(callId)) this.dialogs.set(callId, false);
    const states = [...message.body.toString().matchAll(/<(?:\w{1,32}:)?contact\s[^<>]*>/g)].map(([tag]) => tag);
    const ends = terminatesSubscription(message);
    const allGone = states.length > 0 && states.every((tag) => /\sstate\s*=\s*["']terminated/.test(tag));
    if (ends && allGone && this.#history.registered && !this.#unanswered()) this.#standing = 'unregistered';
  }

  #unanswered(): boolean {
    return this.#history.previous !== undefined && this.#history.response === undefined;
  }

  #missedSomething(seen: SeenMessage): boolean {
    const { previous, challenge } = this.#history;
    if (!previous || !continues(seen)) return false;
    if (this.#unanswered()) return true;
    const nonce = digestOf(seen.message)?.get('nonce');
    const skipped = (cseqOf(seen.message)?.number ?? 0) > (cseqOf(previous.message)?.number ?? Infinity) + 1;
    return skipped && nonce !== challengeIn(challenge?.response.message)?.get('nonce');
  }

  #before(seen: SeenMessage, purpose: RegisterPurpose): History {
    if (this.#standing !== 'unknown' || purpose === 'initial') return this.#history;
    const unprotected = purpose === 'refusal' && !seen.esp && header(seen.message, 'Security-Verify') === undefined;
    return unprotected ? { ...this.#history, challenge: UNSEEN } : { ...this.#history, ...MIDWAY };
  }
}
