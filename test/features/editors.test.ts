// Editors complete and check steps through Cucumber's language service, which reads the step definitions as text.
import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { expect, it } from 'vitest';
import { stepDefinitions } from '../../dist/support/runner/cucumber/definitions.js';

const require = createRequire(import.meta.url);
const { ExpressionBuilder, getGherkinDiagnostics } = require('@cucumber/language-service');
const { WasmParserAdapter } = require('@cucumber/language-service/wasm');

const adapter = new WasmParserAdapter(resolve('node_modules/@cucumber/language-service/dist'));
await adapter.init();

const filesIn = (folder, ending) =>
  readdirSync(folder, { recursive: true }).flatMap((name) => (name.endsWith(ending) ? join(folder, name) : []));

it.each([
  ['in the checkout', 'step-definitions', '.ts', 'tsx'],
  ['in the installed package', 'dist/step-definitions', '.js', 'javascript'],
])('%s, it finds every step', async (_, folder, ending, languageName) => {
  const sources = filesIn(folder, ending).map((uri) => ({ uri, languageName, content: readFileSync(uri, 'utf8') }));
  const { expressionLinks, errors } = new ExpressionBuilder(adapter).build(sources, []);
  const expressions = expressionLinks.map(({ expression }) => expression);
  expect(errors).toEqual([]);
  expect(expressions.map(({ source }) => source).sort()).toEqual(
    (await stepDefinitions()).map(({ pattern }) => pattern).sort(),
  );

  const complaints = (text) => getGherkinDiagnostics(text, expressions).map(({ message }) => message);
  const features = ['features', 'test/fixtures'].flatMap((place) => filesIn(place, '.feature'));
  expect(features.flatMap((file) => complaints(readFileSync(file, 'utf8')))).toEqual([]);
  expect(complaints('Feature: F\n  Scenario: S\n    Given the UE whistles\n')).toHaveLength(1);
});
