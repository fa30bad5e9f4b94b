import { newToken } from '../sip/draft.js';
import { addressOf, tagOf } from '../sip/fields.js';
import type { SipMessage } from '../sip/message.js';
import { header, headerList, titleOf } from '../sip/message.js';
import { audioSession, SDP_TYPE } from '../sip/sdp.js';
import type { Traffic } from '../sip/traffic.js';
import type { Agent, Request } from './agent.js';
import type { CallEnd } from './behaviour.js';
import type { Binding } from './registration.js';

export const ALLOWED_METHODS = 'INVITE, ACK, CANCEL, BYE, NOTIFY, OPTIONS';
const MEDIA_PORT = 49_172;

/** One outgoing call at a time, without media (TS 24.229 5.1.3.1 and 5.1.5). */
export class Call {
  /** Stands for the INVITE that has no final response yet. */
  #ringing?: { abandoned: boolean };
  /** The 2xx that set the dialog up. */
  #accepted?: SipMessage;
  readonly #agent: Agent;

  constructor(agent: Agent) {
    this.#agent = agent;
  }

  get active(): boolean {
    return this.#accepted !== undefined;
  }

  async dial(callee: string, binding: Binding | undefined): Promise<void> {
    const { behaviour, associations } = this.#agent;
    if (!binding || this.#ringing || this.#accepted) {
      behaviour.remark(`Cannot call: the UE is ${binding ? 'in a call' : 'not registered'}.`);
      return;
    }
    const over = associations.established;
    const ringing: { abandoned: boolean } = { abandoned: false };
    this.#ringing = ringing;
    const response = await this.#agent.request({
      occasion: 'invite',
      method: 'INVITE',
      uri: callee,
      over,
      headers: [
        ['Route', [this.#agent.firstHop(over), ...binding.serviceRoute].join(', ')],
        ['From', `<${binding.defaultIdentity}>;tag=${newToken()}`],
        ['To', `<${callee}>`],
        // TS 24.229 5.1.2A.1.1 leaves it to the UE.
        [
          'P-Preferred-Identity',
          this.#agent.settings.security === 'sip-digest' ? `<${binding.defaultIdentity}>` : undefined,
        ],
        ['Call-ID', newToken() + newToken()],
        ['CSeq', '1 INVITE'],
        ['Contact', `<${binding.publicGruu ?? `sip:${this.#agent.hostPort(over)}`}>`],
        ['Allow', ALLOWED_METHODS],
        ['Supported', ''],
        ['Allow-Events', 'reg'],
        ['Accept', `${SDP_TYPE}, application/3gpp-ims+xml`],
        ['Content-Type', SDP_TYPE],
      ],
      body: audioSession('-', this.#agent.address, MEDIA_PORT),
      ack: (accepted) => this.#inDialog('ACK', accepted),
    });
    this.#ringing = undefined;
    if ((response?.message.status ?? 300) >= 300) {
      behaviour.remark(`The call failed, with ${response ? titleOf(response.message) : 'no response'}.`);
      return;
    }
    this.#accepted = response?.message;
    if (ringing.abandoned) await this.end('hang-up');
  }

  /** Resolves when its BYE has been answered. A call that still rings is ended as soon as it is accepted. */
  async end(cause: CallEnd): Promise<void> {
    const silent = cause === 'timer-f' || cause === 'deactivated';
    const release = this.#agent.behaviour.release(silent ? 'silently' : 'bye', cause);
    const accepted = this.#accepted;
    if (release === 'never') return;
    if (this.#ringing) this.#ringing.abandoned = true;
    this.#accepted = undefined;
    if (accepted && release === 'bye') await this.#agent.request(this.#inDialog('BYE', accepted));
  }

  byeReceived(bye: Traffic): Promise<void> {
    const [{ message }, accepted] = [bye, this.#accepted];
    const known =
      accepted !== undefined &&
      header(message, 'Call-ID') === header(accepted, 'Call-ID') &&
      tagOf(message, 'From') === tagOf(accepted, 'To');
    if (known) this.#accepted = undefined;
    return this.#agent.respond(bye, { status: known ? 200 : 481 });
  }

  /** RFC 3261 12.2.1.1. */
  #inDialog(method: 'ACK' | 'BYE', accepted: SipMessage): Request {
    return {
      occasion: method === 'ACK' ? 'ack' : 'bye',
      method,
      uri: addressOf(accepted, 'Contact')?.uri ?? '',
      over: this.#agent.associations.established,
      headers: [
        ['Route', headerList(accepted, 'Record-Route').reverse().join(', ') || undefined],
        ['From', header(accepted, 'From')],
        ['To', header(accepted, 'To')],
        ['Call-ID', header(accepted, 'Call-ID')],
        ['CSeq', method === 'ACK' ? '1 ACK' : '2 BYE'],
      ],
    };
  }
}
