import { randomBytes } from 'node:crypto';
import type { AuthenticationVector } from '../../auth/aka.js';
import type { ChallengeKind } from '../../auth/authentication-centre.js';
import { hasAgreement, identitiesUnder } from '../../bench/bench.js';
import { REQUESTED_EXPIRY } from '../../conformance/rules/registration.js';
import type { Path } from '../../ipsec/path.js';
import type { Binding } from '../../registration/bindings.js';
import { bindingOf, identityOf, newest, untouchedBy } from '../../registration/bindings.js';
import type { Registration } from '../../registration/registration.js';
import type { OptionalLine, Status } from '../../sip/draft.js';
import { newToken } from '../../sip/draft.js';
import { addressOf, boundContacts, expiryOf, isDeregistration, optionTags } from '../../sip/fields.js';
import { header } from '../../sip/message.js';
import { quote } from '../../sip/syntax.js';
import type { Traffic } from '../../sip/traffic.js';
import { sameUri } from '../../sip/uri.js';
import { associatedUris, networkNames } from '../network-names.js';
import type { SimulatorSettings } from '../settings.js';
import type { Transmitter } from '../traffic/transmitter.js';
import { authenticationInfo } from './authentication-info.js';
import type { Gruu, GruuBinding } from './binding.js';
import { contactOf, gruuFor } from './binding.js';
import type { KeptValues, SecurityAssociations } from './security-associations.js';
import { KEEPS_SERVER_PORT } from './security-associations.js';

export interface Challenge {
  readonly kind: ChallengeKind;
  readonly kept?: KeptValues;
  /** What is amiss with the 401, beside its AUTN. */
  readonly flaw?: 'no Security-Server' | 'no spi-s' | 'stale';
}

/** Where a 200 OK for REGISTER departs from A.1.3. The route and the identities then hold for later ones too. */
export interface Grant {
  readonly seconds?: number;
  /** Under SIP Digest, as from a network that does not know the password. */
  readonly wrongProof?: boolean;
  readonly path?: string;
  readonly serviceRoute?: string;
  readonly associated?: readonly string[];
}

const SRVCC_FEATURE_CAPS = '*;+g.3gpp.atcf="<tel:+15555550199>";+g.3gpp.cs2ps-srvcc="<sip:sti-rsr@atcf.3gpp.org>"';

/** Answers REGISTER requests by A.1.2, A.1.3 and A.1.7. The model keeps the state that they leave. */
export class Registrar {
  readonly #firstTag = newToken();
  #gruu: Gruu | undefined;
  #challenge: (Challenge & { readonly vector?: AuthenticationVector }) | undefined;
  readonly #registration: Registration;
  readonly #transmitter: Transmitter;
  readonly #associations: SecurityAssociations;
  readonly #settings: SimulatorSettings;

  constructor(
    registration: Registration,
    transmitter: Transmitter,
    associations: SecurityAssociations,
    settings: SimulatorSettings,
  ) {
    this.#registration = registration;
    this.#transmitter = transmitter;
    this.#associations = associations;
    this.#settings = settings;
  }

  /** The one under test, even if it has ended. */
  get binding(): GruuBinding | undefined {
    const { binding } = this.#registration;
    return binding && { ...binding, gruu: this.#gruu };
  }

  /** Annex A keeps one To tag, and IPv6 Ready takes a new one for each response. */
  get #tag(): string {
    return this.#settings.profile === 'annex-a' ? this.#firstTag : newToken();
  }

  refuse(register: Traffic, status: Status, headers: readonly OptionalLine[] = []): Promise<Traffic> {
    return this.#transmitter.respond(register, { status, headers, toTag: this.#tag });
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
    const { flaw } = challenge;
    const annexA = profile === 'annex-a';
    const qop = annexA ? bench.ss.qop : vector ? 'none' : 'auth';
    const parameters = [
      `realm=${quote(identitiesUnder(security, bench.ue).domain)}`,
      `nonce="${vector?.nonce ?? (annexA ? randomBytes(32).toString('base64') : randomBytes(16).toString('hex'))}"`,
      `algorithm=${vector ? 'AKAv1-MD5' : 'MD5'}`,
      ...(qop === 'none' ? [] : [`qop="${qop}"`]),
      ...(flaw === 'stale' ? ['stale=TRUE'] : []),
      ...(annexA ? [`opaque="${newToken()}"`] : []),
    ];
    const offer =
      vector && flaw !== 'no Security-Server'
        ? await this.#associations.propose(register, vector, challenge.kept ?? KEEPS_SERVER_PORT)
        : undefined;
    return this.refuse(register, 401, [
      ['WWW-Authenticate', `Digest ${parameters.join(', ')}`],
      ['Security-Server', flaw === 'no spi-s' ? offer?.replaceAll(/;\s*spi-s=\d+/g, '') : offer],
    ]);
  }

  /** Takes the card's SQN from an AUTS. Undefined if the AUTS is wrong; else the SQN, and the challenge it answers. */
  resynchronise(auts: string): { sqn: Buffer; challenge: Challenge } | undefined {
    const challenge = this.#challenge;
    const rand = challenge?.vector?.rand;
    const sqn = rand && this.#settings.centre?.resynchronise(rand, Buffer.from(auts, 'base64'));
    return sqn && { sqn, challenge };
  }

  /** For a REGISTER of the registration under test. */
  accept(register: Traffic, grant: Grant, path?: Path): Promise<Traffic> {
    const { bench, security, profile, centre } = this.#settings;
    const { message } = register;
    if (isDeregistration(message)) return this.#remove(register, grant, path);

    const names = networkNames(this.#settings);
    const { history, registered, binding } = this.#registration;
    const earlier = registered ? binding : undefined;
    const terms = {
      associated:
        grant.associated ?? earlier?.associated ?? associatedUris(this.#settings, addressOf(message, 'To')?.uri),
      serviceRoute: grant.serviceRoute ?? earlier?.serviceRoute ?? names.serviceRoute,
      seconds: grant.seconds ?? Math.max(REQUESTED_EXPIRY, history.minExpires?.seconds ?? 0),
      time: register.time,
    };
    const [annexA, { capabilities }] = [profile === 'annex-a', bench.ue];
    this.#gruu = annexA && capabilities.includes('gruu') ? gruuFor(message, earlier && this.#gruu) : undefined;
    const granted = boundContacts(message).map((contact) => ({
      ...bindingOf(message, contact, terms),
      gruu: this.#gruu,
    }));
    const srvcc = annexA && security !== 'sip-digest' && capabilities.includes('cs2ps-srvcc');
    const headers: OptionalLine[] = [
      ...this.#routing(terms, grant.path),
      ['Feature-Caps', srvcc ? SRVCC_FEATURE_CAPS : undefined],
      ['Date', annexA ? undefined : new Date().toUTCString()],
    ];
    const answers = history.challenge !== history.authenticated && this.#challenge?.vector !== undefined;
    if (hasAgreement(this.#settings) ? this.#associations.temporary : answers) centre?.confirm();
    const response = this.#ok(register, granted, binding, headers, path, grant.wrongProof);
    this.#associations.prune();
    return response;
  }

  /** For a query, a removal, or a registration beside the one under test, which it leaves as it is (RFC 3261 10.3). */
  serve(register: Traffic): Promise<Traffic> {
    const { message, time } = register;
    const [identity, tested] = [identityOf(message), this.#registration.binding];
    const inSet = tested && [tested.identity, ...tested.associated].some((uri) => sameUri(uri, identity));
    // A UE may take its route from any 200 OK (RFC 3608 6.1).
    const serviceRoute = tested?.serviceRoute ?? networkNames(this.#settings).serviceRoute;
    const terms = { time, serviceRoute, associated: inSet ? tested.associated : [identity] };
    const granted = boundContacts(message).map((contact) =>
      bindingOf(message, contact, {
        ...terms,
        seconds: Math.min(expiryOf(message, contact) ?? Infinity, REQUESTED_EXPIRY),
      }),
    );
    return this.#ok(
      register,
      granted,
      undefined,
      granted.length > 0 || (inSet && this.#registration.registered) ? this.#routing(terms) : [],
    );
  }

  /** IPv6 Ready repeats the contact with no time left, and each of its cases names the other header fields. */
  #remove(register: Traffic, grant: Grant, path?: Path): Promise<Traffic> {
    const { binding } = this.#registration;
    if (this.#associations.temporary) this.#settings.centre?.confirm();
    const removed =
      binding && this.#settings.profile === 'ipv6-ready' ? [{ ...binding, seconds: 0, shortened: undefined }] : [];
    const headers: OptionalLine[] = [
      ['P-Associated-URI', grant.associated?.map((uri) => `<${uri}>`).join(', ')],
      ['Service-Route', grant.serviceRoute],
      ['Path', grant.path],
    ];
    return this.#ok(register, removed, binding, headers, path);
  }

  #routing({ associated, serviceRoute }: Pick<Binding, 'associated' | 'serviceRoute'>, path?: string): OptionalLine[] {
    return [
      ['P-Associated-URI', associated.map((uri) => `<${uri}>`).join(', ')],
      ['Service-Route', serviceRoute],
      ['Path', path ?? networkNames(this.#settings).path],
    ];
  }

  /** Contact lists every binding of the identity that stands afterwards. `replaced` is not among them. */
  #ok(
    register: Traffic,
    granted: readonly GruuBinding[],
    replaced: Binding | undefined,
    headers: readonly OptionalLine[],
    path?: Path,
    wrongProof = false,
  ): Promise<Traffic> {
    const { message, time } = register;
    const { bench, security } = this.#settings;
    const tested = this.#registration.binding;
    const standing = this.#registration.bindings(time).filter((binding) => binding !== replaced);
    const asked = identityOf(message);
    // A contact is bound to the whole implicit set. Only a query names it for an identity that it did not register.
    const holds = ({ identity, associated }: Binding): boolean =>
      sameUri(identity, asked) || (!header(message, 'Contact') && associated.some((uri) => sameUri(uri, asked)));
    const rest = untouchedBy(message, standing)
      .filter(holds)
      .map((binding) => (binding === tested ? { ...binding, gruu: this.#gruu } : binding));
    const contacts = [...newest(granted), ...rest].map((binding) => contactOf(binding, time));
    const { password } = bench.ue;
    const proof =
      security === 'sip-digest' && password !== undefined
        ? authenticationInfo(message, password, wrongProof)
        : undefined;
    const lines: OptionalLine[] = [
      ['Contact', contacts.join(', ') || undefined],
      ...headers,
      ['Authentication-Info', proof],
    ];
    return this.#transmitter.respond(register, { status: 200, toTag: this.#tag, headers: lines }, path);
  }
}
