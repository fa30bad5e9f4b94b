// What a run is to do, from Cucumber's --world-parameters.
import { basename } from 'node:path';
import type { About } from '../../bench/about.js';
import { settingsOf } from '../../bench/about.js';
import { secretMask } from '../../bench/secrets.js';
import { UsageError } from '../../errors.js';
import type { RunRecord } from '../../results/record.js';
import { printable, suggestion } from '../../text.js';
import { interruptSignal } from '../interrupt.js';
import { readBench } from '../read-bench.js';
import type { Outcome } from '../scenario/outcome.js';
import { emptyOutcome } from '../scenario/outcome.js';
import type { QuickPlan } from '../scenario/quick.js';
import { REFERENCE_BENCH } from '../scenario/reference-bench.js';
import type { Progress, RunSettings } from '../scenario/run-context.js';
import { RunContext } from '../scenario/run-context.js';
import { isCollected, Mailbox } from './mailbox.js';

const KEYS = ['bench', 'fault', 'out'] as const;

/** `run` names the context that the command has prepared, and `quickPlan` is for its workers. A lab may have further parameters of its own. */
export type WorldParameters = Readonly<Record<string, unknown>> & {
  readonly run?: string;
  readonly quickPlan?: QuickPlan;
};

/** By `WorldParameters.run`. */
export const RUN_CONTEXTS = new Map<string | undefined, RunContext>();

/** What the plugin needs to open the folder of a run. */
export interface Opening extends Pick<RunRecord, 'bench' | 'waivers' | 'about' | 'settings'> {
  readonly out?: string;
  readonly emptyOutcome: Outcome;
}

export const OPENINGS = new Mailbox<Opening>('opening');

/** `about` comes from the command line, and goes before the bench file's. */
export function openingOf(settings: RunSettings, out: string | undefined, about?: About): Opening {
  const bench = settings.bench ?? REFERENCE_BENCH;
  const mask = secretMask(bench);
  const masked = (texts: Record<string, string>): Record<string, string> =>
    Object.fromEntries(Object.entries(texts).map(([key, text]) => [key, mask.text(text)]));
  return {
    out,
    waivers: bench.waivers,
    bench: bench.file && basename(bench.file),
    about: masked({ ...bench.about, ...about }),
    settings: masked(settingsOf(bench)),
    emptyOutcome: emptyOutcome(settings),
  };
}

export interface Request {
  readonly bench?: string;
  readonly fault?: string;
  readonly parallel?: number;
}

export async function settingsFor({ bench, fault, parallel = 1 }: Request): Promise<RunSettings> {
  if (bench === undefined) {
    if (fault === undefined) return {};
    return { simulation: { fault: (await import('../../reference-ue/faults/index.js')).faultNamed(fault) } };
  }
  if (parallel > 1) {
    throw new UsageError(
      '--parallel cannot go with a bench file: one UE holds one registration, and the scenarios would share its ports. Use --shard with a bench for each shard.',
    );
  }
  if (fault !== undefined) {
    throw new UsageError(
      'A fault cannot go with a bench file: only the reference UE has faults. Give it to "ims-conformance ue" instead.',
    );
  }
  return { bench: await readBench(bench) };
}

function ownParameters(parameters: WorldParameters): Partial<Record<(typeof KEYS)[number], string>> {
  for (const [key, value] of Object.entries(parameters)) {
    const own = (KEYS as readonly string[]).includes(key);
    if (own && value !== undefined && typeof value !== 'string') {
      throw new UsageError(`The world parameter ${key} must be a string.`);
    }
    // With a slip in "bench", the reference UE would pass in the place of the product.
    const hint = own || key === 'run' ? '' : suggestion(key, ['bench', 'fault']);
    if (hint) throw new UsageError(`The suite has no world parameter "${printable(key)}".${hint}`);
  }
  return parameters as Partial<Record<(typeof KEYS)[number], string>>;
}

/** Cucumber's formatters own the standard output. */
const PROMPTS: Progress = {
  checked: () => undefined,
  countdown: () => () => undefined,
  prompt: (text) => void process.stderr.write(`\n>>> ${text}\n`),
};

/** Once in each process that runs scenarios. */
export async function prepareRun(parameters: WorldParameters): Promise<void> {
  if (parameters.run !== undefined && RUN_CONTEXTS.has(parameters.run)) return;
  const { out, ...request } = ownParameters(parameters);
  if (out !== undefined && !isCollected()) {
    throw new UsageError(
      'The world parameter out needs the plugin that the configuration "ims-conformance/cucumber" loads.',
    );
  }
  const settings = await settingsFor({ ...request, parallel: Number(process.env.CUCUMBER_TOTAL_WORKERS ?? 1) });
  RUN_CONTEXTS.set(
    parameters.run,
    new RunContext({ ...settings, quick: parameters.quickPlan, progress: PROMPTS, signal: interruptSignal().signal }),
  );
  OPENINGS.post('', openingOf(settings, out));
}
