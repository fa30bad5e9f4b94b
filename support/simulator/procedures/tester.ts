import type { Security } from '../../bench/bench.js';
import { identitiesUnder } from '../../bench/bench.js';
import type { CheckLog, Place, TestEvent } from '../../conformance/check-log.js';
import type { Check, CheckInfo, Scope, Subject } from '../../conformance/check.js';
import type { Finding } from '../../conformance/finding.js';
import { FeatureError } from '../../errors.js';
import type { RegisterPurpose } from '../../registration/history.js';
import type { ClientTransaction } from '../../sip/client-transaction.js';
import type { Traffic } from '../../sip/traffic.js';
import type { Contents, SsMessage } from '../contents.js';
import { SECURITY_NAMES } from '../settings.js';
import type { Simulator } from '../simulator.js';
import { explainAbsence } from '../traffic/absence.js';

/** The scenario cannot go on, for a reason that a check has recorded. */
export class Halt extends Error {}

/** How the procedures act on the UE from outside. */
export interface UpperTester {
  /** True if a person acts, who may also fail to. */
  readonly deregistersByHand: boolean;
  switchOn(): Promise<void>;
  deregister(): void;
  /** Hears which address the UE has. */
  found(address: string): void;
}

/** What one step leaves for a later one. Times are those of the first transmission. */
interface Pending {
  /** The UE's request that the SS has yet to answer. */
  request?: Traffic;
  /** The SS's latest response. */
  response?: Traffic;
  notify?: ClientTransaction;
  /** When the UE's response to it came. */
  notifyAnswered?: number;
  shortened?: { readonly time: number; readonly seconds: number };
  switchedOn?: boolean;
  /** The UE's latest REGISTER that a step took. */
  register?: Traffic;
}

interface Absence {
  readonly since: number;
  readonly purpose?: RegisterPurpose;
}

/** Milliseconds that a UE gets for a reply even if its registration has run out meanwhile. */
const LEAST_PATIENCE = 4000;

/** One scenario's dealings with the UE: where it stands, and the messages that its steps have taken. */
export class Tester {
  readonly pending: Pending = {};
  readonly #testEvents = new Map<string, TestEvent>();
  readonly #contents = new Map<string, { readonly stepIndex: number; readonly contents: Contents }>();
  place: Place = { step: '-', stepIndex: 0, preamble: true };

  constructor(
    readonly ss: Simulator,
    readonly checkLog: CheckLog,
    readonly ue: UpperTester,
  ) {}

  /** The steps that describe a message which no step has sent. */
  get unusedContents(): { stepIndex: number; reason: string }[] {
    return [...this.#contents].map(([message, { stepIndex }]) => ({
      stepIndex,
      reason: `This step describes the ${message}, but no step sends it.`,
    }));
  }

  specify(message: SsMessage, step: string, contents: Contents, stepIndex: number): void {
    const key = `${message} of step ${step}`;
    this.#contents.set(key, {
      stepIndex,
      contents: new Map([...(this.#contents.get(key)?.contents ?? []), ...contents]),
    });
  }

  /** The specific contents of the message that the current step sends. */
  contentsOf(message: SsMessage): Contents {
    const key = `${message} of step ${this.place.step}`;
    const { contents = new Map<string, string>() } = this.#contents.get(key) ?? {};
    this.#contents.delete(key);
    return contents;
  }

  /** For a reply to what the SS sent at `time`. Re-authentication has to end before a shortened registration does. */
  deadlineAfter(time: number): number {
    const { shortened } = this.pending;
    const renewed = this.ss.registrar.history.registered?.response.delivery?.time ?? 0;
    const expiry = shortened && shortened.time >= renewed ? shortened.time + shortened.seconds * 1000 : Infinity;
    return Math.min(time + this.ss.patience, Math.max(expiry, time + LEAST_PATIENCE));
  }

  /** `what` is something that a step names, and that only this mechanism has. */
  demandSecurity(security: Security, what: string): void {
    const actual = this.ss.settings.security;
    if (actual !== security) throw new FeatureError(`A scenario under ${SECURITY_NAMES[actual]} cannot have ${what}.`);
  }

  testEventOf(step: string): TestEvent | undefined {
    return this.#testEvents.get(step);
  }

  /** The number of the step that sent the latest 200 OK for REGISTER. */
  grantedIn: string | undefined;

  /** Makes a message of the UE the current step's, to be judged against the registration as it stands. */
  admit(traffic: Traffic, about: { purpose?: RegisterPurpose; request?: Traffic; timing?: Check[] } = {}): TestEvent {
    const { transmitter, registrar, log, settings } = this.ss;
    const { ue } = settings.bench;
    const subject: Subject = {
      ...transmitter.observe(traffic),
      ...this.#scope(about.purpose),
      history: registrar.history,
      request: about.request && transmitter.observe(about.request),
      ue: {
        identities: identitiesUnder(settings.security, ue),
        capabilities: ue.capabilities,
        akaKey: ue.aka?.key,
        password: ue.password,
      },
    };
    const testEvent = { subject, timing: about.timing, place: this.place, messageId: log.claim(traffic, this.place) };
    this.#testEvents.set(this.place.step, testEvent);
    this.checkLog.admit(testEvent);
    if (traffic.message.method !== undefined) this.pending.request = traffic;
    if (about.purpose) {
      this.pending.register = traffic;
      registrar.receive(traffic, about.purpose);
    }
    return testEvent;
  }

  /** Answers the pending request, as the current step. */
  async answer(method: 'REGISTER' | 'SUBSCRIBE', respond: (request: Traffic) => Promise<Traffic>): Promise<void> {
    const { request } = this.pending;
    if (request?.message.method !== method) {
      throw new FeatureError(`No earlier step has left a ${method} for the SS to answer.`);
    }
    this.pending.request = undefined;
    this.pending.response = await this.ss.waiter.for(respond(request));
    this.ss.log.claim(this.pending.response, this.place);
    if (method === 'REGISTER' && this.pending.response.message.status === 200) this.grantedIn = this.place.step;
  }

  record(check: CheckInfo, finding: Finding, about: { purpose?: RegisterPurpose; messageId?: number } = {}): void {
    this.checkLog.record(check, finding, this.#scope(about.purpose), this.place, about.messageId);
  }

  /** Records that an awaited message has come. */
  arrived(check: CheckInfo, expected: string, { subject, messageId }: TestEvent): void {
    this.record(check, { outcome: 'holds', expected, actual: expected }, { purpose: subject.purpose, messageId });
  }

  /** Records that it has not, and what has come instead since the SS's last message. */
  missed(check: CheckInfo, expected: string, about: Absence): Halt {
    const { actual, doubtful } = explainAbsence(this.ss, about.since, about);
    this.record(check, { outcome: doubtful ? 'doubtful' : 'broken', expected, actual }, about);
    return new Halt(`The UE did not send ${expected}.`);
  }

  #scope(purpose: RegisterPurpose | undefined): Scope {
    const { profile, security } = this.ss.settings;
    return { profile, security, purpose };
  }
}

export function earlier<T>(value: T | undefined, what: string): T {
  if (value === undefined) throw new FeatureError(`This step needs ${what} in an earlier step.`);
  return value;
}
