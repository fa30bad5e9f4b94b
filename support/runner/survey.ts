// Cucumber's dry run: which scenarios there are, and which phrase each step matches.
import { resolve } from 'node:path';
import { messageOf, UsageError } from '../errors.js';
import { PACKAGE_ROOT } from '../package.js';
import { printable } from '../text.js';
import { cucumber } from './cucumber.js';
import type { Envelope, Sources } from './cucumber.js';

export type Feature = NonNullable<NonNullable<Envelope['gherkinDocument']>['feature']>;
export type Pickle = NonNullable<Envelope['pickle']>;
export type TestCase = NonNullable<Envelope['testCase']>;

/** Where a pickle stands: the same in every run of Cucumber, unlike its id. */
export function keyOf(pickle: Pickle): string {
  return `${resolve(PACKAGE_ROOT, pickle.uri)}:${pickle.location?.line ?? 0}`;
}

export interface Survey {
  /** By absolute path. */
  readonly features: ReadonlyMap<string, Feature>;
  /** Those that the sources select. */
  readonly testCases: readonly { readonly pickle: Pickle; readonly testCase: TestCase }[];
  /** By the id of a step definition. */
  readonly patterns: ReadonlyMap<string, string>;
}

export async function survey(sources: Sources): Promise<Survey> {
  const envelopes: Envelope[] = [];
  await cucumber(sources, { dryRun: true }, (envelope) => envelopes.push(envelope)).catch((error: unknown) => {
    const cause = messageOf((error as Error).cause);
    throw cause.startsWith('Tag expression') ? new UsageError(`--tags: ${printable(cause)}`) : error;
  });
  const all = <Kind extends keyof Envelope>(kind: Kind): NonNullable<Envelope[Kind]>[] =>
    envelopes.flatMap((envelope) => envelope[kind] ?? []);
  const errors = all('parseError').map(
    ({ source, message }) => `  ${resolve(PACKAGE_ROOT, source.uri ?? '')}:${source.location?.line ?? 0}: ${message}`,
  );
  if (errors.length > 0)
    throw new UsageError(['A feature file is not valid Gherkin:', ...errors.map(printable)].join('\n'));
  const pickles = new Map(all('pickle').map((pickle) => [pickle.id, pickle]));
  return {
    features: new Map(
      all('gherkinDocument').flatMap(({ uri = '', feature }) =>
        feature ? [[resolve(PACKAGE_ROOT, uri), feature]] : [],
      ),
    ),
    testCases: all('testCase').flatMap((testCase) => {
      const pickle = pickles.get(testCase.pickleId);
      return pickle ? { pickle, testCase } : [];
    }),
    patterns: new Map(all('stepDefinition').map(({ id, pattern }) => [id, pattern.source])),
  };
}
