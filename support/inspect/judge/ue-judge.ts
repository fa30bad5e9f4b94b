// Walks through one UE's traffic, and judges what the tables cover.
import type { AkaKey } from '../../auth/aka.js';
import type { Bench } from '../../bench/bench.js';
import { DEFAULT_TOLERANCE, identitiesUnder } from '../../bench/bench.js';
import type { Profile, Subject, UeDialog } from '../../conformance/check.js';
import { cite, requirementsAt } from '../../conformance/check.js';
import { OVER_EXISTING, OVER_NEW } from '../../conformance/tables/protection.js';
import type { Dialog } from '../../registration/dialogs.js';
import { expiryOf, tagOf } from '../../sip/fields.js';
import type { SipMessage } from '../../sip/message.js';
import { header } from '../../sip/message.js';
import { showsLoss } from '../behaviour/blind-spots.js';
import type { Standing } from '../behaviour/expectation.js';
import { standingOf } from '../behaviour/expectation.js';
import { Watch } from '../behaviour/watch.js';
import type { InspectedCheck, InspectedMessage } from '../inspection.js';
import type { BlindSpot, Gap, Recording, SeenMessage } from '../observation.js';
import { isMessage } from '../observation.js';
import { isReg, methodOf } from '../ues.js';
import type { Doubts } from './doubts.js';
import type { Reading } from './follower.js';
import { findingRows } from './finding-rows.js';
import { Follower } from './follower.js';
import { judgeMessage, rowOf } from './message.js';
import { Protection } from './protection.js';
import type { SequenceEntry } from './transactions.js';
import { UeDialogs } from './ue-dialogs.js';

export interface UeOptions {
  /** Only if it describes this UE. */
  readonly bench?: Bench;
  readonly profile: Profile;
  readonly recording: Recording;
  /** The times of the recording are this many times those of the file. */
  readonly scale: number;
  readonly blindSpots: readonly BlindSpot[];
  readonly warn: (text: string) => void;
}

const GAPS = {
  encrypted: ['encrypted ESP', 'some ESP could not be decrypted. That takes its challenge, and K in a bench file'],
  incomplete: ['part of a message', 'the capture holds only part of some packets or messages'],
  oversize: ['oversize message', 'a message is too large to be read'],
  damaged: ['damaged message', 'the text of a message cannot be restored with certainty'],
} as const;

type Judgement = Pick<InspectedMessage, 'role' | 'security' | 'purpose'> & {
  title?: string;
  rows?: readonly InspectedCheck[];
};

const unique = <T>(items: readonly (T | undefined)[]): T[] | undefined => {
  const present = [...new Set(items)].filter((item) => item !== undefined);
  return present.length > 0 ? present : undefined;
};

const isLive = (dialog: Dialog | undefined): boolean => dialog?.state === 'active' || dialog?.state === 'pending';

/** The tables cover the INVITE that begins a call, its ACK, the BYE, and the response to a BYE. */
function isOfOwnCall(message: SipMessage, dialog: UeDialog | undefined, { state }: Standing): boolean {
  if (message.method === 'INVITE') return tagOf(message, 'To') === undefined;
  if (dialog?.setUp.request.message.method !== 'INVITE') return false;
  if (message.method === 'ACK')
    return dialog.previous === dialog.setUp.request || dialog.previous.message.method !== 'INVITE';
  // While a refresh has no response, the UE may have discarded the call.
  return (
    methodOf(message) === 'BYE' && (message.status === undefined || (message.status >= 200 && state === 'registered'))
  );
}

export class UeJudge {
  readonly #registration: Follower;
  readonly #watch: Watch;
  readonly #dialogs = new UeDialogs();
  /** The SA sets that have carried a message of the UE, by nonce. */
  readonly #used = new Set<string | undefined>();
  readonly #inSubscription = new WeakSet<SeenMessage>();
  readonly #refused = new Set<string>();
  readonly #protection: Protection;
  readonly #doubts: Doubts;
  readonly #akaKey: AkaKey | undefined;
  readonly #options: UeOptions;

  constructor(
    messages: readonly SeenMessage[],
    protection: Protection,
    akaKey: AkaKey | undefined,
    options: UeOptions,
  ) {
    this.#protection = protection;
    this.#doubts = new Map(messages.flatMap(({ message, doubt }) => (doubt ? [[message, doubt]] : [])));
    this.#akaKey = akaKey;
    this.#options = options;
    const { bench, recording, scale, blindSpots } = options;
    const timing = { scale, tolerance: bench?.timing.tolerance ?? DEFAULT_TOLERANCE };
    this.#watch = new Watch(
      { timing, lossy: recording.lossy, blindSpots, password: bench?.ue.password },
      recording.end,
    );
    this.#registration = new Follower(messages, bench?.ue.security, akaKey, () => {
      this.#watch.gap();
      this.#dialogs.forget();
    });
  }

  /** `id` is the place of the entry in the ladder. */
  take(entry: SequenceEntry, id: number): Judgement {
    const { observation, fromUe, retransmission, request, response, copies } = entry;
    if (retransmission) return { role: 'retransmission' };
    if (!isMessage(observation)) return this.#gap(observation, fromUe, id);
    const { message, time, frame, delivery, esp } = observation;
    const follower = this.#registration;
    const before = standingOf(follower.model, time);
    if (showsLoss(message, entry, before)) follower.forget();
    const inDialog = message.method === 'BYE' && this.#dialogs.of(message) !== undefined;
    const concludes = !fromUe && this.#fromNetwork(observation, entry);
    const judgement: Judgement = fromUe ? this.#fromUe(observation, entry, before, id) : { role: 'context' };
    const after = standingOf(follower.model, time);
    // A UE that has lost its registration, or that has given up a refresh, has no dialogs.
    if (after.state === 'unregistered' || judgement.purpose?.includes('initial')) this.#dialogs.forget();
    else this.#dialogs.see(observation, entry);
    this.#watch.see({
      message,
      time,
      frame,
      delivery,
      esp,
      id,
      fromUe,
      request,
      response,
      copies,
      before,
      after,
      inDialog,
      concludes,
      scope: { profile: this.#options.profile, security: follower.security, history: after.history },
      kind: fromUe && message.method === 'REGISTER' ? follower.kind : undefined,
      purposes: judgement.purpose ?? [],
      subscribed: this.#inSubscription.has(observation),
    });
    return judgement;
  }

  /** The rows on what the UE did over time. */
  behaviour(): InspectedCheck[] {
    return this.#watch.finish().map(({ check, finding, scope, message, cause }) => {
      const citation = cite(requirementsAt(check, finding.outcome), scope);
      return {
        ...rowOf(message, check, finding, citation, this.#options.bench?.waivers ?? []),
        cause,
        timing: finding.timing,
      };
    });
  }

  /** True for the final response to the REGISTER under test. */
  #fromNetwork(observation: SeenMessage, entry: SequenceEntry): boolean {
    const { message } = observation;
    if (isReg(message, 'NOTIFY')) this.#notified(observation);
    const asked = entry.request?.message ?? message;
    const concerns = methodOf(asked) === 'REGISTER' || isReg(asked, 'SUBSCRIBE');
    return (message.status ?? 0) >= 200 && concerns && this.#registration.responded(observation, entry.request);
  }

  #notified(notify: SeenMessage): void {
    const { model } = this.#registration;
    const live = isLive(model.dialogs.withCallId(header(notify.message, 'Call-ID')));
    if (live && model.state !== 'unregistered') this.#inSubscription.add(notify);
    model.notified(notify);
  }

  #gap(gap: Gap, fromUe: boolean, id: number): Judgement {
    const { profile, bench, warn } = this.#options;
    const actual = fromUe ? this.#protection.faultOf(gap) : undefined;
    if (actual === undefined) {
      const [title, warning] = GAPS[gap.cause === 'refused' ? 'encrypted' : gap.cause];
      warn(`${warning}. What is missing is not judged.`);
      this.#registration.forget();
      return { role: 'unread', title };
    }
    this.#watch.gap();
    if (this.#refused.has(actual)) return { role: 'retransmission', title: 'refused ESP' };
    this.#refused.add(actual);
    const check = this.#used.has(gap.esp?.nonce) ? OVER_EXISTING : OVER_NEW;
    const citation = cite(check.requirements, { profile, security: 'ims-aka' });
    const finding = { outcome: 'broken', expected: 'ESP that its security association accepts', actual } as const;
    return { role: 'judged', title: 'refused ESP', rows: [rowOf(id, check, finding, citation, bench?.waivers ?? [])] };
  }

  #fromUe(seen: SeenMessage, { request, response }: SequenceEntry, before: Standing, id: number): Judgement {
    const registration = this.#registration;
    const { dialogs } = registration.model;
    const { message, delivery } = seen;
    const callId = header((request ?? seen).message, 'Call-ID');
    const dialog = dialogs.withCallId(callId);
    // The NOTIFY that ends a subscription is still answered within it.
    const subscribed = request ? this.#inSubscription.has(request) : isLive(dialog);
    const followed = message.method === 'REGISTER' ? undefined : this.#dialogs.of(message);
    let inDialog = false;
    let readings: readonly Reading[];
    if (message.method === 'REGISTER') {
      readings = registration.register(seen, response?.message);
      if (readings.length === 0) return { role: 'context' };
    } else if (isReg(message, 'SUBSCRIBE')) {
      readings = registration.other(seen);
      const ends = expiryOf(message) === 0;
      inDialog =
        followed !== undefined ||
        (tagOf(message, 'To') !== undefined && (dialog !== undefined || !registration.seenFromStart || ends));
      const own = dialogs.subscribed(message);
      if (ends) own.state = 'unknown';
    } else if (this.#options.profile === 'ipv6-ready' && before.registered && isOfOwnCall(message, followed, before)) {
      readings = registration.other(seen);
    } else {
      const toNotify = methodOf(message) === 'NOTIFY' && (!delivery || dialog !== undefined);
      if ((message.status ?? 0) < 200 || !(request ? isReg(request.message, 'NOTIFY') : toNotify)) {
        return { role: 'context' };
      }
      readings = registration.other(seen);
    }
    this.#used.add(seen.esp?.nonce);

    const { bench, recording } = this.#options;
    const setting = {
      inDialog,
      moved: followed?.moved === true,
      lossy: recording.lossy,
      switchable: bench?.ue.switchable,
      subscribed,
      seenFromStart: registration.seenFromStart,
      maybeDecrypted: this.#protection.maybeDecrypted(seen),
      espLost: seen.espLost === true,
      doubts: this.#doubts,
      withoutAka: bench?.ue.security.includes('ims-aka') === false,
      withoutAgreement: bench?.ss.ipsec === 'none',
    };
    const subjects = readings.map((reading) =>
      this.#subject(seen, reading, request, message.method === undefined ? undefined : followed),
    );
    return {
      role: 'judged',
      security: unique(readings.map(({ security }) => security)),
      purpose: unique(readings.map(({ purpose }) => purpose)),
      rows: judgeMessage(id, subjects, setting, bench?.waivers ?? [], this.#protection.faultOf(seen)).concat(
        seen.doubt ? [] : findingRows(id, subjects, before, registration.kind, bench?.waivers ?? []),
      ),
    };
  }

  #subject(
    seen: SeenMessage,
    { security, purpose, history }: Reading,
    request: SeenMessage | undefined,
    dialog: UeDialog | undefined,
  ): Subject {
    const { bench, profile } = this.#options;
    return {
      profile,
      security,
      purpose,
      history,
      message: seen.message,
      delivery: this.#protection.deliveryOf(seen),
      request: request && { message: request.message, delivery: this.#protection.deliveryOf(request) },
      dialog,
      ue: {
        identities: bench && identitiesUnder(security, bench.ue),
        capabilities: bench?.ue.capabilities ?? [],
        akaKey: this.#akaKey,
        password: bench?.ue.password,
      },
    };
  }
}
