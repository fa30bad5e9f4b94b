import { After, Before, BeforeStep, setDefaultTimeout, setWorldConstructor } from '@cucumber/cucumber';
import { caseOf } from '../support/runner/labels.js';
import { OUTCOME_MEDIA_TYPE } from '../support/runner/outcome.js';
import { ImsWorld } from '../support/runner/world.js';

setWorldConstructor(ImsWorld);
// Every wait has its own deadline, on the SS's clock.
setDefaultTimeout(-1);

Before(function (this: ImsWorld, { pickle, testCaseStartedId }) {
  this.begin({ case: caseOf(pickle.tags, pickle.uri), name: pickle.name, token: testCaseStartedId });
});

BeforeStep(function (this: ImsWorld, { pickle, pickleStep }) {
  const index = pickle.steps.findIndex(({ id }) => id === pickleStep.id);
  this.scenario.beginStep(index, String(pickleStep.type) === 'Context');
});

After(async function (this: ImsWorld) {
  await this.scenario.finish((outcome) => this.attach(JSON.stringify(outcome), OUTCOME_MEDIA_TYPE));
});
