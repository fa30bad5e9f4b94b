// The one place that calls Cucumber's API.
import type { ISourcesCoordinates, ISupportCodeCoordinates, ISupportCodeLibrary } from '@cucumber/cucumber/api';
import { loadSources, loadSupport, runCucumber } from '@cucumber/cucumber/api';
import { join, resolve, sep } from 'node:path';
import { Writable } from 'node:stream';
import { pathToFileURL } from 'node:url';
import { messageOf, UsageError } from '../../errors.js';
import { PACKAGE_ROOT } from '../../package.js';
import { printable, printableLines } from '../../text.js';
import { UNQUOTABLE } from '../features/feature-files.js';
import type { SuiteScenario } from '../features/suite.js';
import type { SelectionOptions } from './selection-plugin.js';

export type Envelope = Parameters<NonNullable<Parameters<typeof runCucumber>[2]>>[0];

/** Cucumber takes every path for a glob. */
export const literal = (path: string): string =>
  path
    .split(sep)
    .map((name) => name.replace(/[*?[(]/g, '[$&]').replace(UNQUOTABLE, '?'))
    .join('/');

export const STEP_DEFINITIONS = join(PACKAGE_ROOT, 'dist/step-definitions/index.js');
const SELECTION_PLUGIN = pathToFileURL(join(PACKAGE_ROOT, 'dist/support/runner/cucumber/selection-plugin.js')).href;

/** The run has its own terminal output. */
const silence = new Writable({ write: (_chunk, _encoding, done) => done() });
const environment = { stdout: silence, stderr: silence };

/** Where a scenario stands: the same in every run of Cucumber, unlike its id. */
export const keyAt = (uri: string, line = 0): string => `${resolve(uri)}:${line}`;
export const keyOf = ({ file, lines }: SuiteScenario): string => keyAt(file.readable, lines.at(-1));

function sourcesOf(scenarios: readonly SuiteScenario[], tagExpression = ''): ISourcesCoordinates {
  const paths = [...new Set(scenarios.map(({ file }) => literal(file.readable)))];
  return { paths, tagExpression, names: [], defaultDialect: 'en', order: 'defined' };
}

export async function keysWithTags(scenarios: readonly SuiteScenario[], tags: string): Promise<Set<string>> {
  const { plan } = await loadSources(sourcesOf(scenarios, tags), environment).catch((error: unknown) => {
    const cause = messageOf((error as Error).cause);
    throw cause.startsWith('Tag expression') ? new UsageError(`--tags: ${printable(cause)}`) : error;
  });
  return new Set(plan.map(({ uri, location }) => keyAt(uri, location.line)));
}

/** A second load in one process would find no step. */
let support: Promise<ISupportCodeLibrary> | undefined;

/** The suite's step definitions, and those of a lab. The first call decides which. */
export function supportCode(lab: Partial<ISupportCodeCoordinates> = {}): Promise<ISupportCodeLibrary> {
  const importPaths = [literal(STEP_DEFINITIONS), ...(lab.importPaths ?? [])];
  return (support ??= loadSupport({ sources: sourcesOf([]), support: { ...lab, importPaths } }, environment).catch(
    (error: unknown) => {
      const cause = error instanceof UsageError ? error.message : ((error as Error).stack ?? String(error));
      throw new UsageError(`Cannot load the step definitions: ${printableLines(cause)}`);
    },
  ));
}

export async function cucumber(
  scenarios: readonly SuiteScenario[],
  runtime: {
    readonly parallel: number;
    readonly worldParameters: Parameters<typeof runCucumber>[0]['runtime']['worldParameters'];
  },
  listener: (envelope: Envelope) => void,
): Promise<void> {
  const options: SelectionOptions = { keyAt, keys: scenarios.map(keyOf) };
  await runCucumber(
    {
      sources: sourcesOf(scenarios),
      support: await supportCode(),
      plugins: { specifiers: [SELECTION_PLUGIN], options: options as never },
      runtime: {
        ...runtime,
        dryRun: false,
        failFast: false,
        filterStacktraces: true,
        retry: 0,
        retryTagFilter: '',
        strict: true,
      },
      // Nobody reads it, and this formatter does the least.
      formats: { stdout: 'rerun', files: {}, publish: false, options: {} },
    },
    environment,
    listener,
  );
}
