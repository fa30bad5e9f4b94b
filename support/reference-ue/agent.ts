import { messageOf } from '../errors.js';
import type { Path } from '../ipsec/path.js';
import type { SaSet } from '../ipsec/sa-set.js';
import type { Clock, Timer } from '../network/clock.js';
import type { Link } from '../network/link.js';
import type { Transport } from '../packets/address.js';
import { formatEndpoint } from '../packets/address.js';
import type { Draft, OptionalLine, ResponseContent } from '../sip/draft.js';
import { draft, newBranch, responseTo, serialise } from '../sip/draft.js';
import type { SipMessage } from '../sip/message.js';
import type { Attempt } from '../sip/stack.js';
import { SipStack } from '../sip/stack.js';
import { FIXED_TIMERS, RADIO_TIMERS, transactionTimeout } from '../sip/timers.js';
import type { Traffic } from '../sip/traffic.js';
import { protectedPath, responsePath } from '../sip/traffic.js';
import type { Association } from './associations.js';
import { Associations } from './associations.js';
import type { Behaviour, Controls, Occasion, Outgoing, Wait } from './behaviour.js';
import { accessNetwork, REFERENCE_USER_AGENT } from './headers.js';
import { usesIpsec, type UeSettings } from './settings.js';

/** RFC 3261 18.1.1. */
const LARGEST_DATAGRAM = 1300;

export interface Request {
  readonly occasion: Occasion;
  readonly method: 'REGISTER' | 'SUBSCRIBE' | 'INVITE' | 'ACK' | 'BYE';
  readonly uri: string;
  readonly headers: readonly OptionalLine[];
  readonly body?: string;
  /** Absent in the clear. */
  readonly over?: Association;
  /** Of an INVITE: the ACK for its 2xx. */
  readonly ack?: (accepted: SipMessage) => Request;
}

/** TS 33.203 7.4.1a: a success comes over the set of its request; a failed authentication may end in the clear. */
function cameRightly({ message, path }: Traffic, sent: Traffic, over: Association | undefined): boolean {
  if (!sent.path.saSet) return true;
  if (message.status === 200) return path.saSet !== undefined && [sent.path.saSet, over?.saSet].includes(path.saSet);
  return path.saSet !== undefined || sent.message.method === 'REGISTER';
}

/** What registration, subscription and call share: the transport, the timers and the headers of every message. */
export class Agent {
  readonly associations: Associations;
  readonly #stack: SipStack;
  readonly #timers = new Set<Timer>();
  readonly #lastSent = new Map<string, SipMessage>();
  readonly #controls: Controls;
  #port = 0;
  #stopped = false;
  readonly #link: Link;
  readonly #clock: Clock;

  constructor(
    link: Link,
    clock: Clock,
    public settings: UeSettings,
    readonly behaviour: Required<Behaviour>,
    serve: (request: Traffic) => Promise<void>,
    restart: () => Promise<void>,
  ) {
    this.#controls = {
      restart: () => this.spawn(restart()),
      send: (bytes, path) => this.spawn(link.send(bytes, path)),
      after: (delay, action) => void this.after(delay, action),
    };
    this.#link = link;
    this.#clock = clock;
    const timers = settings.security === 'sip-digest' ? FIXED_TIMERS : RADIO_TIMERS;
    this.associations = new Associations(link, settings.pcscf.address, behaviour, (action, delay) =>
      this.wait('sa-deletion', delay ?? transactionTimeout(timers), action),
    );
    this.#stack = new SipStack(link, clock, timers, {
      observed: (traffic, retransmission) => this.#observe(traffic, retransmission),
      discarded: ({ description }) => behaviour.remark(`Discarded ${description}.`),
      request: (request) => {
        // TS 33.203 7.1: under IMS security, a request in the clear is discarded.
        if (this.#stopped || (usesIpsec(settings) && !request.path.saSet)) return;
        this.#stack.serve(request);
        this.spawn(serve(request));
      },
    });
  }

  async listen(): Promise<void> {
    this.#port = await this.#link.listen(this.settings.port ?? 0);
  }

  stop(): void {
    this.#stopped = true;
    for (const timer of this.#timers) timer.cancel();
    this.#stack.close();
  }

  /** Lets a procedure run by itself. */
  spawn(procedure: Promise<unknown>): void {
    procedure.catch((error: unknown) => this.#stopped || this.behaviour.remark(`Gave up: ${messageOf(error)}`));
  }

  after(delay: number, action: () => void): Timer | undefined {
    if (this.#stopped || delay === Infinity) return undefined;
    const timer = this.#clock.after(delay, () => {
      this.#timers.delete(timer);
      action();
    });
    this.#timers.add(timer);
    return { cancel: () => this.#timers.delete(timer) && timer.cancel() };
  }

  wait(reason: Wait, delay: number, action: () => void): Timer | undefined {
    return this.after(this.behaviour.wait(delay, reason), action);
  }

  /** Where the UE takes requests: its protected server port, once there is an agreement. */
  hostPort(over: Association | undefined): string {
    return formatEndpoint({ address: this.#link.address, port: over?.saSet.local.portS ?? this.#port });
  }

  get address(): string {
    return this.#link.address;
  }

  /** The P-CSCF, as the first entry of a preloaded Route (TS 24.229 5.1.2A.1.1). */
  firstHop(over: Association | undefined): string {
    const { pcscf } = this.settings;
    return `<sip:${formatEndpoint({ ...pcscf, port: over?.saSet.remote.portS ?? pcscf.port })};lr>`;
  }

  /** The latest request with this method, as it was sent. */
  lastSent(method: Request['method']): SipMessage | undefined {
    return this.#lastSent.get(method);
  }

  /** Resolves to the final response, or to undefined if the request could not be sent or timed out. */
  async request(request: Request): Promise<Traffic | undefined> {
    const attempts = this.#attempts(request);
    if (attempts.length === 0 || this.#stopped) return new Promise(() => undefined);
    try {
      const transaction = await this.#stack.request(attempts);
      // eslint-disable-next-line @typescript-eslint/no-unnecessary-condition -- it may have stopped meanwhile
      if (this.#stopped) transaction.terminate();
      const response = await transaction.outcome;
      if (!response || cameRightly(response, transaction.request, request.over)) {
        const accepted = response && (response.message.status ?? 0) < 300 && request.ack?.(response.message);
        const [ack] = accepted ? this.#attempts(accepted) : [];
        if (ack) await this.#stack.acknowledge(transaction, ack);
        return response;
      }
      this.behaviour.remark(`Discarded the response to the ${request.method}: it did not come over the right SAs.`);
      return undefined;
    } catch (error) {
      this.behaviour.remark(`The ${request.method} could not be sent: ${messageOf(error)}`);
      return undefined;
    }
  }

  /** A response goes over the SA set that its request came on (TS 24.229 5.1.1.5.1). */
  async respond(request: Traffic, content: ResponseContent): Promise<void> {
    const { message, path } = request;
    const headers: OptionalLine[] = [
      ...(content.headers ?? []),
      ['P-Access-Network-Info', accessNetwork(this.settings)],
    ];
    const attempt = this.#attempt({
      occasion: message.method === 'NOTIFY' ? 'notify-response' : 'other-response',
      draft: responseTo(message, path.remote, !path.saSet, { ...content, headers }),
      path: responsePath(request),
      request: message,
    });
    const delay = this.behaviour.wait(0, 'response');
    if (delay > 0) await new Promise<void>((resolve) => this.after(delay, resolve));
    if (attempt) await this.#stack.respond(request, attempt.bytes, attempt.path);
  }

  #observe(traffic: Traffic, retransmission: boolean): void {
    const { direction, message, path } = traffic;
    this.behaviour.observed(traffic, retransmission, this.#controls);
    if (retransmission) return;
    if (direction === 'in') this.associations.heardOn(path.saSet);
    else if (message.method) this.#lastSent.set(message.method, message);
  }

  #attempts(request: Request): Attempt[] {
    const { occasion, method, over } = request;
    const branch = newBranch();
    const by = (transport: Transport): Attempt[] => {
      const attempt = this.#attempt({
        occasion,
        draft: this.#draft(request, transport, branch),
        path: this.#path(transport, over?.saSet),
        previous: this.lastSent(method),
      });
      return attempt ? [attempt] : [];
    };
    const { transport = 'auto' } = this.settings;
    if (transport !== 'auto') return by(transport);
    const datagram = by('UDP');
    return datagram.some(({ bytes }) => bytes.length > LARGEST_DATAGRAM) ? [...by('TCP'), ...datagram] : datagram;
  }

  #draft({ occasion, method, uri, headers, body, over }: Request, transport: Transport, branch: string): Draft {
    const aka = usesIpsec(this.settings);
    const rport = transport === 'UDP' && !over ? ';rport' : '';
    const withheld = (aka && !over) || (occasion === 'initial' && this.settings.hidesAccessAtFirst === true);
    const lines: OptionalLine[] = [
      ['Via', `SIP/2.0/${transport} ${this.hostPort(over)};branch=${branch}${rport}`],
      ['Max-Forwards', '70'],
      ...headers,
      ['Require', aka ? 'sec-agree' : undefined],
      ['Proxy-Require', aka ? 'sec-agree' : undefined],
      ['Security-Verify', over?.securityServer],
      // RFC 3455 6.4: the location stays out of a message that could be protected, but is not yet.
      ['P-Access-Network-Info', withheld ? undefined : accessNetwork(this.settings)],
      ['User-Agent', REFERENCE_USER_AGENT],
    ];
    return draft(`${method} ${uri} SIP/2.0`, lines, body);
  }

  #path(transport: Transport, saSet?: SaSet): Path {
    if (saSet) return protectedPath(saSet, transport);
    const local = { address: this.#link.address, port: transport === 'UDP' ? this.#port : 0 };
    return { transport, local, remote: this.settings.pcscf };
  }

  #attempt(message: Omit<Outgoing, 'clearPath' | 'established'>): Attempt | undefined {
    const outgoing = this.behaviour.outgoing({
      ...message,
      clearPath: this.#path(message.path.transport),
      established: this.associations.established?.saSet,
    });
    return outgoing && { bytes: this.behaviour.bytes(serialise(outgoing.draft), outgoing), path: outgoing.path };
  }
}
