import { createRequire } from 'node:module';
import type * as Zod from 'zod';
import { ABOUT_KEYS } from '../bench/about.js';
import { FORMAT_VERSION, type RunRecord, type ScenarioRecord } from './record.js';

export interface RecordSchemas {
  /** The run.json of a merged folder gives only the number of runs under `runs/`. */
  readonly merged: Zod.ZodType<{ merged: number }>;
  readonly run: Zod.ZodType<RunRecord>;
  readonly scenario: Zod.ZodType<ScenarioRecord>;
}

function defineSchemas({ z }: typeof Zod): RecordSchemas {
  const text = z.string();
  const texts = z.array(text);
  const number = z.number();
  const date = z.iso.datetime({ offset: true });
  const step = z.object({
    keyword: text,
    text,
    table: z.array(texts).optional(),
    docString: text.optional(),
    status: z.enum(['passed', 'failed', 'inconclusive', 'skipped']),
    error: text.optional(),
  });
  const check = z.object({
    id: text,
    step: text,
    header: text.optional(),
    result: z.enum(['pass', 'fail', 'inconclusive', 'warn', 'waived']),
    expected: text,
    actual: text,
    requirements: texts,
    requirementIds: texts,
    description: text,
    preamble: z.boolean(),
    stepIndex: number,
    message: number.optional(),
    timing: z
      .object({ due: number, earliest: number.optional(), latest: number.optional(), measured: number.optional() })
      .optional(),
    waiver: text.optional(),
  });
  const message = z.object({
    id: number,
    time: number,
    from: z.enum(['UE', 'SS', 'other']),
    role: z.enum(['procedure', 'retransmission', 'background', 'discarded']),
    title: text,
    text,
    transport: z.enum(['UDP', 'TCP']).optional(),
    source: text,
    destination: text,
    saSet: number.optional(),
    spi: number.optional(),
    frame: number.optional(),
    step: text.optional(),
    stepIndex: number.optional(),
  });
  const verdict = z.enum(['PASS', 'FAIL', 'INCONC', 'NOT_APPLICABLE']);
  const run = z.object({
    formatVersion: z.literal(FORMAT_VERSION),
    suiteVersion: text,
    featuresHash: text,
    startedAt: date,
    bench: text.optional(),
    shard: text.optional(),
    balanced: z.boolean().optional(),
    waivers: z.array(z.object({ check: text, reason: text })),
    about: z.object(Object.fromEntries(ABOUT_KEYS.map((key) => [key, text.optional()]))).optional(),
    settings: z.record(text, text).optional(),
    uncheckedEvidence: text.optional(),
  });
  const ue = z.object({
    reference: z.boolean(),
    capabilities: texts,
    security: text.optional(),
    address: text.optional(),
    userAgent: text.optional(),
    instanceId: text.optional(),
  });
  const attempt = z.object({
    verdict,
    reason: text,
    startedAt: date,
    product: text.optional(),
    firmware: text.optional(),
    otherSteps: z.boolean().optional(),
    ue,
  });
  return {
    merged: z.object({ merged: z.int().positive() }),
    run: run.extend({ earlierRuns: z.array(run).optional() }),
    scenario: z.object({
      id: text.regex(/^(?!\.\.?$)[^/\\\0]+$/, 'must be a plain file name'),
      order: number,
      case: text,
      name: text,
      feature: z.object({ name: text, description: text, file: text }),
      tags: texts,
      purposes: z.array(z.object({ id: text, text, requirementIds: texts })),
      verdict,
      reason: text,
      deviations: texts,
      startedAt: date,
      duration: number,
      ue,
      steps: z.array(step),
      checks: z.array(check),
      messages: z.array(message),
      notes: texts,
      repetition: z.object({ scenario: text, number: z.int().positive(), of: z.int().positive() }).optional(),
      attempts: z.array(attempt).optional(),
      cutShort: z.boolean().optional(),
      unfinished: z.boolean().optional(),
      keptFrom: z.int().nonnegative().optional(),
    }),
  };
}

let schemas: RecordSchemas | undefined;

/** zod takes a tenth of a second to load, and a run that has its records in memory never needs it. */
export function recordSchemas(): RecordSchemas {
  return (schemas ??= defineSchemas(createRequire(import.meta.url)('zod') as typeof Zod));
}
