// The configuration for cucumber-js, which a project takes from "ims-conformance/cucumber".
import type { IConfiguration } from '@cucumber/cucumber/api';
import { loadConfiguration } from '@cucumber/cucumber/api';
import { literal, STEP_DEFINITIONS } from '../runner/cucumber/api.js';
import { OWN_FOLDER } from '../runner/features/feature-files.js';

/** Cucumber would add them to the paths of the configuration, and so run everything. */
async function commandNamesPaths(): Promise<boolean> {
  const [, program = '', ...provided] = process.argv;
  if (!/cucumber(-js|\.js)$/.test(program)) return false;
  return (await loadConfiguration({ file: false, provided })).useConfiguration.paths.length > 0;
}

const configuration: Partial<IConfiguration> = {
  paths: (await commandNamesPaths()) ? [] : [`${literal(OWN_FOLDER)}/**/*.feature`, 'features/**/*.feature'],
  import: [literal(STEP_DEFINITIONS), 'features/**/*.{js,cjs,mjs}'],
  plugin: [new URL('cucumber-plugin.js', import.meta.url).href],
};

export default configuration;
