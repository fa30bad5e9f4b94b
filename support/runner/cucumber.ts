// The one place that calls Cucumber.
import { Writable } from 'node:stream';
import { loadSupport, runCucumber } from '@cucumber/cucumber/api';
import type { ISourcesCoordinates, ISupportCodeLibrary } from '@cucumber/cucumber/api';
import { PACKAGE_ROOT } from '../package.js';
import type { WorldParameters } from './world.js';

export type Envelope = Parameters<NonNullable<Parameters<typeof runCucumber>[2]>>[0];

/** Which scenarios Cucumber takes. */
export interface Sources {
  /** Absolute paths. */
  readonly files: readonly string[];
  readonly tags?: string;
  /** Regular expressions. */
  readonly names?: readonly string[];
  readonly shard?: string;
}

export type Mode = { readonly dryRun: true } | { readonly parallel: number; readonly worldParameters: WorldParameters };

/** The run has its own terminal output, and Cucumber's settings in the environment do not concern it. */
const silence = new Writable({ write: (_chunk, _encoding, done) => done() });
const environment = { cwd: PACKAGE_ROOT, stdout: silence, stderr: silence };

/** A second load in one process would find no step. */
let support: Promise<ISupportCodeLibrary> | undefined;

/** Cucumber takes every path for a glob. */
const literal = (path: string): string => path.replace(/[*?[(]/g, '[$&]');

export async function cucumber(sources: Sources, mode: Mode, listener: (envelope: Envelope) => void): Promise<void> {
  const coordinates: ISourcesCoordinates = {
    paths: sources.files.map(literal),
    tagExpression: sources.tags ?? '',
    names: [...(sources.names ?? [])],
    shard: sources.shard,
    defaultDialect: 'en',
    order: 'defined',
  };
  support ??= loadSupport(
    { sources: coordinates, support: { importPaths: ['dist/step-definitions/index.js'] } },
    environment,
  );
  const runtime = { dryRun: false, parallel: 0, worldParameters: {}, ...mode };
  await runCucumber(
    {
      sources: coordinates,
      support: await support,
      runtime: { ...runtime, failFast: false, filterStacktraces: true, retry: 0, retryTagFilter: '', strict: true },
      formats: { stdout: 'summary', files: {}, publish: false, options: {} },
    },
    environment,
    listener,
  );
}
