import type { OpenedChallenge } from '../auth/aka.js';
import { generateAuts, openChallenge, SQN_LENGTH } from '../auth/aka.js';
import type { DigestInput } from '../auth/digest.js';
import { digestResponse } from '../auth/digest.js';
import { newToken } from '../sip/draft.js';
import type { SipMessage } from '../sip/message.js';
import { headerList } from '../sip/message.js';
import type { Parameters } from '../sip/syntax.js';
import { quote, toParameters, unquote } from '../sip/syntax.js';
import type { Behaviour } from './behaviour.js';
import type { UeSettings } from './settings.js';

/** What the UE makes of a challenge. `keys` come with an answer under IMS AKA. */
export interface Reply {
  readonly occasion: 'answer' | 'refusal';
  readonly authorization: string;
  readonly keys?: OpenedChallenge;
}

const UNQUOTED = ['algorithm', 'qop', 'nc'];

/** The Authorization header, and the card behind it. */
export class Credentials {
  #highestSqn: Buffer = Buffer.alloc(SQN_LENGTH);
  #realm?: string;
  #lastAnswer?: string;
  #lastInput?: DigestInput;
  readonly #settings: UeSettings;
  readonly #behaviour: Required<Behaviour>;

  constructor(settings: UeSettings, behaviour: Required<Behaviour>) {
    this.#settings = settings;
    this.#behaviour = behaviour;
  }

  /** TS 24.229 5.1.1.2.2, 5.1.1.2.3 and 5.1.1.2.6. */
  initial(): string | undefined {
    this.#realm = this.#lastAnswer = undefined;
    return this.unchallenged();
  }

  /** IMS AKA repeats its last response (TS 24.229 5.1.1.4.2); SIP Digest sends none (5.1.1.4.3). */
  unchallenged(): string | undefined {
    const { security } = this.#settings;
    if (security === 'giba') return undefined;
    return (security === 'ims-aka' ? this.#lastAnswer : undefined) ?? this.#format({ nonce: '', response: '' });
  }

  /** Undefined if the UE has no secret for this challenge. */
  reply(challenge: Parameters): Reply | undefined {
    const { security, akaKey, password } = this.#settings;
    const algorithm = (challenge.get('algorithm') ?? 'MD5').toUpperCase();
    this.#realm = challenge.get('realm');
    if (security === 'sip-digest' && algorithm === 'MD5' && password !== undefined) {
      return { occasion: 'answer', authorization: this.#answer(challenge, Buffer.from(password)) };
    }
    if (security !== 'ims-aka' || algorithm !== 'AKAV1-MD5' || !akaKey) return undefined;

    // TS 24.229 5.1.1.5.3
    const opened = openChallenge(akaKey, challenge.get('nonce') ?? '');
    const card = opened && this.#behaviour.challenge(opened);
    if (!card?.macValid) {
      return { occasion: 'refusal', authorization: this.#format({ ...echoed(challenge), response: '' }) };
    }
    if (card.sqn.compare(this.#highestSqn) <= 0) {
      // RFC 3310 3.4: the response that goes with AUTS is computed from an empty password.
      const auts = generateAuts(akaKey, card.rand, this.#highestSqn).toString('base64');
      return { occasion: 'refusal', authorization: this.#digest(challenge, Buffer.alloc(0), auts) };
    }
    this.#highestSqn = card.sqn;
    return { occasion: 'answer', authorization: this.#answer(challenge, card.res), keys: card };
  }

  /** Under SIP Digest, a 200 OK with a wrong rspauth is not from the home network (TS 33.203 N.2.1.1). */
  trusts(success: SipMessage): boolean {
    if (!this.#behaviour.checksRspauth) return true;
    const proof = toParameters(headerList(success, 'Authentication-Info')).get('rspauth');
    if (this.#settings.security !== 'sip-digest' || proof === undefined || !this.#lastInput) return true;
    return unquote(proof) === digestResponse({ ...this.#lastInput, method: '', body: success.body });
  }

  #answer(challenge: Parameters, password: Buffer): string {
    return (this.#lastAnswer = this.#digest(challenge, password));
  }

  #digest(challenge: Parameters, password: Buffer, auts?: string): string {
    const offered = (challenge.get('qop') ?? '').split(',').map((option) => option.trim());
    const chosen = ['auth', 'auth-int'].find((option) => offered.includes(option));
    const input = this.#behaviour.digest({
      ...this.#subject(),
      password,
      method: 'REGISTER',
      nonce: challenge.get('nonce') ?? '',
      ...(chosen && { qop: chosen, nc: '00000001', cnonce: newToken() }),
    });
    this.#lastInput = input;
    const { username, realm, uri, nonce, qop, nc, cnonce } = input;
    const response = digestResponse(input);
    return this.#format({ username, realm, uri, ...echoed(challenge), nonce, response, qop, nc, cnonce, auts });
  }

  #subject(): { username: string; realm: string; uri: string } {
    const { impi, domain } = this.#settings.identities;
    return { username: impi, realm: this.#realm ?? domain, uri: `sip:${domain}` };
  }

  #format(parameters: Readonly<Record<string, string | undefined>>): string {
    const items = Object.entries<string | undefined>({ ...this.#subject(), ...parameters }).flatMap(([name, value]) =>
      value === undefined ? [] : `${name}=${UNQUOTED.includes(name) ? value : quote(value)}`,
    );
    return `Digest ${items.join(', ')}`;
  }
}

function echoed(challenge: Parameters): Record<string, string | undefined> {
  return { nonce: challenge.get('nonce'), algorithm: challenge.get('algorithm'), opaque: challenge.get('opaque') };
}
