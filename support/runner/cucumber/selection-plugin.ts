// Makes Cucumber run exactly the scenarios of a plan, whatever characters their paths hold.
import type { Plugin } from '@cucumber/cucumber/api';

export interface SelectionOptions {
  readonly selects: (uri: string, line: number) => boolean;
}

const plugin: Plugin<SelectionOptions> = {
  type: 'plugin',
  coordinator: ({ transform, options }) =>
    transform('pickles:filter', (all) =>
      all.filter(({ pickle, location }) => options.selects(pickle.uri, location.line)),
    ),
};

export default plugin;
