import type { SaParameters } from '../ipsec/sa-set.js';
import type { Timer } from '../network/clock.js';
import { newToken } from '../sip/draft.js';
import { addressesOf, boundContact, digestOf, expiryOf, optionTags } from '../sip/fields.js';
import type { SipMessage } from '../sip/message.js';
import { header, headerList, titleOf } from '../sip/message.js';
import { parseDecimal, unquote } from '../sip/syntax.js';
import { parseSipUri, sameUri } from '../sip/uri.js';
import type { Agent } from './agent.js';
import type { Association } from './associations.js';
import { securityClient } from './associations.js';
import type { RegisterOccasion } from './behaviour.js';
import { Credentials } from './credentials.js';
import { featureTags, refreshDelay, REQUESTED_EXPIRY } from './headers.js';
import type { Procedure, Recovery } from './recovery.js';
import { backOff, recoveryFrom, retryAfter } from './recovery.js';
import { usesIpsec } from './settings.js';

/** What the UE keeps of a 200 OK (TS 24.229 5.1.1.2.1). */
export interface Binding {
  readonly contact: string;
  readonly defaultIdentity: string;
  readonly serviceRoute: readonly string[];
  readonly publicGruu?: string;
}

interface Register {
  readonly occasion: RegisterOccasion;
  readonly authorization?: string;
  readonly offer?: SaParameters;
  readonly over?: Association;
}

/** Ends a procedure with a network that never stops challenging. */
const MOST_REGISTERS = 8;

/** Registration, refresh and de-registration (TS 24.229 5.1.1.2, 5.1.1.4, 5.1.1.5 and 5.1.1.6). */
export class Registration {
  binding?: Binding;
  #credentials: Credentials;
  #callId = '';
  #tag = '';
  #cseq = 0;
  #expiry = REQUESTED_EXPIRY;
  #failures = 0;
  #timer?: Timer;
  /** Stands for the procedure that is running. One that has been overtaken drops its response. */
  #running?: symbol;
  #leaving = false;
  readonly #agent: Agent;
  readonly #registered: () => void;
  /** Hears that Timer F has fired for a refresh. */
  readonly #timedOut: () => void;

  constructor(agent: Agent, registered: () => void, timedOut: () => void) {
    this.#timedOut = timedOut;
    this.#agent = agent;
    this.#registered = registered;
    this.#credentials = new Credentials(agent.settings, agent.behaviour);
  }

  /** Resolves once the first REGISTER is on its way. */
  async begin(): Promise<void> {
    this.end();
    await this.#startAfresh();
  }

  /** Waits for a procedure that is running, as a UE has only one at a time. */
  deregister(): void {
    if (this.#running) this.#leaving = true;
    else if (this.binding) this.#agent.spawn(this.#start('deregistration'));
    else this.end();
  }

  /** Tells the network of changed capabilities (TS 24.229 5.1.1.4.1), once a procedure that is running has ended. */
  update(): void {
    if (this.#running) this.#agent.after(1000, () => this.update());
    else if (this.binding) this.#agent.spawn(this.#start('refresh'));
  }

  /** TS 24.229 5.1.1.5A. */
  shorten(seconds: number): void {
    if (!this.#running) this.#refreshBefore(seconds, 'shortened');
  }

  end(): void {
    this.#timer?.cancel();
    this.binding = this.#running = undefined;
    this.#leaving = false;
    this.#agent.associations.release();
  }

  async #startAfresh(): Promise<void> {
    [this.binding, this.#callId, this.#tag, this.#cseq] = [undefined, newToken() + newToken(), newToken(), 0];
    await this.#start('initial');
  }

  async #start(procedure: Procedure): Promise<void> {
    this.#timer?.cancel();
    const running = (this.#running = Symbol(procedure));
    this.#agent.spawn(this.#run(procedure, running, await this.#opening(procedure)));
  }

  async #opening(occasion: Procedure): Promise<Register> {
    const authorization = occasion === 'initial' ? this.#credentials.initial() : this.#credentials.unchallenged();
    return this.#withNewOffer(occasion, authorization);
  }

  async #withNewOffer(occasion: RegisterOccasion, authorization: string | undefined): Promise<Register> {
    const { associations, settings } = this.#agent;
    associations.dropTemporary();
    const offer = usesIpsec(settings) ? await associations.newOffer(occasion) : undefined;
    return { occasion, authorization, offer, over: associations.established };
  }

  async #run(procedure: Procedure, running: symbol, first: Register): Promise<void> {
    const { associations, behaviour } = this.#agent;
    let register: Register | undefined = first;
    let response: SipMessage | undefined;
    let invalid = 0;
    for (let count = 0; register && count < MOST_REGISTERS; count++) {
      response = await this.#send(register, procedure === 'deregistration' ? 0 : this.#expiry);
      if (this.#running !== running) return;
      if (response?.status === 200) {
        if (register.occasion === 'answer' && !this.#credentials.trusts(response)) break;
        this.#accept(procedure, response);
        return;
      }
      register = response && (await this.#next(procedure, register, response));
      if (register?.occasion === 'answer' && register.offer && !register.over) {
        // TS 24.229 5.1.1.5.1: the challenge is valid, but it has no usable Security-Server.
        this.#fail(procedure, response, this.#failures > 0 ? 'back-off' : 'restart');
        return;
      }
      // Under SIP Digest, every challenge counts that does not lead to a 200 OK.
      const counts = register?.occasion === (this.#agent.settings.security === 'sip-digest' ? 'answer' : 'refusal');
      invalid = counts ? invalid + 1 : 0;
      if (invalid > behaviour.mostInvalidChallenges) break;
    }
    this.#fail(procedure, response, recoveryFrom(response, procedure, associations.established !== undefined));
  }

  async #next(procedure: Procedure, { offer }: Register, response: SipMessage): Promise<Register | undefined> {
    const minimum = parseDecimal(header(response, 'Min-Expires'));
    if (response.status === 423 && minimum !== undefined) {
      this.#expiry = Math.max(minimum, this.#expiry);
      return this.#opening(procedure);
    }
    const { settings, behaviour } = this.#agent;
    if (response.status === 420 && settings.fallBack && optionTags(response, 'Unsupported').includes('sec-agree')) {
      this.#agent.settings = { ...settings, security: 'giba', identities: settings.fallBack, fallBack: undefined };
      this.#credentials = new Credentials(this.#agent.settings, behaviour);
      return this.#opening(procedure);
    }
    const challenge = response.status === 401 ? digestOf(response, 'WWW-Authenticate') : undefined;
    const reply = challenge && this.#credentials.reply(challenge);
    if (!reply) return undefined;
    const { occasion, authorization, keys } = reply;
    if (occasion === 'refusal') return this.#withNewOffer(occasion, authorization);
    if (!keys || !usesIpsec(this.#agent.settings)) return { occasion, authorization };
    return { occasion, authorization, offer, over: await this.#agent.associations.setUp(response, keys) };
  }

  async #send({ occasion, authorization, offer, over }: Register, expiry: number): Promise<SipMessage | undefined> {
    const { settings } = this.#agent;
    const { domain, impus } = settings.identities;
    const response = await this.#agent.request({
      occasion,
      method: 'REGISTER',
      uri: `sip:${domain}`,
      over,
      headers: [
        ['From', `<${impus[0]}>;tag=${this.#tag}`],
        ['To', `<${impus[0]}>`],
        ['Call-ID', this.#callId],
        ['CSeq', `${++this.#cseq} REGISTER`],
        ['Contact', `<sip:${this.#agent.hostPort(over)}>${featureTags(settings)};expires=${expiry}`],
        ['Supported', settings.capabilities.includes('gruu') ? 'path, gruu' : 'path'],
        ['Authorization', authorization],
        ['Security-Client', offer && securityClient(offer)],
      ],
    });
    return response?.message;
  }

  #accept(procedure: Procedure, response: SipMessage): void {
    if (procedure === 'deregistration') {
      // TS 24.229 5.1.1.6.1: even the NOTIFY that reports the de-registration no longer reaches the UE.
      this.#agent.associations.discard();
      this.end();
      return;
    }
    const sent = this.#agent.lastSent('REGISTER');
    const contact = (sent && boundContact(sent)?.uri) ?? '';
    const own = addressesOf(response, 'Contact').find(({ uri }) => sameUri(uri, contact));
    const seconds = own && expiryOf(response, own);
    if (!seconds) {
      this.#fail(procedure, response, 'back-off');
      return;
    }
    const gruu = own.parameters.get('pub-gruu');
    const associated = addressesOf(response, 'P-Associated-URI').map(({ uri }) => uri);
    this.binding = {
      contact,
      defaultIdentity: associated.find((uri) => parseSipUri(uri)) ?? this.#agent.settings.identities.impus[0],
      serviceRoute: headerList(response, 'Service-Route'),
      publicGruu: gruu && this.#agent.settings.capabilities.includes('gruu') ? unquote(gruu) : undefined,
    };
    this.#agent.associations.establish();
    this.#running = undefined;
    this.#failures = 0;
    if (this.#leaving) {
      this.deregister();
      return;
    }
    this.#refreshBefore(seconds, 'refresh');
    if (procedure === 'initial') this.#registered();
  }

  #refreshBefore(seconds: number, reason: 'refresh' | 'shortened'): void {
    this.#timer?.cancel();
    this.#timer = this.#agent.wait(reason, refreshDelay(seconds), () => this.#agent.spawn(this.#start('refresh')));
  }

  #fail(procedure: Procedure, response: SipMessage | undefined, planned: Recovery): void {
    const agent = this.#agent;
    if (procedure === 'refresh' && !response) this.#timedOut();
    const leaving = this.#leaving || procedure === 'deregistration';
    const recovery = agent.behaviour.recovery(leaving ? 'stop' : planned, response);
    const asked = response && retryAfter(response);
    const seconds = recovery === 'back-off' ? (asked ?? backOff(this.#failures)) : 0;
    this.#failures++;
    const cause = response ? `a ${titleOf(response)} that leads nowhere` : 'no response';
    const next = recovery === 'stop' ? '' : ` Trying again ${seconds > 0 ? `in ${seconds} s` : 'at once'}.`;
    agent.behaviour.remark(`Not registered, after ${cause}.${next}`);
    if (recovery === 'repeat') return agent.spawn(this.#start(procedure));
    if (recovery === 'restart-protected') return agent.spawn(this.#startAfresh());
    this.end();
    if (recovery === 'stop') return;
    const delay = asked === undefined ? seconds * 1000 : agent.behaviour.wait(seconds * 1000, 'retry-after');
    this.#timer = agent.after(delay, () => agent.spawn(this.begin()));
  }
}
