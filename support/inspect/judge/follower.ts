// Feeds a file to the model of a registration. A file may begin in the middle of it, and may have holes.
import type { AkaKey } from '../../auth/aka.js';
import type { Security } from '../../bench/bench.js';
import { identityOf } from '../../registration/bindings.js';
import type { History, RegisterPurpose } from '../../registration/history.js';
import { midway, sameCallId } from '../../registration/history.js';
import type { Choice, RegisterKind, SideKind } from '../../registration/kinds.js';
import { continues, isPurpose, isSideKind } from '../../registration/kinds.js';
import { Registration } from '../../registration/registration.js';
import { addressesOf, boundContact, cseqOf, digestOf } from '../../sip/fields.js';
import type { SipMessage } from '../../sip/message.js';
import { header } from '../../sip/message.js';
import { parseSipUri } from '../../sip/uri.js';
import { challengeIn, isAka } from '../challenges.js';
import type { SeenMessage } from '../observation.js';
import { securityOf } from './mechanism.js';

/** One way to understand a message. */
export interface Reading {
  readonly security: Security;
  readonly purpose?: RegisterPurpose;
  readonly history: History;
}

export class Follower {
  readonly model = new Registration('unknown');
  #security: Choice<Security> | undefined;
  #purpose: RegisterPurpose | undefined;
  /** The likeliest kind of the latest REGISTER, before the rest of the file is heard. */
  kind: RegisterKind | undefined;
  readonly #supported: Choice<Security> | undefined;
  readonly #akaKey: AkaKey | undefined;
  readonly #onHole: () => void;
  /** The last REGISTER of the file for each identity and contact. */
  readonly #lastRegisters: ReadonlyMap<string, SeenMessage>;

  constructor(
    messages: readonly SeenMessage[],
    supported: Choice<Security> | undefined,
    akaKey: AkaKey | undefined,
    onHole: () => void,
  ) {
    this.#onHole = onHole;
    this.#supported = supported;
    this.#akaKey = akaKey;
    const registers = messages.filter(({ message }) => message.method === 'REGISTER');
    this.#lastRegisters = new Map(
      registers.flatMap((seen) =>
        addressesOf(seen.message, 'Contact').map(({ uri }) => [`${identityOf(seen.message)} ${uri}`, seen]),
      ),
    );
  }

  /** Whether the file holds the first REGISTER of this registration, and has had no hole since. */
  get seenFromStart(): boolean {
    return this.model.history.first !== undefined;
  }

  get security(): Security {
    return (this.#security ?? this.#supported)?.[0] ?? 'ims-aka';
  }

  /** The file lacks a message here. */
  forget(): void {
    this.model.forget();
    this.#onHole();
  }

  /** No reading for a REGISTER that leaves the registration as it is. */
  register(seen: SeenMessage, response: SipMessage | undefined): Reading[] {
    const { model } = this;
    if (this.#missedChallenge(seen, response)) this.forget();
    const evident = securityOf(seen, response, this.#supported);
    const kindsNow = (): Choice<RegisterKind> => model.kindsOf(seen, (this.#security ?? evident)[0], this.#akaKey);
    const [kind, ...others] = kindsNow();
    this.kind = kind;
    if (isSideKind(kind) && !this.#mistaken(seen, kind, others)) {
      model.requested(seen, kind);
      return [];
    }
    if (this.#missedSomething(seen)) this.forget();
    const purposes = kindsNow().filter(isPurpose);
    const [purpose = 'initial'] = purposes;
    if (purpose === 'initial' || model.state === 'unknown' || model.state === 'unregistered') this.#security = evident;
    const securities = this.#security ?? evident;
    const readings = purposes.flatMap((each) =>
      securities.map((security) => ({ security, purpose: each, history: model.before(seen, each) })),
    );
    model.requested(seen, purpose);
    this.#purpose = purpose;
    return readings;
  }

  /** For a SUBSCRIBE, or a response to a NOTIFY. */
  other(seen: SeenMessage): Reading[] {
    const { model } = this;
    if (model.awaitsResponse && this.#purpose !== 'refresh' && this.#purpose !== 'deregistration') this.forget();
    const history = model.state === 'unknown' ? midway(model.history, seen) : model.history;
    const securities = this.#security ?? securityOf(seen, undefined, this.#supported);
    return securities.map((security) => ({ security, history }));
  }

  /** A final response of the network. `request` is absent if the file lacks it. True if it ends the REGISTER under test. */
  responded(response: SeenMessage, request: SeenMessage | undefined): boolean {
    const { model } = this;
    if (!request) {
      this.forget();
      return false;
    }
    model.responded(request, response);
    if (model.history.response !== response) return false;
    const challenge = challengeIn(response.message);
    if (challenge) this.#security = [isAka(challenge) ? 'ims-aka' : 'sip-digest'];
    // Whether the new credentials and SAs still count is the network's choice.
    else if (response.message.status !== 200 && this.#purpose === 'answer') model.forget();
    return request.message.method === 'REGISTER';
  }

  /** Whether a REGISTER for another binding was meant for the one under test, or begins a registration in its place. */
  #mistaken(seen: SeenMessage, kind: SideKind, others: readonly RegisterKind[]): boolean {
    const { binding, history, registered } = this.model;
    if (kind === 'query' || others.length === 0) return false;
    if (!binding) return kind !== 'removal' || !history.first;
    if ((this.#lastRegisters.get(`${binding.identity} ${binding.uri}`)?.frame ?? 0) > seen.frame) return false;
    if (kind === 'removal')
      return parseSipUri(boundContact(seen.message)?.uri)?.host === parseSipUri(binding.uri)?.host;
    return !registered || !continues(seen) || sameCallId(seen.message, history);
  }

  /** Under a new Call-ID, the network accepts the answer to a challenge that the file lacks. */
  #missedChallenge({ message }: SeenMessage, response: SipMessage | undefined): boolean {
    const { history } = this.model;
    if (response?.status !== 200 || !history.challenge || sameCallId(message, history)) return false;
    const nonce = digestOf(message)?.get('nonce');
    const info = history.registered && header(history.registered.response.message, 'Authentication-Info');
    if (!nonce || info?.includes(nonce)) return false;
    const known = [
      challengeIn(history.challenge.response.message),
      history.credentials && digestOf(history.credentials.message),
    ];
    return known.every((digest) => digest?.get('nonce') !== nonce);
  }

  #missedSomething(seen: SeenMessage): boolean {
    const { previous, challenge } = this.model.history;
    if (!previous || !continues(seen)) return false;
    if (this.model.awaitsResponse) return true;
    const nonce = digestOf(seen.message)?.get('nonce');
    const skipped = (cseqOf(seen.message)?.number ?? 0) > (cseqOf(previous.message)?.number ?? Infinity) + 1;
    return skipped && nonce !== challengeIn(challenge?.response.message)?.get('nonce');
  }
}
