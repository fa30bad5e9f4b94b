import { randomBytes } from 'node:crypto';
import type { AuthenticationVector } from '../../auth/aka.js';
import type { ChallengeKind } from '../../auth/authentication-centre.js';
import { identitiesUnder } from '../../bench/bench.js';
import { REQUESTED_EXPIRY } from '../../conformance/rules/registration.js';
import type { Path } from '../../ipsec/path.js';
import type { History, RegisterPurpose } from '../../registration/history.js';
import { afterRegister, afterResponse, NO_HISTORY } from '../../registration/history.js';
import type { OptionalLine, ResponseContent, Status } from '../../sip/draft.js';
import { newToken } from '../../sip/draft.js';
import { addressOf, isDeregistration, optionTags } from '../../sip/fields.js';
import { quote } from '../../sip/syntax.js';
import type { Traffic } from '../../sip/traffic.js';
import { associatedUris, networkNames } from '../network-names.js';
import type { SimulatorSettings } from '../settings.js';
import type { Transmitter } from '../traffic/transmitter.js';
import type { Binding } from './binding.js';
import { bindContact, contactOf } from './binding.js';
import type { KeptValues, SecurityAssociations } from './security-associations.js';
import { KEEPS_SERVER_PORT } from './security-associations.js';

export interface Challenge {
  readonly kind: ChallengeKind;
  readonly kept?: KeptValues;
}

/** Where a 200 OK for REGISTER departs from A.1.3. The route and the identities then hold for later ones too. */
export interface Grant {
  readonly seconds?: number;
  readonly path?: string;
  readonly serviceRoute?: string;
  readonly associated?: readonly string[];
}

const SRVCC_FEATURE_CAPS = '*;+g.3gpp.atcf="<tel:+15555550199>";+g.3gpp.cs2ps-srvcc="<sip:sti-rsr@atcf.3gpp.org>"';

/** Answers REGISTER requests by A.1.2, A.1.3 and A.1.7, and keeps the state that they leave. */
export class Registrar {
  readonly #tag = newToken();
  #history = NO_HISTORY;
  #binding: Binding | undefined;
  #terminated = false;
  #challenge: (Challenge & { readonly vector?: AuthenticationVector }) | undefined;
  readonly #transmitter: Transmitter;
  readonly #associations: SecurityAssociations;
  readonly #settings: SimulatorSettings;

  constructor(transmitter: Transmitter, associations: SecurityAssociations, settings: SimulatorSettings) {
    this.#transmitter = transmitter;
    this.#associations = associations;
    this.#settings = settings;
  }

  get history(): History {
    return this.#history;
  }

  /** The latest, even if it has ended. */
  get binding(): Binding | undefined {
    return this.#binding;
  }

  get registered(): boolean {
    return this.#history.registered !== undefined && !this.#terminated;
  }

  receive(register: Traffic, purpose: RegisterPurpose): void {
    this.#history = afterRegister(this.#history, this.#transmitter.observe(register), purpose);
  }

  /** The registration has ended. */
  terminate(): void {
    this.#terminated = true;
  }

  /** Any final response to a request of the UE that later checks must know of. */
  async respond(request: Traffic, content: ResponseContent, path?: Path): Promise<Traffic> {
    const transmitter = this.#transmitter;
    const response = await transmitter.reply(request, content, path);
    const exchange = { request: transmitter.observe(request), response: transmitter.observe(response) };
    this.#history = afterResponse(this.#history, exchange);
    return response;
  }

  refuse(register: Traffic, status: Status, headers: readonly OptionalLine[] = []): Promise<Traffic> {
    return this.respond(register, { status, headers, toTag: this.#tag });
  }

  /** For a REGISTER without a usable offer (RFC 3329 2.3.1 and 2.3.2). */
  demandAgreement(register: Traffic): Promise<Traffic> {
    const tags = ['Require', 'Proxy-Require', 'Supported'].flatMap((name) => optionTags(register.message, name));
    return this.refuse(register, tags.includes('sec-agree') ? 494 : 421, [
      ['Require', 'sec-agree'],
      ['Security-Server', this.#associations.mechanisms],
    ]);
  }

  async challenge(register: Traffic, challenge: Challenge): Promise<Traffic> {
    const { bench, security, profile, centre } = this.#settings;
    const vector = security === 'ims-aka' ? centre?.next(challenge.kind) : undefined;
    this.#challenge = { ...challenge, vector };
    const annexA = profile === 'annex-a';
    const parameters = [
      `realm=${quote(identitiesUnder(security, bench.ue).domain)}`,
      `nonce="${vector?.nonce ?? randomBytes(32).toString('base64')}"`,
      `algorithm=${vector ? 'AKAv1-MD5' : 'MD5'}`,
      ...(annexA && bench.ss.qop !== 'none' ? [`qop="${bench.ss.qop}"`] : []),
      ...(annexA ? [`opaque="${newToken()}"`] : []),
    ];
    const securityServer =
      vector && (await this.#associations.propose(register, vector, challenge.kept ?? KEEPS_SERVER_PORT));
    return this.refuse(register, 401, [
      ['WWW-Authenticate', `Digest ${parameters.join(', ')}`],
      ['Security-Server', securityServer],
    ]);
  }

  /** Takes the card's SQN from an AUTS, and returns the challenge to be made again; undefined if the AUTS is wrong. */
  resynchronise(auts: string): Challenge | undefined {
    const rand = this.#challenge?.vector?.rand;
    return rand && this.#settings.centre?.resynchronise(rand, Buffer.from(auts, 'base64'))
      ? this.#challenge
      : undefined;
  }

  accept(register: Traffic, grant: Grant, path?: Path): Promise<Traffic> {
    const { bench, security, profile } = this.#settings;
    const { capabilities } = bench.ue;
    const toTag = this.#tag;
    if (isDeregistration(register.message)) {
      // At once, as the next REGISTER may come before the response has left.
      this.terminate();
      return this.respond(register, { status: 200, toTag }, path);
    }

    const names = networkNames(this.#settings);
    const earlier = this.registered ? this.#binding : undefined;
    const to = addressOf(register.message, 'To')?.uri;
    const terms = {
      identity: to ?? identitiesUnder(security, bench.ue).impus[0],
      associated: grant.associated ?? earlier?.associated ?? associatedUris(this.#settings, to),
      serviceRoute: grant.serviceRoute ?? earlier?.serviceRoute ?? names.serviceRoute,
      seconds: grant.seconds ?? Math.max(REQUESTED_EXPIRY, this.#history.minExpires?.seconds ?? 0),
    };
    const annexA = profile === 'annex-a';
    const binding = bindContact(register.message, terms, annexA && capabilities.includes('gruu'), earlier);
    [this.#binding, this.#terminated] = [binding, false];
    this.#associations.establish();
    const srvcc = annexA && security !== 'sip-digest' && capabilities.includes('cs2ps-srvcc');
    const headers: OptionalLine[] = [
      ['Contact', contactOf(binding)],
      ['P-Associated-URI', binding.associated.map((uri) => `<${uri}>`).join(', ')],
      ['Service-Route', binding.serviceRoute],
      ['Path', grant.path ?? names.path],
      ['Feature-Caps', srvcc ? SRVCC_FEATURE_CAPS : undefined],
      ['Date', annexA ? undefined : new Date().toUTCString()],
    ];
    return this.respond(register, { status: 200, toTag, headers }, path);
  }
}
