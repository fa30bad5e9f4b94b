// What must hold of Cucumber's library once a lab's code has been loaded too. Cucumber has no hook for that moment.
import { supportCodeLibraryBuilder } from '@cucumber/cucumber';
import { UsageError, withoutStack } from '../../errors.js';
import { useLibrary } from './definitions.js';
import { phraseOf } from './phrases.js';
import { ImsWorld } from './world.js';

type Library = ReturnType<typeof supportCodeLibraryBuilder.finalize>;

function guard(library: Library): Library {
  const { prototype } = library.World as { prototype?: unknown };
  if (prototype !== ImsWorld.prototype && !(prototype instanceof ImsWorld)) {
    throw withoutStack(
      new UsageError(
        "A call of setWorldConstructor has replaced the suite's World, which its steps need. Remove the call, and set your own members on `this` in a Before hook.",
      ),
    );
  }
  // Every wait has its own deadline, on the SS's clock. A lab's default timeout is for its own steps.
  for (const { unwrappedCode, options } of library.stepDefinitions) if (phraseOf(unwrappedCode)) options.timeout = -1;
  // In a scenario without steps, Cucumber takes an After hook for a Before hook, and its formatters crash on that.
  for (const hook of library.afterTestCaseHookDefinitions) {
    const applies = hook.appliesToTestCase.bind(hook);
    hook.appliesToTestCase = (pickle) => pickle.steps.length > 0 && applies(pickle);
  }
  useLibrary(library);
  return library;
}

export function guardLibrary(): void {
  const finalize = supportCodeLibraryBuilder.finalize.bind(supportCodeLibraryBuilder);
  supportCodeLibraryBuilder.finalize = (ids) => guard(finalize(ids));
}
