import { constants } from 'node:os';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
/** npm and a terminal may both pass on one Ctrl-C. */
const ECHO_MILLISECONDS = 1000;

/** The first signal lets the run end in order, with its reports. A later one ends the process at once. */
export function interruptSignal(): { signal: AbortSignal; dispose(): void } {
  const controller = new AbortController();
  let first: number | undefined;
  const handle = (name: (typeof SIGNALS)[number]): void => {
    first ??= performance.now();
    if (performance.now() - first > ECHO_MILLISECONDS) process.exit(128 + constants.signals[name]);
    controller.abort(new Error(`The run was interrupted by ${name}.`));
  };
  for (const name of SIGNALS) process.on(name, handle);
  return {
    signal: controller.signal,
    dispose: () => {
      for (const name of SIGNALS) process.off(name, handle);
    },
  };
}
