// Cucumber finds a step's values with a polyfill for RegExp indices, which parses each phrase and compiles it anew for
// every match. With phrases as long as ours that is a tenth of a simulated run, so they use the native flag instead.
interface TreeRegexp {
  readonly regexp: RegExp;
  readonly groupBuilder: { build(match: RegExpExecArray, nextGroup: () => number): unknown };
  match(text: string): unknown;
}

export function matchNatively(expression: object): void {
  const { treeRegexp: tree } = expression as { treeRegexp: TreeRegexp };
  const regexp = new RegExp(tree.regexp, 'd');
  tree.match = (text) => {
    const match = regexp.exec(text);
    let group = 0;
    return match && tree.groupBuilder.build(match, () => group++);
  };
}
