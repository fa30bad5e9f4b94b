// Keeps the open expectations on one UE, and says what an absence shows.
import type { Scope } from '../../conformance/check.js';
import { satisfies } from '../../conformance/finding.js';
import { expiryTime } from '../../registration/bindings.js';
import { COPIES_LOST_BY_CHANCE } from '../../conformance/timing.js';
import { afterEnd } from './aftermath.js';
import { blindnessTo, blindnessUntil } from './blind-spots.js';
import { inCall } from './call.js';
import { judgeCallEnd } from './call-end.js';
import { Calls } from './calls.js';
import type { Conditions, Expectation, ModelledMessage, Raise, Result, Standing } from './expectation.js';
import { undecided, UNLESS } from './expectation.js';
import { afterNotify } from './notification.js';
import { afterFailure } from './recovery.js';
import { afterGrant } from './refresh.js';
import { forSubscription } from './subscription.js';

const RAISES: readonly Raise[] = [afterGrant, afterNotify, afterFailure, forSubscription, afterEnd, inCall];

const REASONS = {
  untimed: 'the file has no times',
  early: 'the file ends before the deadline',
  gap: 'the file has a gap that may hide a message',
  lossy: 'the file may lack messages, so an absence shows nothing',
  unreached: "the UE kept repeating its request, so the network's response does not seem to have reached it",
} as const;

/** Milliseconds. A capture rounds its times. */
const ROUNDING = 1;

export interface BehaviourResult extends Result {
  /** The places in the ladder of the message that is judged, and of the one that called for it. */
  readonly message: number;
  readonly cause: number;
  readonly scope: Scope;
}

interface Open {
  readonly expectation: Expectation;
  readonly cause: ModelledMessage;
}

const leaves = ({ after, purposes: [purpose] }: ModelledMessage): boolean =>
  !after.registered || purpose === 'deregistration';

export class Watch {
  readonly #results: BehaviourResult[] = [];
  readonly #open = new Map<string, Open>();
  readonly #calls = new Calls();
  #standing: Standing | undefined;

  /** `end` is the time up to which the file goes, if it has times. */
  constructor(
    readonly conditions: Conditions,
    readonly end: number | undefined,
  ) {}

  see(next: ModelledMessage): void {
    for (const open of this.#open.values()) {
      const { settle, whileRegistered } = open.expectation;
      const settled = settle(next) ?? (whileRegistered && leaves(next) ? 'lapsed' : undefined);
      if (settled === 'lapsed') this.#lapse(open, next.time);
      else if (settled) this.#close(open, settled, next);
    }
    // Only the network's messages oblige the UE.
    for (const raise of next.fromUe ? [] : RAISES) {
      for (const expectation of raise(next, this.conditions)) {
        const earlier = this.#open.get(expectation.name);
        if (earlier) this.#lapse(earlier, next.time);
        this.#open.set(expectation.name, { expectation, cause: next });
      }
    }
    this.#calls.see(next);
    this.#standing = next.after;
  }

  /** The file lacks something here. When the loss began is not known, so nothing that is open can be judged. */
  gap(): void {
    for (const open of this.#open.values()) this.#leave(open, REASONS.gap);
    this.#calls.gap();
  }

  finish(): readonly BehaviourResult[] {
    const { end } = this;
    for (const open of this.#open.values()) {
      if (end === undefined) continue;
      if (end + ROUNDING < open.expectation.deadline) this.#leave(open, REASONS.early);
      else this.#lapse(open, end);
    }
    return this.#results.concat(end === undefined ? [] : this.#callResults(end));
  }

  /** A message that is wrong for several calls is one finding. */
  #callResults(end: number): BehaviourResult[] {
    const results = new Map<string, BehaviourResult>();
    for (const call of this.#calls.all) {
      for (const { check, finding, message, cause, deadline } of judgeCallEnd(call)) {
        const cut = call.until === undefined ? REASONS.early : REASONS.gap;
        const unseen = (call.until ?? end) + ROUNDING < deadline ? cut : undefined;
        const reason = this.conditions.lossy
          ? REASONS.lossy
          : (unseen ?? blindnessUntil(this.conditions.blindSpots, cause, deadline));
        const result = reason === undefined ? { check, finding } : undecided(check, finding.expected, reason);
        const scope = { ...cause.scope, purpose: message.purposes[0] };
        results.set(`${check.id} ${message.id}`, { ...result, message: message.id, cause: cause.id, scope });
      }
    }
    return [...results.values()];
  }

  /** Nothing has settled it until `time`. */
  #lapse(open: Open, time: number): void {
    const { check, expected, deadline, demands, whileRegistered } = open.expectation;
    const binding = this.#standing?.binding;
    const until = whileRegistered && binding ? Math.min(time, expiryTime(binding)) : time;
    if (until + ROUNDING < deadline) {
      this.#close(open, []);
    } else if (this.conditions.lossy) {
      this.#leave(open, REASONS.lossy);
    } else {
      const absence = `none in ${Math.round((until - open.cause.time) / 1000)} s (${UNLESS.away})`;
      const holds = demands === 'silence';
      this.#close(open, [{ check, finding: satisfies(expected, holds ? expected : absence, holds) }]);
    }
  }

  #leave(open: Open, reason: string): void {
    const { check, expected, demands } = open.expectation;
    this.#close(open, demands === 'nothing' ? [] : [undecided(check, expected, reason)]);
  }

  #close(open: Open, results: readonly Result[], settledBy?: ModelledMessage): void {
    const { expectation, cause } = open;
    const message = (settledBy ?? cause).id;
    const { name, purpose, doubt } = expectation;
    this.#open.delete(name);
    if (results.length === 0) return;
    // The 2xx for an INVITE is repeated until its ACK, and not for a copy of the request.
    const unreached =
      cause.request !== undefined &&
      cause.request.message.method !== 'INVITE' &&
      (cause.copies?.length ?? 0) > COPIES_LOST_BY_CHANCE;
    const scope = { ...cause.scope, purpose };
    for (const { check, finding } of results) {
      const excuse = finding.outcome === 'broken' ? (unreached ? REASONS.unreached : doubt) : undefined;
      const blind = blindnessTo(this.conditions.blindSpots, open, finding, settledBy);
      const reason = this.end === undefined ? REASONS.untimed : (excuse ?? blind);
      const result = reason === undefined ? { check, finding } : undecided(check, finding.expected, reason);
      this.#results.push({ ...result, message, cause: cause.id, scope });
    }
  }
}
