// The dialogs that the UE has begun in the file, for the rows on a request within one (RFC 3261 12.2.1.1).
import type { UeDialog } from '../../conformance/check.js';
import { addressOf, tagOf, terminatesSubscription } from '../../sip/fields.js';
import type { SipMessage } from '../../sip/message.js';
import { headerList } from '../../sip/message.js';
import type { SeenMessage } from '../observation.js';
import { callIdOf, isReg, methodOf } from '../ues.js';
import type { SequenceEntry } from './transactions.js';

const MOST_DIALOGS = 64;

export interface FollowedDialog extends UeDialog {
  /** The network has named another target or route set than its 2xx did, and the UE may follow either. */
  readonly moved: boolean;
}

const beginsDialog = (request: SipMessage): boolean =>
  (request.method === 'INVITE' || isReg(request, 'SUBSCRIBE')) && tagOf(request, 'To') === undefined;

function moves(message: SipMessage, acceptance: SipMessage): boolean {
  const target = addressOf(message, 'Contact')?.uri;
  if (target !== undefined && target !== addressOf(acceptance, 'Contact')?.uri) return true;
  // RFC 6665 4.4.1 takes the route set from the NOTIFY.
  const routes = message.method === 'NOTIFY' ? headerList(message, 'Record-Route') : [];
  return routes.length > 0 && routes.join() !== headerList(acceptance, 'Record-Route').toReversed().join();
}

export class UeDialogs {
  readonly #byCallId = new Map<string, FollowedDialog>();
  /** NOTIFY requests that have overtaken their 2xx. */
  #early: SipMessage[] = [];
  /** The latest requests in early dialogs. PRACK and UPDATE take CSeq numbers before the 2xx. */
  #inEarlyDialog: SeenMessage[] = [];

  /** A request with a wrong Call-ID, or without its To tag, still belongs to its dialog, so that a row names the fault. */
  of(request: SipMessage): FollowedDialog | undefined {
    const [own, tag] = [this.#byCallId.get(callIdOf(request)), tagOf(request, 'To')];
    if (tag !== undefined) {
      return own ?? [...this.#byCallId.values()].find(({ setUp }) => tagOf(setUp.response.message, 'To') === tag);
    }
    const renews = own && request.method === 'SUBSCRIBE' && own.setUp.request.message.method === 'SUBSCRIBE';
    return renews && tagOf(own.setUp.request.message, 'From') === tagOf(request, 'From') ? own : undefined;
  }

  /** After the message has been judged. */
  see(seen: SeenMessage, { fromUe, request }: SequenceEntry): void {
    const { message } = seen;
    const { method, status = 0 } = message;
    const continued = fromUe && method !== undefined ? this.of(message) : undefined;
    const callId = callIdOf(continued?.setUp.request.message ?? message);
    const dialog = this.#byCallId.get(callId);
    if (!fromUe && request && status >= 200 && status < 300 && beginsDialog(request.message)) {
      // A second 2xx is of another branch of a fork, and one without a tag sets up no dialog.
      if (dialog?.setUp.request === request || tagOf(message, 'To') === undefined) this.#byCallId.delete(callId);
      else this.#begin(request, seen);
    } else if (!dialog) {
      if (method === 'NOTIFY') this.#early = [...this.#early.slice(-3), message];
      if (fromUe && (method === 'PRACK' || method === 'UPDATE' || method === 'INFO'))
        this.#inEarlyDialog = [...this.#inEarlyDialog.slice(-15), seen];
    } else if (
      terminatesSubscription(message) ||
      (status >= 200 && methodOf(message) === 'BYE') ||
      (!fromUe && status >= 300)
    ) {
      this.#byCallId.delete(callId);
    } else if (!fromUe) {
      if (moves(message, dialog.setUp.response.message)) this.#byCallId.set(callId, { ...dialog, moved: true });
    } else if (method !== undefined && method !== 'ACK' && method !== 'CANCEL') {
      this.#byCallId.set(callId, { ...dialog, previous: seen });
    }
  }

  forget(): void {
    this.#byCallId.clear();
  }

  #begin(request: SeenMessage, response: SeenMessage): void {
    const callId = callIdOf(request.message);
    const moved = this.#early.some((notify) => callIdOf(notify) === callId && moves(notify, response.message));
    const previous = this.#inEarlyDialog.findLast(({ message }) => callIdOf(message) === callId) ?? request;
    this.#byCallId.set(callId, { setUp: { request, response }, previous, moved });
    const [oldest] = this.#byCallId.keys();
    if (this.#byCallId.size > MOST_DIALOGS && oldest !== undefined) this.#byCallId.delete(oldest);
  }
}
