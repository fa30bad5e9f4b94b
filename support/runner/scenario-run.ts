import { secretMask } from '../bench/secrets.js';
import { Ledger } from '../conformance/ledger.js';
import type { Place } from '../conformance/ledger.js';
import { messageOf } from '../errors.js';
import { REFERENCE_USER_AGENT } from '../reference-ue/index.js';
import { capturePath } from '../reporting/run-folder.js';
import { instanceOf } from '../sip/fields.js';
import { header } from '../sip/message.js';
import { unquote } from '../sip/syntax.js';
import { Halt, Trial } from '../simulator/procedures/trial.js';
import { Simulator } from '../simulator/simulator.js';
import { Waiter } from '../simulator/waiter.js';
import type { Countdown } from '../simulator/waiter.js';
import { deviationsOf } from './deviations.js';
import { InitialConditions, NotApplicable } from './initial-conditions.js';
import { maskOutcome } from './outcome.js';
import type { Outcome } from './outcome.js';
import type { RunContext } from './run-context.js';
import { hostTestbed, simulatedTestbed } from './testbed.js';
import type { Testbed } from './testbed.js';

export interface ScenarioName {
  readonly case: string;
  readonly name: string;
  /** Names the folder of the capture until the run gives it the scenario's id. */
  readonly token: string;
}

/** One scenario from its first step to its outcome. The SS starts when a step first needs it. */
export class ScenarioRun {
  readonly #conditions: InitialConditions;
  readonly #abort = new AbortController();
  readonly #interrupt = (): void => this.#abort.abort(this.context.settings.signal?.reason);
  readonly #specifications: ((trial: Trial) => void)[] = [];
  #place: Place = { step: '-', stepIndex: 0, preamble: true };
  #testbed: Testbed | undefined;
  #trial: Trial | undefined;
  #shown = 0;
  #stop: Outcome['stop'];

  constructor(
    private readonly context: RunContext,
    private readonly scenario: ScenarioName,
  ) {
    const { bench, signal } = context.settings;
    this.#conditions = new InitialConditions(bench);
    signal?.addEventListener('abort', this.#interrupt);
    if (signal?.aborted) this.#interrupt();
  }

  get conditions(): InitialConditions {
    if (this.#testbed) throw new Error('This condition must stand before the first step in which a message is sent.');
    return this.#conditions;
  }

  /** Does something to the trial before its next message, without starting the SS for it. */
  prepare(action: (trial: Trial) => void): void {
    if (this.#trial) action(this.#trial);
    else this.#specifications.push(action);
  }

  beginStep(stepIndex: number, preamble: boolean): void {
    this.#place = { step: this.#trial?.place.step ?? '-', stepIndex, preamble };
  }

  /** A step without a number of its own goes by the last one. */
  async trial(step = this.#place.step): Promise<Trial> {
    this.#trial ??= await this.#open();
    this.#trial.place = { ...this.#place, step };
    return this.#trial;
  }

  /** Runs a step, and keeps the reason if the scenario ends with it. */
  async perform(step: () => unknown): Promise<'skipped' | undefined> {
    try {
      this.#abort.signal.throwIfAborted();
      await step();
      return undefined;
    } catch (error) {
      const kind = error instanceof NotApplicable ? 'inapplicable' : error instanceof Halt ? 'halt' : 'obstacle';
      this.#stop = { kind, stepIndex: this.#place.stepIndex, reason: messageOf(error) };
      if (kind === 'inapplicable') return 'skipped';
      throw error;
    } finally {
      // No test requirement will claim a message of the preamble, and its faults are worth seeing early.
      this.#trial?.ledger.settle(({ place }) => place.preamble);
      this.#showChecks();
    }
  }

  /** Hands over the outcome even if the bench cannot be cleared. */
  async finish(deliver: (outcome: Outcome) => void): Promise<void> {
    const { folder, signal } = this.context.settings;
    signal?.removeEventListener('abort', this.#interrupt);
    const notes: string[] = [];
    try {
      try {
        this.#trial?.ledger.settle();
        this.#showChecks();
      } finally {
        // The SS answers a UE that de-registers as it is switched off.
        this.#trial?.ss.inbox.release();
        notes.push(...((await this.#testbed?.close().finally(() => this.#trial?.ss.close())) ?? []));
      }
      if (folder !== undefined) this.#testbed?.capture.write(capturePath(folder, this.scenario.token));
    } finally {
      deliver(this.#outcome(notes));
    }
  }

  async #open(): Promise<Trial> {
    const { context, scenario } = this;
    const { simulation, progress, bench: realBench } = context.settings;
    const { security, profile, alg } = this.#conditions;
    const bench = simulation?.bench?.(this.#conditions.bench) ?? this.#conditions.bench;
    const options = {
      bench,
      security,
      profile,
      mask: secretMask(bench),
      abort: (reason: Error) => this.#abort.abort(reason),
    };
    const testbed = realBench ? await hostTestbed(options, scenario, progress) : simulatedTestbed(options, simulation);
    this.#testbed = testbed;
    const countdown: Countdown | undefined =
      realBench && progress && ((duration) => progress.countdown(duration / bench.timing.scale));
    const waiter = new Waiter(testbed.clock, this.#abort.signal, countdown);
    const settings = { bench, security, profile, alg, centre: context.centreFor(bench), usedSpis: context.usedSpis };
    const ss = new Simulator(testbed.link, waiter, settings);
    await ss.listen();
    const trial = new Trial(ss, new Ledger(bench.waivers), testbed.ue);
    for (const specify of this.#specifications) specify(trial);
    return trial;
  }

  #showChecks(): void {
    const { ledger, ss } = this.#trial ?? {};
    if (!ledger || !ss) return;
    const notable = ledger.records.slice(this.#shown).filter(({ result, timing }) => result !== 'pass' || timing);
    this.#shown = ledger.records.length;
    if (notable.length === 0) return;
    const mask = secretMask(ss.settings.bench);
    this.context.settings.progress?.checked(
      notable.map((check) => ({ ...check, expected: mask.text(check.expected), actual: mask.text(check.actual) })),
    );
  }

  #outcome(notes: readonly string[]): Outcome {
    const { settings } = this.context;
    const { ss, ledger, pending, unusedContents = [] } = this.#trial ?? {};
    const { bench = this.#conditions.bench, security } = ss?.settings ?? {};
    const checks = ledger?.records ?? [];
    const register = pending?.register?.message;
    const userAgent = register && header(register, 'User-Agent');
    const instance = register && instanceOf(register);
    const referenceUe = !settings.bench || userAgent?.startsWith(REFERENCE_USER_AGENT) === true;
    const omitted = ss?.log.omitted
      ? [`${ss.log.omitted} packets that no step asked for are left out of the log.`]
      : [];
    const outcome: Outcome = {
      checks,
      unusedContents,
      stop: this.#stop,
      messages: ss?.log.records() ?? [],
      notes: [...(ss?.notes ?? []), ...omitted, ...notes],
      deviations: deviationsOf(settings, { bench, security, referenceUe, checks }),
      ue: {
        security,
        userAgent,
        reference: referenceUe,
        capabilities: bench.ue.capabilities,
        address: ss?.ue.address,
        instanceId: instance && unquote(instance),
      },
    };
    return maskOutcome(outcome, secretMask(bench));
  }
}
