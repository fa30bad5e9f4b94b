// All features, read without running them.
import { SECURITY_MECHANISMS } from '../bench/bench.js';
import type { Security } from '../bench/bench.js';
import type { CheckInfo } from '../conformance/check.js';
import { REQUIREMENTS } from '../conformance/requirements/index.js';
import { isIpv6ReadyId } from '../conformance/requirements/ipv6-ready.js';
import { UsageError } from '../errors.js';
import { SECURITY_NAMES } from '../simulator/settings.js';
import { printable, suggestion } from '../text.js';
import { featureFiles, hashOf } from './feature-files.js';
import type { FeatureFile } from './feature-files.js';
import { caseOf, purposesOf, slugOf } from './labels.js';
import type { CheckOutline, FeatureOutline, PhraseOutline, ScenarioOutline, StepOutline } from './outline.js';
import { PHRASES } from './phrases.js';
import type { WrittenStep } from './phrases.js';
import { keyOf, survey } from './survey.js';
import type { Feature, Pickle, Survey, TestCase } from './survey.js';

export const IPV6_READY_PHRASE = 'the SS and its checks follow the IPv6 Ready suite';

export interface SuiteScenario extends ScenarioOutline {
  readonly key: string;
  readonly order: number;
  readonly path: string;
  /** The mechanism that its steps name, if they name one. */
  readonly security?: Security;
  readonly feature: Omit<FeatureOutline, 'scenarios'>;
}

export interface Suite {
  readonly features: readonly FeatureOutline[];
  readonly scenarios: readonly SuiteScenario[];
  readonly phrases: readonly PhraseOutline[];
  readonly hash: string;
}

/** By the id of a step in the Gherkin document. */
function keywordsOf(feature: Feature): Map<string, string> {
  const children = [...feature.children, ...feature.children.flatMap(({ rule }) => rule?.children ?? [])];
  const steps = children.flatMap(({ background, scenario }) => background?.steps ?? scenario?.steps ?? []);
  return new Map(steps.map(({ id, keyword }) => [id, keyword.trim()]));
}

function outlineCheck(
  { id, header, description, requirements, should = false }: CheckInfo,
  step: WrittenStep,
): CheckOutline {
  const requirementIds = requirements.filter((name) => step.profile === 'ipv6-ready' || !isIpv6ReadyId(name));
  return { id, header, description, requirementIds, should };
}

function outlineSteps(
  pickle: Pickle,
  testCase: TestCase,
  keywords: Map<string, string>,
  { patterns }: Survey,
): StepOutline[] {
  const profile = pickle.steps.some(({ text }) => text === IPV6_READY_PHRASE) ? 'ipv6-ready' : 'annex-a';
  return pickle.steps.map(({ id, text, argument, astNodeIds }) => {
    const { stepDefinitionIds = [], stepMatchArgumentsLists: lists = [] } =
      testCase.testSteps.find(({ pickleStepId }) => pickleStepId === id) ?? {};
    const phrases = stepDefinitionIds.flatMap((definition) => PHRASES.get(patterns.get(definition) ?? '') ?? []);
    const table = argument?.dataTable?.rows.map(({ cells }) => cells.map(({ value }) => value));
    const values = lists[0]?.stepMatchArguments.map(({ group }) => group.value ?? '') ?? [];
    const written: WrittenStep = { values, profile, table: table ?? [] };
    const { checks = [] } = (phrases.length === 1 && phrases[0]) || {};
    return {
      text,
      table,
      phrases,
      keyword: keywords.get(astNodeIds[0] ?? '') ?? '*',
      checks: (typeof checks === 'function' ? checks(written) : checks).map((check) => outlineCheck(check, written)),
    };
  });
}

function securityOf({ testSteps }: TestCase): Security | undefined {
  const values = testSteps.flatMap((step) => step.stepMatchArgumentsLists?.[0]?.stepMatchArguments ?? []);
  const name = values.find(({ parameterTypeName }) => parameterTypeName === 'security')?.group.value;
  return SECURITY_MECHANISMS.find((security) => SECURITY_NAMES[security] === name);
}

function outlineFeature({ name, description, tags }: Feature, file: FeatureFile): SuiteScenario['feature'] {
  const purposes = purposesOf(description);
  const known = REQUIREMENTS.map(({ id }) => id);
  const unknown = purposes.flatMap(({ requirementIds }) => requirementIds).find((id) => !known.includes(id));
  if (unknown !== undefined) {
    throw new UsageError(
      printable(
        `${file.name}: a test purpose cites ${unknown}, which is no known requirement.${suggestion(unknown, known)}`,
      ),
    );
  }
  return { name, description, purposes, file: file.name, tags: tags.map((tag) => tag.name) };
}

export async function readSuite(labFolders: readonly string[] = []): Promise<Suite> {
  const files = featureFiles(labFolders);
  const found = await survey({ files: files.map(({ path }) => path) });
  const scenarios: SuiteScenario[] = [];
  const ids = new Set<string>();
  const features = files.flatMap((file): FeatureOutline[] => {
    const source = found.features.get(file.path);
    const own = found.testCases.filter(({ pickle }) => keyOf(pickle).startsWith(`${file.path}:`));
    if (!source || own.length === 0) throw new UsageError(`${printable(file.name)} holds no scenario.`);
    const feature = outlineFeature(source, file);
    const keywords = keywordsOf(source);
    const outlines = own.map(({ pickle, testCase }, index): SuiteScenario => {
      const caseId = caseOf(pickle.tags, pickle.uri);
      const slug = slugOf(caseId, pickle.name);
      let id = slug;
      // In lower case, as some file systems do not tell cases apart.
      for (let number = 2; ids.has(id.toLowerCase()); number++) id = `${slug}-${number}`;
      ids.add(id.toLowerCase());
      return {
        id,
        feature,
        case: caseId,
        name: pickle.name,
        line: pickle.location?.line ?? 0,
        path: file.path,
        key: keyOf(pickle),
        order: scenarios.length + index,
        tags: pickle.tags.map(({ name }) => name),
        security: securityOf(testCase),
        steps: outlineSteps(pickle, testCase, keywords, found),
      };
    });
    scenarios.push(...outlines);
    return [{ ...feature, scenarios: outlines }];
  });
  return { features, scenarios, phrases: [...PHRASES.values()], hash: hashOf(files) };
}
