// The dialogs of the reg event package (RFC 6665).
import { cseqOf, expiryOf, tagOf, terminatesSubscription } from '../sip/fields.js';
import type { SipMessage } from '../sip/message.js';
import { header } from '../sip/message.js';

const MOST_DIALOGS = 64;

export interface Dialog {
  readonly callId: string | undefined;
  readonly ueTag: string | undefined;
  networkTag?: string;
  /** `pending` has had no 2xx yet. `unknown` began before a file did, or before a hole in it. */
  state: 'pending' | 'active' | 'terminated' | 'unknown';
  /** Of the latest NOTIFY, and of its document. */
  cseq: number;
  version: number;
}

export class Dialogs {
  readonly #dialogs: Dialog[] = [];

  /** Oldest first. */
  get active(): Dialog[] {
    return this.#dialogs.filter(({ state }) => state === 'active');
  }

  /** The newest with this Call-ID. */
  withCallId(callId: string | undefined): Dialog | undefined {
    return this.#dialogs.findLast((dialog) => dialog.callId === callId);
  }

  /** The active dialog that a SUBSCRIBE belongs to. */
  continuedBy(subscribe: SipMessage): Dialog | undefined {
    const dialog = this.#find(subscribe, 'From');
    return dialog?.state === 'active' && dialog.networkTag === tagOf(subscribe, 'To') ? dialog : undefined;
  }

  /** One that asks for 0 seconds leaves its dialog active until the last NOTIFY (RFC 6665 4.4.1). */
  subscribed(subscribe: SipMessage): Dialog {
    const known = this.#find(subscribe, 'From');
    if (known && known.state !== 'terminated' && tagOf(subscribe, 'To') !== undefined) {
      if (known.state === 'unknown' && expiryOf(subscribe) !== 0) known.state = 'pending';
      return known;
    }
    return this.#add(subscribe, 'From', 'pending');
  }

  responded(subscribe: SipMessage, response: SipMessage): void {
    const dialog = this.#find(subscribe, 'From');
    if (dialog?.state !== 'pending' && dialog?.state !== 'active') return;
    const accepted = (response.status ?? 0) < 300;
    dialog.state = accepted ? 'active' : 'terminated';
    if (accepted) dialog.networkTag = tagOf(response, 'To');
  }

  notified(notify: SipMessage, version: number | undefined): void {
    const dialog = this.#find(notify, 'To') ?? this.#add(notify, 'To', 'unknown');
    dialog.cseq = cseqOf(notify)?.number ?? dialog.cseq;
    dialog.version = version ?? dialog.version;
    if (terminatesSubscription(notify)) dialog.state = 'terminated';
  }

  /** Whether the UE still has these dialogs is no longer known. */
  forget(): void {
    for (const dialog of this.#dialogs) if (dialog.state !== 'terminated') dialog.state = 'unknown';
  }

  #find(message: SipMessage, ue: 'From' | 'To'): Dialog | undefined {
    const [callId, ueTag] = [header(message, 'Call-ID'), tagOf(message, ue)];
    return this.#dialogs.findLast((dialog) => dialog.callId === callId && dialog.ueTag === ueTag);
  }

  #add(message: SipMessage, ue: 'From' | 'To', state: Dialog['state']): Dialog {
    const dialog = { callId: header(message, 'Call-ID'), ueTag: tagOf(message, ue), state, cseq: 0, version: -1 };
    if (this.#dialogs.push(dialog) > MOST_DIALOGS) this.#dialogs.shift();
    return dialog;
  }
}
