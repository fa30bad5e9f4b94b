import {
  After,
  AfterStep,
  Before,
  BeforeAll,
  BeforeStep,
  setDefaultTimeout,
  setWorldConstructor,
} from '@cucumber/cucumber';
import { UsageError, withoutStack } from '../support/errors.js';
import { guardLibrary } from '../support/runner/cucumber/library.js';
import { prepareRun } from '../support/runner/cucumber/world-parameters.js';
import { ImsWorld } from '../support/runner/cucumber/world.js';

setWorldConstructor(ImsWorld);
// Every wait has its own deadline, on the SS's clock.
setDefaultTimeout(-1);
guardLibrary();

// A lab's own default timeout must not cut the suite's hooks short.
BeforeAll({ timeout: -1 }, async function () {
  await prepareRun(this.parameters).catch((error: unknown) => {
    throw error instanceof UsageError ? withoutStack(error) : error;
  });
});

Before({ name: 'A clean SS', timeout: -1 }, async function (this: ImsWorld, parameter) {
  this.begin(parameter);
  // A scenario without steps has no After hook.
  if (parameter.pickle.steps.length === 0) await this.end(parameter);
});

BeforeStep(function (this: ImsWorld, parameter) {
  this.beginStep(parameter);
});

AfterStep(function (this: ImsWorld, parameter) {
  this.endStep(parameter);
});

After({ name: 'The verdict', timeout: -1 }, async function (this: ImsWorld, parameter) {
  await this.end(parameter);
});
