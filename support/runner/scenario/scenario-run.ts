import { AuthenticationCentre } from '../../auth/authentication-centre.js';
import type { Bench, Security } from '../../bench/bench.js';
import { hasAgreement } from '../../bench/bench.js';
import type { SecretMask } from '../../bench/secrets.js';
import { secretMask } from '../../bench/secrets.js';
import type { Assessment, Place } from '../../conformance/check-log.js';
import { CheckLog } from '../../conformance/check-log.js';
import type { CheckRecord } from '../../conformance/record.js';
import { decides, describeCheck } from '../../conformance/verdict.js';
import { FeatureError, LeftOut, messageOf, NotApplicable, withoutStack } from '../../errors.js';
import type { FrameFinder } from '../../network/capture/frames.js';
import { runGenericProcedure, type Extent } from '../../simulator/procedures/generic.js';
import { listenForCopy } from '../../simulator/procedures/responses.js';
import { Halt, Tester } from '../../simulator/procedures/tester.js';
import { Simulator } from '../../simulator/simulator.js';
import type { Countdown } from '../../simulator/traffic/waiter.js';
import { Waiter } from '../../simulator/traffic/waiter.js';
import { printable, printableLines } from '../../text.js';
import { InitialConditions } from './initial-conditions.js';
import type { EndedStep } from './lab-step.js';
import { isAssertion, judgeLabStep } from './lab-step.js';
import { outcomeOf } from './observed-outcome.js';
import type { Handover, Outcome } from './outcome.js';
import { maskOutcome } from './outcome.js';
import { CUT_SHORT, endIfFailed, judgeEarly, quickKey } from './quick.js';
import type { RunContext } from './run-context.js';
import type { Testbed } from './testbed.js';
import { simulatedTestbed } from './testbed.js';
import { UeMessage } from './ue-message.js';

function kindOf(error: unknown): NonNullable<Outcome['stop']>['kind'] {
  if (error instanceof NotApplicable) return 'inapplicable';
  if (error instanceof Halt) return 'halt';
  return error instanceof FeatureError ? 'slip' : 'obstacle';
}

interface ScenarioToRun {
  readonly case: string;
  readonly name: string;
  /** Why it cannot show its purposes on this bench. */
  readonly hindrance?: (bench: Bench) => Promise<Error | undefined>;
}

/** One scenario from its first step to its outcome. The SS starts when a step first needs it. */
export class ScenarioRun {
  readonly #conditions: InitialConditions;
  readonly #abort = new AbortController();
  readonly #interrupt = (): void => this.#abort.abort(this.#context.settings.signal?.reason);
  readonly #specifications: ((tester: Tester) => void)[] = [];
  #mask: SecretMask;
  #place: Place = { step: '-', stepIndex: 0, preamble: true };
  /** Of the current step. `own` is false until one of the suite's procedures has run in it. */
  #step: { own: boolean; findings: string[]; message?: UeMessage } = { own: false, findings: [] };
  #testbed: Testbed | undefined;
  #tester: Tester | undefined;
  #centre: AuthenticationCentre | undefined;
  #shown = 0;
  #stop: Outcome['stop'];
  readonly #context: RunContext;
  readonly #scenario: ScenarioToRun;
  /** By the index of each step that was left out, its number if it has one. */
  readonly #leftOut = new Map<number, string | undefined>();

  constructor(context: RunContext, scenario: ScenarioToRun) {
    this.#context = context;
    this.#scenario = scenario;
    const { bench, simulation, signal } = context.settings;
    this.#conditions = new InitialConditions(bench ?? simulation?.standsFor, simulation?.security);
    this.#mask = secretMask(this.#conditions.bench);
    signal?.addEventListener('abort', this.#interrupt);
    if (signal?.aborted) this.#interrupt();
  }

  get conditions(): InitialConditions {
    if (this.#testbed)
      throw new FeatureError('This condition must stand before the first step in which a message is sent.');
    return this.#conditions;
  }

  get namedSecurity(): Security | undefined {
    return this.#conditions.namedSecurity;
  }

  get assessments(): readonly Assessment[] {
    return this.#tester?.checkLog.assessments ?? [];
  }

  /** On the SS's clock, since it started. */
  get seconds(): number {
    return (this.#tester?.ss.now() ?? 0) / 1000;
  }

  /** Does something to the tester before its next message, without starting the SS for it. */
  prepare(action: (tester: Tester, stepIndex: number) => void): void {
    const { stepIndex } = this.#place;
    if (this.#tester) action(this.#tester, stepIndex);
    else this.#specifications.push((tester) => action(tester, stepIndex));
  }

  beginStep(stepIndex: number, preamble: boolean): void {
    this.#place = { step: this.#tester?.place.step ?? '-', stepIndex, preamble };
    this.#step = { own: false, findings: [] };
    if (this.#tester) this.#tester.place = this.#place;
  }

  /** A step without a number of its own goes by the last one. */
  async tester(step = this.#place.step): Promise<Tester> {
    this.#tester ??= await this.#open();
    this.#tester.place = { ...this.#place, step };
    return this.#tester;
  }

  messageOf(step: string, expected = 'message'): UeMessage {
    const testEvent = this.#tester?.testEventOf(step);
    if (!testEvent && [...this.#leftOut.values()].includes(step)) throw new LeftOut();
    if (!this.#tester || !testEvent) throw new FeatureError(`The UE sends no ${expected} in step ${step}.`);
    return (this.#step.message = new UeMessage(this.#tester, testEvent, this.#mask));
  }

  /** Keeps the message of an assertion that fails, and goes on, so that one wrong header does not hide the next. */
  softly(assertion: () => void): void {
    try {
      assertion();
    } catch (error) {
      if (isAssertion(error)) this.#step.findings.push(error.message);
      else if (error instanceof LeftOut) this.#leaveOut();
      else throw error;
    }
  }

  /** Runs a step of the suite, and keeps the reason if the scenario ends with it. */
  async perform(step: () => unknown): Promise<'skipped' | undefined> {
    this.#step.own = true;
    try {
      this.#abort.signal.throwIfAborted();
      const { quick } = this.#context.settings;
      const standing = quick && (quick[quickKey(this.#scenario)] ?? {});
      if (standing && this.#tester && endIfFailed(this.#tester.checkLog, standing)) {
        this.#stop = { kind: 'cut', stepIndex: this.#place.stepIndex, reason: CUT_SHORT };
        return 'skipped';
      }
      await step();
      if (standing && this.#tester) judgeEarly(this.#tester.checkLog, standing);
      return undefined;
    } catch (error) {
      if (error instanceof LeftOut) {
        this.#leaveOut(this.#tester?.place.step);
        return undefined;
      }
      const line = error instanceof FeatureError ? error.line : undefined;
      this.#stop = { kind: kindOf(error), stepIndex: this.#place.stepIndex, reason: messageOf(error), line };
      if (error instanceof NotApplicable) return 'skipped';
      throw withoutStack(new Error(printableLines(this.#mask.text(messageOf(error)))));
    } finally {
      // No test requirement will claim a message of the preamble, and its faults are worth seeing early.
      this.#tester?.checkLog.settle(({ place }) => place.preamble);
    }
  }

  /** Unless the SS is in step with the card, the UE registers once before the scenario. Nothing of that is judged. */
  async synchronise(): Promise<void> {
    const { notes } = this.conditions;
    this.conditions.needSecurity('ims-aka');
    this.#centre ??= this.#context.centreFor(this.#bench());
    if (this.#centre?.inStep) return;
    const { outcome } = await this.#registerBefore('ims-aka', { annex: 'C.2', to: 7 });
    const result = this.#centre?.inStep ? 'The UE registered once' : 'The UE was switched on once, in vain,';
    notes.push(`${result} before this scenario, so that the SS would know an SQN that the card accepts.`);
    notes.push(...outcome.notes.filter((note) => note.includes('SQN')));
  }

  /** For a scenario that takes a missing SUBSCRIBE as a sign that the UE is not registered. */
  async seeItSubscribe(security: Security, annex: string): Promise<void> {
    this.conditions.needSecurity(security);
    const { outcome, tester } = await this.#registerBefore(security, { annex });
    const faults = outcome.checks.filter(decides).map(describeCheck);
    if (!tester.ss.registration.history.subscription)
      throw new Error(
        `The UE did not subscribe in a registration before this scenario, so its silence would show nothing. ${faults.at(-1) ?? outcome.stop?.reason ?? ''}`.trim(),
      );
    this.conditions.notes.push('The UE registered once before this scenario, to show that it subscribes.');
  }

  ruleOut(reason: string): void {
    this.#stop = { kind: 'inapplicable', stepIndex: this.#place.stepIndex, reason };
  }

  /** Returns what the step has found wrong, as text that is safe to print. */
  endStep(ended: EndedStep): string[] {
    const { own, findings, message } = this.#step;
    if (!own && ended.status === 'SKIPPED' && this.#place.preamble)
      this.ruleOut(`The step "${ended.text}" rules it out.`);
    if (!own && this.#tester && judgeLabStep(this.#tester, ended, message) === 'broken') {
      this.#stop = { kind: 'halt', stepIndex: this.#place.stepIndex, reason: messageOf(ended.error) };
    }
    const said = new Set(findings.flatMap((finding) => finding.split('\n')).map((line) => line.trim()));
    const others = this.#showChecks()
      .filter(decides)
      .map((check) => printable(describeCheck(check)));
    return [...findings, ...others.filter((line) => !said.has(line))];
  }

  /** Gives the outcome even if the bench cannot be cleared. */
  async finish(): Promise<Handover> {
    this.#context.settings.signal?.removeEventListener('abort', this.#interrupt);
    const notes: string[] = [];
    try {
      try {
        // An interrupt now takes nothing from a scenario whose steps are over.
        if (this.#tester && !this.#stop) await listenForCopy(this.#tester).catch(() => undefined);
        this.#tester?.checkLog.settle();
        this.#showChecks();
      } finally {
        this.#testbed?.capture.listened();
        // The SS answers a UE that de-registers as it is switched off.
        this.#tester?.ss.inbox.release();
        notes.push(...((await this.#testbed?.close().finally(() => this.#tester?.ss.close())) ?? []));
      }
      const { files, frameOf } = this.#testbed?.capture.finish() ?? {};
      return { capture: files, outcome: this.#outcome(notes, frameOf) };
    } catch (error) {
      return {
        outcome: {
          ...this.#outcome(notes),
          mishap: this.#mask.text(`The SS could not end the scenario: ${messageOf(error)}`),
        },
      };
    }
  }

  #bench(): Bench {
    return this.#context.settings.simulation?.bench?.(this.#conditions.bench) ?? this.#conditions.bench;
  }

  /** The UE is switched on for a registration of its own, and off again. Nothing of that is judged. */
  async #registerBefore(security: Security, extent: Extent): Promise<{ outcome: Outcome; tester: Tester }> {
    await this.#stopAtHindrance();
    const before = new ScenarioRun(this.#context, { ...this.#scenario, hindrance: undefined });
    before.#centre = this.#centre;
    before.conditions.needSecurity(security);
    await before.perform(async () => runGenericProcedure(await before.tester(), extent)).catch(() => undefined);
    const { outcome } = await before.finish();
    if (!before.#tester?.register) throw new Error(outcome.stop?.reason);
    return { outcome, tester: before.#tester };
  }

  #leaveOut(step?: string): void {
    this.#leftOut.set(this.#place.stepIndex, step);
  }

  async #stopAtHindrance(): Promise<void> {
    const hindrance = await this.#scenario.hindrance?.(this.#bench());
    if (hindrance) throw hindrance;
  }

  async #open(): Promise<Tester> {
    await this.#stopAtHindrance();
    const [context, scenario] = [this.#context, this.#scenario];
    const { simulation, progress, bench: realBench } = context.settings;
    const { security, ueSecurity, profile, alg } = this.#conditions;
    const bench = this.#bench();
    if (simulation?.bench) this.#mask = secretMask(bench);
    const options = {
      bench,
      security,
      ueSecurity,
      profile,
      mask: this.#mask,
      abort: (reason: Error) => this.#abort.abort(reason),
    };
    const testbed = realBench
      ? await (await import('./host-testbed.js')).hostTestbed(options, scenario, progress)
      : simulatedTestbed(options, simulation);
    this.#testbed = testbed;
    const countdown: Countdown | undefined =
      realBench &&
      progress &&
      ((duration, awaited = `the end of step ${this.#tester?.place.step ?? '-'}`) =>
        progress.countdown(duration / bench.timing.scale, awaited));
    const waiter = new Waiter(testbed.clock, this.#abort.signal, countdown);
    const settings = {
      bench,
      security,
      profile,
      alg,
      centre: this.#centre ?? context.centreFor(bench),
      usedSpis: context.usedSpis,
    };
    const ss = new Simulator(testbed.link, waiter, settings);
    await ss.listen();
    const tester = new Tester(
      ss,
      new CheckLog(bench.waivers, security === 'ims-aka' && !hasAgreement(settings)),
      testbed.ue,
    );
    for (const specify of this.#specifications) specify(tester);
    return tester;
  }

  /** Returns the results since the last call that are worth showing. */
  #showChecks(): CheckRecord[] {
    const records = this.#tester?.checkLog.records ?? [];
    const notable = records
      .slice(this.#shown)
      .filter(({ result, timing }) => result !== 'pass' || timing)
      .map((check) => ({ ...check, expected: this.#mask.text(check.expected), actual: this.#mask.text(check.actual) }));
    this.#shown = records.length;
    if (notable.length > 0) this.#context.settings.progress?.checked(notable);
    return notable;
  }

  #outcome(notes: readonly string[], frameOf?: FrameFinder): Outcome {
    const outcome = outcomeOf(this.#context.settings, this.#conditions, this.#tester, frameOf);
    // A step that has checked something has run, at least in part.
    const leftOut = [...this.#leftOut.keys()].filter(
      (index) => !outcome.checks.some(({ stepIndex }) => stepIndex === index),
    );
    return maskOutcome({ ...outcome, leftOut, stop: this.#stop, notes: [...outcome.notes, ...notes] }, this.#mask);
  }
}
