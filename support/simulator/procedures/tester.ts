import type { Capability, Security } from '../../bench/bench.js';
import { identitiesUnder } from '../../bench/bench.js';
import type { CheckLog, Place, TestEvent } from '../../conformance/check-log.js';
import type { Check, CheckInfo, Scope, Subject, UeDialog } from '../../conformance/check.js';
import type { Finding } from '../../conformance/finding.js';
import { replyDeadline } from '../../conformance/timing.js';
import { FeatureError } from '../../errors.js';
import type { History, RegisterPurpose } from '../../registration/history.js';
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
  readonly hangsUpByHand?: boolean;
  switchOn(): Promise<void>;
  deregister(): void;
  call(callee: string): void;
  hangUp(): void;
  switchCapability(on: boolean): void;
  switchesByHand?(on: boolean): boolean;
  /** A sentence with what the bench's command has printed, if anything. */
  outputOf?(command: 'start' | 'deregister' | 'call'): string | undefined;
  /** Hears which address the UE has. */
  found(address: string): void;
}

interface Admission {
  readonly purpose?: RegisterPurpose;
  /** Of a response. */
  readonly request?: Traffic;
  readonly dialog?: UeDialog;
  readonly timing?: Check[];
  /** A capability of the bench that the UE does not have at present. */
  readonly switchedOff?: Capability;
  /** For a REGISTER that the SS has served in the background: how the registration stood then. */
  readonly servedAt?: History;
}

interface Absence {
  readonly since: number;
  readonly purpose?: RegisterPurpose;
}

/** One scenario's dealings with the UE: where it stands, and the messages that its steps have taken. */
export class Tester {
  /** The UE's request that a step has taken, and that the SS has yet to answer. */
  #open: Traffic | undefined;
  /** The responses that steps have sent, oldest first. */
  readonly #responses: { readonly step: string; readonly method: string; readonly response: Traffic }[] = [];
  #switchedOn = false;
  /** The latest NOTIFY that a step has sent, and the latest REGISTER that one has taken. */
  notify: ClientTransaction | undefined;
  register: Traffic | undefined;
  registerPurpose: RegisterPurpose | undefined;
  /** The UE has not subscribed, and a waiver lets the scenario go on. */
  unsubscribed = false;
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

  /** For a reply to what the SS sent at `time`. */
  deadlineAfter(time: number): number {
    const { binding, registered } = this.ss.registration;
    return replyDeadline(time, this.ss.patience, registered ? binding : undefined);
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
  get grantedIn(): string | undefined {
    return this.#responses.findLast(({ method, response }) => method === 'REGISTER' && response.message.status === 200)
      ?.step;
  }

  get lastResponse(): Traffic | undefined {
    return this.#responses.at(-1)?.response;
  }

  async switchOn(): Promise<void> {
    if (this.#switchedOn) throw new FeatureError('An earlier step has switched the UE on already.');
    this.#switchedOn = true;
    await this.ss.waiter.for(this.ue.switchOn());
  }

  /** Takes a request of the UE for the current step to answer, without judging it. */
  take(request: Traffic, purpose?: RegisterPurpose): void {
    const { log, registration, transmitter } = this.ss;
    log.claim(request, this.place);
    this.#open = request;
    if (!purpose) return;
    [this.register, this.registerPurpose] = [request, purpose];
    registration.requested(transmitter.observe(request), purpose);
  }

  /** A message of the UE as the checks see it, with the registration as it stands. */
  subjectOf(traffic: Traffic, about: Admission): Subject {
    const { transmitter, registration, settings } = this.ss;
    const { ue } = settings.bench;
    return {
      ...transmitter.observe(traffic),
      ...this.#scope(about.purpose),
      history: about.servedAt ?? registration.history,
      request: about.request && transmitter.observe(about.request),
      dialog: about.dialog,
      ue: {
        identities: identitiesUnder(settings.security, ue),
        capabilities: ue.capabilities.filter((capability) => capability !== about.switchedOff),
        akaKey: ue.aka?.key,
        password: ue.password,
      },
    };
  }

  /** Makes a message of the UE the current step's, to be judged. */
  admit(traffic: Traffic, about: Admission = {}): TestEvent {
    const [subject, messageId] = [this.subjectOf(traffic, about), this.ss.log.claim(traffic, this.place)];
    const testEvent = { subject, messageId, timing: about.timing, place: this.place };
    this.#testEvents.set(this.place.step, testEvent);
    this.checkLog.admit(testEvent);
    if (traffic.message.method !== undefined && !about.servedAt) this.take(traffic, about.purpose);
    return testEvent;
  }

  /** Answers the request that a step has taken, as the current step. */
  async answer(method: 'REGISTER' | 'SUBSCRIBE', respond: (request: Traffic) => Promise<Traffic>): Promise<void> {
    const request = this.#open;
    if (request?.message.method !== method) {
      throw new FeatureError(`No earlier step has left a ${method} for the SS to answer.`);
    }
    this.#open = undefined;
    const response = await this.ss.waiter.for(respond(request));
    this.ss.log.claim(response, this.place);
    this.#responses.push({ response, method, step: this.place.step });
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
    const { actual: found, doubtful } = explainAbsence(this.ss, about.since, about);
    const output = about.purpose === 'deregistration' ? this.ue.outputOf?.('deregister') : undefined;
    const actual = output ? `${found}. ${output}` : found;
    this.record(check, { outcome: doubtful ? 'doubtful' : 'broken', expected, actual }, about);
    return new Halt(`The UE did not send ${expected}.`);
  }

  #scope(purpose: RegisterPurpose | undefined): Scope {
    const { profile, security } = this.ss.settings;
    return { profile, security, purpose, history: this.ss.registration.history };
  }
}

export function earlier<T>(value: T | undefined, what: string): T {
  if (value === undefined) throw new FeatureError(`This step needs ${what} in an earlier step.`);
  return value;
}
