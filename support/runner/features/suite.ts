// All features, read without running them.
import { REQUIREMENTS } from '../../conformance/requirements/index.js';
import { UsageError } from '../../errors.js';
import type { FeatureOutline, ScenarioOutline } from '../../results/outline.js';
import { printable, suggestion } from '../../text.js';
import type { Dispensable, FeatureFile } from './feature-files.js';
import { featureFiles, hashOf, readOrSkip } from './feature-files.js';
import type { Feature, GherkinDocument, Pickle } from './gherkin.js';
import { linesOf, parseFeature, stepsOf } from './gherkin.js';
import { caseOf, purposesOf, slugOf } from './labels.js';

export interface SuiteScenario extends ScenarioOutline {
  readonly file: FeatureFile;
  readonly document: GherkinDocument;
  readonly pickle: Pickle;
  /** The lines that select it: its own, and last that of its row of examples. */
  readonly lines: readonly number[];
}

export interface Suite {
  readonly features: readonly FeatureOutline[];
  readonly scenarios: readonly SuiteScenario[];
  readonly hash: string;
}

function outlineFeature({ name, description, tags }: Feature, file: FeatureFile): FeatureOutline {
  const purposes = purposesOf(description);
  const known = REQUIREMENTS.map(({ id }) => id);
  const unknown = purposes.flatMap(({ requirementIds }) => requirementIds).find((id) => !known.includes(id));
  if (unknown !== undefined) {
    const hint = suggestion(unknown, known);
    throw new UsageError(
      printable(`${file.shown}: a test purpose cites ${unknown}, which is no known requirement.${hint}`),
    );
  }
  return { name, description, purposes, file: file.name, tags: tags.map((tag) => tag.name) };
}

function parseFile(
  file: FeatureFile,
): ReturnType<typeof parseFeature> & { file: FeatureFile; feature: FeatureOutline } {
  const { document, pickles } = parseFeature(file.text, file.shown);
  if (!document.feature || pickles.length === 0) throw new UsageError(`${printable(file.shown)} holds no scenario.`);
  return { file, document, pickles, feature: outlineFeature(document.feature, file) };
}

/** `labPlaces` are the folders and files that a lab adds. */
export function readSuite(labPlaces: readonly string[] = [], dispensable?: Dispensable): Suite {
  const parsed = featureFiles(labPlaces, dispensable).flatMap((file) =>
    readOrSkip(file.path, dispensable, () => parseFile(file)),
  );
  const scenarios: SuiteScenario[] = [];
  const ids = new Set<string>();
  const freeId = (slug: string): string => {
    let id = slug;
    // In lower case, as some file systems do not tell cases apart.
    for (let number = 2; ids.has(id.toLowerCase()); number++) id = `${slug}-${number}`;
    ids.add(id.toLowerCase());
    return id;
  };
  const features = parsed.map(({ file, document, pickles, feature }) => {
    for (const pickle of pickles) {
      const caseId = caseOf(pickle.tags, pickle.uri);
      scenarios.push({
        id: freeId(slugOf(caseId, pickle.name)),
        order: scenarios.length,
        case: caseId,
        name: pickle.name,
        tags: pickle.tags.map(({ name }) => name),
        steps: stepsOf(document, pickle),
        lines: linesOf(document, pickle),
        feature,
        file,
        document,
        pickle,
      });
    }
    return feature;
  });
  return { features, scenarios, hash: hashOf(parsed.map(({ file }) => file)) };
}
