import type { ClientTransaction } from '../../sip/client-transaction.js';
import type { OptionalLine, Status } from '../../sip/draft.js';
import { newToken } from '../../sip/draft.js';
import { addressOf, branchOf } from '../../sip/fields.js';
import { cancelOf } from '../../sip/invite.js';
import type { SipMessage } from '../../sip/message.js';
import { header } from '../../sip/message.js';
import { audioSession, SDP_TYPE } from '../../sip/sdp.js';
import type { Attempt } from '../../sip/stack.js';
import type { Traffic } from '../../sip/traffic.js';
import { parseSipUri } from '../../sip/uri.js';
import { networkNames } from '../network-names.js';
import { isInDialog } from '../requests.js';
import type { Simulator } from '../simulator.js';
import type { OutgoingRequest, Route } from '../traffic/routing.js';
import { attemptsFor } from '../traffic/routing.js';
import type { FarNetwork } from './far-network.js';
import { farNetwork } from './far-network.js';

const ALLOW = ['Allow', 'INVITE, ACK, CANCEL, OPTIONS, BYE'] as const;
const MEDIA_PORTS = { answer: 3456, offer: 49_172 };

/** The call that a step has had the UE make. */
export interface Call {
  readonly invite: Traffic;
  readonly tag: string;
  readonly network: FarNetwork;
  /** The 200 OK for the INVITE. */
  accepted?: Traffic;
  /** The UE's BYE or CANCEL. */
  endedBy?: Traffic;
  /** The UE's latest request in the call that took a CSeq number, other than its BYE. */
  latest: Traffic;
  /** The SS's BYE. */
  bye?: ClientTransaction;
}

/** The other party of the UE's call (RFC 3261 13 and 15). It sends no media. */
export class FarEnd {
  #call: Call | undefined;
  /** Only a call that a step has asked for is answered. */
  expectsCall = false;
  /** The latest INVITE of the SS. */
  invite: ClientTransaction | undefined;
  readonly #ss: Simulator;

  constructor(ss: Simulator) {
    this.#ss = ss;
  }

  get call(): Call | undefined {
    return this.#call;
  }

  get network(): FarNetwork {
    return farNetwork(this.#ss.settings, this.#ss.registration.binding?.serviceRoute);
  }

  /** Whether a step may want this request. An ACK or BYE that misnames the dialog counts, so that a check names that. */
  awaits({ message }: Traffic): boolean {
    if (message.method === 'INVITE') return this.expectsCall && !/^urn:service:sos/i.test(message.uri ?? '');
    return (message.method === 'ACK' || message.method === 'BYE') && this.#call?.accepted !== undefined;
  }

  take(invite: Traffic): void {
    this.expectsCall = false;
    this.#call = { invite, latest: invite, tag: newToken(), network: this.network };
  }

  async answer(call: Call, status: 100 | 180 | 200): Promise<Traffic> {
    const { transmitter, settings } = this.#ss;
    const { invite, tag, network } = call;
    if (status !== 200) return transmitter.reply(invite, { status, toTag: tag });
    const headers = this.#sessionHeaders(network, this.#routeSet(network).reverse());
    const body = audioSession('callee', settings.bench.ss.address, MEDIA_PORTS.answer);
    return (call.accepted = await transmitter.reply(invite, { status, toTag: tag, headers, body }));
  }

  /** Answers a request of the call that no step has taken. Undefined if it is none of the call's. */
  serve(request: Traffic): Promise<unknown> | undefined {
    const [{ message }, call] = [request, this.#call];
    if (message.method === 'ACK') return Promise.resolve();
    if (!call || header(message, 'Call-ID') !== header(call.invite.message, 'Call-ID')) return undefined;
    const reply = (status: Status, headers?: OptionalLine[]): Promise<Traffic> =>
      this.#ss.transmitter.reply(request, { status, headers, toTag: call.tag });
    const cancels = message.method === 'CANCEL' && branchOf(message) === branchOf(call.invite.message);
    if (cancels && call.accepted) return reply(200);
    if (call.endedBy || !(cancels || isInDialog(message))) return undefined;
    if (cancels || message.method === 'BYE') {
      call.endedBy = request;
      const terminated = { status: 487, toTag: call.tag } as const;
      return reply(200).then(() => call.accepted ?? this.#ss.transmitter.reply(call.invite, terminated));
    }
    call.latest = request;
    // Unlike 481, these leave the dialog as it is (RFC 5057 5.1).
    if (message.method === 'INVITE') return reply(488);
    return reply(message.method === 'OPTIONS' ? 200 : 405, [ALLOW]);
  }

  hangUp({ invite, tag, network }: Call, transport?: 'udp' | 'auto'): Promise<ClientTransaction> {
    const { message } = invite;
    const headers: OptionalLine[] = [
      ['From', `<${addressOf(message, 'To')?.uri ?? network.identity}>;tag=${tag}`],
      ['To', header(message, 'From')],
      ['Call-ID', header(message, 'Call-ID')],
      ['CSeq', '1 BYE'],
    ];
    const request = { method: 'BYE', target: this.#targetIn(message), headers, hops: network.hops('BYE') };
    const route = { flow: invite.path, saSets: this.#ss.associations.outbound };
    return this.#ss.transmitter.stack.request(attemptsFor(request, route, this.#ss.settings, transport));
  }

  /** Calls the UE over UDP, and ends that call as soon as the UE responds. */
  async ring(route: Route, target: string, identity: string): Promise<ClientTransaction> {
    const { transmitter, settings } = this.#ss;
    const { network } = this;
    const headers: OptionalLine[] = [
      ['From', `<${network.identity}>;tag=${newToken()}`],
      ['To', `<${identity}>`],
      ['Call-ID', newToken() + newToken()],
      ['CSeq', '1 INVITE'],
      ['Accept', `${SDP_TYPE}, application/3gpp-ims+xml`],
      ['P-Called-Party-ID', `<${identity}>`],
      ...this.#sessionHeaders(network, this.#routeSet(network)),
    ];
    const body = audioSession('callee', settings.bench.ss.address, MEDIA_PORTS.offer);
    const attempts = (request: OutgoingRequest): Attempt[] => attemptsFor(request, route, settings, 'udp');
    const invite = await transmitter.stack.request(
      attempts({ method: 'INVITE', target, headers, body, hops: network.hops('INVITE') }),
    );
    // The link may have closed by then.
    this.#withdraw(invite, attempts).catch(() => undefined);
    return (this.invite = invite);
  }

  async #withdraw(invite: ClientTransaction, attempts: (request: OutgoingRequest) => Attempt[]): Promise<void> {
    const { stack } = this.#ss.transmitter;
    const { message: sent, path } = invite.request;
    if ((await invite.firstResponse) && invite.pending) await stack.request([{ bytes: cancelOf(sent), path }]);
    const accepted = (await invite.outcome)?.message;
    if (!accepted || (accepted.status ?? 0) >= 300) return;
    const inDialog = (method: string, cseq: number): Attempt[] =>
      attempts({
        method,
        target: this.#targetIn(accepted),
        hops: this.network.hops('BYE'),
        headers: [
          ['From', header(sent, 'From')],
          ['To', header(accepted, 'To')],
          ['Call-ID', header(sent, 'Call-ID')],
          ['CSeq', `${cseq} ${method}`],
        ],
      });
    const [ack] = inDialog('ACK', 1);
    if (ack) await stack.acknowledge(invite, ack);
    await stack.request(inDialog('BYE', 2));
  }

  /** The S-CSCF replaces a GRUU by the registered contact (RFC 5627 6.1). */
  #targetIn(message: SipMessage): string {
    const contact = addressOf(message, 'Contact')?.uri;
    const direct = parseSipUri(contact)?.parameters.has('gr') === false;
    return (direct ? contact : this.#ss.registration.binding?.uri) ?? '';
  }

  /** From the UE outwards. */
  #routeSet({ routeSet }: FarNetwork): string[] {
    const { associations, settings } = this.#ss;
    const port = associations.established?.local.portS ?? settings.bench.ss.port;
    return [`${networkNames(settings).pcscf}:${port}`, ...routeSet].map((node) => `<sip:${node};lr>`);
  }

  #sessionHeaders({ contact }: FarNetwork, recordRoute: readonly string[]): OptionalLine[] {
    return [
      ['Record-Route', recordRoute.join(', ')],
      ['Contact', `<${contact}>`],
      ['Supported', ''],
      ALLOW,
      ['Allow-Events', 'reg'],
      ['Content-Type', SDP_TYPE],
    ];
  }
}
