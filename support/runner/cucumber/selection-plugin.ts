// Makes Cucumber run exactly the scenarios of a plan, whatever characters their paths hold.
import type { Plugin } from '@cucumber/cucumber/api';

export interface SelectionOptions {
  readonly keyAt: (uri: string, line: number) => string;
  /** In the order in which they run. A repeated scenario is there several times. */
  readonly keys: readonly string[];
}

const plugin: Plugin<SelectionOptions> = {
  type: 'plugin',
  coordinator: ({ transform, options }) =>
    transform('pickles:order', (all) => {
      const byKey = new Map(all.map((each) => [options.keyAt(each.pickle.uri, each.location.line), each]));
      return options.keys.flatMap((key) => byKey.get(key) ?? []);
    }),
};

export default plugin;
