// Allure's library, from its CommonJS build, which loads in about half the time of its ES modules.
import type * as Commons from 'allure-js-commons';
import type * as Reporter from 'allure-js-commons/sdk/reporter';
import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);

export const { ReporterRuntime, stringifyEnvInfo } = require('allure-js-commons/sdk/reporter') as typeof Reporter;
export const { LabelName, Stage, Status } = require('allure-js-commons') as typeof Commons;
