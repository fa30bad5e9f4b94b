import type { Bench } from '../bench/bench.js';

/** Loads its readers only when there is a file, as they take a noticeable part of a simulated run. */
export async function readBench(file: string): Promise<Bench> {
  const [{ loadBench }, { ALL_CHECKS }] = await Promise.all([
    import('../bench/load.js'),
    import('../conformance/tables/index.js'),
  ]);
  return loadBench(file, { checkIds: ALL_CHECKS.map(({ id }) => id) });
}
